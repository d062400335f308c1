"""Bounds for many boxes at once, each from the best blend of the options that it allows."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.solvers.exact.network.aim import Aim
from rapdesk.core.solvers.exact.network.boxes import Boxes
from rapdesk.core.solvers.exact.network.tangents import LogUnreliability

# Rounding in a bound is some 1e-13 of U. Nothing is discarded by less than this margin.
_MARGIN = 1e-10
# The rest only steer the search. They were tuned on ladders, grids and random networks of 20 blocks.
_LEAST_CURVATURE = 0.15
_SLOWEST, _FASTEST = 0.02, 2
_PRICE_DAMPING, _USUAL_PRICES = 2, 5
_LEAK_WEIGHT, _INDECISION_WEIGHT = 15, 0.1


class MirrorDescent:
    """Mirror descent on the blends. Every step gives a true bound, so poor convergence only costs time.

    `logs` is [subsystem, works or fails, scenario, option], with the most reliable option first.
    `amounts` is [subsystem, amount, option]. Each has a limit in every box, except the first if the aim spends it.
    """

    def __init__(self, failure: LogUnreliability, logs: Floats, amounts: Floats, aim: Aim) -> None:
        self._failure, self._logs, self._amounts, self._aim = failure, logs, amounts, aim
        subsystems, _, _, options = logs.shape
        self._flat_logs = logs.reshape(subsystems, -1, options)
        self._by_option = np.concatenate([self._flat_logs, amounts], axis=1).transpose(0, 2, 1).copy()
        self._products = (amounts[:, :, None] * amounts[:, None]).reshape(subsystems, -1, options)

    def tightened(self, boxes: Boxes, steps: int) -> Boxes:
        """The boxes that may still match their `to_beat`, without the options that cannot."""
        for step in range(steps):
            blend = boxes.blend()
            logs, log_failing, slopes, curvature = self._at(blend)
            intercept, excess = self._bound(boxes, logs, log_failing, slopes)
            price = boxes.prices[0] if self._aim.spends else intercept
            np.maximum(boxes.bound, self._aim.least_loss(intercept, price), out=boxes.bound)
            room = self._aim.highest_intercept(boxes.to_beat, price) - intercept
            boxes.allowed &= excess <= room
            # Where a bottleneck causes most failures, all else trades at tiny prices and needs longer strides.
            worth = np.clip(_USUAL_PRICES * boxes.prices.sum(axis=0), 1e-4, 1)
            stride = _paced(boxes, logs[:, 1].sum(axis=1)) / (curvature + _LEAST_CURVATURE * worth)
            boxes.preference -= stride[:, None] * excess
            self._reprice(boxes, stride, blend, log_failing, worth)
            hopeful = np.flatnonzero(
                (room >= 0) & (boxes.bound <= boxes.to_beat) & boxes.allowed.any(axis=1).all(axis=0)
            )
            # Copying the rest costs as much as carrying a few hopeless boxes through another step.
            if step == steps - 1 or len(hopeful) < 0.85 * len(boxes):
                boxes = boxes[hopeful]
            if not len(boxes):
                break
        return boxes

    def split(self, boxes: Boxes) -> tuple[Ints, Boxes]:
        """Each box's favourite design, as an option of each subsystem, and the halves of those that hold more.

        The cut goes where blending flatters most: by averaging ln q, and by leaking chance, as p + q falls below 1.
        """
        blend = boxes.blend()
        logs, _, slopes, curvature = self._at(blend)
        leak = (slopes[:, 0] * (1 - np.exp(logs).sum(axis=1))).sum(axis=1)
        flattery = curvature + _LEAK_WEIGHT * leak + _INDECISION_WEIGHT * (1 - blend.max(axis=1))
        is_open = boxes.allowed.sum(axis=1) > 1
        places = np.flatnonzero(is_open.any(axis=0))
        subsystem = np.where(is_open, flattery, -np.inf).argmax(axis=0)[places]
        # A mean of q^¾ lies between the geometric mean, which suits the first fault, and the plain one.
        root = np.exp(self._logs[subsystem, 1].mean(axis=1) * 0.75)
        middle = (root * blend[subsystem, :, places]).sum(axis=1, keepdims=True)
        return blend.argmax(axis=1), boxes[places].halves(subsystem, (root <= middle).sum(axis=1))

    def _at(self, blend: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The blended logs, ln U, its slopes, and roughly its curvature along each subsystem's blend."""
        logs = (self._flat_logs @ blend).reshape(*self._logs.shape[:3], -1)
        log_failing, slopes = self._failure.tangent(logs)
        variance = self._logs[:, 1] ** 2 @ blend - logs[:, 1] ** 2
        return logs, log_failing, slopes, (slopes[:, 1] * variance).sum(axis=1)

    def _bound(
        self, boxes: Boxes, logs: Floats, log_failing: Floats, slopes: Floats
    ) -> tuple[Floats, Floats]:
        """The Lagrangian bound on the tangent, and what each option would add to it."""
        prices = np.broadcast_to(boxes.prices, (len(slopes), *boxes.prices.shape))
        excess = self._by_option @ np.concatenate(
            [slopes.reshape(len(slopes), -1, len(boxes)), prices], axis=1
        )
        least = np.where(boxes.allowed, excess, 1e9).min(axis=1)
        excess -= least[:, None]
        intercept = log_failing - np.einsum("mosb,mosb->b", slopes, logs) + least.sum(axis=0)
        limited = slice(int(self._aim.spends), None)
        return intercept - (boxes.limits * boxes.prices)[limited].sum(axis=0) - _MARGIN, excess

    def _reprice(
        self, boxes: Boxes, stride: Floats, earlier: Floats, log_failing: Floats, worth: Floats
    ) -> None:
        """A damped Newton step on the prices, which brings each blend back to the limits."""
        blend, prices, size = boxes.blend(), boxes.prices, len(boxes.limits)
        means = self._amounts @ blend
        response = np.einsum("mb,mpb->pb", stride, self._products @ blend).reshape(size, size, len(boxes))
        response -= np.einsum("mib,mjb->ijb", means * stride[:, None], means)
        over, lowest = means.sum(axis=0) - boxes.limits, np.zeros_like(prices)
        if self._aim.spends:
            # What is spent has no limit: aim halfway to the spending that would bring U to its best value.
            lacking = (log_failing - self._aim.best_log_failing(prices[0])) / prices[0]
            over[0] = (
                means[:, 0].sum(axis=0) - (self._amounts[:, :1] @ earlier).sum(axis=(0, 1)) - lacking / 2
            )
            lowest[0] = np.maximum(prices[0] / 2, 1e-12)
        response[range(size), range(size)] += _PRICE_DAMPING / worth * np.abs(over) + 1e-9
        change = np.zeros_like(prices)
        for _ in range(1 if size == 1 else 6):
            for row in range(size):
                step = (over[row] - (response[row] * change).sum(axis=0)) / response[row, row]
                change[row] = np.maximum(change[row] + step, lowest[row] - prices[row])
        boxes.prices = np.maximum(prices + change, lowest)
        boxes.preference -= (self._amounts.transpose(0, 2, 1) @ change) * stride[:, None]


def _paced(boxes: Boxes, position: Floats) -> Floats:
    """A subsystem that swings back slows down; one that keeps its course speeds up."""
    move = position - boxes.position
    boxes.pace = np.clip(boxes.pace * np.where(move * boxes.move < -1e-3, 0.5, 1.2), _SLOWEST, _FASTEST)
    boxes.position, boxes.move = position, move
    return boxes.pace
