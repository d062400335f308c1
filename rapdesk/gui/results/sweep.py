"""The best designs over a range of a limit or another setting."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from rapdesk.core.analysis.sweeps import SweepPoint, as_swept, sweep
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.edits import setting_value, with_setting
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.registry import AUTO
from rapdesk.gui.plots.axis import LINEAR, NINES
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.cloud import Cloud, shades
from rapdesk.gui.plots.front import Axes, axis_kind, loss_positions, positions
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.range_picker import RangePicker
from rapdesk.gui.solving.what_if import SPREAD, settings_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import button, message_label
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import STRETCH, column, row, split
from rapdesk.text.labels import (
    amount_text,
    change_text,
    exact_text,
    gap_text,
    measure_label,
    measure_name,
    value_text,
    with_unit,
)

# A search with a gap would refine each point until its time limit.
_SECONDS_EACH = 2.0
_MOST_CHANGES = 4
_PROOF = {
    "optimal": "proved",
    "best-found": "best found",
    "infeasible": "none fits",
    "none-found": "none found",
}


def draw_curve(plot: Plot, title: str, points: Sequence[SweepPoint], now: float | None) -> None:
    """The best value of the one goal at each point."""
    problem = points[0].result.problem
    goal, x = problem.objectives[0], np.array([point.value for point in points])
    losses = np.array([point.result.best_loss for point in points], dtype=float)
    kind = NINES if goal == problem.main_measure else LINEAR
    y = loss_positions(problem, goal, np.where(losses == 0, 1e-16, losses), kind)
    plot.begin(title, measure_label(problem, goal), LINEAR, kind)
    plot.line(x, y, plot.colours.series[0])
    plot.dots(x[~np.isnan(y)], y[~np.isnan(y)], plot.colours.series[0], 9)

    def describe(at: int) -> str:
        lines = f"{title} {amount_text(x[at], 7)}", f"{measure_name(goal)} {_mean_text(points[at], goal)}"
        return "\n".join([*lines, _step_text(points[at])]).strip()

    plot.offer_points(x, y, describe)
    if now is not None:
        plot.rule(now, "Now", upright=True)


def _mean_text(point: SweepPoint, measure: str) -> str:
    mean = point.mean(measure)
    return "–" if mean is None else value_text(point.result.problem, measure, mean, point.mean_unreliability)


def _step_text(point: SweepPoint) -> str:
    """How the best design has changed since the point before."""
    changes = point.changes
    return "; ".join(change_text(*pair) for pair in changes[:_MOST_CHANGES]) + "; …" * (
        len(changes) > _MOST_CHANGES
    )


class SweepPanel(Panel):
    """Clicking a point or a row sets the problem to that value."""

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._solver, self.runner = solver, Runner(self)
        self.range, self.start = RangePicker(steps=21, spread=True), button("Sweep", self._toggle)
        self.plot, self.table, self.errors = Plot("Sweep"), Grid("Sweep results"), message_label()
        self.points: Sequence[SweepPoint] = ()
        self._swept: tuple[Problem, tuple[str, str]] | None = None
        self._afresh = True
        self.runner.progressed.connect(self._receive)
        self.runner.finished.connect(self._receive)
        self.runner.refused.connect(self._refuse)
        self.runner.busy_changed.connect(self._show_state)
        self.plot.picked.connect(self._adopt)
        self.table.clicked.connect(lambda index: self._adopt(index.row()))
        self.table.activated.connect(lambda index: self._adopt(index.row()))
        body = split((self.plot, 420), (self.table, 255))
        self.setLayout(column(row(self.range, self.start, STRETCH), self.errors, body, margin=3, grow=body))

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects or (
            self._swept and self._swept[1] not in settings_of(self.document.problem)
        ):
            self.runner.drop()
            self.points, self._swept, self._afresh = (), None, True

    def refresh(self) -> None:
        problem = self.document.problem
        self.range.display(problem, self._afresh)
        self._afresh = False
        self.table.setVisible(bool(self.points))
        self.errors.say("")
        if self._swept is None or not self.points:
            self.plot.say(
                "Solving…" if self.runner.busy else "Press Sweep to see what more or less would buy."
            )
            return
        swept, setting = self._swept
        if any(getattr(swept, field) != value for field, value in self._without(problem, swept, setting)):
            self.errors.say("Out of date: the problem has changed. Press Sweep again.")
        title, solved = with_unit(*settings_of(swept)[setting]), self.points[0].result.problem
        palette, shade = shades(np.array([point.value for point in self.points]))
        if len(solved.objectives) > 1:
            self._draw_fronts(solved, [palette[each] for each in shade])
        else:
            draw_curve(self.plot, title, self.points, setting_value(problem, setting))
        self._fill_table(solved, "Limit" if setting[1] else "I" if setting == SPREAD else "Value")

    @staticmethod
    def _without(problem: Problem, swept: Problem, setting: tuple[str, str]) -> list[tuple[str, object]]:
        """The problem's fields, with the swept one put back as it was."""
        try:
            return list(with_setting(problem, setting, setting_value(swept, setting)))
        except RapDeskError:
            return list(problem)

    def _draw_fronts(self, problem: Problem, colours: list[str]) -> None:
        fronts = [
            (point, colour)
            for point, colour in zip(self.points, colours, strict=True)
            if point.result.found is not None
        ]
        if not fronts:
            self.plot.say("No design fits the limits.")
        axes, kinds = Axes.for_problem(problem), None
        for number, (point, colour) in enumerate(fronts):
            assert point.result.found is not None
            figures = point.result.found.figures
            if kinds is None:
                kinds = axis_kind(figures, axes.across, True), axis_kind(figures, axes.up, True)
                self.plot.begin(measure_label(problem, axes.across), measure_label(problem, axes.up), *kinds)
            x, y = positions(figures, axes.across, kinds[0]), positions(figures, axes.up, kinds[1])
            self.plot.add(Cloud(x, y, np.zeros(len(x), dtype=np.intp), [pg.mkColor(colour)], size=5))
            if number in (0, len(fronts) // 2, len(fronts) - 1):
                self.plot.dots([], [], colour, name=f"I = {exact_text(point.value)}")

    def _fill_table(self, problem: Problem, title: str) -> None:
        several = len(problem.objectives) > 1
        rows = []
        for point in self.points:
            figures = [_mean_text(point, name) for name in problem.objectives]
            rows.append(
                [
                    amount_text(point.value, 7),
                    *[f"{len(point.result):,}"] * several,
                    *figures,
                    _PROOF[point.result.status]
                    if (gap := point.result.gap) is None
                    else f"within {gap_text(gap)}",
                    *([] if several else [_step_text(point)]),
                ]
            )
        goals = [
            f"Mean {measure_name(name).lower()}" if several else measure_name(name)
            for name in problem.objectives
        ]
        self.table.display(
            [
                title,
                *[Cell("Size", help="Designs on the front")] * several,
                *goals,
                "Result",
                *["Change from the row above"] * (not several),
            ],
            rows,
        )

    def _toggle(self) -> None:
        document, setting = self.document, self.range.setting or SPREAD
        if self.runner.busy:
            self.runner.stop()
            return
        if not settle_entries(self):
            return
        try:
            values = self.range.values()
        except RapDeskError as error:
            self._refuse(error)
            return
        problem, settings = as_swept(document.problem, setting), document.settings
        if len(problem.objectives) == 1 or self._solver.objection:
            settings = settings.changed(solver=AUTO)
        if settings.solver == AUTO:
            settings = settings.changed(time_limit=min(settings.time_limit, _SECONDS_EACH))
        self.points, self._swept = (), (document.problem, setting)
        self.runner.start(sweep(problem, setting, values, settings, document.locks))
        self.invalidate()

    def _receive(self, points: Sequence[SweepPoint] | None) -> None:
        if len(points or ()) != len(self.points) or not self.runner.busy:
            self.points = points or ()
            self.invalidate()

    def _refuse(self, error: RapDeskError) -> None:
        self.invalidate()
        self.errors.say(str(error))

    def _show_state(self, busy: bool) -> None:
        self.start.setText("Stop" if busy else "Sweep")

    def _adopt(self, place: int) -> None:
        assert self._swept is not None
        document, point, before = self.document, self.points[place], self.document.wanted
        try:
            document.try_value(self._swept[1], point.value)
        except RapDeskError as error:
            self._refuse(error)
            return
        if point.result.answers(document.problem, document.locks):
            document.add_run(point.result, against=before)
        else:
            self._solver.what_if(None if point.result.found is None else point.result.found.evaluation(0))
