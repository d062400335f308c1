"""The figures by which designs are listed side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.text.labels import amount_text, exact_text, measure_label, measure_name, shown_measures
from rapdesk.text.readings import FailureScale, percent_text, reading_of
from rapdesk.text.repair import cost_parts, outage_figures


@dataclass(frozen=True)
class FigureColumn:
    """A measure of many designs. Only the chance of failing has a `scale`."""

    label: str
    measure: str
    scale: FailureScale | None = None

    def text(self, figures: Figures, row: int, digits: int = 3) -> str:
        """`digits` are those of the chance of failing."""
        if self.scale:
            return self.scale.text(figures.unreliability[row], digits)
        return amount_text(figures[row : row + 1].value(self.measure)[0])

    def exact(self, figures: Figures, row: int) -> str:
        value = figures[row : row + 1].value(self.measure)[0]
        if self.scale:
            return reading_of(figures.problem).exact(figures.unreliability[row], value)
        return f"{self.label} {value:.15g}"


def figure_columns(figures: Figures, also: str | None = None) -> list[FigureColumn]:
    """The goals first. `also` is a measure that is wanted even if it is not usually shown."""
    problem = figures.problem
    scale = reading_of(problem).scale(figures.unreliability)
    return [
        FigureColumn(scale.label, name, scale)
        if name == problem.main_measure
        else FigureColumn(measure_label(problem, name), name)
        for name in dict.fromkeys(
            [*problem.objectives, *shown_measures(problem), also or problem.main_measure]
        )
    ]


class DesignFigure(NamedTuple):
    label: str
    text: str
    limit: str = ""
    is_broken: bool = False
    exact: str = ""


def design_figures(design: Evaluation, digits: int = 3) -> list[DesignFigure]:
    """Everything that is said of one design, a line a figure."""
    return compared_figures([design], digits)[0]


def compared_figures(designs: Sequence[Evaluation], digits: int = 3) -> list[list[DesignFigure]]:
    """The `design_figures` of each, with the same lines and in the same units."""
    amounts = [_amount_figures(each) for each in designs]
    lines = zip(failure_figures(designs, digits), amounts, strict=True)
    return [failing + others for failing, others in lines]


def failure_figures(designs: Sequence[Evaluation], digits: int = 3) -> list[list[DesignFigure]]:
    """For each design, the lines that say how likely it is to fail, or how much and how often it is down."""
    problem = designs[0].problem
    reading, main = reading_of(problem), problem.main_measure
    scale = reading.failing_scale([each.unreliability for each in designs])
    columns = []
    for design, outages in zip(designs, outage_figures(designs), strict=True):
        failure, is_broken = design.unreliability, main in design.broken
        exact = reading.exact(failure, design.reliability)
        columns.append(
            [
                DesignFigure(measure_name(main), percent_text(failure, digits), "", is_broken, exact),
                DesignFigure(scale.name, scale.phrase(failure, digits), "", is_broken, exact),
                *(DesignFigure(*line) for line in outages),
            ]
        )
    return columns


def _amount_figures(design: Evaluation) -> list[DesignFigure]:
    problem, broken = design.problem, design.broken
    limits = {each.name: amount_text(each.limit) for each in problem.resources if each.limit is not None}
    lines = [
        DesignFigure(
            measure_label(problem, name),
            amount_text(value),
            limits.get(name, ""),
            name in broken,
            exact_text(value),
        )
        for name in shown_measures(problem)[1:]
        for value in [design.value(name)]
    ]
    # The life-cycle cost comes first, where there is one.
    lines[1:1] = [
        DesignFigure(f"  {name.lower()}", amount_text(amount)) for name, amount in cost_parts(design)
    ]
    return lines
