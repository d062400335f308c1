"""Many sequences of unlike lives at one time, by quadrature on a fixed grid.

While lives are young, the chance that a sequence has ended, divided by the product of its lives' own chances, is
smooth in a root of the time. A few values of that ratio then carry a sequence from one life to the next, and all
sequences share the arrays. The work is done on two grids, and counts only where they agree: `sums.py` does the rest.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.lives.life import Life
from rapdesk.core.lives.quadrature import TINY

# A life's model and shape, and its age at the time in question.
AgedLife = tuple[type[Life], float, float]

_ROOT = 4
_GRIDS = ((18, 0.17), (26, 0.12))  # the number of times, and the step of the tanh-sinh rule
_REACH = 3.5
_SLOPE_STEP = 1e-4
_TOLERANCE = 3e-8


def sequences_ended(lives: Sequence[AgedLife], sequences: Ints) -> Floats:
    """The chance that the first j lives of each sequence have ended, as [sequence, j - 1]; NaN where unsure.

    A sequence lists places in `lives`. A short one is filled out with -1, where the chance is 0.
    """
    with np.errstate(all="ignore"):
        rough, fine = (_ended(lives, sequences, *grid) for grid in _GRIDS)
        agree = np.abs(rough - fine) <= _TOLERANCE * np.minimum(fine, 1 - fine)
    # A life that varies very little can fall between the nodes of both grids, which then agree on 0.
    is_missed = (fine == 0) & (sequences >= 0)
    return np.where(agree & ~is_missed, fine, np.nan)


def _ended(lives: Sequence[AgedLife], sequences: Ints, times: int, step: float) -> Floats:
    log_time, log_share, log_rest, log_weight, interpolation = _grid(times, step)
    # As [life, time, node]: the last life takes a share of the time, and those before it take the rest.
    density = np.array([_log_density(life, log_time[:, None] + log_share) for life in lives]) + log_weight
    within_rest = np.array([_log_ended(life, log_time[:, None] + log_rest) for life in lives])
    alone = np.array([_log_ended(life, log_time) for life in lives])
    ended = np.zeros(sequences.shape)
    ended[:, 0] = np.exp(alone[sequences[:, 0], -1])
    # Sequences that begin alike share a row of `held`, their count of each life, and of `ratio`.
    row, held, ratio = sequences[:, 0].copy(), np.eye(len(lives)), np.zeros(alone.shape)
    for place in range(1, sequences.shape[1]):
        going = sequences[:, place] >= 0
        steps, row[going] = np.unique(row[going] * len(lives) + sequences[going, place], return_inverse=True)
        before, last = np.divmod(steps, len(lives))
        earlier = np.tensordot(held[before], within_rest, 1) + np.tensordot(ratio[before], interpolation, 1)
        held = held[before] + np.eye(len(lives))[last]
        product = held @ alone
        ratio = np.log(np.exp(earlier + density[last] - product[..., None]).sum(axis=2))
        ended[going, place] = np.exp(ratio + product)[row[going], -1]
    return ended


@cache
def _grid(times: int, step: float) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The last time is 1. `interpolation` takes values at the times to [time, node], at the rest of that time."""
    roots = (1 - np.cos(np.pi * np.arange(0.5, times) / (times - 0.5))) / 2
    places = np.arange(-_REACH, _REACH, step)
    logit = np.pi * np.sinh(places)
    log_share, log_rest = -np.logaddexp(0, -logit), -np.logaddexp(0, logit)
    log_weight = log_rest + np.log(step * np.pi * np.cosh(places))
    wanted = chebyshev.chebvander(2 * np.outer(roots, np.exp(log_rest / _ROOT)) - 1, times - 1)
    interpolation = wanted @ np.linalg.inv(chebyshev.chebvander(2 * roots - 1, times - 1))
    return _ROOT * np.log(roots), log_share, log_rest, log_weight, np.moveaxis(interpolation, -1, 0).copy()


def _cumulative_hazard(life: AgedLife, log_time: Floats) -> Floats:
    model, shape, age = life
    return np.maximum(model.cumulative_hazard(age * np.exp(log_time), np.array(shape)), TINY)


def _log_ended(life: AgedLife, log_time: Floats) -> Floats:
    return np.log(-np.expm1(-_cumulative_hazard(life, log_time)))


def _log_density(life: AgedLife, log_time: Floats) -> Floats:
    """Per unit of the logarithm of time."""
    before, hazard, after = (_cumulative_hazard(life, log_time + side * _SLOPE_STEP) for side in (-1, 0, 1))
    slope = np.log(after / before) / (2 * _SLOPE_STEP)
    return np.log(hazard * slope) - hazard
