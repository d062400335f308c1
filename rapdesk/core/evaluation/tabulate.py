"""Building the table of every subsystem's options, within a bound on memory."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, evenly
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.mixing import enumerate_mixes
from rapdesk.core.evaluation.options import Options, mixed_options, options_of, single_type_options
from rapdesk.core.limits import LIMIT_TOLERANCE
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.strategies import BY_NUMBER, STRATEGIES

USUAL_ROWS = 300_000
_ROWS_AT_ONCE = 30_000
_FEWEST_MIXES = 100


@dataclass(frozen=True)
class Table:
    """Options in order of subsystem. Only a `whole` table can support a proof."""

    options: Options
    whole: bool


def resource_limits(problem: Problem) -> Floats:
    """The largest total of each resource that still counts as within its limit."""
    limits = [np.inf if each.limit is None else each.limit for each in problem.resources]
    return np.array(limits, dtype=float) * (1 + LIMIT_TOLERANCE)


def estimated_rows(problem: Problem) -> int:
    """How many options there are before limits and dominance remove any."""
    total = 0
    for each in problem.subsystems:
        types = len(each.components)
        choosing = sum(STRATEGIES[name].chooses_running for name in each.strategies)
        total += types * each.max * (len(each.strategies) + each.max // 2 * choosing)
        total += math.comb(each.max + types, types) if each.mixes else 0
    return total


def tabulate(
    catalogue: Catalogue, locks: Mapping[str, Choice], rows: int = USUAL_ROWS, may_prune: bool = True
) -> Steps[Table]:
    """About `rows` options at most; a larger problem gets a spread of them.

    `may_prune` says that less of a resource and more reliability are never worse.
    """
    subsystems = catalogue.problem.subsystems
    free = [number for number, each in enumerate(subsystems) if each.name not in locks]
    allowed = {n: tuple(map(subsystems[n].counts, STRATEGIES)) for n in free}
    crowded = sum(_pattern_size(allowed[n]) * int(catalogue.sizes[n]) for n in free) > rows
    kinds, patterns = {}, {}
    for n in free:
        kinds[n], patterns[n] = catalogue.kinds(n), _pattern(allowed[n])
        if crowded:
            kinds[n], patterns[n] = _thinned(catalogue, kinds[n], patterns[n], rows // len(free))
            yield None
    tables = [options_of(catalogue, locks.values())] if locks else []
    if free:
        listed = _single_type_rows(free, kinds, patterns)
        # Ageing spares, and spares behind several running units, need quadrature.
        slow = any(life.slow_sums for life, _ in catalogue.units.ageing()) or listed[:, 4].any()
        for batch in batches(len(listed), _ROWS_AT_ONCE // (100 if slow else 1)):
            tables.append(single_type_options(catalogue, listed[batch]))
            yield None
    mixing = [n for n in free if subsystems[n].mixes]
    whole = not crowded
    for n in mixing:
        # A mix costs time with every type and with the width of its distribution of working units.
        allowance = rows // len(mixing) * 16 // max(16, int(catalogue.sizes[n]), subsystems[n].required)
        if allowance < _FEWEST_MIXES:
            whole = False
            continue
        counts, all_mixes = yield from enumerate_mixes(
            catalogue, n, kinds[n], resource_limits(catalogue.problem), allowance, may_prune
        )
        whole &= all_mixes
        for batch in batches(len(counts), _ROWS_AT_ONCE // subsystems[n].required):
            tables.append(mixed_options(catalogue, n, counts[batch]))
            yield None
    options = Options.joined(tables)
    return Table(options[np.argsort(options.subsystem, kind="stable")] if locks or mixing else options, whole)


@lru_cache(maxsize=64)
def _pattern_size(counts: tuple[range, ...]) -> int:
    return sum(
        len(BY_NUMBER[strategy].running_choices(count))
        for strategy, allowed in enumerate(counts)
        for count in allowed
    )


@lru_cache(maxsize=64)
def _pattern(counts: tuple[range, ...]) -> Ints:
    """Rows of (strategy, count, running) open to one type, given the counts allowed for each strategy."""
    return np.array(
        [
            (strategy, count, running)
            for strategy, allowed in enumerate(counts)
            for count in allowed
            for running in BY_NUMBER[strategy].running_choices(count)
        ],
        dtype=np.intp,
    )


def _single_type_rows(free: list[int], kinds: dict[int, Ints], patterns: dict[int, Ints]) -> Ints:
    blocks = []
    for number in free:
        block = np.empty((len(kinds[number]), len(patterns[number]), 5), dtype=np.intp)
        block[..., 0], block[..., 1], block[..., 2:] = number, kinds[number][:, None], patterns[number]
        blocks.append(block.reshape(-1, 5))
    return np.concatenate(blocks)


def _thinned(catalogue: Catalogue, kinds: Ints, pattern: Ints, allowance: int) -> tuple[Ints, Ints]:
    """The types that lead in reliability or in some resource, and counts that favour the small ones."""
    most_kinds = max(2, allowance // len(pattern), int(allowance**0.5))
    if len(kinds) > most_kinds:
        keys = np.column_stack([catalogue.units[kinds].hazard, catalogue.per_unit[kinds]])
        ranks = keys.argsort(axis=0).argsort(axis=0)
        standing = np.minimum(ranks.min(axis=1), ranks.sum(axis=1).argsort().argsort())
        kinds = np.sort(kinds[np.argsort(standing, kind="stable")[:most_kinds]])
    most_rows = max(2, allowance // len(kinds))
    if len(pattern) > most_rows:
        by_count = pattern[np.argsort(pattern[:, 1], kind="stable")]
        small = most_rows // 2
        pattern = np.vstack(
            [by_count[:small], by_count[small:][evenly(len(pattern) - small, most_rows - small)]]
        )
    return kinds, pattern
