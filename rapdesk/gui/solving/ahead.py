"""Solving for a slider's next step before it is taken, while there is nothing else to do."""

from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from rapdesk.core.analysis.reuse import is_proved
from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.edits import Setting
from rapdesk.core.solvers.registry import AUTO
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.running import Run
from rapdesk.gui.solving.earlier import EarlierResults
from rapdesk.gui.solving.outcome import outcome_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.widgets.turns import Turn

# A longer search would seldom end before the step is taken.
_MOST_SECONDS = 0.2


def _steps(run: Run, follow: Evaluation | None) -> Steps[Result]:
    return outcome_of((yield from run.steps()), follow).result


class SearchAhead(QObject):
    """Its proofs join the `earlier` results. `step` is the setting and the value that are likely to be tried next."""

    ended = Signal()

    def __init__(self, document: Document, earlier: EarlierResults, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._earlier = document, earlier
        self.step: tuple[Setting, float] | None = None
        self._run: Run | None = None
        self._runner, self._turn = Runner(self), Turn(self, self._start)
        self._runner.finished.connect(self._keep)
        document.changed.connect(self._notice)

    @property
    def is_on_problem(self) -> bool:
        """Whether the step has been taken, and its search is still running."""
        if self._run is None or not self._runner.busy:
            return False
        return (self._run.task.problem, self._run.task.locks) == (
            self._document.problem,
            self._document.locks,
        )

    def begin(self) -> None:
        """Once the panes have drawn the present answer."""
        self._turn.ask()

    def drop(self) -> None:
        self._turn.cancel()
        self._runner.drop()

    def _start(self) -> None:
        document, step, latest = self._document, self.step, self._earlier.latest()
        self.step = None
        if step is None or latest is None or not is_proved(latest) or latest.seconds > _MOST_SECONDS:
            return
        # A value that the problem cannot take is refused when it is tried.
        with suppress(RapDeskError):
            problem = document.trial.with_value(*step).problem
            if self._earlier.proof(problem) is None:
                settings = document.settings.changed(solver=AUTO, time_limit=2 * _MOST_SECONDS)
                self._run = Run(problem, settings, document.locks)
                self._runner.start(_steps(self._run, document.selected))

    def _keep(self, result: Result) -> None:
        if is_proved(result):
            self._earlier.add(result, self._document.entered)
        self.ended.emit()

    def _notice(self, aspects: Aspect) -> None:
        if aspects & (Aspect.PROBLEM | Aspect.LOCKS):
            self.step = None
            if not (Aspect.AWAITED in aspects and self.is_on_problem):
                self.drop()
