"""Checking a design by simulating its failures, switchovers and repairs, apart from the evaluator."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rapdesk.core import special
from rapdesk.core.analysis.events import Histories
from rapdesk.core.analysis.operation import survival
from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import Problem

CONFIDENCE = 0.95
_ENOUGH_FAILURES = 10
_LIVES_AT_ONCE = 400_000
_REPAIRED_UNITS_AT_ONCE = 40_000
_FAILURES_A_HISTORY = 20
_STATES_AT_ONCE = 2_000_000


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
        return low <= unreliability <= high


@dataclass(frozen=True)
class RepairSimulation(Simulation):
    """`missions` are service lives, `failures` are outages, and `unreliability` is the unavailability."""

    time: float  # simulated in all
    down_time: float
    variance: float  # of `down_time`, from the scatter among independent histories
    longest_repair: float

    @property
    def unreliability(self) -> float:
        return self.down_time / self.time

    @property
    def failure_frequency(self) -> float:
        return self.failures / self.time

    def interval(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """Fay and Feuer's gamma interval for a sum of rare amounts, which tends to the normal one.

        Its upper end allows for one more long outage, so it stays true when few or none were seen.
        """

        def quantile(mean: float, variance: float, chance: float) -> float:
            if not (mean and variance):
                return mean
            return float(special.gammaincinv(mean**2 / variance, chance)) * variance / mean

        share, variance, tail = self.unreliability, self.variance / self.time**2, (1 - confidence) / 2
        unseen = max(self.longest_repair / self.time, variance / share if share else 0)
        return quantile(share, variance, tail), min(
            quantile(share + unseen, variance + unseen**2, 1 - tail), 1
        )


def missions_needed(failures_a_mission: float) -> float:
    """About how many missions give a hundred failures. With repair, pass the outages in one service life."""
    return 100 / failures_a_mission if failures_a_mission else math.inf


def simulate(problem: Problem, design: Design, missions: int, seed: int = 0) -> Iterator[Simulation]:
    """The tally after each batch. With repair, `missions` service lives are simulated in the long run."""
    random, system = np.random.default_rng(seed), _System(problem, design)
    return (_with_repair if problem.repairable else _without_repair)(random, system, missions)


def simulated_lives(problem: Problem, design: Design, size: int, seed: int = 0) -> Floats:
    """Times to the system's failure, for a problem without repair."""
    return _System(problem, design).lives(np.random.default_rng(seed), size, 1e100) * problem.mission_time


class _System:
    """A history takes one load, by its share, and one fuzzy corner, with chances 1/4, 1/2 and 1/4."""

    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem, self.units = problem, sum(choice.count for choice in design.subsystems)
        spread, pairs = problem.fuzzy_spread, list(zip(problem.subsystems, design.subsystems, strict=True))
        corners = {-spread: 0.25, 0.0: 0.5, spread: 0.25} if spread else {0.0: 1.0}
        self._chances = [chance * share for chance in corners.values() for share in problem.loads.values()]
        self.scenarios = [
            {choice.name: Histories(problem, subsystem, choice, load, shift) for subsystem, choice in pairs}
            for shift in corners
            for load in problem.loads
        ]

    def lives(self, random: np.random.Generator, size: int, horizon: float) -> Floats:
        lives = [
            survival(
                self.problem.layout,
                {name: each.lives(random, part, horizon) for name, each in subsystems.items()},
            )
            for subsystems, part in self._shared_out(random, size)
        ]
        return np.concatenate(lives)

    def outages(self, random: np.random.Generator, size: int, span: float) -> tuple[Floats, int]:
        """The time down in each of `size` histories of length `span`, and the outages that begin in them."""
        found = [
            self._merged(
                {name: each.changes(random, part, span) for name, each in subsystems.items()}, part, span
            )
            for subsystems, part in self._shared_out(random, size)
        ]
        return np.concatenate([down for down, _ in found]), sum(outages for _, outages in found)

    def _shared_out(self, random: np.random.Generator, size: int) -> list[tuple[dict[str, Histories], int]]:
        parts = random.multinomial(size, self._chances).tolist()
        return [(subsystems, part) for subsystems, part in zip(self.scenarios, parts, strict=True) if part]

    def _merged(self, changes: dict[str, tuple[Ints, Floats]], size: int, span: float) -> tuple[Floats, int]:
        # Complex numbers sort by history and then by time, with no loss of digits.
        flips = {
            name: np.sort(history + 1j * np.maximum(time, 0)) for name, (history, time) in changes.items()
        }
        moments = np.unique(np.concatenate([np.arange(size) + 0j, *flips.values()]))
        history, up = moments.real.astype(np.intp), np.empty(len(moments), dtype=bool)
        earlier = {name: np.searchsorted(each.real, np.arange(size)) for name, each in flips.items()}
        for batch in batches(len(moments), _STATES_AT_ONCE // len(flips)):
            working = {
                name: (np.searchsorted(each, moments[batch], "right") - earlier[name][history[batch]]) % 2
                == 0
                for name, each in flips.items()
            }
            up[batch] = survival(self.problem.layout, working)
        goes_on = np.append(history[1:] == history[:-1], False)
        lengths = np.where(goes_on, np.roll(moments.imag, -1), span) - moments.imag
        return np.bincount(history, lengths * ~up), int(np.count_nonzero(goes_on & up & ~np.roll(up, -1)))


def _without_repair(random: np.random.Generator, system: _System, missions: int) -> Iterator[Simulation]:
    failures = 0
    for batch in batches(missions, max(200, _LIVES_AT_ONCE // system.units)):
        failures += int(np.count_nonzero(system.lives(random, batch.stop - batch.start, 1) <= 1))
        yield Simulation(batch.stop, failures)


def _with_repair(random: np.random.Generator, system: _System, missions: int) -> Iterator[Simulation]:
    subsystems, mission = system.scenarios[0].values(), system.problem.mission_time
    size = min(max(200, _REPAIRED_UNITS_AT_ONCE // system.units), 4000)
    busiest = max(each.failure_rate for each in subsystems)
    rounds = max(1, math.ceil(missions * busiest / (size * _FAILURES_A_HISTORY)))
    longest = max(each.longest_repair for each in subsystems)
    outages, total, squares = 0, 0.0, 0.0
    for done in range(1, rounds + 1):
        down, begun = system.outages(random, size, missions / (rounds * size))
        outages, total, squares = outages + begun, total + float(down.sum()), squares + float(down @ down)
        histories = done * size
        yield RepairSimulation(
            missions=max(1, missions * done // rounds),
            failures=outages,
            time=missions * done / rounds * mission,
            down_time=total * mission,
            variance=max(squares - total**2 / histories, 0) * histories / (histories - 1) * mission**2,
            longest_repair=longest * mission,
        )
