"""How far an answer can be from the best: the gap of one goal, and that of a front.

Losses are as in `Figures.losses`: one row an objective, less being better, evenness negative.
"""

from functools import reduce

import numpy as np

from rapdesk.core.arrays import Floats, batches

# Stands for 0 in a ratio, so that 0 matches 0 and nothing else does.
_TINY = 1e-300
_PAIRS_AT_ONCE = 30_000


def single_gap(best: float | None, bound: float | None) -> float | None:
    """The share of the best loss that a better design could still save."""
    return None if bound is None or not best else max(0.0, (best - bound) / abs(best))


def point_gaps(found: Floats, bounds: Floats) -> Floats:
    """For each column of `bounds`, an ε at which a column of `found` matches it; infinite if none will do.

    To match is to be within a factor 1 + ε in each loss, and 1 - ε in each evenness.
    """
    if not found.shape[1] or not bounds.shape[1]:
        return np.full(bounds.shape[1], np.inf)
    even = np.minimum(found.min(axis=1), bounds.min(axis=1)) < 0
    ours, theirs = (_on_log_scale(each, even) for each in (found, bounds))
    distance = _distance_in_plane(ours, theirs) if len(ours) == 2 else _distance(ours, theirs)
    # A ratio of e^d is 1 + ε for a loss; for evenness it is 1 - ε with a smaller ε, so the first serves both.
    return np.where(distance < 200, np.expm1(np.clip(distance, 0, 200)), np.inf)


def front_gap(found: Floats, bounds: Floats) -> float:
    """The gap of a front, given that every feasible design is no better than a column of one of the two."""
    return float(point_gaps(found, bounds).max(initial=0))


def optimistic(losses: Floats, gap: float) -> Floats:
    """The far edge of the band around a front with this gap: every feasible design is behind one of these."""
    return np.where(losses < 0, losses / max(1 - gap, 1e-9), losses / (1 + gap))


def _on_log_scale(losses: Floats, even: Floats) -> Floats:
    signs = np.where(even, -1.0, 1.0)[:, None]
    return signs * np.log(np.maximum(signs * losses, _TINY))


def _distance(found: Floats, bounds: Floats) -> Floats:
    distances = np.empty(bounds.shape[1])
    for some in batches(len(distances), _PAIRS_AT_ONCE // found.shape[1]):
        apart = (ours - theirs[some, None] for ours, theirs in zip(found, bounds, strict=True))
        distances[some] = reduce(np.maximum, apart).min(axis=1)
    return distances


def _distance_in_plane(found: Floats, bounds: Floats) -> Floats:
    """Along a staircase, the best match of a point is one of the two steps beside its diagonal."""
    found = found[:, np.argsort(found[0], kind="stable")]
    found[1] = np.minimum.accumulate(found[1])
    after = np.searchsorted(found[0] - found[1], bounds[0] - bounds[1])
    beside = np.clip([after - 1, after], 0, found.shape[1] - 1)
    return (found[:, beside] - bounds[:, None]).max(axis=0).min(axis=0)
