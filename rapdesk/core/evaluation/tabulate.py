"""Building the table of every subsystem's options, within a bound on memory."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, evenly, ragged_range, starts_of
from rapdesk.core.evaluation.builds import Builds
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import Options, evaluated, options_of
from rapdesk.core.evaluation.pending import Pending
from rapdesk.core.evaluation.tabulate_mixes import ROWS_AT_ONCE, MixTabulator
from rapdesk.core.limits import LIMIT_TOLERANCE
from rapdesk.core.model.decisions import STOCK, Scope, values_of_each
from rapdesk.core.model.design import Choice, left_out, simplest_choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.strategies import BY_NUMBER, STRATEGIES

# For each strategy, the counts at which a type may serve alone.
_Counts: TypeAlias = tuple[Sequence[int], ...]

USUAL_ROWS = 300_000


@dataclass(frozen=True)
class Table:
    """Options in order of subsystem. Only a `whole` table can support a proof.

    A table that lacks nothing but backups with known bounds has those as `pending`.
    """

    options: Options
    whole: bool
    pending: Pending | None = None


def resource_limits(problem: Problem) -> Floats:
    """The largest total that still counts as within its limit, for each column of an option table's `use`."""
    limits = [np.inf if limit is None else limit for limit in problem.summed_limits.values()]
    return np.array(limits, dtype=float) * (1 + LIMIT_TOLERANCE)


def estimated_rows(problem: Problem) -> int:
    """How many options there are before limits and dominance remove any."""
    total = 0
    for each in problem.subsystems:
        types = len(each.components)
        choosing = sum(STRATEGIES[name].chooses_running for name in each.strategies)
        decided = (len(each.votes) or 1) * (len(each.test_intervals) or 1) * (each.max_stock + 1)
        total += types * each.max * (len(each.strategies) + each.max // 2 * choosing) * decided
        if kinds_of_mix := each.mixes + len(each.ordered_strategies):
            total += kinds_of_mix * math.comb(each.max + types, types)
    return total


def tabulate(
    catalogue: Catalogue,
    locks: Mapping[str, Choice],
    rows: int = USUAL_ROWS,
    may_prune: bool = True,
    effort: int | None = None,
) -> Steps[Table]:
    """About `rows` options at most; a larger problem gets a spread of them.

    `may_prune` says that more reliability, less of a resource and less upkeep are never worse, and that the table
    will serve only the problem's own goals and figures. Then a subsystem with many mixes gets only those that nothing
    beats, and `effort` limits the work on its backups, in states of their chains. With 0 it gets only small mixes.
    """
    subsystems = catalogue.problem.subsystems
    free = [number for number, each in enumerate(subsystems) if each.name not in locks]
    fixed = [*locks.values(), *(left_out(subsystems[n]) for n in free if subsystems[n].optional)]
    tables = [options_of(catalogue, fixed)] if fixed else []
    groups = [group for n in free for group in _alike_types(catalogue, n)]
    crowded = sum(_pattern_size(each.counts, each.scope) * len(each.kinds) for each in groups) > rows
    blocks, leading = [], {}
    for n, kinds, counts, scope in groups:
        pattern = _pattern(counts, scope)
        if crowded:
            kinds, pattern = _thinned(catalogue, kinds, pattern, rows // len(groups))
            if len(kinds) > 1:
                leading[n] = kinds
            yield None
        blocks.append((n, kinds, pattern))
    if blocks:
        tables += yield from _single_type_tables(catalogue, _single_type_builds(blocks))
    mixing = MixTabulator(catalogue, resource_limits(catalogue.problem), leading, may_prune)
    tables += yield from mixing.tables(free, rows, tables, only_small=effort == 0)
    # Solvers count on an option for every subsystem, even if all of its mixes break a limit.
    served = np.zeros(len(subsystems), dtype=bool)
    for table in tables:
        served[table.subsystem] = True
    if bare := [simplest_choice(catalogue.problem, subsystems[n]) for n in np.flatnonzero(~served)]:
        tables.append(options_of(catalogue, bare))
    options = Options.joined(tables)
    pending, is_listed = None, mixing.whole and not crowded
    if mixing.bounds:
        pending = Pending(catalogue, options, Options.joined(mixing.bounds))
        yield from pending.work_off(rows if effort is None else effort)
        options = pending.options
    if len(tables) > 1 or not blocks or pending is not None:
        options = options[np.argsort(options.subsystem, kind="stable")]
    return Table(options, is_listed and not pending, pending if is_listed and pending else None)


class _AlikeTypes(NamedTuple):
    """Types of one subsystem that may serve alone in the same ways."""

    subsystem: int
    kinds: Ints
    counts: _Counts
    scope: Scope


def _alike_types(catalogue: Catalogue, number: int) -> list[_AlikeTypes]:
    problem, kinds = catalogue.problem, catalogue.kinds(number)
    subsystem = problem.subsystems[number]
    scope = Scope.of(problem, subsystem, subsystem.components)
    if scope == Scope() and not subsystem.restricts_types:
        groups = [_AlikeTypes(number, kinds, subsystem.counts_alone(), scope)]
    else:
        groups = [
            _AlikeTypes(
                number, kinds[at : at + 1], subsystem.counts_alone(part), Scope.of(problem, subsystem, [part])
            )
            for at, part in enumerate(subsystem.components)
        ]
    return [group for group in groups if any(group.counts)]


@lru_cache(maxsize=256)
def _pattern_size(counts: _Counts, scope: Scope) -> int:
    return sum(
        math.prod(map(len, values_of_each(scope, BY_NUMBER[strategy], count)))
        for strategy, allowed in enumerate(counts)
        for count in allowed
    )


@lru_cache(maxsize=256)
def _pattern(counts: _Counts, scope: Scope) -> Builds:
    """The builds open to one type, with its subsystem and kind still to be filled in."""
    listed = [
        (strategy, count, decided)
        for strategy, allowed in enumerate(counts)
        for count in allowed
        for decided in itertools.product(*values_of_each(scope, BY_NUMBER[strategy], count))
    ]
    strategy, count, decisions = map(np.array, zip(*listed, strict=True))
    unset = np.zeros(len(listed), dtype=np.intp)
    no_mix = np.zeros((len(listed), 0), dtype=np.uint8)
    return Builds(
        subsystem=unset,
        kind=unset,
        strategy=strategy,
        count=count,
        mix=no_mix,
        decisions=decisions.astype(float),
    )


def _single_type_builds(blocks: list[tuple[int, Ints, Builds]]) -> Builds:
    """From each subsystem's number, some of its kinds, and the pattern open to those."""
    numbers, kinds, patterns = zip(*blocks, strict=True)
    distinct = {id(pattern): pattern for pattern in patterns}
    first_rows = dict(zip(distinct, starts_of(np.array(list(map(len, distinct.values())))), strict=True))
    block = np.repeat(np.arange(len(blocks)), list(map(len, kinds)))
    of_kind, place = ragged_range(np.array(list(map(len, patterns)))[block])
    block = block[of_kind]
    first_row = np.array([first_rows[id(pattern)] for pattern in patterns])
    builds = Builds.joined(list(distinct.values()))[first_row[block] + place]
    return replace(builds, subsystem=np.array(numbers)[block], kind=np.concatenate(kinds)[of_kind])


def _single_type_tables(catalogue: Catalogue, builds: Builds) -> Steps[list[Options]]:
    effort, order = _effort_of(catalogue, builds), np.arange(len(builds))
    if effort.sum() > ROWS_AT_ONCE and catalogue.problem.repairable:
        # Builds whose chains have one form are solved together, so they should fall in one batch.
        order = np.lexsort((builds.strategy, builds.decided(STOCK, -1), builds.count))
    batch = starts_of(effort[order]) // ROWS_AT_ONCE
    tables = []
    for rows in np.split(order, np.flatnonzero(np.diff(batch)) + 1):
        tables.append(evaluated(catalogue, builds[rows]))
        yield None
    return tables if len(tables) == 1 else [Options.joined(tables)[np.argsort(order)]]


def _effort_of(catalogue: Catalogue, builds: Builds) -> Ints:
    """Roughly how many plain options take as long as each of these, so that batches stay short."""
    if catalogue.problem.repairable:
        orders = builds.decided(STOCK, -1) + 1
        states = builds.count * np.where(orders, orders + builds.count // 2, 1)
        return np.maximum(1, states**2 * catalogue.needed.max(axis=1)[builds.kind] // 8)
    # Ageing spares, and spares behind several running units, need quadrature.
    is_slow = builds.running.any() or any(life.slow_sums for life, _ in catalogue.units.ageing())
    return np.full(len(builds), 100 if is_slow else 1)


def _thinned(catalogue: Catalogue, kinds: Ints, pattern: Builds, allowance: int) -> tuple[Ints, Builds]:
    """The types that lead in reliability or in some resource, and counts that favour the small ones."""
    most_kinds = max(2, allowance // len(pattern), int(allowance**0.5))
    if len(kinds) > most_kinds:
        keys = np.column_stack([catalogue.units[kinds].log_loss, catalogue.per_unit[kinds]])
        ranks = keys.argsort(axis=0).argsort(axis=0)
        standing = np.minimum(ranks.min(axis=1), ranks.sum(axis=1).argsort().argsort())
        kinds = np.sort(kinds[np.argsort(standing, kind="stable")[:most_kinds]])
    most_rows = max(2, allowance // len(kinds))
    if len(pattern) > most_rows:
        by_count, small = np.argsort(pattern.count, kind="stable"), most_rows // 2
        spread = small + evenly(len(pattern) - small, most_rows - small)
        pattern = pattern[by_count[np.append(np.arange(small), spread)]]
    return kinds, pattern
