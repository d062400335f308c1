"""A problem's unit types, with the resources that they use and the measure that evaluates them."""

from typing import Protocol

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.evaluation.builds import Builds
from rapdesk.core.evaluation.mission import MissionReliability, single_type_log_loss
from rapdesk.core.evaluation.repair.availability import LongRunAvailability
from rapdesk.core.evaluation.scenarios import corner_weights
from rapdesk.core.evaluation.unit_types import Performance, UnitTypes
from rapdesk.core.limits import MAX_CHOSEN_UNITS, MAX_NUMBER
from rapdesk.core.model.completeness import require_complete
from rapdesk.core.model.decisions import STOCK
from rapdesk.core.model.formula import growth_table
from rapdesk.core.model.problem import COST, SPURIOUS_TRIPS, Problem, Resource


class Formulas(Protocol):
    """The mathematics of a measure."""

    def performance(self, builds: Builds) -> Performance: ...

    def optimistic(self, builds: Builds) -> Performance:
        """Lower bounds for backups of one subsystem, in far less time than their performance."""

    def merits(self, number: int, most: int) -> Floats:
        """What adds up over the running types of a subsystem where any one unit will do, as [type, n, figure].

        Less is better: ln of the chance that all n are down in each scenario, and upkeep if it counts.
        """


class _Priced(Protocol):
    @property
    def use(self) -> Floats: ...

    @property
    def upkeep(self) -> Floats: ...


class Catalogue(UnitTypes):
    def __init__(self, problem: Problem, shocks: bool = True) -> None:
        require_complete(problem)
        super().__init__(problem, shocks)
        self.formulas: Formulas = (LongRunAvailability if problem.repairable else MissionReliability)(self)
        self._corner_weights = corner_weights(problem)
        names = problem.resource_names
        self.cost = names.index(COST) if COST in names else -1
        # Trips are a last column, of which the units themselves use none.
        self._counts_trips = problem.counts_trips
        columns = [*problem.resources, *([Resource(name=SPURIOUS_TRIPS)] if self._counts_trips else [])]
        self.per_unit = np.array(
            [[part.uses.get(each.name, 0.0) for each in columns] for _, part in self.pairs]
        )
        # Components share growth curves, so each holds only the number of its curve for each resource.
        curves = {(place, each.growth): place for place, each in enumerate(columns)}
        self._curve = np.tile(np.arange(len(columns)), (len(self.pairs), 1))
        for kind, (_, part) in enumerate(self.pairs):
            for name, formula in part.growth.items():
                place = names.index(name)
                self._curve[kind, place] = curves.setdefault((place, formula), len(curves))
        most = max(MAX_CHOSEN_UNITS, *(owner.max for owner in problem.subsystems))
        self._curves = np.array([_growth(columns[place], formula, most) for place, formula in curves])
        self._curves = self._curves.reshape(len(curves), most + 1)

    def total_use(self, builds: Builds, trips: Floats) -> Floats:
        """One column for each of the problem's `summed_names`, with the shelf but before any cost of tuning."""
        use = self.summed(builds, self.use)
        if self.cost >= 0 and (stock := builds.decided(STOCK)).any():
            use[:, self.cost] += stock * np.array([part.shelf_price for _, part in self.pairs])[builds.kind]
        if self._counts_trips:
            use[:, -1] = trips
        return use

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

    def outlay(self, options: _Priced) -> Floats:
        """The part of the life-cycle cost that adds up over subsystems: purchase and upkeep."""
        return options.upkeep + (options.use[:, self.cost] if self.cost >= 0 else 0)

    def log_loss(self, kind: Ints, strategy: Ints, count: Ints, running: Ints, level: Floats) -> Floats:
        """The log loss [option, scenario] of tunable units at the reliabilities `level`."""
        columns = self.needed[kind], np.arange(len(kind)), strategy, count, running
        corners = self.corners_of(self.units[kind].tuned(level))
        return np.hstack([single_type_log_loss(units, *columns) for units in corners])

    def _tuning_price(self, kind: Ints, level: Floats) -> Floats:
        spread = self.problem.fuzzy_spread
        corners = level[:, None] + (np.array([-spread, 0, spread]) if spread else 0)
        alpha, beta = self.tuning[kind, 2:3], self.tuning[kind, 3:]
        return alpha * (-self.problem.mission_time / np.log(corners)) ** beta


def _growth(resource: Resource, formula: str, most: int) -> Floats:
    factor = np.ones(most + 1)
    for tier in sorted(resource.discounts, key=lambda tier: tier.start):
        factor[tier.start :] = tier.factor
    # Validation has vouched for the counts in use; the others only need to be harmless.
    return np.clip(np.nan_to_num(growth_table(formula)[: most + 1]), 0, MAX_NUMBER) * factor
