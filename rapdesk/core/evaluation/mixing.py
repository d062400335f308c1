"""Enumerating the mixes of types in one subsystem, within a bound on memory."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps, evenly, ragged_range
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.evaluation.unit_types import sum_over_types
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE

_PRUNE_FROM = 2000
_TRIED_PER_KEPT = 8
_MOST_PATTERNS = 150_000


class Room(NamedTuple):
    """What a mix may take up. One that uses as much of everything as a row of `ceilings` is not worth having."""

    limits: Floats
    units: int
    ceilings: Floats | None = None

    def holds(self, use: Floats) -> Bools:
        fits = np.asarray((use <= self.limits).all(axis=1))
        for ceiling in () if self.ceilings is None else self.ceilings:
            fits &= (use < ceiling).any(axis=1)
        return fits


def adds_up(subsystem: Subsystem) -> bool:
    """Whether any one running unit will do, so that each figure of a mix is a sum over its types."""
    return subsystem.demand is None and subsystem.required == 1


def enumerate_mixes(
    catalogue: Catalogue,
    number: int,
    strategy: int,
    kinds: Ints,
    room: Room,
    allowance: int,
    may_prune: bool,
) -> Steps[tuple[Ints, bool]]:
    """Counts of each type, one row a mix of two or more of `kinds`, and whether no useful mix is left out.

    A mix that needs more than `room` is dropped. With `may_prune`, so is one that another of the same
    size beats in reliability, in every resource and in upkeep. That is judged before all types have been
    added, which is sound only for running units of which any one will do: then each figure adds up over
    the types, and a type's own min and max do not depend on the others.
    """
    subsystem = catalogue.problem.subsystems[number]
    spares = strategy != ACTIVE or "active" in subsystem.strategies
    most = room.units if spares or subsystem.demand else min(room.units, subsystem.required)
    exact_pruning = may_prune and strategy == ACTIVE and adds_up(subsystem)
    drops_most = exact_pruning or room.ceilings is not None
    if math.comb(most + len(kinds), most) <= min(allowance, _PRUNE_FROM if drops_most else _MOST_PATTERNS):
        counts, whole = _every_mix(catalogue, number, kinds, room, most), True
    else:
        counts, whole = yield from _pruned_mixes(
            catalogue, number, kinds, room, most, allowance, exact_pruning
        )
    by_type = counts.T.copy()
    size = by_type.sum(axis=0, dtype=np.uint8)
    counts = counts.compress((size >= subsystem.fewest) & (by_type.max(axis=0) < size), axis=0)
    if subsystem.demand or subsystem.tolerance:
        enough, has_spare = spare_capacity(subsystem, counts)
        counts = counts.compress(enough & (spares | ~has_spare), axis=0)
    return counts, whole


@lru_cache(maxsize=16)
def _count_patterns(types: int, most: int) -> Ints:
    """Every way to take up to `most` units of these types."""
    patterns, size = np.zeros((1, types), dtype=np.uint8), np.zeros(1, dtype=np.intp)
    for place in range(types):
        source, added = ragged_range(most + 1 - size)
        patterns, size = patterns.take(source, axis=0), size[source] + added
        patterns[:, place] = added
    return patterns


def _every_mix(catalogue: Catalogue, number: int, kinds: Ints, room: Room, most: int) -> Ints:
    subsystem, patterns = catalogue.problem.subsystems[number], _count_patterns(len(kinds), most)
    places, uses = kinds - catalogue.starts[number], catalogue.use(kinds[:, None], np.arange(most + 1))
    fits = np.ones(len(patterns), dtype=bool)
    if not room.holds(uses.max(axis=1).sum(axis=0)[None])[0]:
        fits &= room.holds(sum_over_types(uses, patterns))
    for place, count in zip(places.tolist(), patterns.T, strict=True):
        if (part := subsystem.components[place]).min or part.max is not None:
            fits &= (part.min <= count) & (count <= part.most(most))
    counts = np.zeros((np.count_nonzero(fits), catalogue.sizes[number]), dtype=np.uint8)
    counts[:, places] = patterns.compress(fits, axis=0)
    return counts


def _pruned_mixes(
    catalogue: Catalogue,
    number: int,
    kinds: Ints,
    room: Room,
    most: int,
    allowance: int,
    exact_pruning: bool,
) -> Steps[tuple[Ints, bool]]:
    """Adds one type at a time, and drops the dominated partial mixes whenever they grow too many."""
    subsystem, merits = catalogue.problem.subsystems[number], catalogue.formulas.merits(number, most)
    counts = np.zeros((1, catalogue.sizes[number]), dtype=np.uint8)
    size = np.zeros(1, dtype=np.intp)
    # The merits, then the resources.
    sums = np.zeros((1, merits.shape[2] + len(room.limits)))
    whole, amounts = True, np.arange(most + 1)
    for done, kind in enumerate(kinds):
        place = kind - catalogue.starts[number]
        part = subsystem.components[place]
        ways = most + 1 - size
        if part.min or part.max is not None:
            ways = np.maximum(np.minimum(ways, part.most(most) + 1) - part.min, 0)
        # Under a ceiling most ways will not fit, so more may be tried.
        tried = allowance if room.ceilings is None else _TRIED_PER_KEPT * allowance
        if ways.sum() > (min(allowance, _PRUNE_FROM) if exact_pruning else tried) or len(ways) > allowance:
            kept = nondominated(sums.T, size)
            whole &= exact_pruning
            grown = int(ways[kept].sum())
            if grown > allowance:
                by_size = kept[np.lexsort((sums[kept, 0], size[kept]))]
                kept, whole = by_size[evenly(len(kept), max(2, len(kept) * allowance // grown))], False
            counts, size, sums, ways = counts[kept], size[kept], sums[kept], ways[kept]
        source, added = ragged_range(ways)
        added += part.min
        sums = sums[source] + np.concatenate([merits[place], catalogue.use(kind, amounts)], axis=1)[added]
        fits = room.holds(sums[:, merits.shape[2] :]).nonzero()[0]
        counts, size, sums = counts[source[fits]], size[source[fits]] + added[fits], sums[fits]
        counts[:, place] = added[fits]
        if len(counts) > _PRUNE_FROM or done % 8 == 7:
            yield None
    return counts, whole


def spare_capacity(subsystem: Subsystem, counts: Ints) -> tuple[Bools, Bools]:
    """Whether each mix meets the full demand without its `tolerance` largest units, and without its smallest."""
    if subsystem.demand is None:
        surplus = counts.sum(axis=1, dtype=np.intp) - subsystem.required
        return surplus >= subsystem.tolerance, surplus > 0
    sizes = np.array([subsystem.size(part) for part in subsystem.components])
    surplus = counts @ sizes - subsystem.need()
    tolerated, smallest = np.zeros((2, len(counts)), dtype=np.int64)
    to_lose = np.full(len(counts), subsystem.tolerance)
    for place in np.argsort(-sizes):
        smallest[counts[:, place] > 0] = sizes[place]
        if subsystem.tolerance:
            lost = np.minimum(counts[:, place], to_lose)
            tolerated += lost * sizes[place]
            to_lose -= lost
    return surplus >= tolerated, surplus >= smallest
