"""Several types in one subsystem, over a mission without repair."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.evaluation.capacity import Delivery
from rapdesk.core.log_loss import CERTAIN, mirrored, reliability_of, unreliability_of
from rapdesk.core.strategies import BY_NUMBER
from rapdesk.core.strategies.failure_to_start import ordered_with_failed_starts
from rapdesk.core.strategies.units import Units

AT_THE_END = np.ones(1)


@dataclass(frozen=True)
class MixedUnits:
    """One subsystem's types, their `sizes`, and what it `needs` at each load."""

    units: Units
    sizes: Ints
    needs: Ints

    @property
    def any_unit_will_do(self) -> bool:
        return bool(self.sizes.min() >= self.needs.max() and self.needs.all())

    def log_loss(self, strategy: int, counts: Ints, moments: Floats = AT_THE_END) -> Floats:
        """[mix, moment, load], at `moments` times the mission."""
        if not counts.any():
            log_loss = np.full((len(counts), len(moments)), CERTAIN)
        elif BY_NUMBER[strategy].in_order:
            log_loss = ordered_with_failed_starts(BY_NUMBER[strategy], self.units, counts, moments)
        elif self.any_unit_will_do:
            strengths = self.strengths(int(counts.max()), moments)
            log_loss = mirrored(
                reduce(np.add, (each[count] for each, count in zip(strengths, counts.T, strict=True)))
            )
        else:
            sound = self._sound(counts.max(axis=0), moments)
            return Delivery.of(sound, counts, self.sizes, self.needs.max()).log_loss(self.needs)
        return np.repeat(log_loss[..., None], len(self.needs), axis=-1)

    def strengths(self, most: int, moments: Floats = AT_THE_END) -> Floats:
        """-ln of the chance that all n running units of a type fail, as [type, n, moment]."""
        common, own = self._log_losses(moments)
        strengths = mirrored(own)[:, None] * np.arange(most + 1)[:, None]
        if common.any():
            strengths[:, 1:] = mirrored(mirrored(strengths[:, 1:]) + common[:, None])
        return strengths

    def _log_losses(self, moments: Floats) -> tuple[Floats, Floats]:
        """Of the shock and of a unit's own failure, as [type, moment]."""
        units = self.units
        if moments is not AT_THE_END:
            units = units[np.repeat(np.arange(len(units)), len(moments))].later(np.tile(moments, len(units)))
        log_loss, shock = units.log_loss.reshape(-1, len(moments)), self.units.shock[:, None]
        return log_loss * shock, log_loss * (1 - shock)

    def _sound(self, most: Ints, moments: Floats) -> list[Floats]:
        tables = []
        for common, own, top in zip(*self._log_losses(moments), most.tolist(), strict=True):
            table = np.zeros((top + 1, top + 1, len(moments)))
            table[0, 0], works, fails = 1, reliability_of(own), unreliability_of(own)
            for count in range(top):
                table[count + 1] = table[count] * fails
                table[count + 1, 1:] += table[count, :-1] * works
            table[1:] *= reliability_of(common)
            table[1:, 0] += unreliability_of(common)
            tables.append(table)
        return tables
