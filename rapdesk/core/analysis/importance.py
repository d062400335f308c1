"""A design's weakest links, and where one more unit would do the most good."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.variations import ways_to_add_unit
from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.log_loss import reliability_of, unreliability_of
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST


@dataclass(frozen=True)
class Importance:
    """One entry a subsystem.

    Birnbaum's is the rise in system reliability for each rise in the subsystem's. Criticality is the share
    of system failures in which the subsystem is down and mending it alone would restore the system.
    `common_cause` is the part of that share which the subsystem's shocks cause. With repair, read
    availability and downtime.
    """

    birnbaum: Floats
    criticality: Floats
    common_cause: Floats


@dataclass(frozen=True)
class Addition:
    """One more unit. `price` is its extra use of `resource`; `gain` the rise in reliability or availability.

    With repair, `saving` is the fall in life-cycle cost: positive if the unit pays for itself.
    """

    choice: Choice
    component: str
    gain: float
    resource: str
    price: float
    fits: bool
    saving: float

    @property
    def gain_per_price(self) -> float:
        return self.gain / self.price if self.price > 0 else np.inf


def importance(design: Evaluation) -> Importance:
    log_losses, evaluator = design.options.log_loss, design.single.evaluator
    birnbaum, weights = evaluator.system.importance(log_losses), evaluator.weights
    fails = unreliability_of(log_losses)
    by_shocks = np.maximum(fails - unreliability_of(design.log_loss_without_shocks), 0)
    shares = ((birnbaum * each) @ weights / (design.unreliability or 1) for each in (fails, by_shocks))
    return Importance(birnbaum @ weights, *shares)


def best_additions(design: Evaluation) -> Steps[list[Addition]]:
    """Each unit that could be added and would help, under its best strategy, best value first.

    Prices are in cost, or else the first resource.
    """
    problem, evaluator = design.problem, design.single.evaluator
    candidates = []
    for subsystem, choice in zip(problem.subsystems, design.design.subsystems, strict=True):
        for part in subsystem.components:
            candidates += [
                (grown, part.name) for grown in ways_to_add_unit(problem, subsystem, choice, part.name)
            ]
        yield None
    if not candidates:
        return []
    after = options_of(evaluator.catalogue, (choice for choice, _ in candidates))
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
    prices = extra[:, names.index(resource)] if names else np.ones(len(extra))
    outlay = evaluator.catalogue.outlay
    savings = problem.downtime_price * gains - (outlay(after) - outlay(before))
    additions = [
        Addition(choice, part, float(gain), resource, float(price), bool(fit), float(saving))
        for (choice, part), gain, price, fit, saving in zip(
            candidates, gains, prices, fits, savings, strict=True
        )
        if gain > 0
    ]
    best: dict[tuple[str, str], Addition] = {}
    for addition in sorted(additions, key=lambda each: (-each.gain_per_price, -each.gain)):
        best.setdefault((addition.choice.name, addition.component), addition)
    return list(best.values())
