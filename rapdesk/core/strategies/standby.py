"""The log loss of units that wait behind a switch, for the strategies that have them."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.lives.erlang import erlang_after
from rapdesk.core.log_loss import CERTAIN, SURELY_ENDED, log_loss_of, reliability_of, unreliability_of
from rapdesk.core.strategies.stages import run_of_stages
from rapdesk.core.strategies.units import MEMORYLESS, Units


def exponential_standby(units: Units, dormancy: Floats | float, spares: Ints) -> Floats:
    age = np.minimum(units.age, SURELY_ENDED)
    demand, switch = age * units.joint_rate, units.switch
    # A switch tried each time splits failures into two independent streams: survived and fatal.
    works, fails = run_of_stages(demand * np.where(units.each, switch, 1), age * dormancy, spares + 1)
    each = log_loss_of(works, fails) + demand * (1 - switch)
    once = log_loss_of(
        switch * works + (1 - switch) * reliability_of(demand),
        switch * fails + (1 - switch) * unreliability_of(demand),
    )
    return np.where(units.each, np.minimum(each, CERTAIN), once)


def standby(units: Units, kind: Ints, together: int, spares: Ints) -> Floats:
    """Cold spares of any life behind a first stage of `together` units. Options of one type share the work."""
    kinds, place = np.unique(kind, return_inverse=True)
    most = int(spares.max())
    tables = [_by_spares(units[kinds[batch]], together, most) for batch in batches(len(kinds), 2000)]
    return np.concatenate(tables)[place, spares]


def _by_spares(units: Units, together: int, spares: int) -> Floats:
    """Log losses with 0..spares cold spares behind a first stage of `together` units."""
    at_least = _position_failures(units, together, spares)
    exactly = np.maximum(-np.diff(at_least, axis=1, prepend=1), 0)
    if together == 1:
        exactly[:, 0] = reliability_of(units.log_loss)
    for row in np.flatnonzero(units.required > 1):
        pooled = _pooled(np.append(exactly[row], at_least[row, -1]), units.required[row])
        exactly[row], at_least[row] = pooled[:-1], np.cumsum(pooled[::-1])[-2::-1]
    return switched_log_loss(units, exactly, at_least)


def switched_log_loss(units: Units, exactly: Floats, more: Floats) -> Floats:
    """The log loss with j spares, from the chances of needing `exactly` j, and `more`, in columns j = 0, 1, ..."""
    switchovers = np.arange(exactly.shape[1])
    switched = units.switch[:, None] ** np.where(units.each[:, None], switchovers, switchovers > 0)
    works = np.cumsum(exactly * switched, axis=1)
    return log_loss_of(works, np.cumsum(exactly * (1 - switched), axis=1) + more)


def _position_failures(units: Units, together: int, spares: int) -> Floats:
    """P(one running position needs at least j replacements), for j = 1..spares + 1 in columns."""

    def first_ended(log_loss: Floats, load: Floats) -> Floats:
        return run_of_stages(log_loss, log_loss * (1 - load), np.array(together))[1]

    at_least = np.empty((len(units), spares + 1))
    log_loss = np.minimum(units.log_loss, SURELY_ENDED)
    at_least[:, 0] = first_ended(log_loss, units.load)
    for life, rows in units.ageing():
        at_least[rows, 1:] = life.ended_after(together, units.age[rows], units.shape[rows], spares)
    if (rows := units.family == MEMORYLESS).any():
        load = units.load[rows, None]
        at_least[rows, 1:] = erlang_after(
            lambda ages: first_ended(ages, load), log_loss[rows], np.ones(len(load)), spares
        )
    return at_least


def _pooled(failures: Floats, positions: int) -> Floats:
    """The distribution of failures over several positions. The last entry gathers the tail."""
    pooled = failures
    for _ in range(positions - 1):
        full = np.convolve(pooled, failures)
        pooled = np.append(full[: len(failures) - 1], full[len(failures) - 1 :].sum())
    return pooled
