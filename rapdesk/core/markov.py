"""Many continuous-time Markov chains of one form, solved together.

Nothing is subtracted, so a chance of 1e-30 has as many right digits as one of 0.3.
"""

from collections.abc import Sequence

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches

_CELLS_AT_ONCE = 4_000_000
_TINY = 1e-300
# With at most one event expected in a step, later terms of the series are below rounding.
_TERMS = 18


def steady_state(size: int, moves: Sequence[tuple[Ints, Ints, Floats]]) -> Floats:
    """The long-run chance of each [state, chain], by the method of Grassmann, Taksar and Heyman.

    Each of `moves` holds distinct sources, their targets, and rates [source, chain]. Work is least when
    moves to higher states are short.
    """
    # Removing states from the top never lets a state be entered from below its `lowest`.
    lowest = np.arange(size)
    for source, target, _ in moves:
        np.minimum.at(lowest, target, source)
    lowest = np.minimum.accumulate(lowest[::-1])[::-1]
    chances = np.empty((size, moves[0][2].shape[1]))
    for batch in batches(chances.shape[1], _CELLS_AT_ONCE // size**2):
        rates = np.zeros((size, size, batch.stop - batch.start))
        for source, target, rate in moves:
            rates[source, target] += rate[:, batch]
        chances[:, batch] = _reduced(rates, lowest.tolist())
    return chances


def _reduced(rates: Floats, lowest: list[int]) -> Floats:
    size = len(rates)
    leaving = np.empty(rates.shape[1:])
    for state in range(size - 1, 0, -1):
        below, onward = slice(lowest[state], state), rates[state, :state]
        leaving[state] = np.maximum(onward.sum(axis=0), _TINY)
        rates[below, :state] += rates[below, state, None] * (onward / leaving[state])
    leaving[leaving == _TINY] = 0
    chances = np.ones(rates.shape[1:])
    for state in range(1, size):
        below = slice(lowest[state], state)
        entering = (chances[below] * rates[below, state]).sum(axis=0)
        # Scaled to a sum of 1 at every step, since the ratio of two chances may exceed any number.
        kept = leaving[state] + (entering == 0)
        chances[:state] *= kept / (kept + entering)
        chances[state] = entering / (kept + entering)
    return chances


def absorbed(rates: Floats, longest: int) -> tuple[Floats, Floats]:
    """The chances that a chain from the first state is not, and is, in the last at time 1.

    `rates` is [chain, from, to]. Moves go only to higher states, at most `longest` in a row.
    """
    leaving, diagonal = rates.sum(axis=2), np.arange(rates.shape[1])
    fastest = leaving.max(axis=1, keepdims=True)
    doublings = int(np.ceil(np.log2(max(fastest.max(), longest))))
    step = 0.5**doublings
    events = rates * step
    events[:, diagonal, diagonal] = (fastest - leaving) * step
    moved = identity = np.eye(len(diagonal))
    for term in range(_TERMS, 0, -1):
        moved = identity + events @ moved / term
    moved *= np.exp(-fastest * step)[..., None]
    for _ in range(doublings):
        # Known exactly; squaring would double its error each time.
        moved[:, diagonal, diagonal] = np.exp(-leaving * step)
        moved, step = moved @ moved, 2 * step
    return moved[:, 0, :-1].sum(axis=1), moved[:, 0, -1]
