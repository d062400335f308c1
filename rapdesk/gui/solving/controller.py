"""Starting and stopping solves, and putting their results in the document."""

import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from rapdesk.core.analysis.choosing import most_alike
from rapdesk.core.analysis.infeasibility import Loosening, remedies
from rapdesk.core.analysis.reuse import carried_over, is_proved, narrowed, with_designs
from rapdesk.core.arrays import Steps, evenly
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import DesignSet, Evaluation, evaluate
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.model.design import Design
from rapdesk.core.solvers.interface import Snapshot
from rapdesk.core.solvers.registry import AUTO, METHODS
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.running import Run
from rapdesk.gui.solving.ahead import SearchAhead
from rapdesk.gui.solving.earlier import EarlierResults
from rapdesk.gui.solving.outcome import Outcome, outcome_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.turns import Turn, is_any_due
from rapdesk.text.drawing import missing_links

_STOP_GRACE_MS = 20
# A what-if solve is given this long to show something, so that a steady drag still shows results.
_WHAT_IF_GRACE_MS = 600
# A slider's answer that comes sooner is shown with no "Solving…" before it.
_QUIET_MS = 40
_WHAT_IF_SECONDS = 10.0
# Where a search took longer than this, its designs are shown for the slider's new value while the next one runs.
_SLOW_SECONDS = 0.025
# That search waits this long, since in a steady drag it would be dropped at once.
_REST_MS = 30
_LIVE_POINTS = 3000
# The shortest and the longest wait for the next refinement of a result. Drawing each one slows the search.
_SOONEST_REFINEMENT_SECONDS, _LATEST_REFINEMENT_SECONDS = 0.3, 1.0


def _recalled(recall: Callable[[], Result | None], follow: Evaluation | None) -> Steps[Outcome | None]:
    result = recall()
    yield None
    return None if result is None else outcome_of(result, follow)


def _known_designs(run: Run, interim: Result | None, shown: Design | None) -> DesignSet | None:
    """A search's first designs are often far worse than those that were on show, which should not give way to them."""
    if interim is not None:
        return interim.found
    if shown is not None and all(lock in shown.subsystems for lock in run.task.locks.values()):
        with suppress(RapDeskError):
            design = evaluate(run.task.problem, shown)
            return design.single if design.feasible else None
    return None


class _Work:
    """A run as the worker drives it. No result is worse than the designs that are `known` already."""

    def __init__(
        self, run: Run, is_automatic: bool, follow: Evaluation | None, known: Callable[[], DesignSet | None]
    ) -> None:
        self.run, self._is_automatic, self.follow, self._known = run, is_automatic, follow, known
        self.stop, self._has_result = threading.Event(), False
        self._finishing = threading.Lock()
        self._next_refinement = 0.0

    def steps(self) -> Generator[Snapshot, None, Outcome | None]:
        for snapshot in self.run:
            if self.stop.is_set():
                break
            yield snapshot
        return self.outcome() if self.claim_finish() else None

    def claim_finish(self) -> bool:
        """True only once, so that two threads do not both put the result together."""
        return self._finishing.acquire(blocking=False)

    def last_steps(self) -> Steps[Outcome]:
        yield None
        return self.outcome()

    def news(self, snapshot: Snapshot) -> Figures | Outcome | None:
        """The best designs so far: as a result to use meanwhile, or as live figures for a heuristic that is watched."""
        seconds = self.run.seconds
        if snapshot.designs is None:
            return None
        if seconds < self._next_refinement or not (self._is_automatic or snapshot.gap is not None):
            return None if self._has_result else _live_figures(snapshot.designs)
        self._next_refinement = seconds + min(
            max(seconds, _SOONEST_REFINEMENT_SECONDS), _LATEST_REFINEMENT_SECONDS
        )
        self._has_result = True
        return self.outcome()

    def outcome(self) -> Outcome:
        result = self.run.result()
        known = None if is_proved(result) else self._known()
        return outcome_of(result if known is None else with_designs(result, known), self.follow)


def _live_figures(designs: DesignSet) -> Figures:
    return designs[evenly(len(designs), _LIVE_POINTS)].figures


class Solver(QObject):
    """While a solve runs, `run` is it and `live` has the figures of its best designs so far.

    A solve may put an `interim` result in the document, which each refinement and at last its own result replace.
    A slider's move is first answered, for good or meanwhile, from what earlier searches have found.
    """

    started = Signal()
    changed = Signal()
    progressed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._work: _Work | None = None
        self.interim: Result | None = None
        self.live: Figures | None = None
        self.is_what_if, self.error, self.started_at = False, "", 0.0
        self.remedies: list[Loosening] | None = None
        self._anchor: Evaluation | None = None
        self._last_what_if: Result | None = None
        self._diagnosed: Result | None = None
        self._earlier, self._entered_at_start = EarlierResults(document), document.entered
        self.ahead = SearchAhead(document, self._earlier, self)
        self.ahead.ended.connect(self._resume)
        self._runner, self._diagnosis = Runner(self), Runner(self)
        self._runner.progressed.connect(self._progress)
        self._runner.finished.connect(lambda outcome: self._finish(outcome))
        self._runner.refused.connect(self._refuse)
        self._runner.busy_changed.connect(self._settle)
        self._diagnosis.finished.connect(self._diagnose)
        self._overdue = QTimer(self, singleShot=True, interval=_STOP_GRACE_MS)
        self._overdue.timeout.connect(self._abandon)
        self._queued = Turn(self, self._answer_move)
        self._refining = Turn(self, lambda: self._start(what_if=True))
        self._notice_of_work = Turn(self, self.changed.emit)
        document.changed.connect(self._notice)

    @property
    def busy(self) -> bool:
        return self._runner.busy or self._queued.is_waiting or self._refining.is_waiting

    @property
    def is_answering(self) -> bool:
        """Whether a slider's move still has no answer on show."""
        return self.is_what_if and self.busy and self.interim is None

    @property
    def run(self) -> Run | None:
        return None if self._work is None else self._work.run

    @property
    def objection(self) -> str | None:
        """Why the chosen method cannot run on the problem as it now stands. The automatic one then does."""
        method = METHODS.get(self._document.settings.solver)
        return None if method is None else method.objection(self._document.problem)

    def solve(self) -> None:
        if settle_entries(self._document):
            self._anchor = self._document.selected
            self._start(what_if=False)
            self.started.emit()

    def what_if(self, anchor: Evaluation | None) -> None:
        """Solve the problem as it now stands, and show what changed since `anchor`. Only the last request counts."""
        self._anchor = anchor
        document, age = self._document, (time.perf_counter() - self.started_at) * 1000
        is_awaited = self._runner.busy and self.is_what_if and self.interim is None
        if not document.trial and (run := document.current_run) is not None:
            self._drop()
            document.show_run(run, document.row or 0, anchor.design if anchor else None)
        elif (
            is_awaited
            and age < _WHAT_IF_GRACE_MS
            and (self._work is None or self._earlier.proof(document.problem) is None)
        ):
            self._queued.ask(int(_WHAT_IF_GRACE_MS - age))
        elif self.is_what_if and is_any_due():
            # The last answer is drawn in full first, or in a steady drag the schematic would fall behind.
            self._queued.ask()
        else:
            self._answer_move()

    def reset_trial(self) -> None:
        """The entered data are solved only if they have no result to go back to."""
        self._drop()
        self._document.reset_trial()
        if self._document.current_run is None:
            self.what_if(self._document.selected)

    def stop(self) -> None:
        self._queued.cancel()
        if self._work is not None:
            self._work.stop.set()
            self._overdue.start()
        else:
            self._drop()
            self.changed.emit()

    def _drop(self) -> None:
        self._queued.cancel()
        self._drop_search()

    def _drop_search(self) -> None:
        self._refining.cancel()
        self.interim = None
        self._runner.drop()

    def _answer_move(self) -> None:
        problem, latest = self._document.problem, self._earlier.latest()
        if self.ahead.is_on_problem:
            self._begin(None, what_if=True)
            self._queued.ask(_WHAT_IF_GRACE_MS)
        elif (proof := self._earlier.proof(problem)) is not None:
            self._recall(partial(narrowed, proof, problem))
        elif latest is not None and latest.seconds > _SLOW_SECONDS and len(problem.objectives) > 1:
            row = most_alike(self._anchor, latest.found.figures) if self._anchor and latest.found else 0
            self._recall(partial(carried_over, latest, problem, row))
        else:
            self._start(what_if=True)
            if latest is not None and 1000 * latest.seconds > _QUIET_MS:
                self._notice_of_work.ask()

    def _resume(self) -> None:
        if self._queued.is_waiting:
            self._queued.ask()

    def _recall(self, recall: Callable[[], Result | None]) -> None:
        self._begin(None, what_if=True)
        self._runner.start(_recalled(recall, self._anchor))

    def _begin(self, work: _Work | None, what_if: bool, interim: Result | None = None) -> None:
        self._queued.cancel()
        self._refining.cancel()
        self._overdue.stop()
        self._work, self.is_what_if, self.interim = work, what_if, interim
        self.live, self.error = None, ""
        self._entered_at_start, self.started_at = self._document.entered, time.perf_counter()
        if what_if:
            self._notice_of_work.ask(_QUIET_MS)

    def _start(self, what_if: bool) -> None:
        document, settings = self._document, self._document.settings
        self._queued.cancel()
        self._refining.cancel()
        self._overdue.stop()
        self.ahead.drop()
        if missing := missing_links(document.problem):
            self._refuse(RapDeskError("\n".join(["The drawing is not finished.", *missing])))
            return
        if what_if:
            settings = settings.changed(solver=AUTO, time_limit=min(settings.time_limit, _WHAT_IF_SECONDS))
        elif self.objection:
            settings = settings.changed(solver=AUTO)
        try:
            run = Run(document.problem, settings, document.locks, record=not what_if)
        except RapDeskError as error:
            self._refuse(error)
            return
        # A design entered by hand, as a paper's is, says which part of the front the user cares about.
        follow = self._anchor if what_if or document.row is None else None
        interim = self.interim if what_if and self.interim is document.current_run else None
        is_automatic = settings.solver == AUTO
        # A heuristic is judged on what it finds alone.
        known = partial(_known_designs, run, interim, document.wanted if is_automatic else None)
        work = _Work(run, is_automatic, follow, known)
        self._begin(work, what_if, interim)
        self._runner.start(work.steps(), work.news)
        if not what_if:
            self.changed.emit()

    def _finish(self, outcome: Outcome | None) -> None:
        if outcome is None:
            self._start(what_if=True)
            self._notice_of_work.ask()
        elif self._work is None and outcome.result.status == "best-found":
            self._refining.ask()
            self._show(outcome, is_final=False)
        else:
            self._show(outcome)

    def _progress(self, news: Figures | Outcome | None) -> None:
        self.live = news if isinstance(news, Figures) else None
        if isinstance(news, Outcome):
            self._show(news, is_final=False)
        self.progressed.emit()

    def _abandon(self) -> None:
        """The search is deep in one long step. Its last snapshot is the best so far."""
        if (work := self._work) is not None and work.claim_finish():
            self._runner.start(work.last_steps())

    def _show(self, outcome: Outcome, is_final: bool = True) -> None:
        (result, row), anchor = outcome, self._anchor
        replacing = self._last_what_if if self.is_what_if else self.interim
        self._last_what_if = result if self.is_what_if else None
        self.interim = None if is_final else result
        self._notice_of_work.cancel()
        if self._work is not None:
            self._earlier.add(result, self._entered_at_start)
        if is_final:
            self._work = self.live = None
        self._document.add_run(result, row, replacing, anchor.design if anchor else None)
        for turn, delay_ms in ((self._queued, 0), (self._refining, _REST_MS)):
            if turn.is_waiting:
                # To the end of the queue, behind the panes that draw this answer.
                turn.cancel()
                turn.ask(delay_ms)
        if self.is_what_if and not self.busy:
            self.ahead.begin()

    def _refuse(self, error: RapDeskError) -> None:
        self.error = str(error)
        self.changed.emit()

    def _settle(self, busy: bool) -> None:
        # A result has said all there is to say.
        if not busy and self._work is not None:
            self._work = self.live = self.interim = None
            self.changed.emit()

    def _diagnose(self, found: list[Loosening]) -> None:
        self.remedies = found
        self.changed.emit()

    def _notice(self, aspects: Aspect) -> None:
        # The answer to a slider's move that has been undone would hide the one that the user went back to.
        if Aspect.PROJECT in aspects or (self.is_what_if and (Aspect.UNDONE | Aspect.PROBLEM) in aspects):
            self._drop()
        document = self._document
        if self.interim is not None and (document.current_run is not self.interim or document.row is None):
            # The user has moved on to another problem, run or design, which a refinement would replace.
            self._work = self.live = None
            self._drop_search()
            self._notice_of_work.ask(_QUIET_MS if Aspect.AWAITED in aspects else 0)
        elif self.busy and aspects == Aspect.SELECTION:
            # The user has picked a design, and a refinement should not take it away.
            self._anchor = document.selected
            if self._work is not None:
                self._work.follow = self._anchor
        if aspects & (Aspect.PROBLEM | Aspect.SETTINGS):
            self.error = ""
        run = document.current_run
        empty = run if run is not None and not len(run) else None
        if empty is not self._diagnosed:
            self._diagnosed, self.remedies = empty, None
            self._diagnosis.drop()
            if empty is not None:
                self._diagnosis.start(remedies(empty.problem, empty.locks))
        if Aspect.AWAITED in aspects and aspects & (Aspect.UNDONE | Aspect.REDONE):
            self.what_if(document.selected)
