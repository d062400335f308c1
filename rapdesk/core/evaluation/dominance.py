"""Non-dominated points. Every criterion is minimised; arrays hold one criterion a row."""

import moocore
import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.limits import EQUAL_TOLERANCE

_SIEVE_FROM = 3000


def nondominated(keys: Floats, groups: Ints | None = None) -> Ints:
    """The indices of one point for each distinct non-dominated one, compared only within `groups`."""
    size = keys.shape[1]
    if size < 2:
        return np.arange(size)
    if groups is not None:
        keys = _kept_apart(keys, groups)
    if len(keys) < 2:
        return np.array([keys[0].argmin() if len(keys) else 0])
    if size > _SIEVE_FROM and len(keys) <= 4 and groups is None:
        survivors = sieve(keys)
        return survivors[moocore.is_nondominated(_rounded(keys[:, survivors].T))]
    return np.flatnonzero(moocore.is_nondominated(_rounded(keys.T)))


def nondominated_in_sets(keys: Floats) -> Bools:
    """For keys as [criterion, set, point]: which points are the first of their kind that none in their set beats.

    All pairs are compared, which for many small sets is quicker than filtering each.
    """
    # [set, rival, point]
    matched = np.ones((*keys.shape[1:], keys.shape[2]), dtype=bool)
    for key in _rounded(keys):
        matched &= key[:, :, None] <= key[:, None, :]
    not_earlier = np.tri(keys.shape[2], dtype=bool)
    return ~np.any(matched & ~(matched.transpose(0, 2, 1) & not_earlier), axis=1)


def distinct_front(keys: Floats) -> Ints:
    """Like `nondominated`, with values that differ only by rounding counted as equal."""
    survivors = nondominated(keys)
    if len(survivors) < 2:
        return survivors
    return survivors[nondominated(np.array([tolerant_ranks(row) for row in keys[:, survivors]], dtype=float))]


def tolerant_ranks(values: Floats) -> Ints:
    """Dense ranks in which neighbours within the tolerance share a rank."""
    order = np.argsort(values)
    ordered = values[order]
    ranks = np.zeros(len(values), dtype=np.intp)
    ranks[order[1:]] = np.cumsum(np.diff(ordered) > EQUAL_TOLERANCE * np.abs(ordered[1:]))
    return ranks


def groups_of(rows: Floats) -> Ints:
    """A number for each point, shared by the points that agree in every row."""
    groups = np.zeros(rows.shape[1], dtype=np.intp)
    for row in rows:
        ranks = tolerant_ranks(row)
        groups = groups * (ranks.max(initial=0) + 1) + ranks
        if len(rows) > 1:
            groups = np.unique(groups, return_inverse=True)[1]
    return groups


def grid_cells(rows: Floats, side: int) -> Ints:
    """Each point's flat cell in a grid with `side` equal steps along each row's range."""
    cells = np.zeros(rows.shape[1], dtype=np.intp)
    for row in rows:
        least = row.min()
        cells *= side
        cells += ((row - least) * ((side - 1) / max(row.max() - least, 1e-290))).astype(np.intp)
    return cells


def sieve(keys: Floats) -> Ints:
    """A linear-time first cut: drop the points beaten on the first key from a strictly lower grid cell."""
    axes = len(keys) - 1
    side = max(3, int(min(keys.shape[1] / 3, 90_000) ** (1 / axes)))
    cells = grid_cells(keys[1:], side)
    least = np.full(side**axes, np.inf)
    np.minimum.at(least, cells, keys[0])
    least = least.reshape((side,) * axes)
    for axis in range(axes):
        np.minimum.accumulate(least, axis=axis, out=least)
    below = np.full_like(least, np.inf)
    below[(slice(1, None),) * axes] = least[(slice(None, -1),) * axes]
    return np.flatnonzero(keys[0] < below.ravel()[cells])


def unwitnessed(keys: Floats, merit: Floats, axes: Floats, groups: Ints | None = None) -> Ints:
    """A quick superset of `nondominated` for many keys: each point is compared with only three likely rivals.

    They are the point just before it in `merit`, and the best in merit at or below, and strictly below, its cell
    of a grid over `axes`. Which points are rivals decides only how many are dropped, never whether rightly.
    """
    size, order = len(merit), np.argsort(merit)
    keys, own = _rounded(keys.take(order, axis=1)), np.arange(size)
    groups = np.zeros(size, dtype=np.intp) if groups is None else groups[order]
    count = int(groups.max()) + 1
    side = max(1, int(min(2 * size / count, 60_000) ** (1 / max(len(axes), 1))))
    cells = groups * side ** len(axes) + grid_cells(axes, side)[order]
    best = np.full(count * side ** len(axes), size)
    np.minimum.at(best, cells, own)
    best = best.reshape(count, *(side,) * len(axes))
    for axis in range(1, best.ndim):
        np.minimum.accumulate(best, axis=axis, out=best)
    below = np.full_like(best, size)
    below[:, *(slice(1, None),) * len(axes)] = best[:, *(slice(None, -1),) * len(axes)]
    for rivals in (below.ravel()[cells], best.ravel()[cells], np.roll(np.arange(size), 1)):
        rival = np.minimum(rivals[own], own)
        beaten = (keys.take(rival, axis=1) <= keys.take(own, axis=1)).all(axis=0)
        own = own[~(beaten & (rival < own) & (groups[rival] == groups[own]))]
    return order[own]


def _rounded(points: Floats) -> Floats:
    """Without the last bits, so that sums that differ only by the order of adding mostly coincide."""
    bits = np.ascontiguousarray(points, dtype=np.float64).view(np.int64)
    return ((bits + 16) & ~31).view(np.float64)


def _kept_apart(keys: Floats, groups: Ints) -> Floats:
    """Ranks offset by group in opposite directions, so that no point dominates across groups."""
    padded = np.vstack([keys, np.zeros((max(0, 2 - len(keys)), keys.shape[1]))])
    padded[0] = tolerant_ranks(padded[0]) + groups * len(groups)
    padded[1] = tolerant_ranks(padded[1]) - groups * len(groups)
    return padded
