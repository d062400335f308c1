"""Many sequences of unlike lives at one time, by quadrature on a fixed grid.

Unless lives are very old or vary very little, the chance that a sequence has ended, divided by the product of its
lives' own chances, is smooth in the logarithm of time. A few values of that ratio then carry a sequence from one life
to the next, and all sequences share the arrays. A result counts once two grids agree on it: `sums.py` does the rest.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.lives.quadrature import TINY
from rapdesk.core.lives.sums import Distribution

# A life's model and shape, and its age at the time in question.
AgedLife = tuple[Distribution, float, float]

# The number of times, ln of the ratio of the last to the first, and the step of the tanh-sinh rule.
_GRIDS = ((18, 9, 0.15), (26, 10, 0.09), (40, 12, 0.06), (64, 14, 0.035))
_NEIGHBOURS = 18
_REACH = 3.4
# Times are stretched by these for a slope. They are exact in binary, so that rounding has no bias.
_SIDES = np.array([1 - 2**-17, 1, 1 + 2**-17])
_TOLERANCE = 3e-8
# As in `sums.py`, a chance below this needs ever fewer digits: about one fewer for every ten powers of ten.
_FAR_TAIL = 1e-12


class _Grid(NamedTuple):
    """At each time, the last life takes a share of it, and those before it take the rest. The last time is 1."""

    times: Floats
    shares: Floats  # [side, time, node]: a little less than the share, the share itself, and a little more
    rests: Floats  # [time, node]
    weights: Floats  # [node]
    interpolation: Floats  # [known time, time, node]: from values at the times to those at the rests


def sequences_ended(lives: Sequence[AgedLife], sequences: Ints) -> Floats:
    """The chance that the first j lives of each sequence have ended, as [sequence, j - 1]; NaN where unsure.

    A sequence lists places in `lives`. A short one is filled out with -1, where the chance is 0.
    """
    ended, unsure = np.full(sequences.shape, np.nan), np.arange(len(sequences))
    with np.errstate(all="ignore"):
        rough = _ended(lives, sequences, _grid(*_GRIDS[0]))
        for grid in _GRIDS[1:]:
            fine = _ended(lives, sequences[unsure], _grid(*grid))
            allowed = _TOLERANCE * np.minimum(fine, 1 - fine) * np.maximum(1, (_FAR_TAIL / fine) ** 0.1)
            # A life that varies very little can fall between the nodes of both grids, which then agree on nothing.
            agree = ((np.abs(rough - fine) <= allowed) & (fine > 0)) | (sequences[unsure] < 0)
            ended[unsure] = np.where(agree & np.isnan(ended[unsure]), fine, ended[unsure])
            left = np.isnan(ended[unsure]).any(axis=1)
            unsure, rough = unsure[left], fine[left]
            if not len(unsure):
                break
    return ended


def _ended(lives: Sequence[AgedLife], sequences: Ints, grid: _Grid) -> Floats:
    alone = _log_ended(lives, grid.times)
    within_rest = _log_ended(lives, grid.rests) - alone[..., None]
    density = np.exp(_log_density(lives, grid.shares) - alone[..., None]) * grid.weights
    ended = np.zeros(sequences.shape)
    ended[:, 0] = np.exp(alone[sequences[:, 0], -1])
    # Sequences that begin alike share a row of `held`, their count of each life, and of `ratio`.
    one_life = np.eye(len(lives))
    row, held, ratio = sequences[:, 0].copy(), one_life, np.zeros(alone.shape)
    for place in range(1, sequences.shape[1]):
        going = sequences[:, place] >= 0
        steps, row[going] = np.unique(row[going] * len(lives) + sequences[going, place], return_inverse=True)
        before, last = np.divmod(steps, len(lives))
        beginnings, beginning = np.unique(before, return_inverse=True)
        # Earlier times serve only the next life.
        times = slice(-1 if place == sequences.shape[1] - 1 else 0, None)
        earlier = np.minimum(np.tensordot(ratio[beginnings], grid.interpolation[:, times], 1), 0)
        earlier += np.tensordot(held[beginnings], within_rest[:, times], 1)
        # [time, beginning, last life]
        integrals = np.exp(earlier).transpose(1, 0, 2) @ density[:, times].transpose(1, 2, 0)
        integrals = integrals[:, beginning, last].T
        held, ratio = held[before] + one_life[last], np.log(np.maximum(integrals, TINY))
        ended[going, place] = (integrals[:, -1] * np.exp(held @ alone[:, -1]))[row[going]]
    return ended


@cache
def _grid(count: int, span: float, step: float) -> _Grid:
    # Times are placed by ln(1 - ln(time) / 2), and crowd towards the last, which has neighbours on one side only.
    places = np.log1p(span / 2) * (1 - np.cos(np.linspace(np.pi / 2, 0, count)))
    times = np.exp(-2 * np.expm1(places))
    nodes = np.arange(-_REACH, _REACH, step)
    logit = np.pi * np.sinh(nodes)
    share, rest = 1 / (1 + np.exp(-logit)), 1 / (1 + np.exp(logit))
    rests = np.outer(times, rest)
    wanted = np.minimum(np.log1p(-np.log(rests) / 2), places[0])
    return _Grid(
        times=times,
        shares=_SIDES[:, None, None] * np.outer(times, share),
        rests=rests,
        weights=rest * step * np.pi * np.cosh(nodes),
        interpolation=_lagrange_weights(-places, -wanted.ravel()).reshape(count, *rests.shape),
    )


def _lagrange_weights(known: Floats, wanted: Floats) -> Floats:
    """[known, wanted], by the polynomial through the nearest of the rising `known`, so that an error stays local."""
    windows = np.arange(len(known) - _NEIGHBOURS + 1)[:, None] + np.arange(_NEIGHBOURS)
    apart = known[windows][:, :, None] - known[windows][:, None, :] + np.eye(_NEIGHBOURS)
    window = np.clip(np.searchsorted(known, wanted) - _NEIGHBOURS // 2, 0, len(windows) - 1)
    offsets = wanted[:, None] - known[windows[window]]
    terms = 1 / apart.prod(axis=2)[window] / np.where(offsets == 0, 1e-100, offsets)
    weights = np.zeros((len(known), len(wanted)))
    weights[windows[window], np.arange(len(wanted))[:, None]] = terms / terms.sum(axis=1, keepdims=True)
    return weights


def _cumulative_hazards(lives: Sequence[AgedLife], times: Floats) -> Floats:
    """With the lives on a new first axis."""
    hazards = [model.cumulative_hazard(age * times, np.array(shape)) for model, shape, age in lives]
    return np.maximum(hazards, TINY)


def _log_ended(lives: Sequence[AgedLife], times: Floats) -> Floats:
    return np.log(-np.expm1(-_cumulative_hazards(lives, times)))


def _log_density(lives: Sequence[AgedLife], sides: Floats) -> Floats:
    """Per unit of the logarithm of time."""
    before, hazard, after = _cumulative_hazards(lives, sides).swapaxes(0, 1)
    slope = np.log(after / before) / (np.log(_SIDES[-1]) - np.log(_SIDES[0]))
    return np.log(hazard * slope) - hazard
