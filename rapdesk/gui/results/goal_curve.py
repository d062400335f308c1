"""For a problem with one goal: what more or less would buy, around the selected design."""

import time

from rapdesk.core.analysis.reuse import has_same_front
from rapdesk.core.analysis.sweeps import as_tradeoff
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from rapdesk.gui.plots.front import FrontPlot
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.layouts import column
from rapdesk.gui.widgets.turns import Turn

_SECONDS = 1.5
# Its solve would slow a slider's, so it waits until the slider rests.
_REST_MS = 300
# Nor does it slow the search for the best design, unless that takes longer than this.
_YIELDING_SECONDS = 2.0


class GoalCurve(Panel):
    """Solves in the background while it is shown, and is grey meanwhile. Clicking a point selects that design."""

    lag_ms = 0

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.LOCKS)
        self._solver = solver
        self.plot, self.runner = FrontPlot(), Runner(self)
        self.result: Result | None = None
        # The problem and the locks of the last solve that was begun, and of `result`.
        self._asked: tuple[Problem, object] | None = None
        self._answered: tuple[Problem, object] | None = None
        self._solving = Turn(self, self._solve)
        self.runner.finished.connect(self._receive)
        self.runner.refused.connect(lambda error: self.plot.say(str(error)))
        self.plot.picked.connect(self._pick)
        self.setLayout(column(self.plot))

    def notice(self, aspects: Aspect) -> None:
        if aspects & (Aspect.PROBLEM | Aspect.LOCKS):
            self._solving.cancel()
            self.runner.drop()
            self._asked = self._answered
        if Aspect.PROJECT in aspects:
            self.result = self._asked = self._answered = None

    def refresh(self) -> None:
        if (design := self.document.selected) is None:
            self.plot.say("Solve, to see what more or less would buy.")
            return
        if self._question != self._asked:
            self._solving.ask(0 if self.result is None else _REST_MS)
        self._draw(design)

    @property
    def _question(self) -> tuple[Problem, object]:
        return self.document.problem, self.document.locks

    def _solve(self) -> None:
        if self._solver.busy and time.perf_counter() - self._solver.started_at < _YIELDING_SECONDS:
            self._solving.ask(_REST_MS)
        elif (design := self.document.selected) is not None and self.isVisible():
            self._asked, settings = self._question, Settings(time_limit=_SECONDS)
            self.runner.start(Run(as_tradeoff(design), settings, self.document.locks).steps())
        else:
            self.invalidate()

    def _receive(self, result: Result) -> None:
        self.result, self._answered, self.plot.axes = result, self._asked, None
        self.invalidate()

    def _draw(self, design: Evaluation) -> None:
        result, plot = self.result, self.plot
        if result is not None and self._answered == self._question and result.found is None:
            plot.say("No design fits the limits.")
            return
        if result is None or result.found is None or not self._can_stand_in(result):
            plot.say("Working out what more or less would buy…")
            return
        assert self._answered is not None
        problem, locks = self._answered
        holds = locks == self.document.locks and has_same_front(
            problem, design.problem, result.problem.objectives
        )
        plot.display(result.found.figures, outdated=not holds, gap=result.front_gap)
        plot.mark_limit(design.problem)
        row = result.found.row_of(design.design) if holds else None
        plot.mark_selected(design.single.figures, row, design.feasible)

    def _can_stand_in(self, result: Result) -> bool:
        """Whether the selected design and the limits have a place on its axes."""
        return set(result.problem.objectives) <= set(self.document.problem.measures)

    def _pick(self, row: int) -> None:
        if self.result is not None and self.result.found is not None:
            self.document.select_design(self.result.found.design(row))
