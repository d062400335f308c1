"""The chain of unlike types that take over in order. The first sound type runs, unless it is stranded."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.repair.rates import Rates
from rapdesk.core.markov import Chain, Event, Factor
from rapdesk.core.strategies.backup import Sound, with_sound


class BackupForm(NamedTuple):
    units: Sound
    switch_can_fail: bool
    start_can_fail: bool
    has_shocks: bool


class State(NamedTuple):
    sound: Sound
    stranded: bool  # by a switchover that failed


class BackupUnits:
    def __init__(self, form: BackupForm) -> None:
        self._form = form
        self.chain = Chain(State(form.units, False), self._events, lambda state: sum(state.sound))
        self.level = np.array([int(any(sound) and not stranded) for sound, stranded in self.chain.states])
        self.in_repair = form.units - np.array([state.sound for state in self.chain.states])

    def chances(self, rates: Rates, moves: Floats) -> Floats:
        return self.chain.steady_state(moves)

    def _events(self, state: State) -> Iterator[Event[State]]:
        sound, stranded = state
        on_duty = None if stranded else _first(sound)
        if stranded:
            yield from self._spares_tried(sound, (_of_type, 0, Rates.brought_in, 1))
        for kind, count in enumerate(sound):
            waiting = count - (kind == on_duty)
            shock = (_of_type, kind, Rates.shock)
            if kind == on_duty:
                fails = (_of_type, kind, Rates.running_fails, 1)
                yield from self._switchover(with_sound(sound, kind, count - 1), fails)
            if kind == on_duty and self._form.has_shocks:
                yield from self._switchover(with_sound(sound, kind, 0), shock)
            if kind != on_duty and count and self._form.has_shocks:
                yield _state(with_sound(sound, kind, 0), stranded), (shock,)
            # Only a type that may not start can have failed unseen.
            if waiting and self._form.start_can_fail:
                found_failed = (_of_type, kind, Rates.waiting_fails, waiting)
                yield _state(with_sound(sound, kind, count - 1), stranded), (found_failed,)
            if in_repair := self._form.units[kind] - count:
                repaired = (_of_type, kind, Rates.repair_ends, in_repair)
                yield State(with_sound(sound, kind, count + 1), False), (repaired,)

    def _switchover(self, left: Sound, cause: Factor) -> Iterator[Event[State]]:
        yield from self._spares_tried(left, cause, (_of_type, 0, Rates.switch_works))
        if self._form.switch_can_fail:
            yield _state(left, True), (cause, (_of_type, 0, Rates.switch_fails))

    def _spares_tried(self, sound: Sound, *rate: Factor) -> Iterator[Event[State]]:
        """Type by type, until a unit starts or none is left."""
        kind = _first(sound)
        if kind is None or not self._form.start_can_fail:
            yield State(sound, False), rate
            return
        for failed in range(sound[kind]):
            starts = (_of_type, kind, Rates.starts_after, failed)
            yield State(with_sound(sound, kind, sound[kind] - failed), False), (*rate, starts)
        none_starts = (_of_type, kind, Rates.none_starts, sound[kind])
        yield from self._spares_tried(with_sound(sound, kind, 0), *rate, none_starts)


def _first(sound: Sound) -> int | None:
    return next((kind for kind, count in enumerate(sound) if count), None)


def _state(sound: Sound, stranded: bool) -> State:
    return State(sound, stranded and any(sound))


def _of_type(rates: Rates, kind: int, factor: Callable[..., Floats], *arguments: int) -> Floats:
    return factor(rates, *arguments)[kind]


backup_units = lru_cache(maxsize=512)(BackupUnits)
