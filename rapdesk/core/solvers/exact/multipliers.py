"""Lagrange multipliers for choosing one item from each module under linear limits."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, segment_argmin

_MOST_COLUMNS = 400


def best_prices(gain: Floats, loads: Floats, capacity: Floats, starts: Ints, sizes: Ints) -> Steps[Floats]:
    """Prices for the rows of `loads` that give the best lower bound on the least sum of `gain`.

    Column generation (Dantzig and Wolfe, 1960): a small simplex mixes the selections found so far, and its duals
    price the next. With SciPy's `linprog` in its place, a whole solve takes two to four times as long.
    Any prices give a valid bound, so poor convergence costs time and never correctness.
    """
    limits = len(capacity)
    best, bound = np.zeros(limits), float(np.minimum.reduceat(gain, starts).sum())
    span = float(np.maximum.reduceat(gain, starts).sum()) - bound
    if not limits or span == 0:
        return best
    scale = np.maximum(np.abs(capacity), np.maximum(np.abs(loads).max(axis=1) * 1e-3, 1e-300))
    # A limit of 0 on something that nothing uses may get any price, and that must not overflow.
    scale[~loads.any(axis=1) & (capacity == 0)] = 1
    columns, costs = np.zeros((limits + 1, _MOST_COLUMNS)), np.zeros(_MOST_COLUMNS)
    # The start is the slacks and a prohibitively dear selection that fits.
    columns[:, : limits + 1] = np.eye(limits + 1)
    columns[:-1, limits] = np.minimum(capacity / scale - 1, 0)
    costs[limits] = bound + 1e3 * span
    basis, known = np.arange(limits + 1), limits + 1
    wanted = np.append(capacity / scale, 1)
    for _ in range(5 * _MOST_COLUMNS):
        try:
            inverse = np.linalg.inv(columns[:, basis])
        except np.linalg.LinAlgError:
            break
        duals = costs[basis] @ inverse
        reduced = costs[:known] - duals @ columns[:, :known]
        entering = int(reduced.argmin())
        if reduced[entering] >= -1e-10 * np.abs(duals).sum():
            prices = np.maximum(-duals[:-1], 0) / scale
            chosen = segment_argmin(gain + prices @ loads, starts, sizes)
            cost, load = gain[chosen].sum(), loads[:, chosen].sum(axis=1)
            value = cost + prices @ (load - capacity) - 1e-14 * prices @ (np.abs(load) + np.abs(capacity))
            if value > bound:
                best, bound = prices, float(value)
            if duals @ wanted - bound <= 1e-8 * np.abs(duals).sum() or known == _MOST_COLUMNS:
                break
            columns[:-1, known], columns[-1, known], costs[known] = load / scale, 1, cost
            entering, known = known, known + 1
            if len(gain) > 20_000:
                yield None
        direction = inverse @ columns[:, entering]
        blocking = np.flatnonzero(direction > 1e-11)
        if not len(blocking):
            break
        basis[blocking[((inverse @ wanted)[blocking] / direction[blocking]).argmin()]] = entering
    return best
