"""Every component of a problem as arrays, with the resources that its units use."""

from typing import TYPE_CHECKING

import numpy as np

from rapdesk.core.arrays import Floats, Ints, equal_rows, starts_of
from rapdesk.core.evaluation.mission import MixedUnits, single_type_log_loss
from rapdesk.core.evaluation.repair import LongRun, Repairs
from rapdesk.core.evaluation.scenarios import corner_weights, scenario_weights
from rapdesk.core.limits import MAX_CHOSEN_UNITS, MAX_NUMBER
from rapdesk.core.lives.life import OLDEST
from rapdesk.core.lives.tunable import is_tunable
from rapdesk.core.model.formula import growth_table
from rapdesk.core.model.problem import COST, Problem, Resource
from rapdesk.core.strategies import ACTIVE
from rapdesk.core.strategies.units import Units, family_of

if TYPE_CHECKING:
    from rapdesk.core.evaluation.options import Options


class Catalogue:
    """The components of all subsystems, numbered in one sequence. A number in it is a `kind`.

    Without `shocks`, units keep only the part of their log loss that is not a common cause.
    """

    def __init__(self, problem: Problem, shocks: bool = True) -> None:
        self.problem, self._shocks, self.loads = problem, shocks, list(problem.loads)
        pairs = [(owner, part) for owner in problem.subsystems for part in owner.components]
        self.sizes = np.array([len(owner.components) for owner in problem.subsystems])
        self.starts = starts_of(self.sizes)
        self.weights, self._corner_weights = scenario_weights(problem), corner_weights(problem)
        names = problem.resource_names
        self.cost = names.index(COST) if COST in names else -1
        self.per_unit = np.array([[part.uses.get(name, 0.0) for name in names] for _, part in pairs])
        # Components share growth curves, so each holds only the number of its curve for each resource.
        curves = {(place, each.growth): place for place, each in enumerate(problem.resources)}
        self._curve = np.tile(np.arange(len(names)), (len(pairs), 1))
        # Columns: least and most reliability, alpha, beta.
        self.tuning = np.full((len(pairs), 4), np.nan)
        for kind, (_, part) in enumerate(pairs):
            for name, formula in part.growth.items():
                place = names.index(name)
                self._curve[kind, place] = curves.setdefault((place, formula), len(curves))
            if is_tunable(part.life):
                self.tuning[kind] = *part.life.span(problem.fuzzy_spread), part.life.alpha, part.life.beta
        most = max(MAX_CHOSEN_UNITS, *(owner.max for owner in problem.subsystems))
        self._curves = np.array(
            [_growth(problem.resources[place], formula, most) for place, formula in curves]
        )
        self._curves = self._curves.reshape(len(curves), most + 1)
        self.units = _units_of(problem, self.sizes).tuned(self.tuning[:, 0])
        self.corners = self.corners_of(self.units)
        # The k of k-out-of-n, as [kind, load].
        self.needed = self.units.required[:, None]
        if any(owner.demand for owner in problem.subsystems):
            self.needed = np.array(
                [[owner.needed(part, load) for load in self.loads] for owner, part in pairs]
            )
        self.repairs = (
            Repairs(pairs, self.units, problem.mission_time, shocks) if problem.repairable else None
        )

    def kinds(self, subsystem: int) -> Ints:
        return self.starts[subsystem] + np.arange(self.sizes[subsystem])

    def use(self, kind: Ints, count: Ints) -> Floats:
        """Use of each resource (last axis) by `count` units, before any cost of tuning."""
        return self.per_unit[kind] * self._curves[self._curve[kind], count[..., None]]

    def tuning_cost(self, kind: Ints, count: Ints, level: Floats) -> Floats:
        """What tuning `count` units to reliability `level` costs, at each fuzzy corner (last axis)."""
        return self._tuning_price(kind, level) * self._curves[self._curve[kind, self.cost], count][:, None]

    def unit_tuning_cost(self, kind: Ints, level: Floats) -> Floats:
        """The crisp cost of tuning one unit, before growth and discounts."""
        return self._tuning_price(kind, level) @ self._corner_weights

    def crisp_tuning_cost(self, kind: Ints, count: Ints, level: Floats) -> Floats:
        return self.tuning_cost(kind, count, level) @ self._corner_weights

    def outlay(self, options: "Options") -> Floats:
        """The part of the life-cycle cost that adds up over subsystems: purchase and repairs."""
        return options.upkeep + (options.use[:, self.cost] if self.cost >= 0 else 0)

    def corners_of(self, units: Units) -> list[Units]:
        corners = units.corners(self.problem.fuzzy_spread)
        return corners if self._shocks else [each.without_shocks()[1] for each in corners]

    def log_loss(
        self, kind: Ints, strategy: Ints, count: Ints, running: Ints, level: Floats | None = None
    ) -> Floats:
        """The log loss of single-type options over a mission without repair, as [option, scenario]."""
        corners, needed = self.corners, self.needed
        if level is not None:
            corners, needed = self.corners_of(self.units[kind].tuned(level)), needed[kind]
            kind = np.arange(len(kind))
        log_losses = [
            single_type_log_loss(units, needed, kind, strategy, count, running) for units in corners
        ]
        return np.concatenate(log_losses, axis=1)

    def single_type(self, kind: Ints, strategy: Ints, count: Ints, running: Ints) -> tuple[Floats, Floats]:
        """The log loss and the upkeep of single-type options."""
        if self.repairs:
            return self._over_service_life(self.repairs.single_type(self.needed[kind], kind, strategy, count))
        return self.log_loss(kind, strategy, count, running), np.zeros(len(kind))

    def mixed_units(self, number: int) -> list[MixedUnits]:
        """A subsystem's types at each fuzzy corner."""
        subsystem = self.problem.subsystems[number]
        kinds = slice(self.starts[number], self.starts[number] + self.sizes[number])
        sizes = np.array([subsystem.size(part) for part in subsystem.components])
        needs = np.array([subsystem.need(load) for load in self.loads])
        return [MixedUnits(units[kinds], sizes, needs) for units in self.corners]

    def mixed(self, number: int, counts: Ints) -> tuple[Floats, Floats]:
        """The log loss and the upkeep of one subsystem's running mixes, with one row of `counts` an option."""
        corners = self.mixed_units(number)
        if self.repairs:
            return self._over_service_life(
                self.repairs.mixed(self.kinds(number), corners[0], counts, outages=False)
            )
        return np.hstack([types.log_loss(ACTIVE, counts)[:, 0] for types in corners]), np.zeros(len(counts))

    def ordered(self, strategy: int, subsystem: Ints, counts: Ints) -> tuple[Floats, Floats]:
        """The same for types that take over in order. Rows of many subsystems share the work on their chains."""
        if self.repairs:
            return self._over_service_life(
                self.repairs.in_order(self.starts[subsystem], counts, len(self.loads))
            )
        log_loss = np.empty((len(counts), len(self.weights)))
        for (number,), rows in equal_rows(subsystem[:, None]):
            own = counts[rows, : self.sizes[number]]
            log_loss[rows] = np.hstack(
                [types.log_loss(strategy, own)[:, 0] for types in self.mixed_units(number)]
            )
        return log_loss, np.zeros(len(counts))

    def mixed_use(self, subsystem: Ints, counts: Ints) -> Floats:
        row, place = counts.nonzero()
        each_type = self.use(self.starts[subsystem][row] + place, counts[row, place])
        return np.add.reduceat(each_type, row.searchsorted(np.arange(len(counts))))

    def _tuning_price(self, kind: Ints, level: Floats) -> Floats:
        spread = self.problem.fuzzy_spread
        corners = level[:, None] + (np.array([-spread, 0, spread]) if spread else 0)
        alpha, beta = self.tuning[kind, 2:3], self.tuning[kind, 3:]
        return alpha * (-self.problem.mission_time / np.log(corners)) ** beta

    def _over_service_life(self, figures: LongRun) -> tuple[Floats, Floats]:
        return figures.log_loss, figures.spending @ self.weights * self.problem.mission_time


def _units_of(problem: Problem, sizes: Ints) -> Units:
    owners, mission = problem.subsystems, problem.mission_time
    lives = [part.life for owner in owners for part in owner.components]
    rules = [
        (
            each.load_dependence,
            each.dormancy,
            each.switch.reliability,
            each.switch.model == "each",
            each.common_cause,
        )
        for each in owners
    ]
    load, dormancy, switch, tried_each_time, shock = np.array(rules, dtype=float).repeat(sizes, axis=0).T
    return Units(
        family=np.array([family_of(life) for life in lives]),
        age=np.minimum([life.age(mission) for life in lives], OLDEST),
        shape=np.array([life.standard_shape for life in lives], dtype=float),
        required=np.repeat([owner.required for owner in owners], sizes),
        load=load,
        dormancy=dormancy,
        switch=switch,
        each=tried_each_time > 0,
        shock=shock,
    )


def _growth(resource: Resource, formula: str, most: int) -> Floats:
    factor = np.ones(most + 1)
    for tier in sorted(resource.discounts, key=lambda tier: tier.start):
        factor[tier.start :] = tier.factor
    # Validation has vouched for the counts in use; the others only need to be harmless.
    return np.clip(np.nan_to_num(growth_table(formula)[: most + 1]), 0, MAX_NUMBER) * factor
