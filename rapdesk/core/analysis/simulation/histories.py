"""One subsystem followed unit by unit and event by event, through many histories at once.

It knows only who runs, who waits and who is being repaired: no strategy's formula and no Markov chain.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from rapdesk.core.analysis.simulation.installation import FOREVER, Installation
from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.errors import RapDeskError

_LIVES_TO_PICK_FROM = 100_000
_MOST_WARM_UP_FAILURES = 20_000
# After this many mean repair times, a history has forgotten that it began with every unit sound.
_REPAIRS_TO_FORGET = 15


class _Event(Enum):
    OWN = auto()  # a unit's life ends, or its repair, or its wait for the test that finds it failed
    SHOCK = auto()
    FOUND_WAITING = auto()
    FAILS_UNSEEN = auto()
    UNSEEN_SHOCK = auto()
    BY_HAND = auto()
    DELIVERY = auto()


@dataclass
class _State:
    """The last axis is the history."""

    history: Ints
    clock: Floats
    left: Floats  # the time to each unit's OWN event, and then to each type's SHOCK
    sound: Bools
    unseen: Bools  # failed, and no test has found it yet
    lacks_part: Bools
    filled: Ints  # the first so many sound units run, and the other sound ones wait
    trusted: Bools  # a switch that is tried once has worked
    on_shelf: Ints
    on_order: Ints
    tested_at: Floats  # a moment at which every kind of test falls due
    up: Bools

    def __getitem__(self, histories: Ints) -> "_State":
        return _State(*(each.take(histories, axis=-1) for each in vars(self).values()))


class Changes(NamedTuple):
    """Moments at which a subsystem went up or down, and what its repairs cost in the meantime."""

    history: Ints
    time: Floats
    up: Bools
    repair_cost: float = 0


class Histories:
    def __init__(self, installation: Installation) -> None:
        self.built = installation
        self._rules = installation.subsystem
        counts = [each.units for each in installation.types]
        self._units = sum(counts)
        self._type = np.repeat(np.arange(len(counts)), counts)
        self._of_type = [
            slice(end - count, end) for count, end in zip(counts, accumulate(counts), strict=True)
        ]
        self._sizes = np.repeat([each.size for each in installation.types], counts)
        self._repair_costs = np.repeat([each.repair_cost for each in installation.types], counts)
        self._has_spares = installation.started < self._units
        self._may_not_start = self._has_spares and any(each.start_failure for each in installation.types)

    @property
    def warm_up(self) -> float:
        """How long before time 0 a history with repair begins."""
        built, crews = self.built, self._rules.crews or self._units
        # A queue for crews takes longer to forget its start than a single repair does.
        queue = self._units**2 / crews if crews < self._units else 0
        orders = _REPAIRS_TO_FORGET * built.shelf.lead_time if built.shelf else 0
        tests = 2 * max((test.interval for test in built.proof_tests), default=0)
        return built.longest_repair * (_REPAIRS_TO_FORGET + queue) + orders + tests

    def lives(self, random: np.random.Generator, size: int, horizon: float) -> Floats:
        """When it first goes down in each history; FOREVER if not by the horizon."""
        if not self._units:
            return np.zeros(size)
        started, need = self.built.started, self.built.need
        left = self._first_lives(random, size)
        # Nothing wears faster than the clock runs, so in most missions enough of the first units surely last.
        lasting = self._sizes[:started] @ (left[:started] > horizon)
        is_at_risk = (lasting < need) | (left[self._units :] <= horizon).any(axis=0)
        at_risk = np.flatnonzero(is_at_risk & (need > 0))
        state = self._new(random, left.take(at_risk, axis=1))
        if self._may_not_start:
            # Without repair each spare is called at most once, so one that would not start is as good as absent.
            state.sound[started:] = ~self._would_not_start(random, len(at_risk))[started:]
        lives = np.full(size, FOREVER)
        for changes in self._steps(random, state, horizon):
            lives[at_risk[changes.history]] = changes.time
        return lives

    def changes(self, random: np.random.Generator, size: int, horizon: float) -> Changes:
        """With repair: the state of each history at time 0, and then every change up to the horizon."""
        up_at_start = np.zeros(size, dtype=bool)
        found = [Changes(np.arange(size), np.zeros(size), up_at_start)]
        if not self._units:
            return found[0]
        if self.warm_up * self.built.failure_rate > _MOST_WARM_UP_FAILURES:
            raise RapDeskError(
                f"{self._rules.place()}: too many units fail during one repair, order or test interval for it "
                "to be simulated. Check the units of its lives and times."
            )
        state = self._new(random, self._first_lives(random, size))
        state.clock -= self.warm_up
        if any(each.life.is_ageing for each in self.built.types):
            self._scatter_ages(random, state)
        up_at_start[:] = state.up
        for history, time, up, repair_cost in self._steps(random, state, horizon):
            early = time < 0
            up_at_start[history[early]] = up[early]
            found.append(Changes(history[~early], time[~early], up[~early], repair_cost))
        histories, times, ups, costs = zip(*found, strict=True)
        return Changes(np.concatenate(histories), np.concatenate(times), np.concatenate(ups), sum(costs))

    def _first_lives(self, random: np.random.Generator, size: int) -> Floats:
        left = [each.life.lives(random, each.units, size) for each in self.built.types]
        if self._rules.common_cause:
            left += [each.life.shocks(random, size) for each in self.built.types]
        return np.vstack(left)

    def _new(self, random: np.random.Generator, left: Floats) -> _State:
        built = self.built
        size: int = left.shape[1]
        cycle = max((test.interval for test in built.proof_tests), default=0)
        return _State(
            history=np.arange(size),
            clock=np.zeros(size),
            left=left,
            sound=np.ones((self._units, size), dtype=bool),
            unseen=np.zeros((self._units, size), dtype=bool),
            lacks_part=np.zeros((self._units, size), dtype=bool),
            filled=np.full(size, built.started),
            trusted=np.zeros(size, dtype=bool),
            on_shelf=np.full(size, built.shelf.stock if built.shelf else 0),
            on_order=np.zeros(size, dtype=np.intp),
            tested_at=random.uniform(0, cycle, size),
            up=np.ones(size, dtype=bool),
        )

    def _scatter_ages(self, random: np.random.Generator, state: _State) -> None:
        """Units that age would fail in step for many lives, so each starts at a random moment of a long record."""
        for units, each in zip(self._of_type, self.built.types, strict=True):
            lives = each.life.lives(random, _LIVES_TO_PICK_FROM)
            lengths = np.append(lives, random.exponential(each.repair_time, _LIVES_TO_PICK_FROM))
            size = each.units, len(state.history)
            spell = random.choice(len(lengths), size, p=lengths / lengths.sum())
            state.left[units] = lengths[spell] * random.random(size)
            state.sound[units] = spell < _LIVES_TO_PICK_FROM
        state.filled = state.sound.sum(axis=0)
        state.up = self._sizes @ state.sound >= self.built.need

    def _steps(self, random: np.random.Generator, state: _State, horizon: float) -> Iterator[Changes]:
        """Each step takes every history to its own next event."""
        while len(state.history):
            running = self._running(state)
            happened = self._next_events(random, state, running)
            mended = self._happen(random, state, happened, running)
            up = self._sizes @ self._running(state) >= self.built.need
            within = state.clock < horizon
            changed = within & (up != state.up)
            state.up = up
            repairs = [np.count_nonzero(unit) for unit in mended & (within & (state.clock >= 0))]
            yield Changes(
                state.history[changed], state.clock[changed], up[changed], self._repair_costs @ repairs
            )
            if not (going := within & (up | self.built.is_repaired)).all():
                state = state[np.flatnonzero(going)]

    def _running(self, state: _State) -> Bools:
        return _first(state.sound, state.filled) if self._has_spares else state.sound

    def _next_events(self, random: np.random.Generator, state: _State, running: Bools) -> dict[_Event, Bools]:
        """Moves the clock on. Returns, for each kind of event, which of its rows happened in which history."""
        pace = self._pace(state, running)
        timed = _time_taken(state.left, pace)
        due = {_Event.OWN: timed[: self._units], _Event.SHOCK: timed[self._units :]}
        for event, rate in self._steady_rates(state, running):
            due[event] = _time_taken(random.standard_exponential(rate.shape), rate)
        every = np.vstack(list(due.values())) if len(due) > 2 else timed
        wait = every.min(axis=0)
        state.clock += wait
        state.left -= pace * wait
        happened = every.argmin(axis=0) == np.arange(len(every))[:, None]
        ends = accumulate(map(len, due.values()), initial=0)
        by_kind = (happened[start:end] for start, end in pairwise(ends))
        nowhere = np.zeros((1, len(wait)), dtype=bool)
        return defaultdict(lambda: nowhere, zip(due, by_kind, strict=True))

    def _pace(self, state: _State, running: Bools) -> Floats:
        """How fast each entry of `left` runs down."""
        pace = np.ones(state.left.shape)
        pace[: self._units] = running
        if self._rules.load_dependence:
            pace[: self._units] *= 1 - self._rules.load_dependence * (1 - 1 / np.maximum(state.filled, 1))
        if self.built.dormancy:
            pace[: self._units] += self.built.dormancy * (state.sound & ~running)
        if self.built.is_repaired:
            ready = ~(state.sound | state.unseen | state.lacks_part)
            for units in self._of_type:
                in_repair = _first(ready[units], self._rules.crews) if self._rules.crews else ready[units]
                pace[units] += in_repair | state.unseen[units]
        return pace

    def _steady_rates(self, state: _State, running: Bools) -> Iterator[tuple[_Event, Floats]]:
        """The events that have no memory, with their rates [row, history] until the next event."""
        built, waiting, shock = self.built, state.sound & ~running, self._rules.common_cause
        if self._has_spares and any(each.standby_rate for each in built.types):
            rates = np.array([each.standby_rate for each in built.types])
            yield _Event.FOUND_WAITING, rates[self._type, None] * waiting
        if self._has_spares and built.manual_time is not None:
            wanted = np.minimum(built.places - state.filled, _count(waiting))
            yield _Event.BY_HAND, wanted[None] / max(built.manual_time, 1 / FOREVER)
        if built.shelf:
            yield _Event.DELIVERY, state.on_order[None] / built.shelf.lead_time
        if rate := sum(test.rate for test in built.proof_tests):
            yield _Event.FAILS_UNSEEN, rate * (1 - shock) * state.sound
            yield _Event.UNSEEN_SHOCK, np.full((1, len(state.history)), rate * shock)

    def _happen(
        self, random: np.random.Generator, state: _State, happened: dict[_Event, Bools], running: Bools
    ) -> Bools:
        """Carries out one event in each history. Returns the units whose repair has ended."""
        own, shocks = happened[_Event.OWN], happened[_Event.SHOCK]
        struck = own | shocks[self._type] if len(shocks) else own
        broken = state.sound & (struck | happened[_Event.FOUND_WAITING])
        hidden = state.sound & (happened[_Event.FAILS_UNSEEN] | happened[_Event.UNSEEN_SHOCK])
        found = own & state.unseen
        mended = own & ~state.sound & ~state.unseen
        state.sound = state.sound & ~broken & ~hidden
        state.unseen = (state.unseen | hidden) & ~found
        still = _count(running & state.sound)
        if self._has_spares:
            called = self._switched(random, state, still) | happened[_Event.BY_HAND][0]
            if self._may_not_start and self.built.is_repaired:
                duds = self._failed_starts(random, state.sound & ~running & called)
                state.sound &= ~duds
                broken |= duds
            still += called & (_count(state.sound) > still)
        state.sound |= mended
        state.filled = still + (mended.any(axis=0) & (still < self.built.places))
        if self.built.proof_tests:
            self._wait_for_test(random, state, hidden)
        if self.built.shelf:
            self._supply(random, state, broken, happened[_Event.DELIVERY][0])
        self._restart_clocks(random, state, broken | found, mended, shocks)
        return mended

    def _switched(self, random: np.random.Generator, state: _State, still: Ints) -> Bools:
        """Where a running unit has just been lost, a spare is there, and the switch works."""
        switch = self._rules.switch
        needed = (still < np.minimum(state.filled, self.built.places)) & (_count(state.sound) > still)
        switched = needed & (state.trusted | (random.random(len(still)) < switch.reliability))
        if switch.model == "once" and not self.built.is_repaired:
            state.trusted |= switched
        return switched

    def _would_not_start(self, random: np.random.Generator, size: int) -> Bools:
        """[unit, history]: alone, or with all others of its type."""
        chances = np.array([each.start_failure for each in self.built.types])[:, None]
        common = self._rules.common_cause * chances
        alone = (chances - common) / np.maximum(1 - common, 1 / FOREVER)
        together = random.random((len(chances), size)) < common
        return together[self._type] | (random.random((self._units, size)) < alone[self._type])

    def _failed_starts(self, random: np.random.Generator, spares: Bools) -> Bools:
        """The spares that are tried in turn, and fail, before one starts."""
        starts = spares & ~self._would_not_start(random, spares.shape[1])
        return spares & ~np.logical_or.accumulate(starts)

    def _wait_for_test(self, random: np.random.Generator, state: _State, hidden: Bools) -> None:
        """Units that fail together fail in the same way, so the same test will find them."""
        intervals, rates = np.array(self.built.proof_tests).T
        interval = random.choice(intervals, len(state.history), p=rates / rates.sum())
        np.copyto(state.left[: self._units], (state.tested_at - state.clock) % interval, where=hidden)

    def _supply(self, random: np.random.Generator, state: _State, broken: Bools, delivered: Bools) -> None:
        """A part is ordered for each one needed. Failed units take theirs from the shelf while it has any."""
        assert self.built.shelf
        needy = broken & (random.random(broken.shape) < self.built.shelf.spare_share)
        state.on_order += _count(needy) - delivered
        state.on_shelf += delivered
        state.lacks_part |= needy
        served = _first(state.lacks_part, state.on_shelf)
        state.lacks_part &= ~served
        state.on_shelf -= _count(served)

    def _restart_clocks(
        self, random: np.random.Generator, state: _State, to_repair: Bools, mended: Bools, shocks: Bools
    ) -> None:
        """Draws the length of each repair, life and wait for a shock that has just begun."""
        shock_left = state.left[self._units :]
        if not self.built.is_repaired:
            shock_left[shocks] = FOREVER
            return
        for kind, (units, each) in enumerate(zip(self._of_type, self.built.types, strict=True)):
            left = state.left[units]
            left[to_repair[units]] = random.exponential(each.repair_time, np.count_nonzero(to_repair[units]))
            left[mended[units]] = each.life.lives(random, int(np.count_nonzero(mended[units])))
            if len(shocks):
                shock_left[kind, shocks[kind]] = each.life.shocks(random, int(np.count_nonzero(shocks[kind])))


def _time_taken(work: Floats, pace: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.where(pace > 0, work / np.maximum(pace, 1 / FOREVER), FOREVER)


def _count(chosen: Bools) -> Ints:
    """In each history. Summing in a narrow type is several times faster."""
    return chosen.sum(axis=0, dtype=np.int16)


def _first(chosen: Bools, most: Ints | int) -> Bools:
    first = np.empty_like(chosen)
    taken = np.zeros(chosen.shape[1], dtype=np.int16)
    for unit, row in enumerate(chosen):  # several times faster than a cumulative sum down the columns
        taken += row
        first[unit] = row & (taken <= most)
    return first
