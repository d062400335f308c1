"""Building the table of every subsystem's options, within a bound on memory."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, evenly, stacked
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.mixing import enumerate_mixes
from rapdesk.core.evaluation.options import (
    Options,
    mixed_options,
    options_of,
    ordered_options,
    single_type_options,
)
from rapdesk.core.limits import LIMIT_TOLERANCE, MAX_CHOSEN_UNITS
from rapdesk.core.model.design import Choice, simplest_choice
from rapdesk.core.model.effort import capacity_levels
from rapdesk.core.model.problem import Problem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, STRATEGIES
from rapdesk.core.strategies.backup import line_ups

USUAL_ROWS = 300_000
_ROWS_AT_ONCE = 30_000
_FEWEST_MIXES = 100
_ORDERED_EFFORT = 50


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
        if kinds_of_mix := each.mixes + len(each.ordered_strategies):
            total += kinds_of_mix * math.comb(each.max + types, types)
    return total


def tabulate(
    catalogue: Catalogue, locks: Mapping[str, Choice], rows: int = USUAL_ROWS, may_prune: bool = True
) -> Steps[Table]:
    """About `rows` options at most; a larger problem gets a spread of them.

    `may_prune` says that more reliability, less of a resource and less upkeep are never worse.
    """
    subsystems = catalogue.problem.subsystems
    free = [number for number, each in enumerate(subsystems) if each.name not in locks]
    groups = [(n, *group) for n in free for group in _alike_types(catalogue, n)]
    crowded = sum(_pattern_size(allowed) * len(kinds) for _, kinds, allowed in groups) > rows
    blocks, leading = [], {}
    for n, kinds, allowed in groups:
        pattern = _pattern(allowed)
        if crowded:
            kinds, pattern = _thinned(catalogue, kinds, pattern, rows // len(groups))
            if not subsystems[n].restricts_types:
                leading[n] = kinds
            yield None
        blocks.append((n, kinds, pattern))
    tables = [options_of(catalogue, locks.values())] if locks else []
    if blocks:
        listed = _single_type_rows(blocks)
        for batch in batches(len(listed), _ROWS_AT_ONCE // _effort_of(catalogue, listed)):
            tables.append(single_type_options(catalogue, listed[batch]))
            yield None
    mixing = [(n, ACTIVE) for n in free if subsystems[n].mixes]
    mixing += [(n, each.number) for n in free for each in subsystems[n].ordered_strategies]
    whole, room = not crowded, resource_limits(catalogue.problem)
    ordered: dict[int, dict[int, Ints]] = {}
    for n, strategy in mixing:
        # A mix costs time with every type and with the width of its distribution of working units.
        width = capacity_levels(subsystems[n]) if strategy == ACTIVE else _ORDERED_EFFORT
        allowance = rows // len(mixing) * 16 // max(16, int(catalogue.sizes[n]), min(width, MAX_CHOSEN_UNITS))
        if allowance < _FEWEST_MIXES:
            whole = False
            continue
        kinds = leading.get(n, catalogue.kinds(n))
        counts, all_mixes = yield from enumerate_mixes(
            catalogue, n, strategy, kinds, room, allowance, may_prune
        )
        whole &= all_mixes
        if strategy != ACTIVE:
            ordered.setdefault(strategy, {})[n] = counts
            continue
        for batch in batches(len(counts), _ROWS_AT_ONCE // width):
            tables.append(mixed_options(catalogue, n, counts[batch]))
            yield None
    for strategy, mixes in ordered.items():
        tables += yield from _ordered_tables(catalogue, strategy, mixes)
    if not mixing and not locks:
        return Table(Options.joined(tables), whole)
    # Solvers count on an option for every subsystem, even if all of its mixes break a limit.
    served = np.bincount(
        np.concatenate([np.empty(0, np.intp), *(table.subsystem for table in tables)]),
        minlength=len(subsystems),
    )
    if bare := [each for n, each in enumerate(subsystems) if not served[n]]:
        tables.append(options_of(catalogue, (simplest_choice(catalogue.problem, each) for each in bare)))
    options = Options.joined(tables)
    return Table(options[np.argsort(options.subsystem, kind="stable")], whole)


def _ordered_tables(catalogue: Catalogue, strategy: int, mixes: dict[int, Ints]) -> Steps[list[Options]]:
    """The mixes of all subsystems together, since those with equal counts share the form of their chain."""
    subsystem, counts = (
        np.repeat(list(mixes), [len(each) for each in mixes.values()]),
        stacked(list(mixes.values())),
    )
    slow = 100 if any(catalogue.units.ageing()) else 1
    tables = []
    for full, alike, _ in line_ups(counts):
        for batch in batches(len(alike), _ROWS_AT_ONCE // (slow * math.prod(count + 1 for count in full))):
            tables.append(ordered_options(catalogue, strategy, subsystem[alike[batch]], counts[alike[batch]]))
            yield None
    return tables


def _alike_types(catalogue: Catalogue, number: int) -> list[tuple[Ints, tuple[range, ...]]]:
    """Types that may serve alone at the same counts, and those counts for each strategy."""
    subsystem, kinds = catalogue.problem.subsystems[number], catalogue.kinds(number)
    if subsystem.restricts_types:
        allowed = map(subsystem.counts_alone, subsystem.components)
        return [(kinds[at : at + 1], counts) for at, counts in enumerate(allowed) if any(counts)]
    counts = subsystem.counts_alone()
    return [(kinds, counts)] if any(counts) else []


def _effort_of(catalogue: Catalogue, listed: Ints) -> int:
    """Roughly how many plain options take as long as one of these, so that batches stay short."""
    if catalogue.repairs:
        return max(1, int(listed[:, 3].max()) ** 2 * int(catalogue.needed[listed[:, 1]].max()) // 8)
    # Ageing spares, and spares behind several running units, need quadrature.
    return 100 if listed[:, 4].any() or any(life.slow_sums for life, _ in catalogue.units.ageing()) else 1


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


def _single_type_rows(blocks: list[tuple[int, Ints, Ints]]) -> Ints:
    """From each subsystem's number, some of its kinds, and the pattern open to those."""
    listed = []
    for number, kinds, pattern in blocks:
        rows = np.empty((len(kinds), len(pattern), 5), dtype=np.intp)
        rows[..., 0], rows[..., 1], rows[..., 2:] = number, kinds[:, None], pattern
        listed.append(rows.reshape(-1, 5))
    return np.concatenate(listed)


def _thinned(catalogue: Catalogue, kinds: Ints, pattern: Ints, allowance: int) -> tuple[Ints, Ints]:
    """The types that lead in reliability or in some resource, and counts that favour the small ones."""
    most_kinds = max(2, allowance // len(pattern), int(allowance**0.5))
    if len(kinds) > most_kinds:
        keys = np.column_stack([catalogue.units[kinds].log_loss, catalogue.per_unit[kinds]])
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
