"""The chain of units of one type: running, waiting or failed, with parts on order."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.repair.rates import Rates
from rapdesk.core.markov import Chain, Event, Factor

ALWAYS_IN_STOCK = -1


class LikeForm(NamedTuple):
    units: int
    places: int  # the most units that run at once
    switch_can_fail: bool = False
    start_can_fail: bool = False
    stock: int = ALWAYS_IN_STOCK


class State(NamedTuple):
    running: int
    waiting: int
    ordered: int


class LikeUnits:
    def __init__(self, form: LikeForm) -> None:
        self._form = form
        all_sound = State(form.places, form.units - form.places, 0)
        self.chain = Chain(
            all_sound, self._events, lambda state: (state.running + state.waiting, -state.ordered)
        )
        self.level = np.array([state.running for state in self.chain.states])
        self.in_repair = np.array([[self._in_repair(state)] for state in self.chain.states])

    def chances(self, rates: Rates, moves: Floats) -> Floats:
        return self.chain.steady_state(moves)

    def _events(self, state: State) -> Iterator[Event[State]]:
        running, waiting, ordered = state
        empty_places = self._form.places - running
        fails = (Rates.running_fails, running)
        if running and not waiting:
            yield from self._after_failures(1, State(running - 1, 0, ordered), fails)
        if running and waiting:
            yield from self._spares_tried(
                1, State(running - 1, waiting, ordered), fails, (Rates.switch_works,)
            )
        if running and waiting and self._form.switch_can_fail:
            yield from self._after_failures(
                1, State(running - 1, waiting, ordered), fails, (Rates.switch_fails,)
            )
        if waiting and empty_places:
            yield from self._spares_tried(0, state, (Rates.brought_in, min(empty_places, waiting)))
        if waiting:
            yield from self._after_failures(
                1, State(running, waiting - 1, ordered), (Rates.waiting_fails, waiting)
            )
        if running or waiting:
            yield from self._after_failures(running + waiting, State(0, 0, ordered), (Rates.shock,))
        if ordered:
            yield State(running, waiting, ordered - 1), ((Rates.part_arrives, ordered),)
        if in_repair := self._in_repair(state):
            after = (
                State(running + 1, waiting, ordered) if empty_places else State(running, waiting + 1, ordered)
            )
            yield after, ((Rates.repair_ends, in_repair),)

    def _spares_tried(self, failed: int, state: State, *rate: Factor) -> Iterator[Event[State]]:
        """In turn, until one starts or none is left."""
        running, waiting, ordered = state
        if not self._form.start_can_fail:
            yield from self._after_failures(failed, State(running + 1, waiting - 1, ordered), *rate)
            return
        for more in range(waiting):
            started = State(running + 1, waiting - more - 1, ordered)
            yield from self._after_failures(failed + more, started, *rate, (Rates.starts_after, more))
        none_left = State(running, 0, ordered)
        yield from self._after_failures(failed + waiting, none_left, *rate, (Rates.none_starts, waiting))

    def _after_failures(self, failed: int, state: State, *rate: Factor) -> Iterator[Event[State]]:
        """Each failed unit may need a part, and one is then ordered."""
        if self._form.stock == ALWAYS_IN_STOCK:
            yield state, rate
            return
        running, waiting, ordered = state
        for parts in range(failed + 1):
            yield State(running, waiting, ordered + parts), (*rate, (Rates.need_parts, parts, failed))

    def _in_repair(self, state: State) -> int:
        without_part = max(0, state.ordered - max(self._form.stock, 0))
        return self._form.units - state.running - state.waiting - without_part


like_units = lru_cache(maxsize=1024)(LikeUnits)
