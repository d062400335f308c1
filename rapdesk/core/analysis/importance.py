"""A design's weakest links, and which next step would do the most good."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rapdesk.core.analysis.variations import alternatives, ways_to_add_unit
from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.log_loss import CERTAIN, reliability_of, unreliability_of
from rapdesk.core.model.decisions import VOTE, Decision
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.model.subsystem import Subsystem

# A chance of failure so small that the shortest cut sets decide.
_RARE = 1e-5
_MOST_PAIRED = 100


@dataclass(frozen=True)
class Importance:
    """One entry a subsystem.

    Birnbaum's is the rise in system reliability for each rise in the subsystem's. Criticality is the share
    of system failures in which the subsystem is down and mending it alone would restore the system.
    `common_cause` is the part of that share which the subsystem's shocks cause, and `waiting` the part that
    would go if no part had to be ordered; the two overlap. With repair, read availability and downtime.
    """

    birnbaum: Floats
    criticality: Floats
    common_cause: Floats
    waiting: Floats


@dataclass(frozen=True)
class Addition:
    """One more unit of `component`, or else the next value of a `decision`.

    `gain` is the rise in reliability or availability, and `price` the extra use of `resource`. With repair a
    cost includes the upkeep, and `saving` is the fall in life-cycle cost: positive if the step pays for itself.
    """

    choice: Choice
    component: str
    decision: Decision | None
    gain: float
    resource: str
    price: float
    fits: bool
    saving: float

    @property
    def gain_per_price(self) -> float:
        return self.gain / self.price if self.price > 0 else np.inf


class _Step(NamedTuple):
    choice: Choice
    component: str
    decision: Decision | None


def importance(design: Evaluation) -> Importance:
    log_losses, evaluator = design.options.log_loss, design.single.evaluator
    birnbaum, weights = evaluator.system.importance(log_losses), evaluator.weights
    # A subsystem that was left out is always down, but nothing in it fails.
    fails = np.where(design.options.count[:, None] > 0, unreliability_of(log_losses), 0)
    by_shocks = np.maximum(fails - unreliability_of(design.log_loss_without_shocks), 0)
    whole, shocks = ((birnbaum * each) @ weights / (design.unreliability or 1) for each in (fails, by_shocks))
    waiting = design.subsystem_waiting_for_parts / np.maximum(design.subsystem_unreliability, 1e-300)
    return Importance(birnbaum @ weights, whole, shocks, whole * waiting)


def backing_each_other(design: Evaluation, among: list[int]) -> list[int]:
    """Those of these subsystems, by number, that matter less once another of them is made perfect."""
    if len(among) < 2:
        return []
    system = design.single.evaluator.system
    log_losses = np.where(design.options.count > 0, _RARE, CERTAIN)[:, None]
    before = system.importance(log_losses)[:, 0]
    # One whose failure alone stops the system has no backup.
    backed = np.array([number for number in among if before[number] < 0.5], dtype=np.intp)[:_MOST_PAIRED]
    cases = np.repeat(log_losses, len(backed), axis=1)
    cases[backed, np.arange(len(backed))] = 0
    after = system.importance(cases)[backed] if len(backed) else cases[backed]
    relieved = after < before[backed, None] * (1 - 1e-6)
    return backed[relieved.any(axis=1)].tolist()  # type: ignore[no-any-return]


def _next_steps(problem: Problem, subsystem: Subsystem, choice: Choice) -> Iterator[_Step]:
    for part in subsystem.components:
        for grown in ways_to_add_unit(problem, subsystem, choice, part.name):
            # A third sensor is bought to vote 2oo3 as often as 1oo3.
            votes = alternatives(problem, subsystem, grown).get(VOTE) if subsystem.votes else None
            yield from (_Step(each, part.name, None) for each in (votes.values() if votes else [grown]))
    for decision, choices in alternatives(problem, subsystem, choice).items() if choice.decided else ():
        values = list(choices)
        place = values.index(choice.decided[decision])
        for value in [*values[:place][-1:], *values[place + 1 :][:1]]:
            yield _Step(choices[value], "", decision)


def best_additions(design: Evaluation) -> Steps[list[Addition]]:
    """Each further unit, under its best strategy, and each change of one decision that would help; best value first.

    Prices are in cost, or else the first resource.
    """
    problem, evaluator = design.problem, design.single.evaluator
    candidates: list[_Step] = []
    for subsystem, choice in zip(problem.subsystems, design.design.subsystems, strict=True):
        candidates += _next_steps(problem, subsystem, choice)
        yield None
    if not candidates:
        return []
    after = options_of(evaluator.catalogue, (each.choice for each in candidates))
    before = design.options[after.subsystem]
    # System reliability is linear in each subsystem's, so importance gives the gain exactly.
    rise = np.where(
        before.log_loss < 1,
        unreliability_of(before.log_loss) - unreliability_of(after.log_loss),
        reliability_of(after.log_loss) - reliability_of(before.log_loss),
    )
    gains = (evaluator.system.importance(design.options.log_loss)[after.subsystem] * rise) @ evaluator.weights
    extra = after.use - before.use
    fits = (design.single.figures.use[0] + extra <= resource_limits(problem)).all(axis=1)
    names = problem.resource_names
    resource = COST if COST in names else next(iter(names), "")
    outlays = evaluator.catalogue.outlay(after) - evaluator.catalogue.outlay(before)
    uses = extra[:, names.index(resource)] if names else np.ones(len(extra))
    prices = outlays if resource == COST else uses
    savings = problem.downtime_price * gains - outlays
    additions = [
        Addition(*step, float(gain), resource, float(price), bool(fit), float(saving))
        for step, gain, price, fit, saving in zip(candidates, gains, prices, fits, savings, strict=True)
        if gain > 0
    ]
    best: dict[tuple[object, ...], Addition] = {}
    for each in sorted(additions, key=lambda each: (-each.gain_per_price, -each.gain)):
        best.setdefault((each.choice.name, each.component, each.decision, each.choice.required), each)
    return list(best.values())
