"""Which further unit, or change of one decision, would do a design the most good."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rapdesk.core.analysis.variations import alternatives, ways_to_add_unit
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.log_loss import reliability_of, unreliability_of
from rapdesk.core.model.decisions import VOTE, Decision
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.model.subsystem import Subsystem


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
