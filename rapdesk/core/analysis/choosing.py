"""Narrowing a front down, and placing a design against it."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np

from rapdesk.core.arrays import Bools, Floats
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.limits import EQUAL_TOLERANCE, LIMIT_TOLERANCE
from rapdesk.core.log_loss import nines
from rapdesk.core.model.completeness import blanks
from rapdesk.core.model.design import Kept, fitted_design
from rapdesk.core.model.problem import GoalKind, Problem

Ranges = Mapping[str, tuple[float | None, float | None]]


def within(figures: Figures, ranges: Ranges) -> Bools:
    """The designs whose measures lie in these (least, most) ranges."""
    kept = np.ones(len(figures.use), dtype=bool)
    for measure, (least, most) in ranges.items():
        if measure not in figures.problem.measures:
            continue
        value, slack = (
            figures.value(measure),
            2e-16 if measure == figures.problem.main_measure else LIMIT_TOLERANCE,
        )
        if least is not None:
            kept &= value >= least * (1 - slack)
        if most is not None:
            kept &= value <= most * (1 + slack)
    return kept


def plot_values(figures: Figures, measure: str, in_nines: bool) -> Floats:
    """A measure as plotted. A design that cannot fail is drawn one nine above the rest."""
    if measure != figures.problem.main_measure or not in_nines:
        return figures.value(measure)
    values, certain = nines(figures.unreliability), figures.unreliability == 0
    return np.where(certain, values[~certain].max(initial=8) + 1, values)


def spans_decades(figures: Figures, measure: str) -> bool:
    """Whether this is an amount that is better seen on a logarithmic axis."""
    if figures.problem.kind_of(measure) not in (GoalKind.RESOURCE, GoalKind.LIFE_CYCLE):
        return False
    values = figures.value(measure)
    return bool(len(values) and values.min() > 0 and values.max() > 200 * values.min())


def knee(figures: Figures, in_nines: bool) -> int:
    """The design that bulges furthest towards the ideal, on the scales on which the front is plotted."""
    problem, total = figures.problem, np.zeros(len(figures.use))
    for objective in problem.objectives:
        loss = (
            -plot_values(figures, objective, in_nines)
            if objective == problem.main_measure
            else figures.loss(objective)
        )
        if spans_decades(figures, objective):
            loss = np.log(loss)
        scaled = (loss - loss.min()) / (np.ptp(loss) or 1)
        # Reliability, or availability, is traded against all the other objectives together.
        total += (scaled + 1e-6 * scaled**2) * (
            max(1, len(problem.objectives) - 1) if objective == problem.main_measure else 1
        )
    return int(total.argmin())


def standing(design: Evaluation, front: Figures) -> tuple[int, bool]:
    """How many of the front beat the design, and whether one equals it."""
    own = np.array([design.single.figures.loss(name) for name in front.problem.objectives])
    margin, others = 10 * EQUAL_TOLERANCE * np.abs(own), front.losses()
    no_worse, better = (others <= own + margin).all(axis=0), (others < own - margin).any(axis=0)
    return int((no_worse & better).sum()), bool((no_worse & ~better).any())


def most_alike(design: Evaluation, front: Figures) -> int:
    """The row of a new front that is closest to a design of an earlier one."""
    problem = front.problem
    if not set(problem.objectives) <= set(design.problem.measures):
        return 0
    distance = np.zeros(len(front.use))
    for name in problem.objectives:
        loss = front.loss(name)
        distance += ((loss - design.single.figures.loss(name)[0]) / (np.ptp(loss) or 1)) ** 2
    return int(distance.argmin())


def fitting_kept(problem: Problem, shortlist: Iterable[Kept]) -> list[Kept]:
    """The kept designs that the problem still allows; none while it has blanks, since none can be evaluated."""
    if blanks(problem):
        return []
    fitting = []
    for kept in shortlist:
        with suppress(RapDeskError):
            fitted_design(problem, kept.design)
            fitting.append(kept)
    return fitting
