"""For a problem with one goal: what more or less would buy, around the selected design."""

from rapdesk.core.analysis.sweeps import as_tradeoff
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from rapdesk.gui.plots.front import FrontPlot
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.layouts import column

_SECONDS = 1.5


class GoalCurve(Panel):
    """Solves in the background while it is shown. Clicking a point selects that design."""

    # Its solve would slow a slider's, so it waits until the slider rests.
    lag_ms = 300

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.LOCKS)
        self.plot, self.runner = FrontPlot(), Runner(self)
        self.result: Result | None = None
        self._asked: tuple[Problem, object] | None = None
        self.runner.finished.connect(self._receive)
        self.runner.refused.connect(lambda error: self.plot.say(str(error)))
        self.plot.picked.connect(self._pick)
        self.setLayout(column(self.plot))

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self.runner.drop()
            self.result = self._asked = None

    def refresh(self) -> None:
        document, design = self.document, self.document.selected
        question = document.problem, document.locks
        if design is None:
            self.plot.say("Solve, to see what more or less would buy.")
        elif question == self._asked:
            if not self.runner.busy:
                self._draw()
        elif not self.runner.busy:
            # One solve at a time: during a drag, the last curve stays until the next is ready.
            self._asked = question
            self.runner.start(Run(as_tradeoff(design), Settings(time_limit=_SECONDS), document.locks).steps())
            if self.result is None:
                self.plot.say("Working out what more or less would buy…")

    def _receive(self, result: Result) -> None:
        self.result, self.plot.axes = result, None
        self.invalidate()

    def _draw(self) -> None:
        result, design, plot = self.result, self.document.selected, self.plot
        if result is None or result.found is None or design is None:
            plot.say("No design fits the limits.")
            return
        plot.display(result.found.figures, gap=result.front_gap)
        plot.mark_limit(design.problem)
        plot.mark_selected(design.single.figures, result.found.row_of(design.design), design.feasible)

    def _pick(self, row: int) -> None:
        if self.result is not None and self.result.found is not None:
            self.document.select_design(self.result.found.design(row))
