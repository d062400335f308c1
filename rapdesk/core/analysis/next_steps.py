"""Which further unit, left-out train or change of one decision would do a design the most good."""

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
from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.model.subsystem import Subsystem

# A smaller share of the failures may be rounding.
_LEAST_SHARE = 1e-9


@dataclass(frozen=True)
class Addition:
    """One more unit of `component`, or else the next value of a `decision`.

    A left-out subsystem that is of no use alone is built `along` with the rest of its train.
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
    along: tuple[Choice, ...] = ()

    def applied_to(self, design: Design) -> Design:
        for choice in (self.choice, *self.along):
            design = design.with_choice(choice)
        return design

    @property
    def gain_per_price(self) -> float:
        return self.gain / self.price if self.price > 0 else np.inf


class _Step(NamedTuple):
    choice: Choice
    component: str
    decision: Decision | None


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


def _trains(design: Evaluation, built: dict[int, Floats]) -> Steps[list[list[int]]]:
    """Smallest sets of several left-out subsystems that help only together: one for each that is in such a set.

    `built` has the log loss that each would have, by its number.
    """
    system, numbers = design.single.evaluator.system, list(built)
    cases = np.arange(len(numbers))
    least = _LEAST_SHARE * design.unreliability
    # One case for each subsystem. It starts with all built, and leaves out the others while that one still counts.
    log_losses = np.repeat(design.options.log_loss.max(axis=1, keepdims=True), len(numbers), axis=1)
    log_losses[numbers] = [[each.max()] for each in built.values()]
    for case, number in enumerate(numbers):
        without = log_losses.copy()
        without[number, cases != case] = CERTAIN
        counts = system.importance(without)[numbers, cases] > least
        log_losses[:, counts] = without[:, counts]
        yield None
    counts = system.importance(log_losses)[numbers, cases] > least
    found = {tuple(each for each in numbers if log_losses[each, case] < CERTAIN) for case in cases[counts]}
    return [list(train) for train in sorted(found) if len(train) > 1]


def _gain_of(design: Evaluation, train: list[int], log_losses: Floats) -> float:
    evaluator, after = design.single.evaluator, design.options.log_loss.copy()
    after[train] = log_losses
    return design.unreliability - float(
        unreliability_of(evaluator.system.log_loss(after)) @ evaluator.weights
    )


def best_additions(design: Evaluation) -> Steps[list[Addition]]:
    """Each further unit, left-out train and change of one decision that would help; best value first.

    A unit takes its best strategy, and a train the cheapest build of each subsystem. Prices are in cost, or else
    the first resource.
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
    names = problem.resource_names
    resource = COST if COST in names else next(iter(names), "")
    outlays = evaluator.catalogue.outlay(after) - evaluator.catalogue.outlay(before)
    uses = extra[:, names.index(resource)] if names else np.ones(len(extra))
    prices = outlays if resource == COST else uses
    limits, downtime_price = resource_limits(problem), problem.downtime_price

    def addition(rows: list[int], gain: float) -> Addition:
        fits = bool((design.single.figures.use[0] + extra[rows].sum(axis=0) <= limits).all())
        saving = downtime_price * gain - float(outlays[rows].sum())
        along = tuple(candidates[row].choice for row in rows[1:])
        return Addition(*candidates[rows[0]], gain, resource, float(prices[rows].sum()), fits, saving, along)

    additions = [addition([row], gain) for row, gain in enumerate(gains.tolist()) if gain > 0]
    cheapest: dict[int, int] = {}
    for row in sorted(np.flatnonzero(before.count == 0).tolist(), key=lambda row: prices[row]):
        cheapest.setdefault(int(after.subsystem[row]), row)
    if len(cheapest) > 1:
        built = {number: after.log_loss[cheapest[number]] for number in sorted(cheapest)}
        for train in (yield from _trains(design, built)):
            rows = [cheapest[number] for number in train]
            if (gain := _gain_of(design, train, after.log_loss[rows])) > 0:
                additions.append(addition(rows, gain))
    best: dict[tuple[object, ...], Addition] = {}
    for each in sorted(additions, key=lambda each: (-each.gain_per_price, -each.gain)):
        changed = tuple(choice.name for choice in (each.choice, *each.along))
        best.setdefault((changed, each.component, each.decision, each.choice.required), each)
    return list(best.values())
