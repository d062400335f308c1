"""Checking a design by simulating its failures, starts, repairs, orders, tests and trips, apart from the evaluator."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from rapdesk.core import special
from rapdesk.core.analysis.operation import survival
from rapdesk.core.analysis.simulation.histories import Changes, Histories
from rapdesk.core.analysis.simulation.installation import installed, tripping
from rapdesk.core.arrays import Floats, Steps, batches, reporting
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import Problem

CONFIDENCE = 0.95
_ENOUGH_FAILURES = 10
_LIVES_AT_ONCE = 400_000
_REPAIRED_UNITS_AT_ONCE = 40_000
_FAILURES_A_HISTORY = 20
_STATES_AT_ONCE = 2_000_000
_INSTANT = 1e-100
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Simulation:
    missions: int
    failures: int

    @property
    def unreliability(self) -> float:
        return self.failures / self.missions

    @property
    def is_resolved(self) -> bool:
        return self.failures >= _ENOUGH_FAILURES

    def interval(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """The Clopper-Pearson interval of the unreliability."""
        failed, survived, tail = self.failures, self.missions - self.failures, (1 - confidence) / 2
        low = special.betaincinv(failed, survived + 1, tail) if failed else 0
        high = special.betaincinv(failed + 1, survived, 1 - tail) if survived else 1
        return float(low), float(high)

    def covers(self, unreliability: float, confidence: float = CONFIDENCE) -> bool:
        low, high = self.interval(confidence)
        return low * (1 - _ROUNDING) <= unreliability <= high * (1 + _ROUNDING)


@dataclass(frozen=True)
class RepairSimulation(Simulation):
    """`missions` are service lives, `failures` are outages, and `unreliability` is the unavailability."""

    time: float  # simulated in all
    down_time: float
    variance: float  # of `down_time`, from the scatter among independent histories
    longest_outage: float  # about the longest that one failure can last
    trips: int
    repair_cost: float  # in all

    @property
    def unreliability(self) -> float:
        return self.down_time / self.time

    @property
    def failure_frequency(self) -> float:
        return self.failures / self.time

    def trip_interval(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """Garwood's interval for the rate of spurious trips, which takes their count to be Poisson."""
        tail = (1 - confidence) / 2
        low = special.gammaincinv(self.trips, tail) if self.trips else 0
        return float(low) / self.time, float(special.gammaincinv(self.trips + 1, 1 - tail)) / self.time

    def interval(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """Fay and Feuer's gamma interval for a sum of rare amounts, which tends to the normal one.

        Its upper end allows for one more long outage, so it stays true when few or none were seen.
        """

        def quantile(mean: float, variance: float, chance: float) -> float:
            if not (mean and variance):
                return mean
            return float(special.gammaincinv(mean**2 / variance, chance)) * variance / mean

        share, variance, tail = self.unreliability, self.variance / self.time**2, (1 - confidence) / 2
        unseen = max(self.longest_outage / self.time, variance / share if share else 0)
        return quantile(share, variance, tail), min(
            quantile(share + unseen, variance + unseen**2, 1 - tail), 1
        )


def simulate(problem: Problem, design: Design, missions: int, seed: int = 0) -> Iterator[Simulation | None]:
    """The tally so far, if there is one yet. With repair, `missions` service lives are simulated in the long run."""
    random = np.random.default_rng(seed)
    system = SimulatedSystem(problem, design)
    return (_with_repair if problem.repairable else _without_repair)(random, system, missions)


class _Batch(NamedTuple):
    down_time: Floats  # in each history
    outages: int
    repair_cost: float


class SimulatedSystem:
    """A history takes one load, by its share, and one fuzzy corner, with chances 1/4, 1/2 and 1/4.

    Time is in missions, or service lives.
    """

    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem = problem
        self.units = max(1, sum(choice.count for choice in design.subsystems))
        pairs = list(zip(problem.subsystems, design.subsystems, strict=True))
        spread = problem.fuzzy_spread
        corners = {-spread: 0.25, 0.0: 0.5, spread: 0.25} if spread else {0.0: 1.0}
        self._chances = [chance * share for chance in corners.values() for share in problem.loads.values()]
        self.scenarios = [
            {choice.name: Histories(installed(problem, each, choice, load, shift)) for each, choice in pairs}
            for shift in corners
            for load in problem.loads
        ]
        self.tripping = [Histories(built) for pair in pairs if (built := tripping(problem, *pair))]

    def lives(self, random: np.random.Generator, size: int, horizon: float) -> Floats:
        """Without repair: when the system fails in each history, if that is by the horizon."""
        lives = [
            survival(
                self.problem.layout,
                {name: each.lives(random, part, horizon) for name, each in subsystems.items()},
            )
            for subsystems, part in self._shared_out(random, size)
        ]
        return np.concatenate(lives)

    def outages(self, random: np.random.Generator, size: int, span: float) -> Steps[list[_Batch]]:
        """With repair: `size` histories of length `span`, in a batch for each scenario."""
        found = []
        for subsystems, part in self._shared_out(random, size):
            changes = {}
            for name, each in subsystems.items():
                changes[name] = each.changes(random, part, span)
                yield None
            history, time, up, _ = self._merged(changes, part)
            goes_on = np.append(history[1:] == history[:-1], False)
            lengths = np.where(goes_on, np.roll(time, -1), span) - time
            outages = int(np.count_nonzero(goes_on & up & ~np.roll(up, -1)))
            repair_cost = sum(each.repair_cost for each in changes.values())
            found.append(_Batch(np.bincount(history, lengths * ~up), outages, repair_cost))
        return found

    def longest_outage(self) -> float:
        """About the longest that one can last. It ends as soon as any route is back."""
        paces = {}
        for name, each in self.scenarios[0].items():
            longest = each.built.longest_repair + each.built.longest_wait
            # One that is left out never comes back, and one with no repair time never fails.
            paces[name] = np.array([1 / max(longest, _INSTANT) if each.built.types else 0.0])
        pace = float(survival(self.problem.layout, paces)[0])
        return 1 / pace if pace else 0.0

    def _shared_out(self, random: np.random.Generator, size: int) -> list[tuple[dict[str, Histories], int]]:
        parts = random.multinomial(size, self._chances).tolist()
        return [(subsystems, part) for subsystems, part in zip(self.scenarios, parts, strict=True) if part]

    def _merged(self, changes: dict[str, Changes], size: int) -> Changes:
        """The system's state at the start of each history and at every subsystem's changes, in their order."""
        history = np.concatenate([np.arange(size), *(each.history[size:] for each in changes.values())])
        time = np.concatenate([np.zeros(size), *(each.time[size:] for each in changes.values())])
        order = np.lexsort((time, history))
        starts, *ranks = np.split(
            np.argsort(order),
            list(accumulate((len(each.time) - size for each in changes.values()), initial=size)),
        )
        # For each subsystem, the places of its own entries in that order, and its state from there on.
        tracks = {}
        for (name, each), rank in zip(changes.items(), ranks, strict=False):
            places = np.append(starts, rank)
            tracks[name] = np.sort(places), each.up[np.argsort(places)]
        up = np.empty(len(order), dtype=bool)
        for batch in batches(len(order), _STATES_AT_ONCE // len(tracks)):
            moments = np.arange(batch.start, batch.stop)
            working = {
                name: states[np.searchsorted(places, moments, "right") - 1]
                for name, (places, states) in tracks.items()
            }
            up[batch] = survival(self.problem.layout, working)
        return Changes(history[order], time[order], up)


def _without_repair(
    random: np.random.Generator, system: SimulatedSystem, missions: int
) -> Iterator[Simulation]:
    failures = 0
    for batch in batches(missions, max(200, _LIVES_AT_ONCE // system.units)):
        failures += int(np.count_nonzero(system.lives(random, batch.stop - batch.start, 1) <= 1))
        yield Simulation(batch.stop, failures)


def _with_repair(
    random: np.random.Generator, system: SimulatedSystem, missions: int
) -> Iterator[Simulation | None]:
    subsystems = [*system.scenarios[0].values(), *system.tripping]
    service_life = system.problem.mission_time
    size = min(max(200, _REPAIRED_UNITS_AT_ONCE // system.units), 4000)
    busiest = max(each.built.failure_rate for each in subsystems)
    # A history is no shorter than it takes to warm up, or most of the work would go into that.
    failures = max(_FAILURES_A_HISTORY, *(each.warm_up * each.built.failure_rate for each in subsystems))
    size = max(200, int(size * _FAILURES_A_HISTORY / failures))
    rounds = max(1, math.ceil(missions * busiest / (size * failures)))
    span = missions / (rounds * size)
    longest = system.longest_outage()
    outages = trips = 0
    total = squares = repair_cost = 0.0
    tally = None
    for done in range(1, rounds + 1):
        for batch in (yield from reporting(system.outages(random, size, span), tally)):
            outages += batch.outages
            total += float(batch.down_time.sum())
            squares += float(batch.down_time @ batch.down_time)
            repair_cost += batch.repair_cost
        for each in system.tripping:
            changes = each.changes(random, size, span)
            trips += int(np.count_nonzero(~changes.up[size:]))
            repair_cost += changes.repair_cost
            yield tally
        histories = done * size
        tally = RepairSimulation(
            missions=max(1, missions * done // rounds),
            failures=outages,
            time=missions * done / rounds * service_life,
            down_time=total * service_life,
            variance=max(squares - total**2 / histories, 0) * histories / (histories - 1) * service_life**2,
            longest_outage=longest * service_life,
            trips=trips,
            repair_cost=repair_cost,
        )
        yield tally
