"""Fewer variants for a search: the corners of boxes that enclose them.

In any one completion, the loss is linear in the subsystem's chances of failure, which are one a scenario. So is
its difference from the loss in the design's own completion. Take a box around the chances of some variants, and let
each corner stand as well in the design's own completion as the best of them does. Then wherever one of those
variants wins, a corner wins. The converse need not hold, so a box is split while a corner wins in a known completion.
"""

import itertools
from dataclasses import replace

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.variants import Variants
from rapdesk.core.arrays import Floats, Ints

# A box with more distinct chances than this has too many corners.
_MOST_SIDES = 4
_FEW_VARIANTS = 30


def enclosed(charged: Variants, groups: Ints, known: Completions) -> tuple[Ints, Variants]:
    """For each corner, one of the variants in its box; and the corners.

    A variant wins where its upkeep brings the loss below 0, and none does in the `known` completions, of which the
    design's own is the first. The variants of a group use the same of every limited resource.
    """
    columns = charged.log_loss.T
    alike = [next(at for at, other in enumerate(columns) if np.array_equal(each, other)) for each in columns]
    distinct, column_of = np.unique(alike, return_inverse=True)
    members = np.arange(len(groups))
    if len(distinct) > _MOST_SIDES or len(members) <= _FEW_VARIANTS:
        return members, charged
    is_high = np.array(list(itertools.product((False, True), repeat=len(distinct))))
    standing = charged.upkeep + known[:1].loss_without(charged.log_loss)[:, 0]
    sources, corners, box = [], [], groups
    while len(members):
        order = np.argsort(box, kind="stable")
        members, is_first = members[order], np.diff(box[order], prepend=-1) > 0
        starts, box = np.flatnonzero(is_first), np.cumsum(is_first) - 1
        points = charged.log_loss[np.ix_(members, distinct)]
        low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        log_loss = np.where(is_high, high[:, None], low[:, None])[..., column_of]
        loss = known.loss_without(log_loss)
        upkeep = np.minimum.reduceat(standing[members], starts)[:, None] - loss[..., 0]
        source = np.repeat(members[starts, None], len(is_high), axis=1)
        found = replace(charged[source], log_loss=log_loss, upkeep=upkeep)
        is_loose = (known.fits(found) & (upkeep[..., None] + loss < 0)).any(axis=(1, 2)) & (high > low).any(
            axis=1
        )
        # Where a box has no width, its corners fall together.
        kept = ~is_loose[:, None] & ~(is_high & (high == low)[:, None]).any(axis=2)
        sources.append(source[kept])
        corners.append(found[kept])
        halves = 2 * box + _in_upper_half(points, low[box], high[box])
        members, box = members[is_loose[box]], halves[is_loose[box]]
    return np.concatenate(sources), Variants.joined(corners)


def _in_upper_half(points: Floats, low: Floats, high: Floats) -> Ints:
    """Along the longest side of each point's box, on a logarithmic scale."""
    longest = np.arange(len(points)), (high - low).argmax(axis=1)
    middle = np.sqrt(np.maximum(low[longest], 1e-6 * high[longest])) * np.sqrt(high[longest])
    return (points[longest] == high[longest]) | (points[longest] > np.maximum(middle, low[longest]))
