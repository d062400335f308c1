"""The chain of running units with failures that only a proof test finds.

Between tests the chain runs by itself. A test sends what it finds to repair, and the last test of a cycle finds
everything. The figures are means over one cycle, once the cycles repeat.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.repair.rates import Rates
from rapdesk.core.markov import Chain, Event, normalised, repeating, transitions

_STEPS_IN_INTERVAL = 256


class ProofTestForm(NamedTuple):
    units: int
    test_can_miss: bool


class State(NamedTuple):
    """The other units are in repair."""

    sound: int
    unseen: int
    beyond_test: int


class ProofTestedUnits:
    def __init__(self, form: ProofTestForm) -> None:
        self._form = form
        self.chain = Chain(State(form.units, 0, 0), self._events, lambda state: state.sound)
        states = self.chain.states
        self.level = np.array([state.sound for state in states])
        self.in_repair = np.array([[form.units - sum(state)] for state in states])
        identity, number = np.eye(len(states)), {state: place for place, state in enumerate(states)}
        self._test = identity[[number[state._replace(unseen=0)] for state in states]]
        self._full_test = identity[[number[State(state.sound, 0, 0)] for state in states]]

    def chances(self, rates: Rates, moves: Floats) -> Floats:
        # Builds that differ only in their vote have the same chain.
        chains = np.column_stack(rates)
        as_bytes = chains.view(f"V{chains[0].nbytes}").ravel()
        _, distinct, alike = np.unique(as_bytes, return_index=True, return_inverse=True)
        rates, moves = rates.taken(distinct), moves[:, distinct]
        moved, mean = transitions(self.chain.matrices(moves * rates.interval), 2 * self._form.units)
        start, visits = self._cycle(rates, moved)
        return normalised(start[:, None] @ visits @ mean)[alike, 0].T

    def down_over_time(self, rates: Rates, needed: int, times: Floats) -> Floats:
        """For one chain: the chance of fewer than `needed` sound units at these times into a repeating cycle."""
        interval = float(rates.interval[0])
        generator = self.chain.matrices(self.chain.rates(rates, 1) * interval)
        moved = transitions(generator, 2 * self._form.units)[0]
        step = transitions(generator / _STEPS_IN_INTERVAL, 2 * self._form.units)[0][0]
        down_after = [(self.level < needed).astype(float)]
        for _ in range(_STEPS_IN_INTERVAL):
            down_after.append(step @ down_after[-1])
        start, tested = self._cycle(rates, moved)[0][0], moved[0] @ self._test
        tests, share = np.divmod(times / interval, 1)
        tests %= rates.intervals_in_cycle[0] if self._form.test_can_miss else 1
        down = np.empty(len(times))
        for done in np.unique(tests):
            curve = np.array(down_after) @ (start @ np.linalg.matrix_power(tested, int(done)))
            down[tests == done] = np.interp(share[tests == done], np.linspace(0, 1, len(curve)), curve)
        return down

    def _cycle(self, rates: Rates, moved: Floats) -> tuple[Floats, Floats]:
        """The chances with which a cycle starts, and the sum of the transitions from there to each interval's start."""
        # Where every test finds everything, one interval is as good as a whole cycle.
        left = rates.intervals_in_cycle - 1 if self._form.test_can_miss else np.zeros(len(moved))
        power = span = np.broadcast_to(np.eye(moved.shape[1]), moved.shape)
        visits, step = np.zeros(moved.shape), moved @ self._test
        # By binary digits: `step` is the transition over 1, 2, 4... intervals, and `span` the sum of all shorter ones.
        while left.any():
            left, digit = np.divmod(left, 2)
            visits = visits + digit[:, None, None] * (power @ span)
            power = np.where(digit[:, None, None] > 0, power @ step, power)
            span = span + step @ span
            step = normalised(step @ step)
        return repeating(power @ moved @ self._full_test), visits + power

    def _events(self, state: State) -> Iterator[Event[State]]:
        sound, unseen, beyond_test = state
        for failed, cause in ((1, (_each_alone, sound)), (sound, (_all_at_once,))) if sound else ():
            yield State(sound - failed, unseen, beyond_test), (cause, (_detected,))
            yield State(sound - failed, unseen + failed, beyond_test), (cause, (_found_by_test,))
            if self._form.test_can_miss:
                yield State(sound - failed, unseen, beyond_test + failed), (cause, (_missed_by_test,))
        if in_repair := self._form.units - sum(state):
            yield State(sound + 1, unseen, beyond_test), ((Rates.repair_ends, in_repair),)


def _each_alone(rates: Rates, sound: int) -> Floats:
    return rates.alone * sound


def _all_at_once(rates: Rates) -> Floats:
    return rates.together


def _detected(rates: Rates) -> Floats:
    return rates.failure


def _found_by_test(rates: Rates) -> Floats:
    return rates.undetected * rates.coverage


def _missed_by_test(rates: Rates) -> Floats:
    return rates.undetected * (1 - rates.coverage)


proof_tested_units = lru_cache(maxsize=64)(ProofTestedUnits)
