"""A subsystem's log loss over a mission without repair."""

from dataclasses import replace

import numpy as np

from rapdesk.core.arrays import Floats, Ints, equal_rows
from rapdesk.core.evaluation.builds import Builds, Family
from rapdesk.core.evaluation.unit_types import Performance, UnitTypes
from rapdesk.core.log_loss import CERTAIN, log_loss_of
from rapdesk.core.strategies import ACTIVE, BY_NUMBER
from rapdesk.core.strategies.backup_bound import least_unreliability
from rapdesk.core.strategies.failure_to_start import with_failed_starts
from rapdesk.core.strategies.units import Units


class MissionReliability:
    def __init__(self, types: UnitTypes) -> None:
        self._types = types

    def performance(self, builds: Builds) -> Performance:
        types = self._types
        log_loss = np.empty((len(builds), len(types.weights)))
        for family, rows in builds.families():
            some = builds[rows]
            if family is Family.SINGLE_TYPE:
                columns = types.needed, some.kind, some.strategy, some.count, some.running
                log_loss[rows] = np.hstack([single_type_log_loss(units, *columns) for units in types.corners])
            else:
                log_loss[rows] = self._mixed(some)
        return Performance(log_loss, *np.zeros((2, len(builds))))

    def optimistic(self, builds: Builds) -> Performance:
        number = int(builds.subsystem[0])
        counts = builds.mix[:, : self._types.sizes[number]]
        fails = np.column_stack(
            [least_unreliability(each.units, counts) for each in self._types.mixed_units(number)]
        )
        log_loss = log_loss_of(1 - fails, fails).repeat(len(self._types.loads), axis=1)
        return Performance(log_loss, *np.zeros((2, len(builds))))

    def merits(self, number: int, most: int) -> Floats:
        return -np.concatenate([each.strengths(most) for each in self._types.mixed_units(number)], axis=2)

    def _mixed(self, builds: Builds) -> Floats:
        types = self._types
        log_loss = np.empty((len(builds), len(types.weights)))
        strategies = np.maximum(builds.strategy, ACTIVE)
        for (number, strategy), rows in equal_rows(np.column_stack([builds.subsystem, strategies])):
            counts = builds.mix[rows, : types.sizes[number]]
            log_loss[rows] = np.hstack(
                [each.log_loss(strategy, counts)[:, 0] for each in types.mixed_units(number)]
            )
        return log_loss


def single_type_log_loss(
    units: Units, needed: Ints, kind: Ints, strategy: Ints, count: Ints, running: Ints
) -> Floats:
    """The log loss [option, load] of `count` units of type `units[kind]`, of which `needed[kind, load]` must work."""
    common = None
    if units.shock.any():
        common, units = units.without_shocks()
    log_loss = np.empty((len(kind), needed.shape[1]))
    strategy = np.maximum(strategy, ACTIVE)  # no redundancy is its simplest case
    for load, required in enumerate(needed.T):
        loaded = replace(units, required=np.maximum(required, 1))
        for number in np.flatnonzero(np.bincount(strategy)):
            rows = strategy == number
            log_loss[rows, load] = with_failed_starts(
                BY_NUMBER[number], loaded, kind[rows], count[rows], running[rows]
            )
    if common is not None:
        log_loss = np.minimum(log_loss + common[kind, None], CERTAIN)
    return log_loss if needed.all() else log_loss * (needed[kind] > 0)
