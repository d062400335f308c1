"""The selected and the kept designs over time: how they age, what they have cost, or how they fare between tests."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rapdesk.core.analysis.choosing import fitting_kept
from rapdesk.core.analysis.lifetime import assumes_constant_rate, lifetime
from rapdesk.core.analysis.payback import payback_time
from rapdesk.core.analysis.sawtooth import proof_test_intervals, sawtooth
from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.designs import Evaluation, evaluate
from rapdesk.core.model.design import Design, differing
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.gui.plots.axis import LINEAR, Ruler, Spacing
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import column, row, split
from rapdesk.text.labels import amount_text, has_life_cycle_cost, measure_unit, with_unit
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import PERCENT, failure_scale
from rapdesk.text.repair import discounting_text, payback_text
from rapdesk.text.units import time_factor

_MOST_CURVES = 7
_COST_POINTS = 41


class Curve(NamedTuple):
    """`figures` are those of the design's row in the table."""

    times: Floats
    heights: Floats
    figures: list[str]


class Chart(NamedTuple):
    """`rules` are upright lines, by their labels."""

    title: str
    ruler: Ruler
    headers: list[Cell]
    curves: list[Curve]
    note: str
    rules: dict[str, float]


def _time_scale(problem: Problem) -> tuple[float, str]:
    """The factor to the unit in which times are shown, and that unit."""
    years = time_factor(problem.time_unit, "years") or 0
    return (years, "years") if years * problem.mission_time >= 2 else (1, problem.time_unit)


def _ageing(designs: list[Evaluation]) -> Steps[Chart]:
    problem, curves = designs[0].problem, []
    factor, unit = _time_scale(problem)
    for design in designs:
        life = yield from lifetime(design)
        curves.append(Curve(life.times, life.reliability, [amount_text(life.mean * factor, 4)]))
    note = ""
    if any(map(assumes_constant_rate, designs)):
        note = "Units given only a reliability are taken to have a constant failure rate."
    header = Cell(with_unit("MTTF", unit), help="Mean time to failure")
    return Chart(
        "", Ruler(Spacing.SUCCESS, PERCENT), [header], curves, note, {"Mission": problem.mission_time}
    )


def _costs(designs: list[Evaluation]) -> Steps[Chart]:
    """A repaired system does not age. Its costs mount at a steady rate."""
    problem, curves = designs[0].problem, []
    times = np.linspace(0, problem.mission_time, _COST_POINTS)
    spent = np.array([problem.present_value(time) for time in times]) / problem.discounted_life
    cheapest = min(designs, key=_purchase)
    for design in designs:
        total, payback = design.value(LIFE_CYCLE_COST), payback_time(design, cheapest)
        after = "never" if payback is None else payback_text(payback, problem.time_unit)
        figures = [measure_amount_text(problem, LIFE_CYCLE_COST, total), "–" if design is cheapest else after]
        curves.append(Curve(times, _purchase(design) + (total - _purchase(design)) * spent, figures))
        yield None
    headers = [
        Cell("Life-cycle cost"),
        Cell("Pays back in", help="When it has cost no more than the design that is cheapest to buy"),
    ]
    title = with_unit("Cost so far", measure_unit(problem, LIFE_CYCLE_COST))
    return Chart(title, LINEAR, headers, curves, f"Long-run averages. {discounting_text(problem)}.", {})


def _downtime(designs: list[Evaluation]) -> Steps[Chart]:
    problem = designs[0].problem
    scale = failure_scale(problem, [each.unreliability for each in designs])
    times = np.array([0, problem.mission_time])
    curves = [Curve(times, times * each.unreliability, [scale.text(each.unreliability)]) for each in designs]
    yield None
    title = with_unit("Downtime so far", problem.time_unit)
    return Chart(title, LINEAR, [Cell(scale.label)], curves, "Long-run averages.", {})


def _between_tests(designs: list[Evaluation]) -> Steps[Chart]:
    scale = failure_scale(designs[0].problem, [each.unreliability for each in designs])
    ruler = Ruler(Spacing.LOG, replace(scale, name=f"{scale.name.removesuffix('avg')} at the time"))
    curves = []
    for design in designs:
        times, down = sawtooth(design)
        # Just after a test the figure can be next to nothing, which would squeeze the teeth flat.
        heights = ruler.position(np.maximum(down, design.unreliability / 100 or 1e-16))
        curves.append(Curve(times, heights, [scale.text(design.unreliability), scale.text(down.max())]))
        yield None
    note = "Drawn with all subsystems' tests counted from time 0. The average takes them to be at unrelated times."
    return Chart("", ruler, [Cell(scale.label), Cell("Peak")], curves, note, {})


def _purchase(design: Evaluation) -> float:
    return float(design.single.figures.purchase[0])


View = Callable[[list[Evaluation]], Steps[Chart]]


def _views(design: Evaluation) -> list[tuple[View, str]]:
    problem = design.problem
    if not problem.measure.repairs:
        return [(_ageing, "Reliability")]
    mounting = (_costs, "Cost so far") if has_life_cycle_cost(problem) else (_downtime, "Downtime so far")
    if not proof_test_intervals(design):
        return [mounting]
    between_tests = (_between_tests, "Between proof tests")
    return [between_tests, mounting] if problem.safety_function else [mounting, between_tests]


def _chart(view: View, problem: Problem, designs: list[Design]) -> Steps[Chart]:
    evaluated = []
    for design in designs:
        evaluated.append(evaluate(problem, design))
        yield None
    return (yield from view(evaluated))


class OverTimePanel(Panel):
    lag_ms = 0

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.SHORTLIST)
        self.plot = Plot("Designs over time")
        self.table = Grid("Figures over time")
        self.view = Chooser("What to plot", lambda _: self.invalidate(), letters=18)
        self.note = Label(role="muted", wrap=True)
        self.chart: Chart | None = None
        self._names: list[str] = []
        self._runner = Runner(self)
        self._runner.finished.connect(self._draw)
        body = split((self.plot, 900), (self.table, 400))
        self.setLayout(column(row(self.view, self.note, grow=self.note), body, margin=3, grow=body))

    def refresh(self) -> None:
        document, selected = self.document, self.document.selected
        named = [(kept.name, kept.design) for kept in fitting_kept(document.problem, document.shortlist)]
        if selected and all(differing(design, selected.design) for _, design in named):
            named.insert(0, ("Selected design", selected.design))
        self._names = [name for name, _ in named[:_MOST_CURVES]]
        designs = [design for _, design in named[:_MOST_CURVES]]
        views = _views(selected or evaluate(document.problem, designs[0])) if designs else []
        self.view.offer(views)
        self.view.setVisible(len(views) > 1)
        if not designs:
            self._runner.drop()
            self.chart = None
            self.note.say("")
            self.table.hide()
            self.plot.say("Solve, or enter a design, to see it over time.")
            return
        if self.chart is None:
            self.plot.say("Calculating…")
        self._runner.start(_chart(self.view.value, document.problem, designs))

    def _draw(self, chart: Chart) -> None:
        self.chart, plot, problem = chart, self.plot, self.document.problem
        factor, unit = _time_scale(problem)
        plot.begin(with_unit("Time", unit), chart.title, LINEAR, chart.ruler)
        plot.legend_corner = (0, 1) if chart.rules else (0, 0)
        rows = []
        for colour, name, curve in zip(plot.colours.series, self._names, chart.curves, strict=False):
            plot.line(curve.times * factor, curve.heights, colour, name)
            rows.append([name, *curve.figures])
        for label, time in chart.rules.items():
            plot.rule(time * factor, label, upright=True)
        self.table.show()
        self.table.display(["Design", *chart.headers], rows, widest=160)
        advice = " Keep designs to compare them here." if len(rows) == 1 else ""
        self.note.say((chart.note + advice).strip())
