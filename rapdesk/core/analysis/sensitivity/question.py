"""What "best" means for one design: a single goal, with the other goals held as limits."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from rapdesk.core.analysis.sensitivity.inputs import Input
from rapdesk.core.arrays import Bools, Floats, Steps
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.designs import DesignSet, Evaluation, evaluate
from rapdesk.core.evaluation.evaluator import Evaluator, Figures
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.lives.fixed import Fixed
from rapdesk.core.lives.tunable import is_tunable
from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.problem import COST, ENTROPY, GoalKind, Problem
from rapdesk.core.solvers.target import Target

# Life-cycle cost and evenness cannot be limits of the exact search, so the first leads and the second follows.
_PRECEDENCE = {GoalKind.LIFE_CYCLE: 0, GoalKind.CHANCE: 1, GoalKind.RESOURCE: 1, GoalKind.ENTROPY: 2}
_USUAL_LEVEL = 0.8
# Any more slack would let in the neighbouring point of a front, which may differ by as little as the tolerance.
_HELD_SLACK = EQUAL_TOLERANCE / 2
# The share by which a design may pass the floor and still count as meeting it.
FLOOR_ROUNDING = EQUAL_TOLERANCE / 10
# A rival has to win by more than rounding. A tie leaves the design best.
_TIE = 1e-9
_ROWS_A_SUBSYSTEM, _MOST_ROWS = 4000, 300_000


def to_beat(loss: Floats) -> Floats:
    """The loss that a rival must stay below, to be better than a design with this one."""
    return loss - _TIE * np.abs(loss)


class Question:
    """`problem` has its tunable units as catalogue parts at `levels`, and `design` is a design of that problem.

    `target` has the problem's own limits, tightened to the design's values in the goals that are `held`.
    The goal's loss is a sum over the subsystems, plus `price` times the unreliability; or minus an evenness.
    """

    def __init__(self, asked: Evaluation, goal: str | None = None) -> None:
        original = asked.problem
        self.goal = goal or min(original.objectives, key=lambda goal: _PRECEDENCE[original.kind_of(goal)])
        self.kind = original.kind_of(self.goal)
        self.held = [each for each in original.objectives if each != self.goal]
        self.evenness = [each for each in original.objectives if original.kind_of(each) is GoalKind.ENTROPY]
        self.least_evenness = {
            each: asked.value(each) * (1 - _HELD_SLACK) for each in self.evenness if each != self.goal
        }
        self.levels = _levels(asked)
        self.problem = _untuned(asked.single.evaluator.catalogue, self.levels) if self.levels else original
        self.design = evaluate(self.problem, self.untuned(asked.design)) if self.levels else asked
        self._summed_names, self._limits = original.summed_names, Target.of(original)
        self.target = self.holding(self.design.single.figures)
        self.is_limited = (
            bool(self.least_evenness) or np.isfinite([*self.target.limits, self.target.log_loss_limit]).any()
        )
        self.price = {GoalKind.CHANCE: 1.0, GoalKind.LIFE_CYCLE: original.downtime_price}.get(self.kind, 0.0)

    def summed(self, use: Floats, upkeep: Floats) -> Floats:
        """The part of the loss that adds up, with the resources on the last axis of `use`."""
        names = self._summed_names
        if self.kind is GoalKind.LIFE_CYCLE:
            return use[..., names.index(COST)] + upkeep
        return use[..., names.index(self.goal)] if self.kind is GoalKind.RESOURCE else np.zeros(upkeep.shape)

    def fitting_loss(self, figures: Figures, target: Target | None = None) -> Floats:
        """The goal's loss for whole designs; infinite for one that does not fit."""
        target = target or self.target
        fits = replace(target, log_loss_limit=target.log_loss_limit * (1 + FLOOR_ROUNDING)).is_met(figures)
        for goal, least in self.least_evenness.items():
            fits &= figures.value(goal) >= least
        return np.where(fits, figures.loss(self.goal), np.inf)

    def can_depend_on(self, figure: Input) -> bool:
        """False for a use that is neither limited nor in a goal."""
        if not figure.is_use or (figure.figure == COST and self.kind is GoalKind.LIFE_CYCLE):
            return True
        is_limited = self.target.limits[self.problem.resource_names.index(figure.figure)] < np.inf
        return bool(is_limited) or figure.figure in (
            goal.removeprefix(ENTROPY) for goal in self.problem.objectives
        )

    def tabulated(self, locked: Collection[str], widening: float = 1) -> Steps[tuple[DesignSet, bool]]:
        """The design on a table of all options, in which its own come first, and whether that table is whole.

        Nothing is pruned, since changed data may make any option useful. `widening` is a factor on the limits.
        """
        problem, own = self.problem, self.design
        resources = tuple(
            each.model_copy(update={"limit": each.limit and each.limit * widening})
            for each in problem.resources
        )
        wide = Catalogue(problem.model_copy(update={"resources": resources}))
        locks = {choice.name: choice for choice in own.design.subsystems if choice.name in locked}
        rows = min(_ROWS_A_SUBSYSTEM * len(problem.subsystems), _MOST_ROWS)
        table = yield from tabulate(wide, locks, rows, may_prune=False)
        options = Options.joined([own.options, table.options])
        options = options[~_repeats_first(options)]
        order = np.argsort(options.subsystem, kind="stable")
        picks = np.argsort(order)[None, : len(own.options)]
        return DesignSet(Evaluator(own.single.evaluator.catalogue, options[order]), picks), table.whole

    def untuned(self, design: Design) -> Design:
        if not self.levels:
            return design
        return Design.of(each.model_copy(update={"unit_reliability": None}) for each in design.subsystems)

    def tuned(self, choice: Choice) -> Choice:
        """A choice of `problem` as one of the problem that was asked about."""
        level = self.levels.get((choice.name, next(iter(choice.units), "")))
        return choice if level is None else choice.model_copy(update={"unit_reliability": level})

    def holding(self, figures: Figures) -> Target:
        """The target, if the design has these figures."""
        own = self._limits
        is_held = np.isin(self._summed_names, self.held)
        limits = np.minimum(own.limits, np.where(is_held, figures.use[0] * (1 + _HELD_SLACK), np.inf))
        floor = own.log_loss_limit
        if self.problem.main_measure in self.held:
            floor = min(floor, float(figures.log_loss[0]) * (1 + _HELD_SLACK))
        return Target((self.goal, *self.least_evenness), limits, floor)


def _repeats_first(options: Options) -> Bools:
    """Which later rows build their subsystem in the same way as the row of its number does."""
    builds = options.identities()
    return (builds == builds[options.subsystem]).all(axis=1) & (np.arange(len(options)) != options.subsystem)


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
