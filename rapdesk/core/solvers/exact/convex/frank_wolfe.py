"""Bounds for many boxes at once, each from the best blend of the columns that it allows.

The blends are found by the pairwise Frank-Wolfe method (Lacoste-Julien and Jaggi, 2015): each step prices all entries
at a tangent, admits each module's best, and shifts weight towards it. Every step gives a true bound, so poor
convergence only costs time.
"""

from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps
from rapdesk.core.solvers.exact.convex.blends import Blends
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Objectives
from rapdesk.core.solvers.exact.convex.shifts import shift_weights
from rapdesk.core.solvers.exact.convex.tangents import Tangent

# Rounding in a bound is some 1e-13 of U. Nothing is discarded by less than this margin.
_MARGIN = 1e-10
# The rest only steer the search. They were tuned on trains, ladders, grids and random networks.
# A box starts from its parent's blend, so a few steps are enough. It takes no more once it can lose only this share
# of its room, or of 1 if a poor archive leaves more room than that.
_STEPS, _SETTLED = 8, 0.5
# Copying the rest costs as much as carrying this share of idle entries through the remaining steps.
_MOST_IDLE = 0.4


class _Excess(NamedTuple):
    """What each entry would add to its box's bound, and the entry of each slot that would add nothing."""

    by_entry: Floats
    best: Ints


def descend(objectives: Objectives, boxes: Boxes) -> Steps[Boxes | None]:
    """Bound the boxes, and drop the entries and boxes that can be of no use. None if nothing is left."""
    settled, descent = [], None
    for steps_left in reversed(range(_STEPS)):
        if not len(boxes):
            break
        descent = descent or _Descent(objectives, boxes)
        is_settled = np.repeat(descent.step() | (not steps_left), boxes.counts)
        is_busy = descent.is_useful & ~is_settled
        if np.count_nonzero(is_busy) < (1 - _MOST_IDLE) * len(is_busy):
            descent.blends.store()
            settled.append(boxes.keeping(descent.is_useful & is_settled))
            boxes, descent = boxes.keeping(is_busy), None
        yield None
    return Boxes.joined(settled) if any(settled) else None


class _Descent:
    """The descent of one batch. It changes the arrays of its boxes in place."""

    def __init__(self, objectives: Objectives, boxes: Boxes) -> None:
        # Imported late, like the rest of SciPy, so that the window opens without it.
        from scipy.sparse import bsr_array

        self._objectives, self._boxes = objectives, boxes
        columns, entries = objectives.columns, len(boxes.column)
        self.blends = Blends(columns, boxes)
        features = columns.features.take(boxes.column, axis=0)
        # Multiplies each entry's features by its own slot's slopes, many times quicker than spreading those.
        self._terms = bsr_array(
            (features[:, None], boxes.slot, np.arange(entries + 1, dtype=np.int32)),
            (entries, boxes.sizes.size * features.shape[1]),
        )
        self._hopeless = np.flatnonzero(columns.is_hopeless.take(boxes.column))
        self._hopeless_features = features[self._hopeless]
        self._least_peaks = self._least_failing()
        np.maximum(self.blends.peaks, self._least_peaks, out=self.blends.peaks)
        self._staircase = objectives.staircase(boxes)
        unbounded = np.full(len(boxes), np.inf)
        self._window = objectives.corners(unbounded, boxes.high)
        self._aim = objectives.corners(unbounded, self._staircase.high[self._staircase.middle])
        self._room = self._staircase.room(boxes.intercept, boxes.slope)[self._staircase.middle]
        self.is_useful = np.ones(entries, dtype=bool)

    def step(self) -> Bools:
        """Return which boxes further steps would do little for."""
        boxes, blends, columns = self._boxes, self.blends, self._objectives.columns
        logs, amounts = columns.split(blends.mean(blends.features()))
        tangent = columns.failure.tangent(logs, len(boxes))
        if len(self._hopeless):
            np.maximum(tangent.peaks(), self._least_peaks, out=blends.peaks)
        excess = self._bound(tangent)
        astray = boxes.prices * (boxes.total(amounts).T - self._aim.limits)
        if self._objectives.spends:
            astray[:, 0] = tangent.log_failing - self._aim.best_log_failing(boxes.prices)
        to_gain = boxes.total(blends.mean(excess.by_entry[blends.support])) + np.abs(astray).sum(axis=1)
        blends.admit(excess.best, excess.by_entry)
        shift_weights(blends, tangent, self._aim, self._objectives.spends)
        return to_gain < _SETTLED * np.minimum(self._room, 1)

    def _least_failing(self) -> Floats:
        """[slot, scenario]: the least q of a slot with only hopeless entries, else 0. None need be held below it."""
        scenarios, sizes = self._objectives.columns.scenarios, self._boxes.sizes.ravel()
        least = np.zeros((len(sizes), scenarios))
        if len(self._hopeless):
            slots, starts, counts = np.unique(self._boxes.slot[self._hopeless], True, return_counts=True)
            logs = np.minimum.reduceat(self._hopeless_features[:, scenarios : 2 * scenarios], starts)
            least[slots] = np.exp(logs) * (counts == sizes[slots])[:, None]
        return least

    def _bound(self, tangent: Tangent) -> _Excess:
        """Record the Lagrangian bound on the tangent."""
        boxes, staircase = self._boxes, self._staircase
        slopes = np.hstack([tangent.slopes.T, np.repeat(boxes.prices, boxes.sizes.shape[1], axis=0)])
        excess = self._terms @ slopes.ravel()
        if len(self._hopeless):
            slots = boxes.slot[self._hopeless]
            held = self._objectives.columns.held(self._hopeless_features, self.blends.peaks[slots])
            excess[self._hopeless] = np.einsum("ef,ef->e", held, slopes.take(slots, axis=0))
        least = np.minimum.reduceat(excess, boxes.starts)
        excess -= np.repeat(least, boxes.sizes.ravel())
        intercept = tangent.log_failing + boxes.total(least - (tangent.slopes * tangent.logs).sum(axis=0))
        intercept -= _MARGIN + 1e-14 * boxes.total(np.abs(least))
        room = staircase.room(intercept, boxes.prices)
        self.is_useful &= excess <= np.repeat(staircase.most(room), boxes.counts)
        is_better = room[staircase.middle] < self._room
        self._room[is_better] = room[staircase.middle[is_better]]
        boxes.intercept[is_better] = intercept[is_better]
        boxes.slope[is_better] = boxes.prices[is_better]
        np.maximum(
            boxes.least, self._objectives.least_loss(intercept, boxes.prices, self._window), out=boxes.least
        )
        best = np.flatnonzero(excess == 0)
        return _Excess(excess, best[np.searchsorted(best, boxes.starts)])
