"""A subsystem's hazard over a mission without repair."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.evaluation.capacity import Delivery
from rapdesk.core.hazard import CERTAIN, mirrored, reliability_of, unreliability_of
from rapdesk.core.strategies import ACTIVE, BY_NUMBER
from rapdesk.core.strategies.units import Units

AT_THE_END = np.ones(1)


def single_type_hazard(
    units: Units, needed: Ints, kind: Ints, strategy: Ints, count: Ints, running: Ints
) -> Floats:
    """The hazard [option, load] of `count` units of type `units[kind]`, of which `needed[kind, load]` must work."""
    common = None
    if units.shock.any():
        common, units = units.without_shocks()
    hazard = np.empty((len(kind), needed.shape[1]))
    strategy = np.maximum(strategy, ACTIVE)  # no redundancy is its simplest case
    for load, required in enumerate(needed.T):
        loaded = replace(units, required=np.maximum(required, 1))
        for number in np.flatnonzero(np.bincount(strategy)):
            rows = strategy == number
            hazard[rows, load] = BY_NUMBER[number].hazard(loaded, kind[rows], count[rows], running[rows])
    if common is not None:
        hazard = np.minimum(hazard + common[kind, None], CERTAIN)
    return hazard if needed.all() else hazard * (needed[kind] > 0)


@dataclass(frozen=True)
class MixedUnits:
    """One subsystem's types, their `sizes`, and what it `needs` at each load."""

    units: Units
    sizes: Ints
    needs: Ints

    @property
    def any_unit_will_do(self) -> bool:
        return bool(self.sizes.min() >= self.needs.max() and self.needs.all())

    def hazard(self, strategy: int, counts: Ints, moments: Floats = AT_THE_END) -> Floats:
        """[mix, moment, load], at `moments` times the mission."""
        if BY_NUMBER[strategy].in_order:
            hazard = BY_NUMBER[strategy].ordered_hazard(self.units, counts, moments)
        elif self.any_unit_will_do:
            strengths = self.strengths(int(counts.max()), moments)
            hazard = mirrored(
                reduce(np.add, (each[count] for each, count in zip(strengths, counts.T, strict=True)))
            )
        else:
            sound = self._sound(counts.max(axis=0), moments)
            return Delivery.of(sound, counts, self.sizes, self.needs.max()).hazard(self.needs)
        return np.repeat(hazard[..., None], len(self.needs), axis=-1)

    def strengths(self, most: int, moments: Floats = AT_THE_END) -> Floats:
        """-ln of the chance that all n running units of a type fail, as [type, n, moment]."""
        common, own = self._hazards(moments)
        strengths = mirrored(own)[:, None] * np.arange(most + 1)[:, None]
        if common.any():
            strengths[:, 1:] = mirrored(mirrored(strengths[:, 1:]) + common[:, None])
        return strengths

    def _hazards(self, moments: Floats) -> tuple[Floats, Floats]:
        """Of the shock and of a unit's own failure, as [type, moment]."""
        units = self.units
        if moments is not AT_THE_END:
            units = units[np.repeat(np.arange(len(units)), len(moments))].later(np.tile(moments, len(units)))
        hazard, shock = units.hazard.reshape(-1, len(moments)), self.units.shock[:, None]
        return hazard * shock, hazard * (1 - shock)

    def _sound(self, most: Ints, moments: Floats) -> list[Floats]:
        tables = []
        for common, own, top in zip(*self._hazards(moments), most.tolist(), strict=True):
            table = np.zeros((top + 1, top + 1, len(moments)))
            table[0, 0], works, fails = 1, reliability_of(own), unreliability_of(own)
            for count in range(top):
                table[count + 1] = table[count] * fails
                table[count + 1, 1:] += table[count, :-1] * works
            table[1:] *= reliability_of(common)
            table[1:, 0] += unreliability_of(common)
            tables.append(table)
        return tables
