"""Continuous-time Markov chains, stated as states and events, and solved many at a time.

Chains of one form differ only in their rates, which are arrays with one entry a chain. Nothing is subtracted, so
a chance of 1e-30 has as many right digits as one of 0.3. The steady state is by the state reduction of Grassmann,
Taksar and Heyman (1985), and the matrix exponential by uniformisation and squaring.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from rapdesk.core.arrays import Floats, Ints

State = TypeVar("State", bound=Hashable)
# A function of the chains' parameters, followed by its further arguments.
Factor: TypeAlias = tuple[Any, ...]
# The state that an event leads to, and the factors whose product is its rate.
Event: TypeAlias = tuple[State, tuple[Factor, ...]]

_CELLS_AT_ONCE = 2_000_000
_TINY = 1e-300
# With at most one event expected in a step, later terms of the series are below rounding.
_TERMS = 20
_BLOCK = 4


class Chain(Generic[State]):
    """The states that `events` can reach from `start`, and the moves between them.

    `rank` puts the states in order. The steady state takes least work when moves to higher states are short.
    """

    def __init__(
        self, start: State, events: Callable[[State], Iterable[Event[State]]], rank: Callable[[State], Any]
    ) -> None:
        found = {start: 0}
        reached = [start]
        products: dict[tuple[Factor, ...], int] = {}
        listed = []
        for source, state in enumerate(reached):
            for after, rate in events(state):
                if after not in found:
                    found[after] = len(reached)
                    reached.append(after)
                listed.append((source, found[after], products.setdefault(rate, len(products))))
        self.states = sorted(reached, key=rank)
        self._list_moves(np.argsort([found[state] for state in self.states]), listed)
        self._list_factors(list(products))

    @property
    def most_at_once(self) -> int:
        """How many chains to solve together, so that memory stays bounded."""
        return _CELLS_AT_ONCE // max(len(self.states) ** 2, self._factors_of_product.shape[1])

    def rates(self, parameters: object, chains: int) -> Floats:
        """The rate of each move from `source` to `target`, as [move, chain]."""
        values = np.ones((len(self._factors) + 1, chains))
        for place, (function, *arguments) in enumerate(self._factors):
            values[place] = function(parameters, *arguments)
        products = values[self._factors_of_product[0]]
        for factors in self._factors_of_product[1:]:
            products *= values[factors]
        rates = products[self._first_product]
        for moves, further in self._further_products:
            rates[moves] += products[further]
        return rates

    def matrices(self, rates: Floats) -> Floats:
        """The same rates as [chain, from, to]."""
        matrices = np.zeros((rates.shape[1], len(self.states), len(self.states)))
        matrices[:, self.source, self.target] = rates.T
        return matrices

    def steady_state(self, rates: Floats) -> Floats:
        """The long-run chance of each [state, chain]."""
        dense = np.zeros((len(self.states), len(self.states), rates.shape[1]))
        dense[self.source, self.target] = rates
        return _by_state_reduction(dense, self._lowest)

    def _list_moves(self, number: Ints, events: list[tuple[int, int, int]]) -> None:
        """Events that join the same two states are one move."""
        size = len(number)
        source, target, product = np.array(events).T
        pairs = number[source] * size + number[target]
        order = np.argsort(pairs, kind="stable")
        moves, first, counts = np.unique(pairs[order], return_index=True, return_counts=True)
        product = product[order]
        self._first_product = product[first]
        # The moves with a second event, with a third and so on, and the product that is each such event's rate.
        self._further_products = [
            (np.flatnonzero(counts > place), product[first[counts > place] + place])
            for place in range(1, counts.max())
        ]
        self.source, self.target = np.divmod(moves, size)
        # Removing states from the top never lets a state be entered from below its lowest.
        lowest = np.arange(size)
        np.minimum.at(lowest, self.target, self.source)
        self._lowest = np.minimum.accumulate(lowest[::-1])[::-1].tolist()

    def _list_factors(self, products: list[tuple[Factor, ...]]) -> None:
        self._factors = list(dict.fromkeys(factor for product in products for factor in product))
        places = {factor: place for place, factor in enumerate(self._factors)}
        longest = max(map(len, products))
        # Short products are filled out with the last row of values, which is 1.
        self._factors_of_product = np.array(
            [[places[factor] for factor in each] + [-1] * (longest - len(each)) for each in products]
        ).T


def _by_state_reduction(rates: Floats, lowest: list[int]) -> Floats:
    """`rates` is [from, to, chain], and is used up."""
    size = len(rates)
    leaving = np.empty(rates.shape[1:])
    for state in range(size - 1, 0, -1):
        below, onward = slice(lowest[state], state), rates[state, :state]
        leaving[state] = np.maximum(onward.sum(axis=0), _TINY)
        rates[below, :state] += rates[below, state, None] * (onward / leaving[state])
    leaving[leaving == _TINY] = 0
    chances = np.ones(rates.shape[1:])
    with np.errstate(all="ignore"):
        for state in range(1, size):
            below = slice(lowest[state], state)
            chances[state] = np.einsum("sc,sc->c", chances[below], rates[below, state]) / leaving[state]
        total = chances.sum(axis=0)
    return chances / total if np.isfinite(total).all() else _scaled_chances(rates, leaving, lowest)


def _scaled_chances(rates: Floats, leaving: Floats, lowest: list[int]) -> Floats:
    """Slower, for where the ratio of two chances exceeds any number: they add up to 1 at every step."""
    chances = np.ones(leaving.shape)
    for state in range(1, len(rates)):
        below = slice(lowest[state], state)
        entering = (chances[below] * rates[below, state]).sum(axis=0)
        kept = leaving[state] + (entering == 0)
        chances[:state] *= kept / (kept + entering)
        chances[state] = entering / (kept + entering)
    return chances


def repeating(cycle: Floats) -> Floats:
    """The chances [chain, state] that a cycle of transition chances [chain, from, to] leaves as they were."""
    return _by_state_reduction(np.moveaxis(cycle, 0, -1).copy(), [0] * cycle.shape[1]).T


def absorbed(rates: Floats, longest: int) -> tuple[Floats, Floats]:
    """The chances that a chain from the first state is not, and is, in the last at time 1.

    `rates` is [chain, from, to]. Moves go only to higher states, at most `longest` in a row.
    """
    leaving, diagonal = rates.sum(axis=2), np.arange(rates.shape[1])
    events, expected, doublings = _uniformised(rates, longest)
    moved, step = _short_step(events, expected), 0.5**doublings
    for _ in range(doublings):
        # Known exactly; squaring would double its error each time.
        moved[:, diagonal, diagonal] = np.exp(-leaving * step)
        moved, step = moved @ moved, 2 * step
    return moved[:, 0, :-1].sum(axis=1), moved[:, 0, -1]


def transitions(rates: Floats, longest: int) -> tuple[Floats, Floats]:
    """From `rates` [chain, from, to]: the transition chances at time 1, and their means from time 0 until then.

    No state is more than `longest` moves from another.
    """
    events, expected, doublings = _uniformised(rates, longest)
    weights = np.zeros((len(rates), _TERMS + 1))
    for term in range(_TERMS - 1, -1, -1):
        weights[:, term] = 1 / math.factorial(term + 1) + expected.ravel() * weights[:, term + 1]
    moved, mean = _short_step(events, expected), _series(events, weights[:, :-1])
    for _ in range(doublings):
        mean = mean + moved @ mean
        moved = normalised(moved @ moved)
        mean /= 2
    return moved, normalised(mean)


def normalised(chances: Floats) -> Floats:
    """Rows that add up to 1 again. Repeated squaring would otherwise double their error each time."""
    return chances / chances.sum(axis=-1, keepdims=True)


def _uniformised(rates: Floats, longest: int) -> tuple[Floats, Floats, int]:
    """For a step that so many doublings stretch to time 1: the events expected by move, and in all."""
    leaving, diagonal = rates.sum(axis=2), np.arange(rates.shape[1])
    fastest = leaving.max(axis=1, keepdims=True)
    doublings = int(np.ceil(np.log2(max(fastest.max(), longest))))
    step = 0.5**doublings
    events = rates * step
    events[:, diagonal, diagonal] = (fastest - leaving) * step
    return events, fastest[..., None] * step, doublings


def _short_step(events: Floats, expected: Floats) -> Floats:
    return _series(events, np.exp(-expected[:, 0]) / [float(math.factorial(term)) for term in range(_TERMS)])


def _series(matrices: Floats, weights: Floats) -> Floats:
    """The sum of `weights` [chain, term] times the powers of `matrices`, after Paterson and Stockmeyer (1973)."""
    chains, size, _ = matrices.shape
    powers = np.empty((chains, _BLOCK, size, size))
    powers[:, 0], powers[:, 1] = np.eye(size), matrices
    for power in range(2, _BLOCK):
        powers[:, power] = powers[:, power - 1] @ matrices
    stride, flat = powers[:, -1] @ matrices, powers.reshape(chains, _BLOCK, -1)
    blocks = np.split(weights[:, None], _TERMS // _BLOCK, axis=2)
    total = (blocks[-1] @ flat).reshape(matrices.shape)
    for block in blocks[-2::-1]:
        total = (block @ flat).reshape(matrices.shape) + stride @ total
    return total
