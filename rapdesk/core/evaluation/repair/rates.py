"""What the chains of repaired units are made from, and what they give."""

import math
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.markov import Chain

_MOST_BYTES_REMEMBERED = 300_000


class Rates(NamedTuple):
    """One entry a chain, or [type, chain] where a chain has several types. Its methods are factors of events' rates."""

    failure: Floats  # of one running unit, seen at once
    alone: Floats  # 1 - β
    together: Floats  # β, or 0 where shocks are left out
    repair: Floats
    crews: Floats
    load_dependence: Floats
    dormancy: Floats
    switch: Floats
    by_hand: Floats  # 1 / manual_time
    no_start: Floats  # the chance that a spare fails to start, for any cause
    standby: Floats
    delivery: Floats  # 1 / lead_time
    spare_share: Floats
    undetected: Floats
    coverage: Floats
    interval: Floats
    intervals_in_cycle: Floats

    def taken(self, chains: Ints | slice | int) -> "Rates":
        return Rates(*np.asarray(self)[..., chains])

    def running_fails(self, running: int) -> Floats:
        return self.failure * self.alone * (running - self.load_dependence * (running - 1))

    def waiting_fails(self, waiting: int | Ints) -> Floats:
        return (self.failure * self.alone * self.dormancy + self.standby) * waiting

    def shock(self) -> Floats:
        return self.failure * self.together

    def switch_works(self) -> Floats:
        return self.switch

    def switch_fails(self) -> Floats:
        return 1 - self.switch

    def brought_in(self, spares: int) -> Floats:
        return self.by_hand * spares

    def starts_after(self, failed: int) -> Floats:
        """The chance that this many spares fail to start, and the next starts."""
        all_fail = self.together * self.no_start
        return (1 - all_fail) * self.fails_alone() ** failed * (1 - self.fails_alone())

    def none_starts(self, waiting: int) -> Floats:
        all_fail = self.together * self.no_start
        return all_fail + (1 - all_fail) * self.fails_alone() ** waiting

    def need_parts(self, parts: int, failed: int) -> Floats:
        return math.comb(failed, parts) * self.spare_share**parts * (1 - self.spare_share) ** (failed - parts)

    def part_arrives(self, ordered: int) -> Floats:
        return self.delivery * ordered

    def repair_ends(self, in_repair: int | Ints) -> Floats:
        return np.minimum(in_repair, self.crews) * self.repair

    def fails_alone(self) -> Floats:
        return self.no_start * self.alone / np.maximum(1 - (1 - self.alone) * self.no_start, 1e-300)


class Solved(NamedTuple):
    """Long-run figures by the number of units that serve, which is a state's *level*."""

    chances: Floats  # [level, chain]
    rises: Floats  # [level, chain]: how often the next level is reached from it, and so how often it is lost
    repairs: Floats  # [type, chain], per unit of time


class RepairModel(Protocol):
    chain: Chain[Any]
    level: Ints  # of each state
    in_repair: Ints  # [state, type]

    def chances(self, rates: Rates, moves: Floats) -> Floats:
        """The long-run chance of each [state, chain]."""


def solved(model_of: Callable[[Any], RepairModel], form: Hashable, rates: Rates | Floats) -> Solved:
    """Small tables are remembered, so that a change of a limit or a cost solves no chain again."""
    table = np.asarray(rates)
    if table.nbytes > _MOST_BYTES_REMEMBERED:
        return _solve(model_of(form), table)
    return remembered(model_of, form, table.shape, table.tobytes())


@lru_cache(maxsize=192)
def remembered(
    model_of: Callable[[Any], RepairModel], form: Hashable, shape: tuple[int, ...], table: bytes
) -> Solved:
    return _solve(model_of(form), np.frombuffer(table).reshape(shape))


def _solve(model: RepairModel, table: Floats) -> Solved:
    chain, chains = model.chain, table.shape[-1]
    at_level = np.arange(model.level.max() + 1)[:, None] == model.level
    rising = np.flatnonzero(model.level[chain.target] > model.level[chain.source])
    risen_from = chain.source[rising]
    by_level, by_type = (len(at_level), chains), (model.in_repair.shape[1], chains)
    result = Solved(np.empty(by_level), np.empty(by_level), np.empty(by_type))
    for batch in batches(chains, chain.most_at_once):
        rates = Rates(*table[..., batch])
        moves = chain.rates(rates, batch.stop - batch.start)
        chances = model.chances(rates, moves)
        result.chances[:, batch] = at_level @ chances
        result.rises[:, batch] = at_level[:, risen_from] @ (chances[risen_from] * moves[rising])
        result.repairs[:, batch] = (chances[:, None] * rates.repair_ends(model.in_repair[..., None])).sum(
            axis=0
        )
    return result
