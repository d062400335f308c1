"""A subsystem's hazard under each redundancy strategy."""

from collections.abc import Callable

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.evaluation.convolution import erlang_after, weibull_after
from rapdesk.core.evaluation.hazard import CERTAIN, hazard_of, mirrored, reliability_of, unreliability_of
from rapdesk.core.evaluation.units import Units
from rapdesk.core.model.subsystem import STRATEGIES

NONE, ACTIVE, COLD, WARM, HYBRID = map(STRATEGIES.index, ("none", "active", "cold", "warm", "hybrid"))
_SURELY_ENDED = 1e12


def single_type_hazard(units: Units, kind: Ints, strategy: Ints, count: Ints, running: Ints) -> Floats:
    """The hazard of `count` units of type `units[kind]`, one entry an option."""
    hazard = np.empty(len(kind))
    spares = count - units.required[kind]
    active = strategy <= ACTIVE
    if active.any():
        hazard[active] = _active(units, kind[active], spares[active])
    memoryless = ~active & (strategy != HYBRID) & (units.shape[kind] == 1)
    if memoryless.any():
        waiting = units[kind[memoryless]]
        dormancy = waiting.dormancy * (strategy[memoryless] == WARM)
        hazard[memoryless] = _exponential_standby(waiting, dormancy, spares[memoryless])
    # The rest need a distribution of switchovers, which options of one type and first stage share.
    rest = np.flatnonzero(~active & ~memoryless)
    first_stage = np.where(strategy[rest] == HYBRID, running[rest], 1)
    for together in np.unique(first_stage):
        rows = rest[first_stage == together]
        kinds, place = np.unique(kind[rows], return_inverse=True)
        waiting_count = spares[rows] - (together - 1)
        most = int(waiting_count.max())
        tables = [_standby(units[kinds[batch]], together, most) for batch in batches(len(kinds), 2000)]
        hazard[rows] = np.concatenate(tables)[place, waiting_count]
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


def _active(units: Units, kind: Ints, spares: Ints) -> Floats:
    hazard, load = np.minimum(units.hazard, _SURELY_ENDED)[kind], units.load[kind]
    return hazard_of(*_stages(hazard * _load_factor(units)[kind], hazard * (1 - load), spares + 1))


def _load_factor(units: Units) -> Floats:
    """The failure rate of the k required units together, in units of λ."""
    return units.required - units.load * (units.required - 1)


def _stages(base: Floats, step: Floats, stages: Ints) -> tuple[Floats, Floats]:
    """P(still going) and P(ended) after exponential stages of hazards base, base + step, base + 2 step...

    For the total time T of such stages, exp(-step T) has a beta distribution.
    """
    base, step, stages = np.broadcast_arrays(base, step, stages)
    works, fails = np.ones(base.shape), np.zeros(base.shape)
    alike = base == step
    hazard = stages[alike] * mirrored(step[alike])
    works[alike], fails[alike] = unreliability_of(hazard), reliability_of(hazard)
    rest = ~alike & (base > 0)
    if not rest.any():
        return works, fails
    level = rest & (step <= base * 1e-16)
    fails[level], works[level] = _pair(special.gammainc, special.gammaincc, stages[level], base[level])
    rows = rest & ~level & (step < 0.7)
    fails[rows], works[rows] = _pair(
        special.betainc, special.betaincc, stages[rows], base[rows] / step[rows], unreliability_of(step[rows])
    )
    rows = rest & ~level & (step >= 0.7)
    works[rows], fails[rows] = _pair(
        special.betainc, special.betaincc, base[rows] / step[rows], stages[rows], reliability_of(step[rows])
    )
    return works, fails


def _pair(
    chance: Callable[..., Floats], complement: Callable[..., Floats], *arguments: Floats
) -> tuple[Floats, Floats]:
    """A chance and its complement; the slower second function runs only where subtraction would lose digits."""
    value = chance(*arguments)
    rest = 1 - value
    small = rest < 0.01
    rest[small] = complement(*(argument[small] for argument in arguments))
    return value, rest


def _exponential_standby(units: Units, dormancy: Floats, spares: Ints) -> Floats:
    age = np.minimum(units.age, _SURELY_ENDED)
    demand, switch = age * _load_factor(units), units.switch
    # A switch tried each time splits failures into two independent streams: survived and fatal.
    works, fails = _stages(demand * np.where(units.each, switch, 1), age * dormancy, spares + 1)
    each = hazard_of(works, fails) + demand * (1 - switch)
    once = hazard_of(
        switch * works + (1 - switch) * reliability_of(demand),
        switch * fails + (1 - switch) * unreliability_of(demand),
    )
    return np.where(units.each, np.minimum(each, CERTAIN), once)


def _standby(units: Units, together: int, spares: int) -> Floats:
    """Hazards with 0..spares cold spares behind a first stage of `together` units."""
    at_least = _position_failures(units, together, spares)
    exactly = np.maximum(-np.diff(at_least, axis=1, prepend=1), 0)
    if together == 1:
        exactly[:, 0] = reliability_of(units.hazard)
    for row in np.flatnonzero(units.required > 1):
        pooled = _pooled(np.append(exactly[row], at_least[row, -1]), units.required[row])
        exactly[row], at_least[row] = pooled[:-1], np.cumsum(pooled[::-1])[-2::-1]
    switchovers = np.arange(spares + 1)
    switched = units.switch[:, None] ** np.where(units.each[:, None], switchovers, switchovers > 0)
    works = np.cumsum(exactly * switched, axis=1)
    return hazard_of(works, np.cumsum(exactly * (1 - switched), axis=1) + at_least)


def _position_failures(units: Units, together: int, spares: int) -> Floats:
    """P(one running position needs at least j replacements), for j = 1..spares + 1 in columns."""
    at_least = np.empty((len(units), spares + 1))
    hazard = np.minimum(units.hazard, _SURELY_ENDED)
    at_least[:, 0] = _stages(hazard, hazard * (1 - units.load), np.array(together))[1]
    for row in np.flatnonzero(units.weibull):
        at_least[row, 1:] = weibull_after(together, float(units.age[row]), float(units.shape[row]), spares)
    erlang = units[~units.weibull]
    age, shape = np.minimum(erlang.age, _SURELY_ENDED), erlang.shape[:, None]
    if together == 1:
        at_least[~units.weibull, 1:] = special.gammainc(shape * np.arange(2, spares + 2), age[:, None])
    elif len(erlang):

        def first_ended(ages: Floats) -> Floats:
            ended = special.gammainc(shape, ages) ** together
            rows = erlang.load > 0
            ended[rows] = _stages(ages[rows], ages[rows] * (1 - erlang.load[rows, None]), np.array(together))[
                1
            ]
            return ended

        at_least[~units.weibull, 1:] = erlang_after(first_ended, age, erlang.shape, spares)
    return at_least


def _pooled(failures: Floats, positions: int) -> Floats:
    """The distribution of failures over several positions. The last entry gathers the tail."""
    pooled = failures
    for _ in range(positions - 1):
        full = np.convolve(pooled, failures)
        pooled = np.append(full[: len(failures) - 1], full[len(failures) - 1 :].sum())
    return pooled
