"""A repaired subsystem in the long run: how much and how often it is down, and what its repairs cost."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats, Ints, equal_rows
from rapdesk.core.evaluation.capacity import Delivery
from rapdesk.core.evaluation.mission import MixedUnits
from rapdesk.core.evaluation.repair_chains import Rates, backup_units, like_units
from rapdesk.core.limits import MAX_NUMBER
from rapdesk.core.log_loss import log_loss_of, mirrored
from rapdesk.core.model.component import Component
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import BY_NUMBER
from rapdesk.core.strategies.backup import line_ups
from rapdesk.core.strategies.units import Units

_WAITS = np.array([strategy.spares is not None for strategy in BY_NUMBER])
_AGES_WAITING = np.array([strategy.spares == "warm" for strategy in BY_NUMBER])


class LongRun(NamedTuple):
    """Each as [option, load]."""

    log_loss: Floats  # -ln of the availability
    spending: Floats  # on repairs, per unit of time
    outages: Floats  # per unit of time


class Repairs:
    """The long-run figures of a problem's unit types, which are numbered as in `units`.

    An outage ends with a repair as often as one begins, so outages are counted by those repairs.
    """

    def __init__(
        self, pairs: Sequence[tuple[Subsystem, Component]], units: Units, mission: float, shocks: bool
    ) -> None:
        rows = [
            (
                part.life.mean(mission),
                part.repair_time or 1,
                owner.crews or np.inf,
                part.repair_cost,
                owner.max if owner.mixes or owner.ordered_strategies else 0,
            )
            for owner, part in pairs
        ]
        mean, time, crews, self._price, self._most_mixed = np.array(rows).T
        rate, repair = 1 / np.maximum([mean, time], 1 / MAX_NUMBER)
        self._rates = Rates(
            own=rate * (1 - units.shock),
            shock=rate * units.shock * shocks,
            repair=repair,
            crews=crews,
            load=units.load,
            dormancy=units.dormancy,
            switch=units.switch,
        )
        self._running_alone: dict[int, tuple[Ints, Floats]] = {}

    def single_type(self, needed: Ints, kind: Ints, strategy: Ints, count: Ints) -> LongRun:
        """`needed` is [option, load]."""
        shape, loads = needed.shape, needed.shape[1]
        needed, (kind, strategy, count) = needed.ravel(), np.repeat([kind, strategy, count], loads, axis=1)
        rates = self._rates[kind]
        rates = replace(rates, dormancy=rates.dormancy * _AGES_WAITING[strategy])
        places = np.where(_WAITS[strategy], needed, count)
        figures = np.empty((4, len(kind)))
        forms = np.column_stack([count, places, (places < count) & (rates.switch < 1)])
        for (units, running_places, jams), rows in equal_rows(forms):
            running, chances, repairs = like_units(rates[rows], units, running_places, bool(jams))
            short, flow = needed[rows] - running[:, None], chances * repairs
            figures[:, rows] = np.sum(
                [chances * (short <= 0), chances * (short > 0), flow, flow * (short == 1)], axis=1
            )
        up, down, mended, outages = figures
        return LongRun(
            *(each.reshape(shape) for each in (log_loss_of(up, down), mended * self._price[kind], outages))
        )

    def mixed(self, kinds: Ints, types: MixedUnits, counts: Ints, outages: bool) -> LongRun:
        """Outages of running mixes take longer than all the rest, and are left at 0 unless asked for."""
        sound, repairs = self._tables(kinds, int(counts.max()))
        each_type, top = np.arange(len(kinds)), types.needs.max()
        spending = repairs.sum(axis=(2, 3))[each_type, counts] @ self._price[kinds]
        if types.any_unit_will_do:
            log_loss = mirrored(_strengths(sound)[each_type, counts].sum(axis=1)).repeat(
                len(types.needs), axis=1
            )
        else:
            log_loss = Delivery.of(list(sound), counts, types.sizes, top).log_loss(types.needs)[:, 0]
        restored = np.zeros(log_loss.shape)
        for place in np.flatnonzero(counts.any(axis=0)) if outages else ():
            rows = counts[:, place] > 0
            flow = Delivery.of(
                [*sound[:place], repairs[place], *sound[place + 1 :]], counts[rows], types.sizes, top
            )
            restored[rows] += np.hstack(
                [flow.between(need - types.sizes[place], need) for need in types.needs]
            )
        return LongRun(log_loss, np.broadcast_to(spending[:, None], log_loss.shape), restored)

    def in_order(self, first: Ints, counts: Ints, loads: int) -> LongRun:
        """Each row of `counts` is of the types from its `first` on. The load makes no difference."""
        figures = np.empty((3, len(counts), loads))
        for full, rows, places in line_ups(counts):
            kinds = first[rows, None] + places
            up, chances, repairs = backup_units(self._rates[kinds], full)
            flow = chances[..., None] * repairs
            log_loss = log_loss_of(chances[up].sum(axis=0), chances[~up].sum(axis=0))
            spending, outages = (flow * self._price[kinds]).sum(axis=(0, 2)), flow[~up].sum(axis=(0, 2))
            figures[:, rows] = np.array([log_loss, spending, outages])[..., None]
        return LongRun(*figures)

    def running_parts(self, kinds: Ints, most: int) -> tuple[Floats, Floats]:
        """For n running units of a type: -ln of the chance that all are down [type, n, 1], and spending [type, n]."""
        sound, repairs = self._tables(kinds, most)
        return _strengths(sound), repairs.sum(axis=(2, 3)) * self._price[kinds, None]

    def _tables(self, kinds: Ints, most: int) -> tuple[Floats, Floats]:
        """The chance that j of n running units are sound, and the repairs that end then, as [type, n, j, 1]."""
        sound = np.zeros((len(kinds), most + 1, most + 1, 1))
        sound[:, 0, 0] = 1
        for count in range(1, most + 1):
            if count not in self._running_alone:
                # Every mixing subsystem's chains at once, which costs little more than one subsystem's.
                wanted = np.flatnonzero(self._most_mixed >= count)
                self._running_alone[count] = wanted, like_units(self._rates[wanted], count, count, False)[1].T
            wanted, chances = self._running_alone[count]
            sound[:, count, : count + 1, 0] = chances[np.searchsorted(wanted, kinds)]
        failed = np.subtract.outer(np.arange(most + 1), np.arange(most + 1))[..., None]
        return sound, sound * failed * self._rates.repair[kinds, None, None, None]


def _strengths(sound: Floats) -> Floats:
    return log_loss_of(sound[:, :, 0], sound[:, :, 1:].sum(axis=2))
