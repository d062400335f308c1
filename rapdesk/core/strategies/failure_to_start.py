"""Spares that may not start, over a mission. One that would not is as good as absent.

So the reliability is a mixture of the strategy's formula over the number of good spares of each type.
"""

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Floats, Ints, ragged_range
from rapdesk.core.log_loss import log_loss_of, reliability_of, unreliability_of
from rapdesk.core.strategies import ACTIVE, BY_NUMBER
from rapdesk.core.strategies.strategy import Strategy
from rapdesk.core.strategies.units import Units


def with_failed_starts(strategy: Strategy, units: Units, kind: Ints, count: Ints, running: Ints) -> Floats:
    """As `Strategy.log_loss`."""
    if not (strategy.spares and units.may_not_start):
        return strategy.log_loss(units, kind, count, running)
    started = running if strategy.chooses_running else units.required[kind]
    option, good = ragged_range(count - started + 1)
    kind, spares, count = kind[option], (count - started)[option], started[option] + good
    log_loss = np.empty(len(option))
    for formula, rows in ((strategy, good > 0), (BY_NUMBER[ACTIVE], good == 0)):
        if rows.any():
            log_loss[rows] = formula.log_loss(units, kind[rows], count[rows], running[option[rows]])
    return _mixture(option, chance_of_good(units[kind], spares, good), log_loss)


def ordered_with_failed_starts(strategy: Strategy, units: Units, counts: Ints, moments: Floats) -> Floats:
    """As `Strategy.ordered_log_loss`. The first unit of all is running already."""
    if not units.may_not_start:
        return strategy.ordered_log_loss(units, counts, moments)
    mix, chance, left = np.arange(len(counts)), np.ones(len(counts)), counts.astype(np.intp)
    first = (counts > 0).argmax(axis=1)
    for kind in range(len(units)):
        is_first = first[mix] == kind
        spares = left[:, kind] - is_first
        case, good = ragged_range(spares + 1)
        chance = chance[case] * chance_of_good(units[kind : kind + 1], spares[case], good)
        mix, left = mix[case], left[case]
        left[:, kind] = good + is_first[case]
    distinct, place = np.unique(left, axis=0, return_inverse=True)
    log_loss = strategy.ordered_log_loss(units, distinct, moments)[place.ravel()]
    return _mixture(mix, chance[:, None], log_loss)


def chance_of_good(units: Units, spares: Ints, good: Ints) -> Floats:
    alone = special.comb(spares, good) * (1 - units.no_start) ** good * units.no_start ** (spares - good)
    return (1 - units.none_starts) * alone + units.none_starts * (good == 0)


def _mixture(group: Ints, chance: Floats, log_loss: Floats) -> Floats:
    firsts = np.flatnonzero(np.diff(group, prepend=-1))
    works = np.add.reduceat(chance * reliability_of(log_loss), firsts)
    fails = np.add.reduceat(chance * unreliability_of(log_loss), firsts)
    return log_loss_of(works, fails)
