"""The figures by which designs are listed side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.model.problem import LIFE_CYCLE_COST
from rapdesk.text.labels import amount_text, measure_label, measure_name, shown_measures
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import FailureScale, measure_scale, reading_of
from rapdesk.text.repair import cost_parts, outage_figures


@dataclass(frozen=True)
class FigureColumn:
    """A measure of many designs. The chance of failing and spurious trips have a `scale`."""

    label: str
    measure: str
    scale: FailureScale | None = None

    def text(self, figures: Figures, row: int, digits: int = 3) -> str:
        """`digits` are those of the chance of failing."""
        if self.scale:
            is_main = self.measure == figures.problem.main_measure
            return self.scale.text(figures[row : row + 1].loss(self.measure)[0], digits if is_main else 3)
        return amount_text(figures[row : row + 1].value(self.measure)[0])

    def exact(self, figures: Figures, row: int) -> str:
        value = figures[row : row + 1].value(self.measure)[0]
        if self.measure == figures.problem.main_measure:
            return reading_of(figures.problem).exact(figures.unreliability[row], value)
        return f"{measure_label(figures.problem, self.measure)} {value:.15g}"


def figure_columns(figures: Figures, also: str | None = None) -> list[FigureColumn]:
    """The goals first. `also` is a measure that is wanted even if it is not usually shown."""
    problem = figures.problem
    columns = []
    for name in dict.fromkeys([*problem.objectives, *shown_measures(problem), also or problem.main_measure]):
        scale = measure_scale(problem, name, figures.loss(name))
        columns.append(FigureColumn(scale.label if scale else measure_label(problem, name), name, scale))
    return columns


class DesignFigure(NamedTuple):
    label: str
    text: str
    limit: str = ""
    is_broken: bool = False
    exact: str = ""


def compared_figures(designs: Sequence[Evaluation]) -> list[list[DesignFigure]]:
    """Everything that is said of each design, a line a figure. All have the same lines, in the same units."""
    lines = zip(designs, outage_lines(designs), strict=True)
    return [
        [*chance_lines(design, designs, 3), *outages, *_amount_lines(design, designs)]
        for design, outages in lines
    ]


def chance_lines(design: Evaluation, among: Sequence[Evaluation], digits: int) -> list[DesignFigure]:
    """How likely it is to fail, or how much it is down, in each usual form."""
    reading, is_broken = reading_of(design.problem), design.problem.main_measure in design.broken
    exact = reading.exact(design.unreliability, design.reliability)
    lines = reading.lines(design.unreliability, [each.unreliability for each in among], digits)
    return [DesignFigure(label, text, "", is_broken, exact) for label, text in lines]


def outage_lines(designs: Sequence[Evaluation]) -> list[list[DesignFigure]]:
    if not reading_of(designs[0].problem).tells_outages:
        return [[] for _ in designs]
    return [[DesignFigure(*line) for line in lines] for lines in outage_figures(designs)]


def amount_line(design: Evaluation, measure: str) -> DesignFigure:
    problem, value = design.problem, design.value(measure)
    limit = problem.summed_limits.get(measure)
    return DesignFigure(
        measure_name(measure),
        measure_amount_text(problem, measure, value),
        "" if limit is None else measure_amount_text(problem, measure, limit),
        measure in design.broken,
        f"{measure_label(problem, measure)} {value:.15g}",
    )


def _amount_lines(design: Evaluation, among: Sequence[Evaluation]) -> list[DesignFigure]:
    problem = design.problem
    lines = [amount_line(design, name) for name in shown_measures(problem)[1:]]
    # The life-cycle cost comes first, where there is one.
    lines[1:1] = [
        DesignFigure(f"  {name.lower()}", measure_amount_text(problem, LIFE_CYCLE_COST, amount, 4))
        for name, amount in cost_parts(design, among)
    ]
    return lines
