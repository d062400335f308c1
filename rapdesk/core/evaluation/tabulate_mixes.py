"""The options of several types: running together, or taking over in order."""

import itertools
import math
from dataclasses import replace

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, equal_rows
from rapdesk.core.evaluation.builds import Builds, mixes
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.evaluation.mixing import Room, adds_up, enumerate_mixes, spare_capacity
from rapdesk.core.evaluation.options import Options, evaluated, optimistic
from rapdesk.core.evaluation.pending import evaluated_backups, keys_of, unbeaten, undominated
from rapdesk.core.limits import LIMIT_TOLERANCE, MAX_CHOSEN_UNITS
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.decisions import Scope, values_of_each
from rapdesk.core.model.effort import capacity_levels
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, NONE

ROWS_AT_ONCE = 30_000
_FEWEST_MIXES = 80
_ORDERED_EFFORT = 50
# With more mixes than this, the small ones are evaluated first, in the hope that they rule the others out.
_MANY_MIXES, _SMALL_MIX = 300, 3
# Most of those others are dropped at once, so this many times a subsystem's share of the rows may be listed.
_LISTED_PER_ROW = 10
_LONG_EFFORT = 50_000


def mixes_take_long(problem: Problem) -> bool:
    """Whether someone may be kept waiting while the mixes are tabulated."""
    effort = 0
    for each in problem.subsystems:
        if each.combines_types:
            running = capacity_levels(each) if each.mixes else 0
            effort += _ways(each) * (running + _ORDERED_EFFORT * len(each.ordered_strategies))
    return effort > _LONG_EFFORT


def _ways(subsystem: Subsystem) -> int:
    return math.comb(subsystem.max + len(subsystem.components), subsystem.max)


class MixTabulator:
    """`leading` narrows some subsystems' types.

    Afterwards, `bounds` has the backups that were not evaluated but may be useful, and `whole` says whether no other
    useful mix was left out.
    """

    def __init__(
        self, catalogue: Catalogue, limits: Floats, leading: dict[int, Ints], may_prune: bool
    ) -> None:
        self._catalogue, self._limits, self._leading, self._may_prune = catalogue, limits, leading, may_prune
        self._problem = problem = catalogue.problem
        is_cheapest_wanted = problem.repairable and problem.objectives == (LIFE_CYCLE_COST,)
        self._by_price = may_prune and is_cheapest_wanted and not problem.floor
        self.whole = True
        self.bounds: list[Options] = []

    def tables(
        self, free: list[int], rows: int, known: list[Options], only_small: bool = False
    ) -> Steps[list[Options]]:
        """For the subsystems `free`, within about `rows` options. `known` has their other options."""
        subsystems = self._problem.subsystems
        wanted = [(n, ACTIVE) for n in free if subsystems[n].mixes]
        wanted += [(n, each.number) for n in free for each in subsystems[n].ordered_strategies]
        share = rows // max(1, len(wanted))
        large = [(n, strategy) for n, strategy in wanted if self._has_many(n, strategy)]
        listed = []
        for n, strategy in wanted:
            room = Room(self._limits, _SMALL_MIX if (n, strategy) in large else subsystems[n].max)
            effort = capacity_levels(subsystems[n]) if strategy == ACTIVE else _ORDERED_EFFORT
            counts = yield from self._listed(n, strategy, room, share, effort)
            listed.append(self._builds(n, strategy, counts))
        tables = yield from self._evaluated(listed)
        if only_small:
            self.whole &= not large
            return tables
        for n, strategy in large:
            own = [table[table.subsystem == n] for table in known + tables]
            tables += yield from self._larger_mixes(n, strategy, own, share, rows)
        return tables

    def _has_many(self, number: int, strategy: int) -> bool:
        subsystem = self._problem.subsystems[number]
        is_quick = strategy == ACTIVE and adds_up(subsystem) and not self._by_price
        return (
            self._may_prune and not is_quick and subsystem.max > _SMALL_MIX and _ways(subsystem) > _MANY_MIXES
        )

    def _larger_mixes(
        self, number: int, strategy: int, known: list[Options], share: int, rows: int
    ) -> Steps[list[Options]]:
        """Those that no `known` option of the subsystem beats. Backups go to `bounds` instead."""
        catalogue, subsystem = self._catalogue, self._problem.subsystems[number]
        room = Room(self._limits, subsystem.max, self._ceilings(known) if self._by_price else None)
        effort = capacity_levels(subsystem) if strategy == ACTIVE else 1
        counts = yield from self._listed(number, strategy, room, min(rows, _LISTED_PER_ROW * share), effort)
        counts = counts[counts.sum(axis=1) > _SMALL_MIX]
        kept = []
        for batch in batches(len(counts), ROWS_AT_ONCE * 8 // max(8, effort)):
            builds = self._builds(number, strategy, counts[batch])
            options = (evaluated if strategy == ACTIVE else optimistic)(catalogue, builds)
            keys = keys_of(catalogue, options)
            if strategy == ACTIVE:
                options = options[undominated(keys)]
            elif known:
                options = options[unbeaten(keys, keys_of(catalogue, Options.joined(known)))]
            kept.append(options)
            yield None
        if not sum(map(len, kept)):
            return []
        options = Options.joined(kept)
        if strategy == ACTIVE:
            options = options[undominated(keys_of(catalogue, options))]
        # A bound is not copied by the search, and takes a quarter of the memory.
        most = share if strategy == ACTIVE else max(share, 4 * rows - sum(map(len, self.bounds)))
        if len(options) > most:
            options, self.whole = options[np.argsort(options.count, kind="stable")[:most]], False
        if strategy == ACTIVE:
            return [options]
        self.bounds.append(options)
        return []

    def _ceilings(self, own: list[Options]) -> Floats:
        """A mix that uses more than a row of these has no place in the design of least life-cycle cost.

        Each row stands for a known option. Putting that in the mix's place adds at most its own unavailability to
        the system's. So it is the cheaper if the mix's price alone exceeds its outlay and its downtime together.
        """
        catalogue = self._catalogue
        if not sum(map(len, own)):
            return np.empty((0, len(self._limits)))
        options = Options.joined(own)
        ceilings = np.where(np.isfinite(self._limits), options.use, 0)
        downtime = self._problem.downtime_price * (unreliability_of(options.log_loss) @ catalogue.weights)
        ceilings[:, catalogue.cost] = (catalogue.outlay(options) + downtime) * (1 + LIMIT_TOLERANCE) + 1e-300
        return ceilings[nondominated(ceilings.T)]

    def _listed(self, number: int, strategy: int, room: Room, rows: int, effort: int) -> Steps[Ints]:
        """Counts of each type. A mix costs time with every type, and with the `effort` of evaluating it."""
        catalogue, subsystem = self._catalogue, self._problem.subsystems[number]
        allowance = rows * 16 // max(16, len(subsystem.components), min(effort, MAX_CHOSEN_UNITS))
        counts, whole = np.zeros((0, len(subsystem.components)), dtype=np.uint8), False
        if allowance >= _FEWEST_MIXES:
            kinds = self._leading.get(number, catalogue.kinds(number))
            counts, whole = yield from enumerate_mixes(
                catalogue, number, strategy, kinds, room, allowance, self._may_prune
            )
        self.whole &= whole
        return counts

    def _builds(self, number: int, strategy: int, counts: Ints) -> Builds:
        subsystem, owner = self._problem.subsystems[number], np.full(len(counts), number)
        if strategy == ACTIVE:
            return mixes(owner, np.where(spare_capacity(subsystem, counts)[1], ACTIVE, NONE), counts)
        return self._with_decisions(mixes(owner, np.full(len(counts), strategy), counts))

    def _with_decisions(self, builds: Builds) -> Builds:
        """Mixes of one subsystem and strategy, each once for every way to take the decisions that arise for it."""
        if not len(builds):
            return builds
        subsystem, strategy = self._problem.subsystems[builds.subsystem[0]], BY_NUMBER[builds.strategy[0]]
        if Scope.of(self._problem, subsystem, subsystem.components) == Scope():
            return builds
        # The same decisions arise for mixes with as many units, if their types have the same scopes.
        scopes = [Scope.of(self._problem, subsystem, [part]) for part in subsystem.components]
        has_scope = (builds.mix > 0) @ np.array([[own == each for each in set(scopes)] for own in scopes])
        rows, decisions = [], []
        for (count, *_), alike in equal_rows(np.column_stack([builds.count, has_scope])):
            parts = list(itertools.compress(subsystem.components, builds.mix[alike[0]]))
            values = values_of_each(Scope.of(self._problem, subsystem, parts), strategy, count)
            decided = np.array(list(itertools.product(*values)), dtype=float)
            rows.append(alike.repeat(len(decided)))
            decisions.append(np.tile(decided, (len(alike), 1)))
        return replace(builds[np.concatenate(rows)], decisions=np.concatenate(decisions))

    def _evaluated(self, listed: list[Builds]) -> Steps[list[Options]]:
        running = [each for each in listed if len(each) and not BY_NUMBER[each.strategy[0]].in_order]
        ordered = [each for each in listed if len(each) and BY_NUMBER[each.strategy[0]].in_order]
        tables = []
        if running:
            width = max(capacity_levels(self._problem.subsystems[each.subsystem[0]]) for each in running)
            builds = Builds.joined(running)
            for batch in batches(len(builds), ROWS_AT_ONCE // width):
                tables.append(evaluated(self._catalogue, builds[batch]))
                yield None
        if ordered:
            tables.append((yield from evaluated_backups(self._catalogue, Builds.joined(ordered))))
        return tables
