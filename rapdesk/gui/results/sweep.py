"""The best designs over a range of a limit or another setting."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg

from rapdesk.core.analysis.dials import Dial
from rapdesk.core.analysis.sweeps import SweepPoint, as_swept, sweep
from rapdesk.core.errors import RapDeskError
from rapdesk.core.log_loss import nines
from rapdesk.core.solvers.registry import AUTO
from rapdesk.gui.plots.axis import LINEAR, Ruler
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.cloud import Cloud, shades
from rapdesk.gui.plots.front import Axes, axis_kind, chance_ruler, loss_positions, positions
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.range_picker import RangePicker
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import button, message_label
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import STRETCH, column, row, split
from rapdesk.text.dials import Wording, wording_of
from rapdesk.text.labels import amount_text, change_text, gap_text, measure_label, measure_name
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import measure_scale

# A search with a gap would refine each point until its time limit.
_SECONDS_EACH = 2.0
_MOST_CHANGES = 4
_PROOF = {
    "optimal": "proved",
    "best-found": "best found",
    "infeasible": "none fits",
    "none-found": "none found",
}


def draw_curve(
    plot: Plot,
    title: str,
    points: Sequence[SweepPoint],
    now: float,
    shown: Callable[[float], float] = float,
    across: Ruler = LINEAR,
) -> None:
    """The best value of the one goal at each point. `shown` gives a value in the unit of the `title`."""
    problem = points[0].result.problem
    (goal,) = problem.objectives
    values = np.array([*(point.value for point in points), now])
    *places, today = nines(1 - values) if across.scale else map(shown, values)
    losses = np.array([point.result.best_loss for point in points], dtype=float)
    up = chance_ruler(problem, losses[~np.isnan(losses)]) if goal == problem.main_measure else LINEAR
    x, y = np.array(places), loss_positions(problem, goal, np.where(losses == 0, 1e-16, losses), up)
    plot.begin(title, measure_label(problem, goal), across, up)
    plot.line(x, y, plot.colours.series[0])
    plot.dots(x[~np.isnan(y)], y[~np.isnan(y)], plot.colours.series[0], 9)
    heading, texts = _goal_column(points, goal)

    def describe(at: int) -> str:
        value = amount_text(shown(points[at].value), 7)
        return f"{title} {value}\n{heading} {texts[at]}\n{_step_text(points[at])}".strip()

    plot.offer_points(x, y, describe)
    plot.rule(today, "Now", upright=True)


def _goal_column(points: Sequence[SweepPoint], goal: str) -> tuple[str, list[str]]:
    """Its heading, and each point's mean."""
    problem = points[0].result.problem
    is_chance = goal == problem.main_measure
    means = [
        each.mean_unreliability if is_chance and len(each.result) else each.mean(goal) for each in points
    ]
    scale = measure_scale(problem, goal, [mean for mean in means if mean is not None])
    text = scale.text if scale else partial(measure_amount_text, problem, goal)
    return scale.label if scale else measure_name(goal), [
        "–" if mean is None else text(mean) for mean in means
    ]


def _proof_text(point: SweepPoint) -> str:
    gap = point.result.gap
    return _PROOF[point.result.status] if gap is None else f"within {gap_text(gap)}"


def _step_text(point: SweepPoint) -> str:
    """How the best design has changed since the point before."""
    texts = [change_text(*pair, point.result.problem.time_unit) for pair in point.changes[:_MOST_CHANGES]]
    return "; ".join([*texts, "…"] if len(point.changes) > _MOST_CHANGES else texts)


class _Swept(NamedTuple):
    dial: Dial
    wording: Wording
    # All else that the results rest on.
    basis: object


class SweepPanel(Panel):
    """Clicking a point or a row tries that value, as its slider would."""

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.LOCKS)
        self._solver, self.runner = solver, Runner(self)
        self.range, self.start = RangePicker(steps=21), button("Sweep", self._toggle)
        self.plot, self.table, self.errors = Plot("Sweep"), Grid("Sweep results"), message_label()
        self.points: Sequence[SweepPoint] = ()
        self._swept: _Swept | None = None
        self._afresh = True
        self.runner.progressed.connect(self._receive)
        self.runner.finished.connect(self._receive)
        self.runner.refused.connect(self._refuse)
        self.runner.busy_changed.connect(self._show_state)
        self.plot.picked.connect(self._adopt)
        self.table.clicked.connect(lambda index: self._adopt(index.row()))
        self.table.activated.connect(lambda index: self._adopt(index.row()))
        body = split((self.plot, 650), (self.table, 700))
        self.setLayout(column(row(self.range, self.start, STRETCH), self.errors, body, margin=3, grow=body))

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects or (self._swept and not self._swept.dial.applies(self.document.entered)):
            self.runner.drop()
            self.points, self._swept, self._afresh = (), None, True

    def refresh(self) -> None:
        self.range.display(self.document.entered, self._afresh)
        self._afresh = False
        self.table.setVisible(bool(self.points))
        self.errors.say("")
        if self._swept is None or not self.points:
            self.plot.say(
                "Solving…" if self.runner.busy else "Press Sweep to see what more or less would buy."
            )
            return
        dial, wording, basis = self._swept
        if basis != self._basis(dial):
            self.errors.say("Out of date: the problem has changed. Press Sweep again.")
        problem = self.points[0].result.problem
        if len(problem.objectives) > 1:
            self._draw_fronts(wording)
        else:
            is_floor = dial.bounded(problem) == problem.main_measure
            across = (
                chance_ruler(problem, np.array([1 - each.value for each in self.points]))
                if is_floor
                else LINEAR
            )
            draw_curve(
                self.plot,
                wording.label,
                self.points,
                dial.value(self.document.problem),
                wording.number,
                across,
            )
        self._fill_table(wording)

    def _basis(self, dial: Dial) -> object:
        trial = self.document.trial
        others = {setting: value for setting, value in trial.values.items() if setting != dial.setting}
        return trial.entered, others, self.document.locks

    def _draw_fronts(self, wording: Wording) -> None:
        problem = self.points[0].result.problem
        palette, shade = shades(np.array([point.value for point in self.points]))
        fronts = [
            (point.value, point.result.found.figures, palette[place])
            for point, place in zip(self.points, shade, strict=True)
            if point.result.found is not None
        ]
        if not fronts:
            self.plot.say("No design fits the limits.")
            return
        axes = Axes.for_problem(problem)
        across, up = (axis_kind(fronts[0][1], measure, True) for measure in (axes.across, axes.up))
        self.plot.begin(measure_label(problem, axes.across), measure_label(problem, axes.up), across, up)
        for number, (value, figures, colour) in enumerate(fronts):
            x, y = positions(figures, axes.across, across), positions(figures, axes.up, up)
            self.plot.add(Cloud()).display(
                x, y, np.zeros(len(x), dtype=np.intp), [pg.mkColor(colour)], size=5
            )
            if number in (0, len(fronts) // 2, len(fronts) - 1):
                self.plot.dots([], [], colour, name=f"{wording.name} {wording.text(value)}")

    def _fill_table(self, wording: Wording) -> None:
        points = self.points
        goals = [_goal_column(points, goal) for goal in points[0].result.problem.objectives]
        values = wording.name, [wording.text(each.value) for each in points]
        proofs = "Result", [_proof_text(each) for each in points]
        columns: list[tuple[str | Cell, list[str]]]
        if len(goals) > 1:
            sizes = Cell("Size", help="Designs on the front"), [f"{len(each.result):,}" for each in points]
            columns = [values, sizes, *((f"{heading}, mean", texts) for heading, texts in goals), proofs]
        else:
            columns = [values, *goals, proofs, ("Change from the row above", list(map(_step_text, points)))]
        self.table.display(
            [heading for heading, _ in columns], list(zip(*(texts for _, texts in columns), strict=True))
        )

    def _toggle(self) -> None:
        if self.runner.busy:
            self.runner.stop()
            return
        document, dial = self.document, self.range.dial
        if dial is None or not settle_entries(self):
            return
        try:
            values = self.range.values()
        except RapDeskError as error:
            self._refuse(error)
            return
        # From the entered value, so that each point is the very problem that its slider would give.
        start = document.trial.with_value(dial.setting, dial.value(document.entered)).problem
        problem, settings = as_swept(start, dial.setting), document.settings
        if len(problem.objectives) == 1 or self._solver.objection:
            settings = settings.changed(solver=AUTO)
        if settings.solver == AUTO:
            settings = settings.changed(time_limit=min(settings.time_limit, _SECONDS_EACH))
        self.points = ()
        self._swept = _Swept(dial, wording_of(document.entered, dial), self._basis(dial))
        self.runner.start(sweep(problem, dial.setting, values, settings, document.locks))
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
            document.try_value(self._swept.dial.setting, point.value)
        except RapDeskError as error:
            self._refuse(error)
            return
        if point.result.answers(document.problem, document.locks):
            document.add_run(point.result, against=before)
        else:
            self._solver.what_if(None if point.result.found is None else point.result.found.evaluation(0))
