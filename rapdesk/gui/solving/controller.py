"""Starting and stopping solves, and putting their results in the document."""

import threading
import time
from collections.abc import Generator

from PySide6.QtCore import QObject, QTimer, Signal

from rapdesk.core.analysis.choosing import knee, most_alike
from rapdesk.core.analysis.infeasibility import Remedy, remedies
from rapdesk.core.arrays import evenly
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.solvers.interface import Snapshot
from rapdesk.core.solvers.registry import AUTO
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.running import Run
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.widgets.fields import commit_typing

_STOP_GRACE_MS = 60
# A what-if solve this young is left to finish, so that a steady drag still shows results.
_WHAT_IF_GRACE_MS = 150
_WHAT_IF_SECONDS = 10.0
_LIVE_POINTS = 3000


def _work(
    run: Run, stop: threading.Event, follow: Evaluation | None
) -> Generator[Snapshot, None, tuple[Result, int]]:
    for snapshot in run:
        if stop.is_set():
            break
        yield snapshot
    return _outcome(run, follow)


def _outcome(run: Run, follow: Evaluation | None) -> tuple[Result, int]:
    """The result and the row to select: the one most like `follow`, or else the knee."""
    result, row = run.result(), 0
    if result.found is not None:
        figures = result.found.figures
        row = most_alike(follow, figures) if follow else knee(figures, in_nines=True)
        # Decoded here, in the worker, and remembered for the window.
        result.found.evaluation(row)
    return result, row


def _live_figures(snapshot: Snapshot) -> Figures | None:
    designs = snapshot.designs
    return None if designs is None else designs[evenly(len(designs), _LIVE_POINTS)].figures


class Solver(QObject):
    """While a solve runs, `run` is it and `live` has the figures of its best designs so far."""

    started = Signal()
    changed = Signal()
    progressed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.run: Run | None = None
        self.live: Figures | None = None
        self.is_what_if, self.error, self.started_at = False, "", 0.0
        self.remedies: list[Remedy] | None = None
        self._anchor: Evaluation | None = None
        self._last_what_if: Result | None = None
        self._diagnosed: Result | None = None
        self._stop = threading.Event()
        self._runner, self._diagnosis = Runner(self), Runner(self)
        self._runner.progressed.connect(self._progress)
        self._runner.finished.connect(self._finish)
        self._runner.refused.connect(self._refuse)
        self._runner.busy_changed.connect(self._settle)
        self._diagnosis.finished.connect(self._diagnose)
        self._overdue = QTimer(self, singleShot=True, interval=_STOP_GRACE_MS)
        self._overdue.timeout.connect(self._abandon)
        self._queued = QTimer(self, singleShot=True)
        self._queued.timeout.connect(lambda: self._start(what_if=True))
        document.changed.connect(self._notice)

    @property
    def busy(self) -> bool:
        return self._runner.busy

    def solve(self) -> None:
        commit_typing()
        self._anchor = self._document.selected
        self._start(what_if=False)
        self.started.emit()

    def what_if(self, anchor: Evaluation | None) -> None:
        """Solve the problem as it now stands, and show what changed since `anchor`. Only the last request counts."""
        self._anchor = anchor
        age = (time.perf_counter() - self.started_at) * 1000
        if self.busy and self.is_what_if and age < _WHAT_IF_GRACE_MS:
            self._queued.start(int(_WHAT_IF_GRACE_MS - age))
        else:
            self._start(what_if=True)

    def stop(self) -> None:
        self._queued.stop()
        if self.busy:
            self._stop.set()
            self._overdue.start()

    def _start(self, what_if: bool) -> None:
        document, settings = self._document, self._document.settings
        self._queued.stop()
        self._overdue.stop()
        if what_if:
            settings = settings.changed(solver=AUTO, time_limit=min(settings.time_limit, _WHAT_IF_SECONDS))
        try:
            run = Run(document.problem, settings, document.locks, record=not what_if)
        except RapDeskError as error:
            self._refuse(error)
            return
        self.run, self.live, self.error, self.is_what_if = run, None, "", what_if
        self.started_at, self._stop = time.perf_counter(), threading.Event()
        self._runner.start(_work(run, self._stop, self._anchor if what_if else None), _live_figures)
        self.changed.emit()

    def _progress(self, live: Figures | None) -> None:
        self.live = live
        self.progressed.emit()

    def _abandon(self) -> None:
        """The search is deep in one long step. Its last snapshot is the best so far."""
        if self.busy and (run := self.run) is not None:
            self._runner.drop()
            self._finish(_outcome(run, self._anchor if self.is_what_if else None))

    def _finish(self, outcome: tuple[Result, int]) -> None:
        (result, row), anchor, is_what_if = outcome, self._anchor, self.is_what_if
        self.run = self.live = None
        replacing, self._last_what_if = (self._last_what_if, result) if is_what_if else (None, None)
        if self._queued.isActive():
            self._start(what_if=True)
        self._document.add_run(result, row, replacing, anchor.design if anchor else None)

    def _refuse(self, error: RapDeskError) -> None:
        self.error = str(error)
        self.changed.emit()

    def _settle(self, busy: bool) -> None:
        if not busy:
            self.run = self.live = None
            self.changed.emit()

    def _diagnose(self, found: list[Remedy]) -> None:
        self.remedies = found
        self.changed.emit()

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self._queued.stop()
            self._runner.drop()
        if aspects & (Aspect.PROBLEM | Aspect.SETTINGS):
            self.error = ""
        run = self._document.current_run
        empty = run if run is not None and not len(run) else None
        if empty is not self._diagnosed:
            self._diagnosed, self.remedies = empty, None
            self._diagnosis.drop()
            if empty is not None:
                self._diagnosis.start(remedies(empty.problem, empty.locks))
