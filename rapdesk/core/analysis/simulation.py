"""Checking a design by simulating its failures and switchovers. No formula is shared with the evaluator."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rapdesk.core import special
from rapdesk.core.analysis.operation import survival
from rapdesk.core.arrays import Floats
from rapdesk.core.lives.life import OLDEST, Life
from rapdesk.core.model.design import Choice, Design, roles
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem

CONFIDENCE = 0.95
_ENOUGH_FAILURES = 10
_LIVES_AT_ONCE = 400_000
# Stands for a life that never ends, without the NaN that infinity gives in a difference.
_FOREVER = 1e200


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


def missions_needed(unreliability: float) -> float:
    """About how many missions give a hundred failures."""
    return 100 / unreliability if unreliability else math.inf


def simulate(problem: Problem, design: Design, missions: int, seed: int = 0) -> Iterator[Simulation]:
    """The tally after each batch. A fuzzy mission takes one corner, with chances 1/4, 1/2 and 1/4."""
    random = np.random.default_rng(seed)
    batch = max(200, _LIVES_AT_ONCE // sum(choice.count for choice in design.subsystems))
    done = failures = 0
    while done < missions:
        size = min(batch, missions - done)
        shift = random.choice([-1, 0, 0, 1], size) * problem.fuzzy_spread
        lasts = {
            choice.name: _subsystem_life(random, problem, subsystem, choice, shift)
            for subsystem, choice in zip(problem.subsystems, design.subsystems, strict=True)
        }
        done, failures = done + size, failures + int((survival(problem.layout, lasts) <= 1).sum())
        yield Simulation(done, failures)


def _draw_lives(
    random: np.random.Generator, life: Life, choice: Choice, mission: float, shift: Floats, count: int
) -> Floats:
    """Lives [unit, mission] in mission times: ages at failure, over the age at the mission's end."""
    shape = np.array(life.standard_shape)
    age = -math.log(choice.unit_reliability) if choice.unit_reliability else min(life.age(mission), OLDEST)
    ages = np.full(len(shift), age)
    with np.errstate(divide="ignore", over="ignore"):
        for change in np.unique(shift[shift != 0]):
            chance = np.clip(np.exp(-life.hazard(np.array(age), shape)) + change, 0, 1)
            ages[shift == change] = life.age_at(np.abs(np.log(chance)), shape)
        return np.minimum(life.draw(random, life.standard_shape, (count, len(shift))) / ages, _FOREVER)


def _subsystem_life(
    random: np.random.Generator, problem: Problem, subsystem: Subsystem, choice: Choice, shift: Floats
) -> Floats:
    lives = np.vstack(
        [
            _draw_lives(random, part.life, choice, problem.mission_time, shift, choice.units[part.name])
            for part in subsystem.components
            if part.name in choice.units
        ]
    )
    required, load, missions = subsystem.required, subsystem.load_dependence, np.arange(len(shift))
    duties = [role for _, role in roles(subsystem, choice)]
    started = duties.count("running")

    def pace(running: int) -> float:
        return 1 - load * (running - 1) / running

    # Running units fail in order, each wearing at the pace that their number sets, until k are left.
    worn = np.sort(lives[:started], axis=0)
    clock, wear = np.zeros((2, len(shift)))
    for failed in range(started - required):
        clock, wear = clock + (worn[failed] - wear) / pace(started - failed), worn[failed]
    fails_at = clock + (worn[started - required :] - wear) / pace(required)
    dormancy = subsystem.dormancy if "warm" in duties else 0
    stranded, tested = np.zeros((2, len(shift)), dtype=bool)
    for spare in lives[started:]:
        position, now = fails_at.argmin(axis=0), fails_at.min(axis=0)
        left = spare - dormancy * now
        called = ~stranded & (left > 0)
        jams = (random.random(len(shift)) >= subsystem.switch.reliability) & ~tested
        stranded |= called & jams
        tested |= called & (subsystem.switch.model == "once")
        fails_at[position, missions] = np.where(called & ~jams, now + left / pace(required), now)
    return fails_at.min(axis=0)
