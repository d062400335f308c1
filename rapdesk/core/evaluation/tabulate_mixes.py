"""The options of several types: running together, or taking over in order."""

import itertools
import math
from dataclasses import replace

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, equal_rows
from rapdesk.core.evaluation.builds import Builds, mixes
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.evaluation.mixing import Room, enumerate_mixes, spare_capacity
from rapdesk.core.evaluation.options import Options, evaluated
from rapdesk.core.limits import LIMIT_TOLERANCE, MAX_CHOSEN_UNITS
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.decisions import Scope, values_of_each
from rapdesk.core.model.effort import capacity_levels
from rapdesk.core.model.problem import LIFE_CYCLE_COST
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, NONE
from rapdesk.core.strategies.backup import line_ups

ROWS_AT_ONCE = 30_000
_FEWEST_MIXES = 100
_ORDERED_EFFORT = 50
_AGEING_AT_ONCE = 64
# With more mixes than this, the small ones are evaluated first, in the hope that they price the others out.
_MANY_MIXES, _SMALL_MIX = 300, 3


class MixTabulator:
    """Afterwards, `whole` says whether no useful mix was left out. `leading` narrows some subsystems' types."""

    def __init__(
        self, catalogue: Catalogue, limits: Floats, leading: dict[int, Ints], may_prune: bool
    ) -> None:
        self._catalogue, self._limits, self._leading, self._may_prune = catalogue, limits, leading, may_prune
        self._problem = problem = catalogue.problem
        is_cheapest_wanted = problem.repairable and problem.objectives == (LIFE_CYCLE_COST,)
        self._by_price = may_prune and is_cheapest_wanted and not problem.floor
        self.whole = True

    def tables(self, free: list[int], rows: int, known: list[Options]) -> Steps[list[Options]]:
        """For the subsystems `free`, within about `rows` options. `known` has their other options."""
        subsystems = self._problem.subsystems
        wanted = [(n, ACTIVE) for n in free if subsystems[n].mixes]
        wanted += [(n, each.number) for n in free for each in subsystems[n].ordered_strategies]
        share = rows // max(1, len(wanted))
        large = [(n, strategy) for n, strategy in wanted if self._by_price and self._has_many(n)]
        listed = []
        for n, strategy in wanted:
            most = _SMALL_MIX if (n, strategy) in large else subsystems[n].max
            listed.append((yield from self._listed(n, strategy, share, Room(self._limits, most))))
        tables = yield from self._evaluated(listed)
        if not large:
            return tables
        listed = []
        for n, strategy in large:
            room = Room(self._limits, subsystems[n].max, self._ceilings(n, known + tables))
            builds = yield from self._listed(n, strategy, share, room)
            listed.append(builds[builds.count > _SMALL_MIX])
        return tables + (yield from self._evaluated(listed))

    def _has_many(self, number: int) -> bool:
        subsystem = self._problem.subsystems[number]
        ways = math.comb(subsystem.max + len(subsystem.components), subsystem.max)
        return subsystem.max > _SMALL_MIX and ways > _MANY_MIXES

    def _ceilings(self, number: int, tables: list[Options]) -> Floats:
        """A mix that uses more than a row of these has no place in the design of least life-cycle cost.

        Each row stands for a known option. Putting that in the mix's place adds at most its own unavailability to
        the system's. So it is the cheaper if the mix's price alone exceeds its outlay and its downtime together.
        """
        catalogue = self._catalogue
        own = [table[table.subsystem == number] for table in tables]
        if not sum(map(len, own)):
            return np.empty((0, len(self._limits)))
        options = Options.joined(own)
        ceilings = np.where(np.isfinite(self._limits), options.use, 0)
        downtime = self._problem.downtime_price * (unreliability_of(options.log_loss) @ catalogue.weights)
        ceilings[:, catalogue.cost] = (catalogue.outlay(options) + downtime) * (1 + LIMIT_TOLERANCE) + 1e-300
        return ceilings[nondominated(ceilings.T)]

    def _listed(self, number: int, strategy: int, share: int, room: Room) -> Steps[Builds]:
        catalogue, subsystem = self._catalogue, self._problem.subsystems[number]
        # A mix costs time with every type and with the width of its distribution of working units.
        width = capacity_levels(subsystem) if strategy == ACTIVE else _ORDERED_EFFORT
        allowance = share * 16 // max(16, len(subsystem.components), min(width, MAX_CHOSEN_UNITS))
        counts, whole = np.zeros((0, len(subsystem.components)), dtype=np.uint8), False
        if allowance >= _FEWEST_MIXES:
            kinds = self._leading.get(number, catalogue.kinds(number))
            counts, whole = yield from enumerate_mixes(
                catalogue, number, strategy, kinds, room, allowance, self._may_prune
            )
        self.whole &= whole
        owner = np.full(len(counts), number)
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
        rows, decisions = [], []
        for row, counts in enumerate(builds.mix.tolist()):
            scope = Scope.of(self._problem, subsystem, list(itertools.compress(subsystem.components, counts)))
            for decided in itertools.product(*values_of_each(scope, strategy, sum(counts))):
                rows.append(row)
                decisions.append(decided)
        return replace(builds[np.array(rows)], decisions=np.array(decisions, dtype=float))

    def _evaluated(self, listed: list[Builds]) -> Steps[list[Options]]:
        running = [each for each in listed if len(each) and not BY_NUMBER[each.strategy[0]].in_order]
        ordered = [each for each in listed if len(each) and BY_NUMBER[each.strategy[0]].in_order]
        tables = []
        for builds in self._running_batches(running) + self._ordered_batches(ordered):
            tables.append(evaluated(self._catalogue, builds))
            yield None
        return tables

    def _running_batches(self, running: list[Builds]) -> list[Builds]:
        if not running:
            return []
        width = max(capacity_levels(self._problem.subsystems[each.subsystem[0]]) for each in running)
        builds = Builds.joined(running)
        return [builds[batch] for batch in batches(len(builds), ROWS_AT_ONCE // width)]

    def _ordered_batches(self, ordered: list[Builds]) -> list[Builds]:
        """Mixes with equal counts share the form of their chain, and ageing mixes of one subsystem their sums."""
        if not ordered:
            return []
        builds = Builds.joined(ordered)
        if any(self._catalogue.units.ageing()):
            groups = [(rows, _AGEING_AT_ONCE) for _, rows in equal_rows(builds.subsystem[:, None])]
        else:
            groups = [
                (rows, ROWS_AT_ONCE // math.prod(count + 1 for count in full))
                for full, rows, _ in line_ups(builds.mix)
            ]
        return [builds[rows[batch]] for rows, size in groups for batch in batches(len(rows), size)]
