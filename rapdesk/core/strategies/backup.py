"""One unit runs, and cold spares of unlike types take over in the order in which the types are listed."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Floats, Ints, batches, equal_rows, ragged_range
from rapdesk.core.lives.sums import unlike_lives_score
from rapdesk.core.lives.young_sums import sequences_ended
from rapdesk.core.log_loss import SURELY_ENDED, log_loss_of, reliability_of, unreliability_of
from rapdesk.core.markov import Chain, Event, absorbed
from rapdesk.core.strategies.standby import switched_log_loss
from rapdesk.core.strategies.strategy import Conditions, Strategy
from rapdesk.core.strategies.units import MEMORYLESS, Units

Sound = tuple[int, ...]  # how many units of each type have not failed


class Backup(Strategy):
    name = "backup"
    title = "backup"
    summary = "One unit runs; spares of other types wait cold and take over in the order listed"
    formula = (
        "One unit runs, and the rest wait cold and take over in the order listed. R = Σ P(j) s(j), "
        "where P(j) is the chance that the unit after the jth switchover is running at t."
    )
    version = 2
    spares = "cold"
    in_order = True

    def refusal(self, conditions: Conditions) -> str | None:
        if conditions.demand:
            return "strategies: backup is not defined with a demand. Remove one of the two."
        if conditions.required > 1:
            return "strategies: backup is defined only for required = 1. Change one of the two."
        if conditions.load_dependence:
            return "strategies: backup is not defined with load_dependence. Turn one of the two off."
        if conditions.tunable:
            return f"strategies: backup is not defined for the tunable {conditions.tunable}. Turn it off."
        if conditions.common_cause and conditions.ageing:
            return (
                f"backup with a common_cause needs exponential lives, but {conditions.ageing}. "
                "Remove one of the two or change the life."
            )
        return None

    def ordered_log_loss(self, units: Units, counts: Ints, moments: Floats) -> Floats:
        log_loss = np.empty((len(counts), len(moments)))
        ageing = counts[:, units.family != MEMORYLESS].any(axis=1)
        if ageing.any():
            log_loss[ageing] = _any_lives(units, counts[ageing], moments)
        rows = np.flatnonzero(~ageing)
        for full, alike, kinds in line_ups(counts[rows]):
            ages = (units.later(moments[:, None]).age[:, kinds]).reshape(-1, len(full))
            log_loss[rows[alike]] = _exponential_lives(units, full, ages).reshape(len(moments), -1).T
        return log_loss


def line_ups(counts: Ints) -> Iterator[tuple[Sound, Ints, Ints]]:
    """Mixes that share a chain: its units of each type in order, the rows, and each row's types."""
    kinds = np.argsort(counts == 0, axis=1, kind="stable")
    for packed, rows in equal_rows(np.take_along_axis(counts, kinds, axis=1)):
        full = tuple(count for count in packed if count)
        yield full, rows, kinds[rows, : len(full)]


def with_sound(sound: Sound, kind: int, count: int) -> Sound:
    return (*sound[:kind], count, *sound[kind + 1 :])


class _Mission(NamedTuple):
    """Its methods are factors of the events' rates, with the mission as the unit of time."""

    ages: Floats  # [case, type]
    shock: float
    switch: float

    def fails(self, kind: int, by_shock: bool) -> Floats:
        return self.ages[:, kind] * (self.shock if by_shock else 1 - self.shock)

    def switched(self, works: bool) -> float:
        return self.switch if works else 1 - self.switch


@lru_cache(maxsize=512)
def _descent(full: Sound, shocks: bool) -> Chain[Sound]:
    """From all units sound down to none. A switchover that fails is as bad as having none."""
    none_sound = (0,) * len(full)

    def events(sound: Sound) -> Iterator[Event[Sound]]:
        present = [kind for kind, count in enumerate(sound) if count]
        for kind in present[:1]:
            for by_shock in (False, True) if shocks else (False,):
                fails = (_Mission.fails, kind, by_shock)
                left = with_sound(sound, kind, 0 if by_shock else sound[kind] - 1)
                yield left, (fails, (_Mission.switched, True))
                yield none_sound, (fails, (_Mission.switched, False))
        for kind in present[1:] if shocks else ():
            yield with_sound(sound, kind, 0), ((_Mission.fails, kind, True),)

    return Chain(full, events, lambda sound: -sum(sound))


def _exponential_lives(units: Units, full: Sound, ages: Floats) -> Floats:
    """`ages` has one row a case and one column a type."""
    shock, switch, each = units.shock[0], units.switch[0], units.each[0]
    ages = np.minimum(ages, SURELY_ENDED)
    chain = _descent(full, bool(shock))
    works, fails = np.empty((2, len(ages)))
    for batch in batches(len(ages), chain.most_at_once):
        rates = chain.rates(_Mission(ages[batch], shock, switch if each else 1), len(ages[batch]))
        works[batch], fails[batch] = absorbed(chain.matrices(rates), longest=sum(full))
    # A switch that is tried once either serves every spare or leaves the first unit alone.
    serves = 1 if each else switch
    return log_loss_of(
        serves * works + (1 - serves) * reliability_of(ages[:, 0]),
        serves * fails + (1 - serves) * unreliability_of(ages[:, 0]),
    )


def _any_lives(units: Units, counts: Ints, moments: Floats) -> Floats:
    """[mix, moment]"""
    sizes = counts.sum(axis=1, dtype=np.intp)
    # Each mix's units in order of duty.
    lines = np.full((len(counts), sizes.max()), -1)
    lines[ragged_range(sizes)] = np.repeat(np.tile(np.arange(len(units)), len(counts)), counts.ravel())
    ended = np.full((len(counts), len(moments), sizes.max()), np.nan)
    if len(moments) == 1:
        models = [life.distribution() for life in units.lives()]
        lives = list(zip(models, units.shape.tolist(), units.later(moments).age.tolist(), strict=True))
        ended[:, 0] = sequences_ended(lives, lines)
    for row in np.flatnonzero(np.isnan(ended).any(axis=(1, 2))):
        ended[row] = 0
        ended[row, :, : sizes[row]] = _line_ended(units[lines[row, : sizes[row]]], moments)
    ended = ended.reshape(-1, sizes.max())
    exactly = np.maximum(-np.diff(ended, axis=1, prepend=1), 0)
    by_spares = switched_log_loss(units[:1], exactly, ended).reshape(len(counts), len(moments), -1)
    return by_spares[np.arange(len(counts)), :, sizes - 1]


def _line_ended(line: Units, moments: Floats) -> Floats:
    """The chance that the first j units have failed, as [moment, j - 1]. `line` has one entry a unit."""
    ended = np.zeros((len(moments), len(line)))
    ended[:, 0] = unreliability_of(line[np.zeros(len(moments), dtype=np.intp)].later(moments).log_loss)
    mortal = int(np.argmin(np.append(line.age, 0) > 0))
    if mortal > 1:
        # Paces relative to the first unit's, so that one curve serves every mission time.
        log_ages = np.log(line.age[:mortal])
        paces = np.round(log_ages - log_ages[0], 12).tolist()
        models = [life.distribution() for life in line.lives()]
        terms = tuple(zip(models, line.shape.tolist(), paces, strict=False))
        log_times = log_ages[0] + np.log(moments[moments > 0])
        for lives in range(2, mortal + 1):
            ended[moments > 0, lives - 1] = special.ndtr(unlike_lives_score(terms[:lives], log_times))
    return ended
