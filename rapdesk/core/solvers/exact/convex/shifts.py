"""Improving blends: in each slot, weight shifts from its worst entry to its best, while the prices hold the limits.

Both are damped Newton steps. Nothing here enters a bound, so none of it needs to be exact.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.solvers.exact.convex.blends import Blends
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Corners
from rapdesk.core.solvers.exact.convex.tangents import Tangent

_SHIFTS = 2
# A slope would grow as its own chance if its module moved alone. All move at once, so it grows as a higher power:
# this much for each module that a likely cut set has, counting at least two.
_STIFFNESS = 0.6
# The most that one shift may add to the logarithm of a chance.
_LONGEST_RISE = 2
_PRICE_DAMPING, _PRICE_SWEEPS = 2, 3


@dataclass(frozen=True)
class _Shift:
    """For each slot: the places that weight moves between, and what a whole unit of it would change."""

    source: Ints
    target: Ints
    logs: Floats  # [log chance, slot]
    amounts: Floats  # [amount, slot]
    log_failing: Floats
    curvature: Floats
    least: Floats
    most: Floats

    def unbounded(self, prices: Floats) -> Floats:
        """The best weight to move, for prices as [amount, slot]."""
        return -(self.log_failing + (prices * self.amounts).sum(axis=0)) / self.curvature

    def bounded(self, weight: Floats) -> Floats:
        return np.minimum(np.maximum(weight, self.least), self.most)


def shift_weights(blends: Blends, tangent: Tangent, aim: Corners, spends: bool) -> None:
    """Change the blends' weights and their boxes' prices in place, towards the best blend in each corner of `aim`."""
    boxes, features, repeats = blends.boxes, blends.features(), blends.repeats()
    logs, amounts = blends.columns.split(blends.mean(features))
    weights = blends.weights.reshape(-1)
    cut_size = boxes.total(tangent.slopes[blends.columns.scenarios :].sum(axis=0))
    stiffness = np.repeat(_STIFFNESS * np.maximum(cut_size, 2), boxes.sizes.shape[1])
    for _ in range(_SHIFTS):
        slopes = tangent.slopes * np.exp(np.minimum(stiffness * (logs - tangent.logs), 30))
        prices = _by_slot(boxes)
        shift = _steepest(blends, features, repeats, slopes, prices, stiffness)
        wanted = shift.unbounded(prices)
        moved = shift.bounded(wanted)
        # A slot that is far from moving answers to a price only after a while.
        span = shift.most - shift.least
        response = span / (span + np.abs(wanted - moved) + 1e-30) / shift.curvature
        over = boxes.total(amounts + moved * shift.amounts).T - aim.limits
        effects = shift.amounts.copy()
        if spends:
            # What is spent has no limit. Its price brings U to the value at which more spending stops paying.
            rise = (tangent.slopes * (logs - tangent.logs)).sum(axis=0) + moved * shift.log_failing
            over[:, 0] = aim.best_log_failing(boxes.prices) - tangent.log_failing - boxes.total(rise)
            effects[0] = -shift.log_failing
        jacobian = boxes.total((effects * response)[:, None] * shift.amounts)
        _reprice(boxes.prices, over, jacobian, aim if spends else None)
        moved = shift.bounded(shift.unbounded(_by_slot(boxes)))
        weights[shift.source] -= moved
        weights[shift.target] += moved
        logs += moved * shift.logs
        amounts += moved * shift.amounts


def _by_slot(boxes: Boxes) -> Floats:
    return np.repeat(boxes.prices.T, boxes.sizes.shape[1], axis=1)


def _steepest(
    blends: Blends, features: Floats, repeats: Bools, slopes: Floats, prices: Floats, stiffness: Floats
) -> _Shift:
    weights, slots = blends.weights, np.arange(features.shape[2])
    terms = np.einsum("fps,fs->ps", features, np.vstack([slopes, prices]))
    source = np.where(weights > 0, terms, -np.inf).argmax(axis=0) * len(slots) + slots
    terms[repeats] = np.inf
    terms.reshape(-1)[source] = 1e300
    target = terms.argmin(axis=0) * len(slots) + slots
    flat = features.reshape(len(features), -1)
    logs, amounts = blends.columns.split(flat.take(target, axis=1) - flat.take(source, axis=1))
    gains = slopes * logs
    # The second part keeps a shift that changes only the amounts from being all or nothing.
    curvature = stiffness * (gains * logs).sum(axis=0) + 0.02 * np.abs((prices * amounts).sum(axis=0)) + 1e-30
    least = -np.minimum(weights.take(target), _LONGEST_RISE / np.maximum(-logs.min(axis=0), 1e-9))
    most = np.minimum(weights.take(source), _LONGEST_RISE / np.maximum(logs.max(axis=0), 1e-9))
    return _Shift(source, target, logs, amounts, gains.sum(axis=0), curvature, least, most)


def _reprice(prices: Floats, over: Floats, jacobian: Floats, spending: Corners | None) -> None:
    """`over` is [box, amount]. It falls with the prices by `jacobian`: [amount, price, box]."""
    size = prices.shape[1]
    scale = prices + 0.1 * prices.sum(axis=1, keepdims=True) + 1e-9
    lowest, own = np.zeros_like(prices), np.abs(np.einsum("aab->ba", jacobian)) + 1e-9
    if spending:
        scale[:, 0] = prices[:, 0]
        lowest[:, 0] = np.maximum(prices[:, 0] / 2, 1e-12)
        own[:, 0] += (prices[:, 0] * spending.downtime * spending.failing > 1) / prices[:, 0]
    own += _PRICE_DAMPING * np.abs(over) / scale
    jacobian[range(size), range(size)] = 0
    change, most_fall = np.zeros_like(prices), lowest - prices
    for _ in range(1 if size == 1 else _PRICE_SWEEPS):
        for row in range(size):
            step = (over[:, row] - (jacobian[row] * change.T).sum(axis=0)) / own[:, row]
            change[:, row] = np.minimum(np.maximum(step, most_fall[:, row]), scale[:, row])
    np.maximum(prices + change, lowest, out=prices)
