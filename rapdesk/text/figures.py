"""The figures by which designs are listed side by side."""

from dataclasses import dataclass
from typing import NamedTuple

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.model.problem import Problem
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    has_life_cycle_cost,
    loss_name,
    measure_label,
    shown_measures,
    value_text,
    with_unit,
)
from rapdesk.text.repair import COST_PARTS, REPAIR_FIGURES, cost_parts, downtime_scale, repair_figures


@dataclass(frozen=True)
class FigureColumn:
    """A measure, or with `is_downtime` the availability read as downtime."""

    label: str
    measure: str
    is_downtime: bool = False

    def text(self, figures: Figures, row: int, digits: int = 4) -> str:
        """`digits` are those of the unreliability."""
        problem, fails = figures.problem, figures.unreliability[row]
        if self.is_downtime:
            return amount_text(fails * downtime_scale(problem)[0], 3)
        value = figures[row : row + 1].value(self.measure)[0]
        return value_text(
            problem, self.measure, value, fails, digits if self.measure == problem.main_measure else 4
        )


def figure_columns(problem: Problem) -> list[FigureColumn]:
    """The goals first."""
    measures = dict.fromkeys([*problem.objectives, *shown_measures(problem)])
    columns = [FigureColumn(measure_label(problem, name), name) for name in measures]
    if problem.repairable:
        downtime = FigureColumn(with_unit("Down", downtime_scale(problem)[1]), problem.main_measure, True)
        columns.insert(len(problem.objectives), downtime)
    return columns


class DesignFigure(NamedTuple):
    label: str
    text: str
    limit: str
    is_broken: bool


def figure_labels(problem: Problem) -> list[str]:
    """The labels of `design_figures`."""
    main, *others = (measure_label(problem, name) for name in shown_measures(problem))
    if has_life_cycle_cost(problem):
        others[1:1] = [f"  {name.lower()}" for name in COST_PARTS]
    failing = loss_name(problem, problem.main_measure).capitalize()
    return [main, failing, *(REPAIR_FIGURES if problem.repairable else ()), *others]


def design_figures(design: Evaluation, digits: int = 4) -> list[DesignFigure]:
    """Everything that is said of one design, a line a figure."""
    problem, broken = design.problem, design.broken
    limits = {each.name: amount_text(each.limit) for each in problem.resources if each.limit is not None}
    main, *others = (
        (
            value_text(problem, name, design.value(name), design.unreliability, digits),
            limits.get(name, ""),
            name in broken,
        )
        for name in shown_measures(problem)
    )
    others[1:1] = [(amount_text(amount, digits + 1), "", False) for _, amount in cost_parts(design)]
    failing = [chance_text(design.unreliability, digits), *(text for _, text in repair_figures(design))]
    lines = [main, *((text, "", False) for text in failing), *others]
    return [DesignFigure(label, *line) for label, line in zip(figure_labels(problem), lines, strict=True)]
