"""Every component of a problem as arrays."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats, Ints, starts_of
from rapdesk.core.evaluation.builds import MIXED, Builds
from rapdesk.core.evaluation.mixed_units import MixedUnits
from rapdesk.core.evaluation.scenarios import scenario_weights
from rapdesk.core.lives.life import OLDEST
from rapdesk.core.lives.tunable import is_tunable
from rapdesk.core.model.problem import Problem
from rapdesk.core.strategies.units import Units, family_of

_MANY_MIXES = 1000


def sum_over_types(table: Floats, counts: Ints) -> Floats:
    """For each row of `counts`, the sum of `table[type, count]` over the types that are present."""
    table, total = table.copy(), np.zeros((len(counts), *table.shape[2:]))
    table[:, 0] = 0
    for by_count, count in zip(table, counts.T, strict=False):
        total += by_count.take(count, axis=0)
    return total


class Performance(NamedTuple):
    """What a measure says of each build."""

    log_loss: Floats  # [build, scenario]
    upkeep: Floats  # the present value of all that it costs to run
    trips: Floats  # spurious ones, per unit of time


class UnitTypes:
    """The components of all subsystems, numbered in one sequence. A number in it is a `kind`.

    Without `shocks`, units keep only the part of their log loss that is not a common cause.
    """

    def __init__(self, problem: Problem, shocks: bool = True) -> None:
        self.problem, self.shocks, self.loads = problem, shocks, list(problem.loads)
        self.pairs = [(owner, part) for owner in problem.subsystems for part in owner.components]
        self.sizes = np.array([len(owner.components) for owner in problem.subsystems])
        self.starts = starts_of(self.sizes)
        self.weights = scenario_weights(problem)
        # Columns: least and most reliability, alpha, beta.
        self.tuning = np.full((len(self.pairs), 4), np.nan)
        for kind, (_, part) in enumerate(self.pairs):
            if is_tunable(part.life):
                self.tuning[kind] = *part.life.span(problem.fuzzy_spread), part.life.alpha, part.life.beta
        self.units = self._units().tuned(self.tuning[:, 0])
        self.corners = self.corners_of(self.units)
        # The k of k-out-of-n, as [kind, load].
        self.needed = self.units.required[:, None]
        if any(owner.demand for owner in problem.subsystems):
            self.needed = np.array(
                [[owner.needed(part, load) for load in self.loads] for owner, part in self.pairs]
            )

    def kinds(self, subsystem: int) -> Ints:
        return self.starts[subsystem] + np.arange(self.sizes[subsystem])

    def corners_of(self, units: Units) -> list[Units]:
        corners = units.corners(self.problem.fuzzy_spread)
        if self.shocks:
            return corners
        return [each.without_shocks()[1].starting_independently() for each in corners]

    def mixed_units(self, number: int) -> list[MixedUnits]:
        """A subsystem's types at each fuzzy corner."""
        subsystem = self.problem.subsystems[number]
        kinds = slice(self.starts[number], self.starts[number] + self.sizes[number])
        sizes = np.array([subsystem.size(part) for part in subsystem.components])
        needs = np.array([subsystem.need(load) for load in self.loads])
        return [MixedUnits(units[kinds], sizes, needs) for units in self.corners]

    def summed(self, builds: Builds, of_units: Callable[[Ints, Ints], Floats]) -> Floats:
        """For each build, the sum over its types of `of_units(kind, count)`."""
        single = builds.kind != MIXED
        if len(builds) > _MANY_MIXES and not single.any() and not np.ptp(builds.subsystem):
            counts = np.arange(int(builds.mix.max()) + 1)
            return sum_over_types(of_units(self.kinds(builds.subsystem[0])[:, None], counts), builds.mix)
        total = of_units(builds.kind, builds.count * single)
        if not single.all():
            total[~single] = 0
            row, place = builds.mix.nonzero()
            firsts = np.flatnonzero(np.diff(row, prepend=-1))
            each_type = of_units(self.starts[builds.subsystem[row]] + place, builds.mix[row, place])
            total[row[firsts]] = np.add.reduceat(each_type, firsts)
        return total

    def _units(self) -> Units:
        owners, mission = self.problem.subsystems, self.problem.mission_time
        lives = [part.life for _, part in self.pairs]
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
        load, dormancy, switch, tried_each_time, shock = (
            np.array(rules, dtype=float).repeat(self.sizes, axis=0).T
        )
        no_start = np.array([part.start_failure for _, part in self.pairs])
        return Units(
            family=np.array([family_of(life) for life in lives]),
            age=np.minimum([life.age(mission) for life in lives], OLDEST),
            shape=np.array([life.standard_shape for life in lives], dtype=float),
            required=np.repeat([owner.required for owner in owners], self.sizes),
            load=load,
            dormancy=dormancy,
            switch=switch,
            each=tried_each_time > 0,
            shock=shock,
            none_starts=no_start * shock,
            no_start=no_start * (1 - shock) / np.maximum(1 - no_start * shock, 1e-300),
        )
