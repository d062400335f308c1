"""One subsystem followed event by event, through many histories at once.

It knows only who runs and who waits: no strategy's formula and no Markov chain. Time is in missions.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.errors import RapDeskError
from rapdesk.core.lives.exponential import Exponential
from rapdesk.core.lives.life import OLDEST
from rapdesk.core.model.component import Component
from rapdesk.core.model.design import Choice, roles
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem

# Stands for a life that never ends, without the NaN that infinity gives in a difference.
FOREVER = 1e200
_LIVES_TO_PICK_FROM = 100_000
_MOST_WARM_UP_FAILURES = 20_000


class _Type:
    """Random lives, shocks and repairs of one type, whose reliability is moved by `shift`."""

    def __init__(self, part: Component, choice: Choice, mission: float, shift: float, shock: float) -> None:
        self._life = Exponential if part.life.memoryless else type(part.life)
        self._shape, self._shock = part.life.standard_shape, shock
        self.repair_time = (part.repair_time or 0) / mission
        level = choice.unit_reliability
        self._age = self._own_age = -math.log(level) if level else min(part.life.age(mission), OLDEST)
        if shift:
            works = min(max(math.exp(-self._log_loss()) + shift, 0), 1)
            self._age = self._own_age = float(self._age_at(abs(math.log(works)))) if works else OLDEST
        if shock:
            self._own_age = float(self._age_at(self._log_loss() * (1 - shock)))

    @property
    def rate(self) -> float:
        return self._age / self._life.mean_age(self._shape)

    def lives(self, random: np.random.Generator, *size: int) -> Floats:
        return _in_missions(self._life.draw(random, self._shape, size), self._own_age)

    def shocks(self, random: np.random.Generator, size: int) -> Floats:
        return _in_missions(self._age_at(random.standard_exponential(size) / self._shock), self._age)

    def _log_loss(self) -> float:
        return float(self._life.cumulative_hazard(np.array(self._age), np.array(self._shape)))

    def _age_at(self, log_loss: Floats | float) -> Floats:
        return np.minimum(self._life.age_at(np.asarray(log_loss), np.array(self._shape)), OLDEST)


def _in_missions(ages: Floats, age_a_mission: float) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum(ages / age_a_mission, FOREVER) if age_a_mission else np.full(ages.shape, FOREVER)


@dataclass
class _State:
    """The last axis is the history."""

    history: Ints
    clock: Floats
    left: Floats  # of each unit's life, or of its repair; then the time to each type's shock
    sound: Bools
    filled: Ints  # the first so many sound units run, and the other sound ones wait
    trusted: Bools  # a switch that is tried once has worked
    up: Bools

    def __getitem__(self, histories: Ints) -> "_State":
        return _State(*(each.take(histories, axis=-1) for each in vars(self).values()))


class Histories:
    """Of one subsystem as built, at one load and one fuzzy corner."""

    def __init__(
        self, problem: Problem, subsystem: Subsystem, choice: Choice, load: float = 1, shift: float = 0
    ) -> None:
        self._rules, self._repaired = subsystem, problem.repairable
        parts = [part for part in subsystem.components if choice.units.get(part.name)]
        self._types = [
            _Type(part, choice, problem.mission_time, shift, subsystem.common_cause) for part in parts
        ]
        self._counts = [choice.units[part.name] for part in parts]
        self._type = np.repeat(np.arange(len(parts)), self._counts)
        self._sizes, self._need = (
            np.repeat([subsystem.size(part) for part in parts], self._counts),
            subsystem.need(load),
        )
        duties = [role for _, role in roles(subsystem, choice, load)]
        self._started = duties.count("running")
        self._has_spares = self._started < len(duties)
        self._places = subsystem.needed(parts[0], load) if self._has_spares else len(duties)
        self._dormancy = subsystem.dormancy if "warm" in duties else 0.0
        self._crews = min(subsystem.crews or len(duties), len(duties))
        self._ageing = not all(part.life.memoryless for part in parts)

    @property
    def failure_rate(self) -> float:
        """Of all its units together, if all ran."""
        return sum(count * each.rate for count, each in zip(self._counts, self._types, strict=True))

    @property
    def longest_repair(self) -> float:
        return max(each.repair_time for each in self._types)

    def lives(self, random: np.random.Generator, size: int, horizon: float) -> Floats:
        """When it first goes down in each history; FOREVER if not by the horizon."""
        lives, state = np.full(size, FOREVER), self._new(random, size)
        # Nothing wears faster than the clock runs, so in most missions enough of the first units surely last.
        lasting = self._sizes[: self._started] @ (state.left[: self._started] > horizon)
        at_risk = (lasting < self._need) | (state.left[len(self._type) :] <= horizon).any(axis=0)
        for history, clock in self._changes(
            random, state[np.flatnonzero(at_risk & (self._need > 0))], horizon
        ):
            lives[history] = clock
        return lives

    def changes(self, random: np.random.Generator, size: int, horizon: float) -> tuple[Ints, Floats]:
        """The history and time of each change between up and down. It starts up, long before time 0."""
        units = len(self._type)
        # A queue for crews takes longer to forget its start than a single repair does.
        warm_up = self.longest_repair * (15 + (units**2 / self._crews if self._crews < units else 0))
        if warm_up * self.failure_rate > _MOST_WARM_UP_FAILURES:
            raise RapDeskError(
                f"{self._rules.place()}: too many units fail during one repair for it to be simulated. "
                "Check the units of its lives and repair times."
            )
        state = self._new(random, size)
        state.clock -= warm_up
        found = [(state.history[:0], state.clock[:0])]
        if self._ageing:
            self._scatter_ages(random, state)
            found.append((state.history[~state.up], state.clock[~state.up]))
        found += self._changes(random, state, horizon)
        return np.concatenate([history for history, _ in found]), np.concatenate(
            [clock for _, clock in found]
        )

    def _new(self, random: np.random.Generator, size: int) -> _State:
        left = [
            each.lives(random, count, size) for count, each in zip(self._counts, self._types, strict=True)
        ]
        if self._rules.common_cause:
            left += [each.shocks(random, size) for each in self._types]
        return _State(
            history=np.arange(size),
            clock=np.zeros(size),
            left=np.vstack(left),
            sound=np.ones((len(self._type), size), dtype=bool),
            filled=np.full(size, self._started),
            trusted=np.zeros(size, dtype=bool),
            up=np.ones(size, dtype=bool),
        )

    def _scatter_ages(self, random: np.random.Generator, state: _State) -> None:
        """Units that age would fail in step for many lives, so each starts at a random moment of a long record."""
        for kind, each in enumerate(self._types):
            units = np.flatnonzero(self._type == kind)
            spells = [
                each.lives(random, _LIVES_TO_PICK_FROM),
                random.exponential(each.repair_time, _LIVES_TO_PICK_FROM),
            ]
            lengths, size = np.concatenate(spells), (len(units), len(state.history))
            spell = random.choice(len(lengths), size, p=lengths / lengths.sum())
            state.left[units], state.sound[units] = (
                lengths[spell] * random.random(size),
                spell < _LIVES_TO_PICK_FROM,
            )
        state.filled, state.up = state.sound.sum(axis=0), self._sizes @ state.sound >= self._need

    def _changes(
        self, random: np.random.Generator, state: _State, horizon: float
    ) -> Iterator[tuple[Ints, Floats]]:
        while len(state.history):
            running = self._running(state)
            pace = self._pace(state, running)
            with np.errstate(over="ignore"):
                due = np.where(pace > 0, state.left / np.maximum(pace, 1 / FOREVER), FOREVER)
            event, wait = due.argmin(axis=0), due.min(axis=0)
            state.clock += wait
            state.left -= pace * wait
            self._happen(random, state, event, running)
            up, within = self._sizes @ self._running(state) >= self._need, state.clock < horizon
            changed, state.up = within & (up != state.up), up
            yield state.history[changed], state.clock[changed]
            if not (going := within & (up | self._repaired)).all():
                state = state[np.flatnonzero(going)]

    def _running(self, state: _State) -> Bools:
        return _first(state.sound, state.filled) if self._has_spares else state.sound

    def _pace(self, state: _State, running: Bools) -> Floats:
        """How fast each entry of `left` runs down."""
        pace = np.ones(state.left.shape)
        shared = 1 - self._rules.load_dependence * (1 - 1 / np.maximum(state.filled, 1))
        pace[: len(running)] = np.where(running, shared, state.sound * self._dormancy)
        if self._repaired:
            pace[: len(running)] += _first(~state.sound, self._crews)
        return pace

    def _happen(self, random: np.random.Generator, state: _State, event: Ints, running: Bools) -> None:
        """In each history a unit fails, a repair ends or a shock strikes; a spare may then be switched in."""
        units = len(self._type)
        own = event == np.arange(units)[:, None]
        lost, mended = state.sound & (own | (event - units == self._type[:, None])), own & ~state.sound
        state.sound = state.sound ^ lost ^ mended
        still = (running & ~lost).sum(axis=0)
        if self._has_spares:
            called = (still < np.minimum(state.filled, self._places)) & (state.sound.sum(axis=0) > still)
            switched = called & (state.trusted | (random.random(len(event)) < self._rules.switch.reliability))
            state.trusted |= switched & (self._rules.switch.model == "once" and not self._repaired)
            still += switched
        state.filled = still + (mended.any(axis=0) & (still < self._places))
        for kind, each in enumerate(self._types):
            if self._rules.common_cause:
                struck = np.flatnonzero(event == units + kind)
                state.left[units + kind, struck] = (
                    each.shocks(random, len(struck)) if self._repaired else FOREVER
                )
            if self._repaired:
                left, of_type = state.left[:units], (self._type == kind)[:, None]
                broken, fresh = lost & of_type, mended & of_type
                left[broken] = random.exponential(each.repair_time, np.count_nonzero(broken))
                left[fresh] = each.lives(random, int(np.count_nonzero(fresh)))


def _first(chosen: Bools, most: Ints | int) -> Bools:
    first, taken = np.empty_like(chosen), np.zeros(chosen.shape[1], dtype=np.int16)
    for unit, row in enumerate(chosen):  # several times faster than a cumulative sum down the columns
        taken += row
        first[unit] = row & (taken <= most)
    return first
