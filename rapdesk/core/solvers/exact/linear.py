"""A series system with one objective as a linear model: exact when crisp, a relaxation when fuzzy."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Steps, starts_of
from rapdesk.core.evaluation.hazard import corner_weights, crisp, unreliability_of
from rapdesk.core.model.problem import RELIABILITY
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.modules import Module
from rapdesk.core.solvers.exact.prices import best_prices


@dataclass(frozen=True)
class Model:
    """Minimise `gain`·v with `loads`·v ≤ `capacity`, for v the sum of one column of each module."""

    gain: Floats
    loads: Floats
    capacity: Floats
    prices: Floats
    bound: float


class Chain:
    """Modules in series, side by side in one array. Each is shifted to start at 0, against cancellation."""

    def __init__(self, criteria: Criteria, modules: list[Module]) -> None:
        self.criteria, self.modules = criteria, modules
        self.sizes = np.array([len(module) for module in modules])
        self.starts = starts_of(self.sizes)
        values = np.hstack([module.values for module in modules])
        least = np.minimum.reduceat(values, self.starts, axis=1)
        self.values = values - np.repeat(least, self.sizes, axis=1)
        self.offset = least.sum(axis=1)
        self._unit = np.eye(len(values))
        self._loads = self._unit[criteria.limited]
        self._capacity = criteria.limits - self.offset[criteria.limited]
        self._objective = criteria.problem.objectives[0]
        self._sign = -1 if criteria.worst else 1
        self._hazards = slice(criteria.corners)
        self._lowest = self.offset[self._hazards].copy()
        self._highest = self._lowest + np.maximum.reduceat(
            self.values[self._hazards], self.starts, axis=1
        ).sum(axis=1)
        self.is_relaxed = criteria.corners > 1 and criteria.hazard_matters

    @property
    def is_hopeless(self) -> bool:
        return bool((self._capacity < 0).any() or crisp(self._lowest) > self.criteria.hazard_limit)

    def _tighten(self, best: float) -> Steps[None]:
        """Raise each corner's least hazard to its own bound among better designs, which shortens the chords."""
        loads, capacity = self._loads, self._capacity
        if self._objective != RELIABILITY and not self.criteria.worst and np.isfinite(best):
            row = self.criteria.row[self._objective]
            loads, capacity = (
                np.vstack([loads, self._unit[row]]),
                np.append(capacity, best - self.offset[row]),
            )
        for corner in range(self.criteria.corners):
            model = yield from self._priced(self._unit[corner], loads, capacity)
            self._lowest[corner] = min(self.offset[corner] + model.bound, self._highest[corner])

    def model(self, best: float) -> Steps[Model]:
        """A model that admits every design with a loss below `best`."""
        if self.is_relaxed:
            yield from self._tighten(best)
        loads, capacity = self._loads, self._capacity
        ceiling = self.criteria.hazard_limit
        if self._objective == RELIABILITY and not self.criteria.worst:
            return (yield from self._priced(self._chords(min(best, ceiling)), loads, capacity))
        if np.isfinite(ceiling):
            chords = self._chords(ceiling)
            loads, capacity = np.vstack([loads, chords]), np.append(capacity, self._level(chords, ceiling))
        row = 0 if self._objective == RELIABILITY else self.criteria.row[self._objective]
        return (yield from self._priced(self._sign * self._unit[row], loads, capacity))

    def cautious_model(self, corners: Floats) -> Steps[Model]:
        """A model whose every design meets the fuzzy floor: the tangent at a design with these hazards."""
        slopes = corner_weights(3) * np.exp(crisp(corners) - corners)
        spare = unreliability_of(self.criteria.hazard_limit - crisp(corners))
        loads = np.vstack([self._loads, slopes @ self._unit[self._hazards]])
        capacity = np.append(self._capacity, spare + slopes @ (corners - self.offset[self._hazards]))
        return (yield from self._priced(self._unit[self.criteria.row[self._objective]], loads, capacity))

    def target(self, model: Model, best: float) -> float:
        """Every feasible design with a loss below `best` has a gain below this."""
        if self._objective == RELIABILITY and not self.criteria.worst:
            return self._level(model.gain, min(best, self.criteria.hazard_limit))
        return float(best - model.gain @ self.offset)

    def loss_at(self, model: Model, gain: float) -> float:
        """The least loss, as users see it, of a design whose gain is at least this."""
        value = np.array(gain + model.gain @ self.offset)
        if self.is_relaxed and self._objective == RELIABILITY:
            lost = np.clip(value - model.gain[self._hazards] @ self._lowest, 0, 1 - 1e-16)
            value = crisp(self._lowest) - np.log1p(-lost)
        return float(unreliability_of(np.abs(value)) if self._objective == RELIABILITY else value)

    def _priced(self, gain: Floats, loads: Floats, capacity: Floats) -> Steps[Model]:
        prices, bound = yield from best_prices(
            gain @ self.values, loads @ self.values, np.maximum(capacity, 0), self.starts, self.sizes
        )
        return Model(gain, loads, capacity, prices, bound)

    def _chords(self, ceiling: float) -> Floats:
        """Weights on the hazards that never overstate the reliability lost by a design under `ceiling`.

        The loss is concave in each corner's hazard, so it lies above its chord over the possible range.
        """
        if self.criteria.corners == 1:
            return self._unit[0]
        share = np.maximum(corner_weights(3) * np.exp(crisp(self._lowest) - self._lowest), 1e-300)
        with np.errstate(divide="ignore"):
            reach = -np.log1p(-np.minimum(self._headroom(ceiling) / share, 1))
        reach = np.maximum(np.minimum(reach, self._highest - self._lowest), 1e-300)
        return share * (unreliability_of(reach) / reach) @ self._unit[self._hazards]

    def _headroom(self, ceiling: float) -> float:
        return float(unreliability_of(np.maximum(ceiling * (1 + 1e-14) - crisp(self._lowest), 0)))

    def _level(self, chords: Floats, ceiling: float) -> float:
        if self.criteria.corners == 1:
            return float(ceiling - self.offset[0])
        return float(
            self._headroom(ceiling) + chords[self._hazards] @ (self._lowest - self.offset[self._hazards])
        )
