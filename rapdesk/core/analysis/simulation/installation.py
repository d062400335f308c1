"""A subsystem as built, in the terms that the simulation needs. Time is in missions, or service lives."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.lives import Life
from rapdesk.core.lives.exponential import Exponential
from rapdesk.core.lives.life import OLDEST
from rapdesk.core.model.component import Component
from rapdesk.core.model.design import Choice, roles
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem

# Stands for a life that never ends, without the NaN that infinity gives in a difference.
FOREVER = 1e200


class RandomLife:
    """Draws the lives and the shocks of a type whose units reach `age` in one mission.

    Its reliability is first moved by `shift`. The share `shock` of its hazard is a common cause.
    """

    def __init__(self, life: Life | None, age: float, shock: float, shift: float = 0) -> None:
        self.is_ageing = life is not None and not life.memoryless
        self._model = type(life) if life is not None and self.is_ageing else Exponential
        self._shape = 1.0 if life is None else life.standard_shape
        self._shock = shock
        self._age = min(age, OLDEST)
        if shift:
            works = min(max(math.exp(-self._log_loss()) + shift, 0), 1)
            self._age = float(self._age_at(abs(math.log(works)))) if works else OLDEST
        self._own_age = float(self._age_at(self._log_loss() * (1 - shock))) if shock else self._age

    @property
    def rate(self) -> float:
        return self._age / self._model.mean_age(self._shape)

    def lives(self, random: np.random.Generator, *size: int) -> Floats:
        return _in_missions(self._model.draw(random, self._shape, size), self._own_age)

    def shocks(self, random: np.random.Generator, size: int) -> Floats:
        return _in_missions(self._age_at(random.standard_exponential(size) / self._shock), self._age)

    def _log_loss(self) -> float:
        return float(self._model.cumulative_hazard(np.array(self._age), np.array(self._shape)))

    def _age_at(self, log_loss: Floats | float) -> Floats:
        return np.minimum(self._model.age_at(np.asarray(log_loss), np.array(self._shape)), OLDEST)


class UnitType(NamedTuple):
    life: RandomLife
    units: int
    size: int  # what one unit delivers, on the scale of `Installation.need`
    repair_time: float
    repair_cost: float
    start_failure: float = 0  # includes having failed unseen since the last test
    standby_rate: float = 0


class Shelf(NamedTuple):
    stock: int
    lead_time: float
    spare_share: float


class ProofTest(NamedTuple):
    """A test that comes every `interval`, and the rate of the failures that nothing earlier finds."""

    interval: float
    rate: float


@dataclass(frozen=True, kw_only=True)
class Installation:
    """It works while the sizes of its running units add up to `need`. One that is left out has no types."""

    subsystem: Subsystem
    is_repaired: bool
    types: tuple[UnitType, ...] = ()
    need: int = 1
    started: int = 0  # units that run at first
    places: int = 0  # a spare is called when fewer than this run
    dormancy: float = 0
    manual_time: float | None = None
    shelf: Shelf | None = None
    proof_tests: tuple[ProofTest, ...] = ()

    @property
    def units(self) -> int:
        return sum(each.units for each in self.types)

    @property
    def failure_rate(self) -> float:
        """Of all its units together, in every way."""
        unseen = sum(test.rate for test in self.proof_tests)
        return sum(each.units * (each.life.rate + each.standby_rate + unseen) for each in self.types)

    @property
    def longest_repair(self) -> float:
        return max((each.repair_time for each in self.types), default=0)

    @property
    def longest_wait(self) -> float:
        """About how long a failure can go unrepaired because nobody sees it, or there is no part."""
        unseen = max((test.interval for test in self.proof_tests), default=0)
        return unseen + (self.shelf.lead_time if self.shelf else 0)


def installed(
    problem: Problem, subsystem: Subsystem, choice: Choice, load: float, shift: float
) -> Installation:
    """At one load, and at the fuzzy corner that moves each unit's reliability by `shift`."""
    if choice.is_left_out:
        return Installation(subsystem=subsystem, is_repaired=problem.repairable)
    parts = subsystem.types_in(choice.units)
    mission = problem.mission_time
    duties = [role for _, role in roles(subsystem, choice, load)]
    started = duties.count("running")
    manual_time = subsystem.switch.manual_time if problem.repairable else None
    shelf = Shelf(choice.stock or 0, parts[0].lead_time / mission, parts[0].spare_share)
    return Installation(
        subsystem=subsystem,
        is_repaired=problem.repairable,
        types=tuple(_unit_type(part, subsystem, choice, mission, shift) for part in parts),
        need=choice.required or subsystem.need(load),
        started=started,
        places=subsystem.needed(parts[0], load) if started < len(duties) else started,
        dormancy=subsystem.dormancy if "warm" in duties else 0,
        manual_time=None if manual_time is None else manual_time / mission,
        shelf=shelf if problem.repairable and shelf.lead_time else None,
        proof_tests=_proof_tests(parts[0], choice, mission),
    )


def tripping(problem: Problem, subsystem: Subsystem, choice: Choice) -> Installation | None:
    """The same units as they call for spurious trips: it goes "down" when enough of them have. None if none can."""
    part = next((part for part in subsystem.types_in(choice.units) if part.trip_rate), None)
    if part is None:
        return None
    life = RandomLife(None, part.trip_rate * problem.mission_time, subsystem.common_cause)
    repair_time = (part.repair_time or 0) / problem.mission_time
    return Installation(
        subsystem=subsystem,
        is_repaired=True,
        types=(UnitType(life, choice.count, 1, repair_time, part.repair_cost),),
        need=choice.count - (choice.required or subsystem.required) + 1,
        started=choice.count,
        places=choice.count,
    )


def _unit_type(
    part: Component, subsystem: Subsystem, choice: Choice, mission: float, shift: float
) -> UnitType:
    age = -math.log(choice.unit_reliability) if choice.unit_reliability else part.life.age(mission)
    # A spare is called at a random moment between two tests.
    exposure = part.standby_rate * (choice.test_interval or 0)
    still_sound = -math.expm1(-exposure) / exposure if exposure else 1
    return UnitType(
        life=RandomLife(part.life, age, subsystem.common_cause, shift),
        units=choice.units[part.name],
        size=subsystem.size(part),
        repair_time=(part.repair_time or 0) / mission,
        repair_cost=part.repair_cost,
        start_failure=1 - (1 - part.start_failure) * still_sound,
        standby_rate=part.standby_rate * mission,
    )


def _proof_tests(part: Component, choice: Choice, mission: float) -> tuple[ProofTest, ...]:
    """The ordinary test, and the one at the end of each service life, which finds everything."""
    if not part.undetected_rate or choice.test_interval is None:
        return ()
    interval = choice.test_interval / mission
    rate = part.undetected_rate * mission
    ordinary = ProofTest(interval, rate * part.test_coverage)
    complete = ProofTest(interval * math.ceil((1 - 1e-9) / interval), rate * (1 - part.test_coverage))
    return tuple(test for test in (ordinary, complete) if test.rate)


def _in_missions(ages: Floats, age_a_mission: float) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum(ages / age_a_mission, FOREVER) if age_a_mission else np.full(ages.shape, FOREVER)
