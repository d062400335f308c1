"""A repaired subsystem in the long run: how much and how often it is down, and what it costs to run."""

from collections.abc import Hashable, Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats, Ints, equal_rows
from rapdesk.core.evaluation.builds import Builds, Family
from rapdesk.core.evaluation.capacity import Delivery
from rapdesk.core.evaluation.repair.backup_bound import least_figures
from rapdesk.core.evaluation.repair.backup_units import BackupForm, backup_units
from rapdesk.core.evaluation.repair.like_units import ALWAYS_IN_STOCK, LikeForm, like_units
from rapdesk.core.evaluation.repair.proof_tests import ProofTestForm, proof_tested_units
from rapdesk.core.evaluation.repair.rates import Rates, Solved, solved
from rapdesk.core.evaluation.unit_types import Performance, UnitTypes, sum_over_types
from rapdesk.core.limits import MAX_NUMBER
from rapdesk.core.log_loss import CERTAIN, log_loss_of, mirrored
from rapdesk.core.model.decisions import STOCK, TEST_INTERVAL, VOTE
from rapdesk.core.model.problem import LIFE_CYCLE_COST
from rapdesk.core.strategies import BY_NUMBER
from rapdesk.core.strategies.backup import line_ups

_FEW_UNITS = 4
_WAITS = np.array([strategy.spares is not None for strategy in BY_NUMBER])
_AGES_WAITING = np.array([strategy.spares == "warm" for strategy in BY_NUMBER])


class LongRun(NamedTuple):
    """Each as [build, load]; all but the first per unit of time."""

    log_loss: Floats  # -ln of the availability
    outages: Floats
    repair_costs: Floats
    trips: Floats


class Spending(NamedTuple):
    """What each build costs per unit of time."""

    repairs: Floats
    running: Floats
    holding: Floats
    tests: Floats
    trips: Floats


class LongRunAvailability:
    def __init__(self, types: UnitTypes) -> None:
        self._types, units, mission = types, types.units, types.problem.mission_time

        parts = [part for _, part in types.pairs]

        def of_parts(field: str) -> Floats:
            return np.fromiter(map(attrgetter(field), parts), dtype=float, count=len(parts))

        def of_owners(values: list[float]) -> Floats:
            return np.repeat(np.array(values, dtype=float), types.sizes)

        owners = types.problem.subsystems
        self._rates = Rates(
            failure=_rate(np.array([part.life.mean(mission) for _, part in types.pairs])),
            alone=1 - units.shock,
            together=units.shock * types.shocks,
            repair=_rate(np.array([part.repair_time or 1 for _, part in types.pairs])),
            crews=of_owners([each.crews or np.inf for each in owners]),
            load_dependence=units.load,
            dormancy=units.dormancy,
            switch=units.switch,
            by_hand=_rate(of_owners([each.switch.manual_time or np.inf for each in owners])),
            no_start=of_parts("start_failure"),
            standby=of_parts("standby_rate"),
            delivery=_rate(of_parts("lead_time")),
            spare_share=of_parts("spare_share"),
            undetected=of_parts("undetected_rate"),
            coverage=of_parts("test_coverage"),
            interval=np.zeros(len(units)),
            intervals_in_cycle=np.zeros(len(units)),
        )
        self._trip_rate, self._repair_cost = of_parts("trip_rate"), of_parts("repair_cost")
        self._running_cost, self._holding_cost = of_parts("running_cost"), of_parts("holding_cost")
        self._test_cost = of_parts("test_cost") * (self._rates.standby + self._rates.undetected > 0)
        other_costs = self._running_cost + self._holding_cost + self._test_cost + self._trip_rate
        self._has_other_costs = bool(other_costs.any())
        self._most_mixed = of_owners([each.max if each.combines_types else 0 for each in owners])
        self._running_alone: dict[int, tuple[Ints, Solved]] = {}

    def performance(self, builds: Builds) -> Performance:
        return self._priced(builds, self.long_run(builds, outages=False))

    def optimistic(self, builds: Builds) -> Performance:
        figures = LongRun(*np.zeros((len(LongRun._fields), len(builds), len(self._types.loads))))
        kinds = self._types.kinds(int(builds.subsystem[0]))
        for _, rows in equal_rows(builds.decided(TEST_INTERVAL)[:, None]):
            rates = self._rates_of(kinds[:, None], builds[rows[:1]]).taken(0)
            down, repair_costs = least_figures(
                rates, self._repair_cost[kinds], builds.mix[rows, : len(kinds)]
            )
            figures.log_loss[rows] = log_loss_of(1 - down, down)[:, None]
            figures.repair_costs[rows] = repair_costs[:, None]
        return self._priced(builds, figures)

    def merits(self, number: int, most: int) -> Floats:
        kinds = self._types.kinds(number)
        sound, rises = self._tables(kinds[:, None], most)
        if LIFE_CYCLE_COST not in self._types.problem.objectives:
            return -_strengths(sound)
        spending = rises.sum(axis=(2, 3)) * self._repair_cost[kinds, None]
        return np.dstack(
            [-_strengths(sound), spending + np.outer(self._running_cost[kinds], np.arange(most + 1))]
        )

    def long_run(self, builds: Builds, outages: bool = True) -> LongRun:
        """Outages of running mixes take longer than all the rest, and are left at 0 unless asked for."""
        figures = np.zeros((len(LongRun._fields), len(builds), len(self._types.loads)))
        for family, rows in builds.families():
            if family is Family.SINGLE_TYPE:
                figures[:, rows] = self._single_type(builds[rows])
            elif family is Family.RUNNING_MIX:
                figures[:, rows] = self._running_mixes(builds[rows], outages)
            elif family is Family.IN_ORDER:
                figures[:, rows] = self._in_order(builds[rows])
            else:
                LongRun(*figures).log_loss[rows] = CERTAIN
        return LongRun(*figures)

    def spending(self, builds: Builds, figures: LongRun) -> Spending:
        types = self._types
        repairs = figures.repair_costs @ types.weights
        if not self._has_other_costs:
            return Spending(repairs, *np.zeros((len(Spending._fields) - 1, len(builds))))
        one_test = types.summed(builds, lambda kind, count: self._test_cost[kind] * count)
        return Spending(
            repairs=repairs,
            running=types.summed(builds, lambda kind, count: self._running_cost[kind] * count),
            holding=builds.decided(STOCK) * self._holding_cost[builds.kind],
            tests=one_test / builds.decided(TEST_INTERVAL, np.inf),
            trips=figures.trips[:, 0] * types.problem.trip_cost,
        )

    def down_over_time(self, build: Builds, times: Floats) -> Floats | None:
        """The sawtooth of one build's unavailability between proof tests; None if it has no undetected failures."""
        if build.kind[0] < 0 or not self._rates.undetected[build.kind[0]]:
            return None
        rates = self._rates_of(build.kind, build)
        model = proof_tested_units(ProofTestForm(int(build.count[0]), bool(rates.coverage[0] < 1)))
        return model.down_over_time(rates, int(self._needed(build)[0, 0]), times)

    def _priced(self, builds: Builds, figures: LongRun) -> Performance:
        upkeep = np.sum(self.spending(builds, figures), axis=0) * self._types.problem.discounted_life
        return Performance(figures.log_loss, upkeep, figures.trips[:, 0])

    def _needed(self, builds: Builds) -> Ints:
        """[build, load]"""
        vote = builds.decided(VOTE)[:, None]
        return np.where(vote > 0, vote, self._types.needed[builds.kind])

    def _rates_of(self, kinds: Ints, builds: Builds) -> Rates:
        """Of units of these kinds, on whose last axis the builds lie."""
        rates, interval = self._rates.taken(kinds), builds.decided(TEST_INTERVAL)
        rates.dormancy[:] *= _AGES_WAITING[builds.strategy]
        if interval.any():
            # A spare that is called may have failed unseen at any time since its last test.
            rates.no_start[:] += (1 - rates.no_start) * _mean_failed(rates.standby * interval)
            rates.interval[:] = interval
            tests = self._types.problem.mission_time / np.where(interval > 0, interval, np.inf)
            rates.intervals_in_cycle[:] = np.clip(np.ceil(tests * (1 - 1e-9)), 1, 1e15)
        return rates

    def _single_type(self, builds: Builds) -> Floats:
        needed = self._needed(builds)
        places = np.where(_WAITS[builds.strategy, None], needed, builds.count[:, None])
        # The loads at which as many units run share a chain.
        first_alike = (places[:, :, None] == places[:, None, :]).argmax(axis=2)
        has_chain = first_alike == np.arange(needed.shape[1])
        chain_of = np.take_along_axis(has_chain.cumsum().reshape(needed.shape) - 1, first_alike, axis=1)
        build = has_chain.nonzero()[0]
        figures = np.zeros((len(LongRun._fields), *needed.shape))
        log_loss, outages, repairs, trips = figures
        up, down = np.empty((2, *needed.shape))
        for rows, chains in self._like_chains(builds[build], places[has_chain]):
            chain, load = (chain_of[build[rows]] == rows[:, None]).nonzero()
            at = build[rows[chain]], load
            chances = chains.chances[:, chain]
            is_up = np.arange(len(chances))[:, None] >= needed[at]
            up[at], down[at] = chances.sum(axis=0, where=is_up), chances.sum(axis=0, where=~is_up)
            outages[at], repairs[at] = chains.rises[needed[at] - 1, chain], chains.repairs[0, chain]
        log_loss[:] = log_loss_of(up, down)
        tripping = np.flatnonzero(self._trip_rate[builds.kind])
        for (units,), among in equal_rows(builds.count[tripping, None]) if len(tripping) else ():
            rows = tripping[among]
            kinds = builds.kind[rows]
            tripped = self._rates_of(kinds, builds[rows])._replace(failure=self._trip_rate[kinds])
            chains = solved(like_units, LikeForm(units, units), tripped)
            # A trip ends when a repair leaves fewer than k units calling for one.
            trips[rows] = chains.rises[units - needed[rows], np.arange(len(rows))[:, None]]
            repairs[rows] += chains.repairs[0, :, None]
        repairs *= self._repair_cost[builds.kind, None]
        return figures

    def _like_chains(self, builds: Builds, places: Ints) -> Iterator[tuple[Ints, Solved]]:
        """The rows that share the form of their chain, and those chains. At most `places` units run at once."""
        rates, count = self._rates_of(builds.kind, builds), builds.count
        stock = builds.decided(STOCK, ALWAYS_IN_STOCK)
        is_tested = rates.undetected > 0
        switch_can_fail = (places < count) & (rates.switch < 1)
        start_can_fail = (places < count) & (rates.no_start > 0)
        # A small chain loses less by a few needless states than by being solved apart.
        is_large = count > _FEW_UNITS
        forms = is_tested, is_tested & (rates.coverage < 1), count, places, stock, is_large & switch_can_fail
        table = np.asarray(rates)
        for (tested, can_miss, units, running, shelf, _), rows in equal_rows(np.column_stack(forms)):
            if tested:
                yield rows, solved(proof_tested_units, ProofTestForm(units, bool(can_miss)), table[:, rows])
            else:
                can_fail = bool(switch_can_fail[rows].any()), bool(start_can_fail[rows].any())
                yield rows, solved(like_units, LikeForm(units, running, *can_fail, shelf), table[:, rows])

    def _running_mixes(self, builds: Builds, with_outages: bool) -> Floats:
        """Each type is a chain of its own."""
        figures = np.zeros((len(LongRun._fields), len(builds), len(self._types.loads)))
        log_loss, outages, repair_costs, _ = figures
        for numbers, rows in self._mixing_alike(builds):
            (types,) = self._types.mixed_units(numbers[0])
            each_type, top = np.arange(len(types.sizes)), types.needs.max()
            kinds = self._types.starts[numbers] + each_type[:, None]
            counts = builds.mix[rows[:, 0], : len(kinds)]
            sound, rises = self._tables(kinds, int(counts.max()))
            spending = rises.sum(axis=2) * self._repair_cost[kinds][:, None]
            repair_costs[rows] = sum_over_types(spending, counts)[..., None]
            if types.any_unit_will_do:
                log_loss[rows] = mirrored(sum_over_types(_strengths(sound), counts))[..., None]
            else:
                log_loss[rows] = Delivery.of(list(sound), counts, types.sizes, top).log_loss(types.needs)
            for place in np.flatnonzero(counts.any(axis=0)) if with_outages else ():
                has = counts[:, place] > 0
                tables = [*sound[:place], rises[place], *sound[place + 1 :]]
                flow = Delivery.of(tables, counts[has], types.sizes, top)
                outages[rows[has]] += np.dstack(
                    [flow.between(need - types.sizes[place], need) for need in types.needs]
                )
        return figures

    def _mixing_alike(self, builds: Builds) -> Iterator[tuple[list[int], Ints]]:
        """Subsystems with the same mixes, sizes and needs, such as a study's copies, and rows [mix, subsystem]."""
        alike: dict[Hashable, dict[int, Ints]] = {}
        for (number,), rows in equal_rows(builds.subsystem[:, None]):
            subsystem = self._types.problem.subsystems[number]
            sizes = tuple(map(subsystem.size, subsystem.components))
            needs = tuple(map(subsystem.need, self._types.loads))
            alike.setdefault((builds.mix[rows].tobytes(), sizes, needs), {})[number] = rows
        for members in alike.values():
            yield list(members), np.column_stack(list(members.values()))

    def _in_order(self, builds: Builds) -> Floats:
        """The load makes no difference."""
        figures = np.zeros((len(LongRun._fields), len(builds), 1))
        log_loss, outages, repair_costs, _ = figures[..., 0]
        for full, rows, places in line_ups(builds.mix):
            kinds = self._types.starts[builds.subsystem[rows]] + places.T
            rates = self._rates_of(kinds, builds[rows])
            can_fail = (rates.switch < 1, rates.no_start > 0, rates.together > 0)
            chains = solved(backup_units, BackupForm(full, *(bool(each.any()) for each in can_fail)), rates)
            down, up = chains.chances
            log_loss[rows], outages[rows] = log_loss_of(up, down), chains.rises[0]
            repair_costs[rows] = (chains.repairs * self._repair_cost[kinds]).sum(axis=0)
        return figures

    def _tables(self, kinds: Ints, most: int) -> tuple[Floats, Floats]:
        """The chance that j of n running units are sound, and the repairs that end then.

        `kinds` is [type, subsystem], and each table [type, n, j, subsystem].
        """
        sound, rises = np.zeros((2, len(kinds), most + 1, most + 1, kinds.shape[1]))
        sound[:, 0, 0] = 1
        for count in range(1, most + 1):
            if count not in self._running_alone:
                # Every mixing subsystem's chains at once, which costs little more than one subsystem's.
                wanted = np.flatnonzero(self._most_mixed >= count)
                chains = solved(like_units, LikeForm(count, count), self._rates.taken(wanted))
                self._running_alone[count] = wanted, chains
            wanted, chains = self._running_alone[count]
            places = np.searchsorted(wanted, kinds)
            sound[:, count, : count + 1] = chains.chances[:, places].swapaxes(0, 1)
            rises[:, count, : count + 1] = chains.rises[:, places].swapaxes(0, 1)
        return sound, rises


def _rate(mean_time: Floats) -> Floats:
    return 1 / np.maximum(mean_time, 1 / MAX_NUMBER)


def _mean_failed(exposure: Floats) -> Floats:
    """1 - (1 - exp(-x)) / x, by its series where subtracting would lose digits."""
    small, large = np.minimum(exposure, 0.01), np.maximum(exposure, 0.01)
    series = (
        small / 2 * (1 - small / 3 * (1 - small / 4 * (1 - small / 5 * (1 - small / 6 * (1 - small / 7)))))
    )
    return np.where(exposure < 0.01, series, 1 + np.expm1(-large) / large)


def _strengths(sound: Floats) -> Floats:
    return log_loss_of(sound[:, :, 0], sound[:, :, 1:].sum(axis=2))
