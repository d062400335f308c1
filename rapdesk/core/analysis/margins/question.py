"""What "stays best" means for one design: a single goal, with the others held as limits."""

import math
from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.designs import Evaluation, evaluate
from rapdesk.core.limits import LIMIT_TOLERANCE
from rapdesk.core.lives.fixed import Fixed
from rapdesk.core.lives.tunable import is_tunable
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import COST, Measure, Problem

# Life-cycle cost and evenness cannot be limits of the exact search, so the first leads and the second follows.
_PRECEDENCE = {Measure.LIFE_CYCLE: 0, Measure.CHANCE: 1, Measure.RESOURCE: 1, Measure.ENTROPY: 2}
_USUAL_LEVEL = 0.8


class _ExactFloor(Problem):
    """A floor given by its log loss, since a reliability near 1 has lost the digits that set designs apart."""

    held_log_loss: float

    @property
    def log_loss_limit(self) -> float:
        return min(super().log_loss_limit, self.held_log_loss * (1 + LIMIT_TOLERANCE))


class Question:
    """`problem` has the other goals as limits, and its tunable units as catalogue parts at `levels`.

    The goal's loss is a sum over the subsystems, plus `price` times the unreliability; or minus an evenness.
    """

    def __init__(self, asked: Evaluation) -> None:
        original = asked.problem
        self.goal = min(original.objectives, key=lambda goal: _PRECEDENCE[original.kind_of(goal)])
        self.kind = original.kind_of(self.goal)
        self.held = [each for each in original.objectives if each != self.goal]
        self.evenness = [each for each in original.objectives if original.kind_of(each) is Measure.ENTROPY]
        self.least_evenness = {each: asked.value(each) for each in self.evenness if each != self.goal}
        self.levels = _levels(asked)
        self.problem = _with_limits(_untuned(asked.single.evaluator.catalogue, self.levels), asked, self.held)
        self.design = evaluate(self.problem, self.untuned(asked.design))
        self.price = {Measure.CHANCE: 1.0, Measure.LIFE_CYCLE: original.downtime_price}.get(self.kind, 0.0)

    def summed(self, use: Floats, upkeep: Floats) -> Floats:
        """The part of the loss that adds up, with the resources on the last axis of `use`."""
        names = self.problem.resource_names
        if self.kind is Measure.LIFE_CYCLE:
            return use[..., names.index(COST)] + upkeep
        return use[..., names.index(self.goal)] if self.kind is Measure.RESOURCE else np.zeros(upkeep.shape)

    def untuned(self, design: Design) -> Design:
        if not self.levels:
            return design
        return Design.of(each.model_copy(update={"unit_reliability": None}) for each in design.subsystems)

    def tuned(self, design: Design) -> Design:
        """A design of `problem` as one of the problem that was asked about."""
        if not self.levels:
            return design
        return Design.of(
            each.model_copy(update={"unit_reliability": self.levels.get((each.name, next(iter(each.units))))})
            for each in design.subsystems
        )


def _levels(asked: Evaluation) -> dict[tuple[str, str], float]:
    """By subsystem and component: as chosen, or as near to the chosen type's as the range allows."""
    levels, spread = {}, asked.problem.fuzzy_spread
    for subsystem, choice in zip(asked.problem.subsystems, asked.design.subsystems, strict=True):
        for part in subsystem.components:
            if is_tunable(part.life):
                least, most = part.life.span(spread)
                levels[subsystem.name, part.name] = min(
                    max(choice.unit_reliability or _USUAL_LEVEL, least), most
                )
    return levels


def _untuned(catalogue: Catalogue, levels: dict[tuple[str, str], float]) -> Problem:
    subsystems = []
    for number, subsystem in enumerate(catalogue.problem.subsystems):
        parts = list(subsystem.components)
        for place, part in enumerate(parts):
            if level := levels.get((subsystem.name, part.name)):
                [extra] = catalogue.unit_tuning_cost(catalogue.kinds(number)[[place]], np.array([level]))
                life, price = Fixed(model="fixed", reliability=level), part.uses.get(COST, 0) + float(extra)
                parts[place] = part.model_copy(update={"life": life, "uses": part.uses | {COST: price}})
        subsystems.append(subsystem.model_copy(update={"components": tuple(parts)}))
    return catalogue.problem.model_copy(update={"subsystems": tuple(subsystems)})


def _with_limits(problem: Problem, asked: Evaluation, held: list[str]) -> Problem:
    resources = tuple(
        each.model_copy(
            update={"limit": min(asked.resources[each.name], math.inf if each.limit is None else each.limit)}
        )
        if each.name in held
        else each
        for each in problem.resources
    )
    limited = problem.model_copy(update={"resources": resources})
    if problem.main_measure not in held:
        return limited
    floor = min(asked.reliability, math.nextafter(1, 0)) if asked.unreliability else 1.0
    fields: dict[str, Any] = dict(limited) | {problem.floor_field: max(floor, problem.floor)}
    return _ExactFloor.model_construct(**fields, held_log_loss=float(asked.single.figures.log_loss[0]))
