"""A subsystem's hazard over a mission without repair."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.hazard import hazard_of, mirrored, reliability_of, unreliability_of
from rapdesk.core.strategies import ACTIVE, BY_NUMBER
from rapdesk.core.strategies.units import Units


def single_type_hazard(units: Units, kind: Ints, strategy: Ints, count: Ints, running: Ints) -> Floats:
    """The hazard of `count` units of type `units[kind]`, one entry an option."""
    hazard = np.empty(len(kind))
    strategy = np.maximum(strategy, ACTIVE)  # no redundancy is its simplest case
    for number in np.flatnonzero(np.bincount(strategy)):
        rows = strategy == number
        hazard[rows] = BY_NUMBER[number].hazard(units, kind[rows], count[rows], running[rows])
    return hazard


def mixed_hazard(unit_hazard: Floats, counts: Ints, required: int) -> Floats:
    """The hazard of active units of several types, with one row of `counts` an option."""
    if required == 1:
        return mirrored(counts @ mirrored(unit_hazard))
    # Column j is the chance that j units work; the last column gathers `required` or more.
    working = np.zeros((len(counts), required + 1))
    working[:, 0] = 1
    for kind in np.flatnonzero(counts.any(axis=0)):
        works, fails = reliability_of(unit_hazard[kind]), unreliability_of(unit_hazard[kind])
        for unit in range(int(counts[:, kind].max())):
            rows = np.flatnonzero(counts[:, kind] > unit)
            before = working[rows, :-1]
            working[rows, :-1] = before * fails
            working[rows, 1:] += before * works
    return hazard_of(working[:, -1], working[:, :-1].sum(axis=1))
