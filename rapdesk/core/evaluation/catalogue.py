"""Every component of a problem as arrays, with the resources that its units use."""

from collections.abc import Sequence

import numpy as np

from rapdesk.core.arrays import Floats, Ints, starts_of
from rapdesk.core.evaluation.mission import mixed_hazard, single_type_hazard
from rapdesk.core.evaluation.scenarios import corner_weights, scenario_weights
from rapdesk.core.limits import MAX_NUMBER, MAX_UNITS
from rapdesk.core.lives.life import OLDEST
from rapdesk.core.lives.tunable import Tunable
from rapdesk.core.model.formula import growth_table
from rapdesk.core.model.problem import COST, Problem, Resource
from rapdesk.core.model.subsystem import Component, Subsystem
from rapdesk.core.strategies.units import Units, family_of


class Catalogue:
    """The components of all subsystems, numbered in one sequence. A number in it is a `kind`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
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
            if isinstance(part.life, Tunable):
                self.tuning[kind] = *part.life.span(problem.fuzzy_spread), part.life.alpha, part.life.beta
        self._curves = np.array([_growth(problem.resources[place], formula) for place, formula in curves])
        self._curves = self._curves.reshape(len(curves), MAX_UNITS + 1)
        self.units = units_of(problem, pairs).tuned(self.tuning[:, 0])
        self.corners = self.units.corners(problem.fuzzy_spread)

    def kinds(self, subsystem: int) -> Ints:
        return self.starts[subsystem] + np.arange(self.sizes[subsystem])

    def use(self, kind: Ints, count: Ints) -> Floats:
        """Use of each resource (last axis) by `count` units, before any cost of tuning."""
        return self.per_unit[kind] * self._curves[self._curve[kind], count[..., None]]

    def tuning_cost(self, kind: Ints, count: Ints, level: Floats) -> Floats:
        """What tuning `count` units to reliability `level` costs, at each fuzzy corner (last axis)."""
        spread = self.problem.fuzzy_spread
        corners = level[:, None] + (np.array([-spread, 0, spread]) if spread else 0)
        alpha, beta = self.tuning[kind, 2:3], self.tuning[kind, 3:]
        per_unit = alpha * (-self.problem.mission_time / np.log(corners)) ** beta
        return per_unit * self._curves[self._curve[kind, self.cost], count][:, None]

    def crisp_tuning_cost(self, kind: Ints, count: Ints, level: Floats) -> Floats:
        return self.tuning_cost(kind, count, level) @ self._corner_weights

    def hazard(
        self, kind: Ints, strategy: Ints, count: Ints, running: Ints, level: Floats | None = None
    ) -> Floats:
        """The hazard of single-type options at each fuzzy corner (last axis)."""
        corners = self.corners
        if level is not None:
            corners, kind = (
                self.units[kind].tuned(level).corners(self.problem.fuzzy_spread),
                np.arange(len(kind)),
            )
        return np.stack(
            [single_type_hazard(units, kind, strategy, count, running) for units in corners], axis=-1
        )

    def mixed(self, subsystem: int, counts: Ints) -> tuple[Floats, Floats]:
        """Hazard at each corner and use of each resource, with one row of `counts` an option."""
        kinds, required = self.kinds(subsystem), self.problem.subsystems[subsystem].required
        hazard = np.stack(
            [mixed_hazard(units[kinds].hazard, counts, required) for units in self.corners], axis=-1
        )
        use = np.zeros((len(counts), self.per_unit.shape[1]))
        for place in np.flatnonzero(counts.any(axis=0)):
            use += self.use(kinds[place], counts[:, place])
        return hazard, use


def units_of(problem: Problem, pairs: Sequence[tuple[Subsystem, Component]]) -> Units:
    rows = [
        (
            family_of(part.life),
            part.life.age(problem.mission_time),
            part.life.standard_shape,
            owner.required,
            owner.load_dependence,
            owner.dormancy,
            owner.switch.reliability,
            owner.switch.model == "each",
        )
        for owner, part in pairs
    ]
    family, age, shape, required, load, dormancy, switch, each = np.array(rows, dtype=float).T
    return Units(
        family=family.astype(np.intp),
        age=np.minimum(age, OLDEST),
        shape=shape,
        required=required.astype(np.intp),
        load=load,
        dormancy=dormancy,
        switch=switch,
        each=each > 0,
    )


def _growth(resource: Resource, formula: str) -> Floats:
    factor = np.ones(MAX_UNITS + 1)
    for tier in sorted(resource.discounts, key=lambda tier: tier.start):
        factor[tier.start :] = tier.factor
    # Validation has vouched for the counts in use; the others only need to be harmless.
    return np.clip(np.nan_to_num(growth_table(formula)), 0, MAX_NUMBER) * factor
