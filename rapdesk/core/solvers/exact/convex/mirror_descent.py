"""Bounds for many boxes at once, each from the best blend of the columns that it allows.

The blends are found by mirror descent (Beck and Teboulle, 2003), and the prices of the amounts by damped Newton
steps. Every step gives a true bound, so poor convergence only costs time.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps, segment_argmin
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Objectives
from rapdesk.core.solvers.exact.convex.tangents import DOWN, UP

# Rounding in a bound is some 1e-13 of U. Nothing is discarded by less than this margin.
_MARGIN = 1e-10
# The rest only steer the search. They were tuned on trains, ladders, grids and random networks.
# A box starts from its parent's blend, so a few steps are enough. It takes no more once it can lose only this share
# of its room, or of 1 if a poor archive leaves more room than that.
_STEPS, _SETTLED = 12, 0.7
_LEAST_CURVATURE = 0.15
_SLOWEST, _FASTEST = 0.02, 2
_PRICE_DAMPING, _USUAL_PRICES = 2, 5
_INDECISION_WEIGHT, _ABSENCE_WEIGHT = 0.05, 3
# Held columns leak a lot, but are better cut for their absence.
_LEAK_WEIGHT, _HELD_LEAK_WEIGHT = 12, 2
# Together the columns out of favour keep about e^-4.5 of a blend, so that any can come back in a few steps.
_LEAST_PREFERENCE = -4.5
# Copying the rest costs as much as carrying this share of idle entries through the remaining steps.
_MOST_IDLE = 0.25
# Where chances of failure are held before the first step, and the lowest that they are ever held at.
_FIRST_PEAK, _LEAST_PEAK = 0.1, 1e-4


@dataclass(frozen=True)
class Blend:
    """Each box's blend, and the tangent there. `logs` and `slopes` are [box, module, up or down, scenario]."""

    logs: Floats
    log_failing: Floats
    slopes: Floats
    curvature: Floats  # [box, module, scenario]: roughly that of ln U along the module's blend
    amounts: Floats  # [box, amount]


def descend(objectives: Objectives, boxes: Boxes) -> Steps["Descent | None"]:
    """Bound the boxes, and drop the entries and boxes that can be of no use. None if nothing is left."""
    settled, descent = [], None
    for steps_left in reversed(range(_STEPS)):
        if not len(boxes):
            break
        descent = descent or Descent(objectives, boxes)
        is_settled = np.repeat(descent.step() | (not steps_left), boxes.counts)
        is_busy = descent.is_useful & ~is_settled
        if 1 - is_busy.mean() > _MOST_IDLE:
            settled.append(boxes.keeping(descent.is_useful & is_settled))
            boxes, descent = boxes.keeping(is_busy), None
        yield None
    return Descent(objectives, Boxes.joined(settled)) if any(settled) else None


class Descent:
    """The descent of one batch. It changes the arrays of its boxes in place."""

    def __init__(self, objectives: Objectives, boxes: Boxes) -> None:
        # Imported late, like the rest of SciPy, so that the window opens without it.
        from scipy.sparse import csr_array

        self._objectives, self.boxes = objectives, boxes
        columns, entries = objectives.columns, len(boxes.column)
        self._true_logs = self._logs = columns.logs.take(boxes.column, axis=0)
        self._amounts = columns.amounts.take(boxes.column, axis=0)
        self._products = columns.products.take(boxes.column, axis=0)
        ends = np.append(boxes.starts, entries)
        self._weights = csr_array((np.ones(entries), np.arange(entries), ends), (boxes.sizes.size, entries))
        self._least_preference = boxes.spread(_LEAST_PREFERENCE - np.log(boxes.sizes))
        self._is_held = columns.is_hopeless.take(boxes.column).any()
        if self._is_held:
            self._hold(np.maximum(np.exp(boxes.reduced(np.minimum, self._logs[:, DOWN])), _FIRST_PEAK))
        self.staircase = objectives.staircase(boxes)
        unbounded = np.full(len(boxes), np.inf)
        self._window = objectives.corners(unbounded, boxes.high)
        self._middle = objectives.corners(unbounded, self.staircase.high[self.staircase.middle])
        self._room = self.staircase.room(boxes.intercept, boxes.slope)[self.staircase.middle]
        self.is_useful = np.ones(entries, dtype=bool)

    def step(self) -> Bools:
        """Return which boxes further steps would do little for."""
        boxes, tangent = self.boxes, self._tangent()
        excess = self._bound(tangent)
        astray = boxes.prices * (tangent.amounts - self._middle.limits)
        if self._objectives.spends:
            astray[:, 0] = tangent.log_failing - self._middle.best_log_failing(boxes.prices)
        to_gain = self._mean(excess).sum(axis=1) + np.abs(astray).sum(axis=1)
        # Where a bottleneck causes most failures, all else trades at tiny prices and needs longer strides.
        worth = np.clip(_USUAL_PRICES * boxes.prices.sum(axis=1, keepdims=True), 1e-4, 1)
        pace = _paced(boxes, np.einsum("bms->bm", tangent.logs[:, :, DOWN]))
        stride = pace / (np.einsum("bms->bm", tangent.curvature) + _LEAST_CURVATURE * worth)
        boxes.preference[:] -= boxes.spread(stride) * excess
        self._reprice(tangent, stride, worth)
        return to_gain < _SETTLED * np.minimum(self._room, 1)

    def favourites(self) -> Ints:
        """[box, module]: the entry with the most weight."""
        boxes, order = self.boxes, -self.boxes.preference
        if not self._objectives.is_front:
            # Modules that are each fine to leave out may stop the system together. A front's cheap end needs them.
            order[self._objectives.columns.is_down[boxes.column]] = np.inf
        return segment_argmin(order, boxes.starts, boxes.sizes.ravel()).reshape(boxes.sizes.shape)

    def cut(self) -> tuple[Bools, Bools]:
        """The entries of the two halves of each box.

        The cut goes where blending flatters most: by averaging ln q, by leaking chance as p + q falls below 1, or by
        leaving a module partly out. In the last case its whole train is built in one half and left out in the other.
        """
        boxes, tangent, columns = self.boxes, self._tangent(), self._objectives.columns
        favourites, is_down = self.favourites(), columns.is_down[boxes.column]
        leak = tangent.slopes[:, :, UP] * (
            1 - np.exp(tangent.logs[:, :, UP]) - np.exp(tangent.logs[:, :, DOWN])
        )
        flattery = tangent.curvature + (_HELD_LEAK_WEIGHT if self._is_held else _LEAK_WEIGHT) * leak
        absence = self._mean(is_down) * self._is_mixed(is_down)
        doubt = np.einsum("bms->bm", flattery) + _ABSENCE_WEIGHT * absence
        doubt += _INDECISION_WEIGHT * (1 - self._weights.data[favourites])
        module = np.where(boxes.sizes > 1, doubt, -np.inf).argmax(axis=1)
        is_cut = module[:, None] == np.arange(len(columns.train))

        failing = self._true_logs[np.arange(len(is_down)), DOWN, boxes.spread(flattery.argmax(axis=2))]
        is_first = failing <= boxes.spread(self._mean(failing))
        is_mixed = self._is_mixed(is_first)
        is_first &= boxes.spread(is_mixed)
        is_first[favourites[~is_mixed]] = True

        cuts_train = absence[is_cut] > 0.05
        is_cut[cuts_train] = columns.train[module[cuts_train], None] == columns.train
        is_first = np.where(np.repeat(cuts_train, boxes.counts), ~is_down, is_first)
        is_uncut = boxes.spread(~is_cut)
        return is_uncut | is_first, is_uncut | ~is_first

    def _is_mixed(self, entries: Bools) -> Bools:
        """[box, module]: whether it is true of some of the slot's entries, but not of all."""
        count = self.boxes.reduced(np.add, entries.astype(np.intp))
        return (count > 0) & (count < self.boxes.sizes)

    def _blend(self) -> None:
        boxes = self.boxes
        boxes.preference[:] -= boxes.spread(boxes.reduced(np.maximum, boxes.preference))
        np.maximum(boxes.preference, self._least_preference, out=boxes.preference)
        weights = np.exp(boxes.preference, out=self._weights.data)
        weights /= boxes.spread(self._mean(np.ones(len(weights))))

    def _mean(self, entries: Floats) -> Floats:
        means = self._weights @ entries.reshape(len(entries), -1)
        return means.reshape(*self.boxes.sizes.shape, *entries.shape[1:])

    def _tangent(self) -> Blend:
        self._blend()
        logs = self._mean(self._logs)
        log_failing, slopes = self._objectives.columns.failure.tangent(logs)
        variance = self._mean(self._logs**2)[:, :, DOWN] - logs[:, :, DOWN] ** 2
        amounts = np.einsum("bma->ba", self._mean(self._amounts))
        return Blend(logs, log_failing, slopes, slopes[:, :, DOWN] * variance, amounts)

    def _hold(self, peaks: Floats) -> None:
        """Take no module to be more likely to fail than this. In a coherent structure that can only lower U."""
        peaks = np.clip(peaks, _LEAST_PEAK, 1)
        with np.errstate(divide="ignore"):
            floors = np.stack([np.log1p(-peaks), np.full_like(peaks, -np.inf)], axis=2)
        ceilings = np.stack([np.zeros_like(peaks), np.log(peaks)], axis=2)
        self._logs = np.clip(self._true_logs, self.boxes.spread(floors), self.boxes.spread(ceilings))

    def _bound(self, tangent: Blend) -> Floats:
        """Record the Lagrangian bound on the tangent, and return what each entry would add to it."""
        boxes, slopes = self.boxes, tangent.slopes
        if self._is_held:
            # A module's term peaks here. Beyond it, a column that is sure to fail would seem to help.
            self._hold((slopes[:, :, DOWN] + 1e-300) / (slopes[:, :, DOWN] + slopes[:, :, UP] + 1e-300))
        excess = np.einsum("eos,eos->e", self._logs, boxes.spread(slopes))
        excess += np.einsum("ea,ea->e", self._amounts, np.repeat(boxes.prices, boxes.counts, axis=0))
        least = boxes.reduced(np.minimum, excess)
        excess -= boxes.spread(least)
        intercept = tangent.log_failing - np.einsum("bmos,bmos->b", slopes, tangent.logs) + least.sum(axis=1)
        intercept -= _MARGIN + 1e-14 * np.abs(least).sum(axis=1)
        room = self.staircase.room(intercept, boxes.prices)
        self.is_useful &= excess <= np.repeat(self.staircase.most(room), boxes.counts)
        is_better = room[self.staircase.middle] < self._room
        self._room[is_better] = room[self.staircase.middle[is_better]]
        boxes.intercept[is_better] = intercept[is_better]
        boxes.slope[is_better] = boxes.prices[is_better]
        np.maximum(
            boxes.least, self._objectives.least_loss(intercept, boxes.prices, self._window), out=boxes.least
        )
        return excess

    def _reprice(self, earlier: Blend, stride: Floats, worth: Floats) -> None:
        """A damped Newton step on the prices, which brings each blend back to the limits."""
        self._blend()
        boxes, prices, size = self.boxes, self.boxes.prices, self._amounts.shape[1]
        means = self._mean(self._amounts)
        response = (stride[:, None] @ self._mean(self._products)).reshape(len(boxes), size, size)
        response -= (means * stride[..., None]).transpose(0, 2, 1) @ means
        totals = np.einsum("bma->ba", means)
        over, lowest = totals - self._middle.limits, np.zeros_like(prices)
        if self._objectives.spends:
            # What is spent has no limit: aim halfway to the spending that would bring U to its best value.
            lacking = (earlier.log_failing - self._middle.best_log_failing(prices)) / prices[:, 0]
            over[:, 0] = totals[:, 0] - earlier.amounts[:, 0] - lacking / 2
            lowest[:, 0] = np.maximum(prices[:, 0] / 2, 1e-12)
        response[:, range(size), range(size)] += _PRICE_DAMPING / worth * np.abs(over) + 1e-9
        change = np.zeros_like(prices)
        for _ in range(1 if size == 1 else 4):
            for row in range(size):
                step = (over[:, row] - np.einsum("ba,ba->b", response[:, row], change)) / response[
                    :, row, row
                ]
                change[:, row] = np.maximum(change[:, row] + step, lowest[:, row] - prices[:, row])
        np.maximum(prices + change, lowest, out=prices)
        charged = np.einsum("ea,ea->e", self._amounts, np.repeat(change, boxes.counts, axis=0))
        boxes.preference[:] -= boxes.spread(stride) * charged


def _paced(boxes: Boxes, position: Floats) -> Floats:
    """A module that swings back slows down; one that keeps its course speeds up."""
    move = position - boxes.position
    np.clip(boxes.pace * np.where(move * boxes.move < -1e-3, 0.5, 1.2), _SLOWEST, _FASTEST, out=boxes.pace)
    boxes.position[:] = position
    boxes.move[:] = move
    return boxes.pace
