"""A failure rate that rises or falls as a power of age."""

import math
from functools import lru_cache
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from rapdesk.core.arrays import Floats
from rapdesk.core.lives.life import OLDEST, Figure, Life
from rapdesk.core.lives.quadrature import TINY, tanh_sinh
from rapdesk.core.value import Number, Positive

# Up to this hazard the series below is quicker than the general convolution; beyond it, far slower.
_OWN_SERIES_UP_TO = 1.7


class Weibull(Life):
    title = "Weibull"
    summary = "Wears out, or fails early if the shape is below 1"
    formula = "r = exp(−(t / scale)^shape)"
    figures: ClassVar = {
        "scale": Figure("Scale", "time", "Characteristic life η, by which 63% of units have failed"),
        "shape": Figure("Shape", "number", "Above 1, units wear out"),
    }
    shape_field = "shape"
    usual_shapes = (1, 0.7, 1.8, 3)

    model: Literal["weibull"]
    scale: Positive
    shape: Annotated[Number, Field(ge=0.05, le=100)]

    @property
    def memoryless(self) -> bool:
        return self.shape == 1

    def age(self, mission: float) -> float:
        return mission / self.scale

    @classmethod
    def at_age(cls, age: float, mission: float, shape: float) -> Self:
        return cls.from_data({"model": "weibull", "scale": mission / age, "shape": shape})

    @staticmethod
    def cumulative_hazard(age: Floats, shape: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum(age**shape, OLDEST)

    @staticmethod
    def age_at(hazard: Floats, shape: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return hazard ** (1 / shape)

    @staticmethod
    def mean_age(shape: float) -> float:
        return math.gamma(1 + 1 / shape)

    @staticmethod
    def draw(random: np.random.Generator, shape: float, size: tuple[int, ...]) -> Floats:
        return random.weibull(shape, size)

    @classmethod
    def ended_after(cls, together: int, age: Floats, shape: Floats, spares: int) -> Floats:
        hazard, ended = cls.cumulative_hazard(age, shape), np.empty((len(age), spares))
        old = hazard > _OWN_SERIES_UP_TO
        ended[old] = super().ended_after(together, age[old], shape[old], spares)
        for row in np.flatnonzero(~old):
            ended[row] = _weibull_after(together, float(hazard[row]), float(shape[row]), spares)
        return ended


def _weibull_after(running: int, hazard: float, shape: float, spares: int) -> Floats:
    """P(the last of `running` Weibull lives and then j more end), for j = 1..spares."""
    if hazard < 1e-150:
        return np.zeros(spares)
    first, weights, rest_ended = _weibull_sums(hazard, shape, spares)
    return np.minimum(rest_ended @ (weights * running * (-np.expm1(-first)) ** (running - 1)), 1)


@lru_cache(maxsize=256)
def _weibull_sums(hazard: float, shape: float, spares: int) -> tuple[Floats, Floats, Floats]:
    """Quadrature over the first life's hazard, and P(j lives fit in the time it leaves).

    With z the hazard, the distribution F_j of j lives is z^j times an analytic function of z. So
    ln F_j - j ln(z/(1+z)) is smooth in ln(1+z), and a Chebyshev series carries it from j to j + 1.
    """
    span = np.log1p(hazard)
    size = int(14 + 14 * span + spares * span / 3)
    nodes, weights = tanh_sinh(12 if spares < 10 and 0.5 <= shape <= 4 else 40)
    angles = np.pi * (np.arange(size) + 0.5) / size
    hazards = np.append(np.expm1(span * (1 + np.cos(angles)) / 2), hazard)[:, None]
    first = hazards * nodes
    log_weights = np.log(hazards * weights) - first
    left = -np.expm1(np.log(first / hazards) / shape)
    log_rest = np.log(hazards) + shape * np.log(np.maximum(left, TINY))
    log_growth = np.logaddexp(0, log_rest)
    basis = np.polynomial.chebyshev.chebvander(2 * log_growth / span - 1, size - 1)
    to_series = np.cos(np.outer(np.arange(size), angles)) * 2 / size
    to_series[0] /= 2
    log_leading = np.log(hazards[:-1, 0] / (1 + hazards[:-1, 0]))
    log_ended = np.log(np.maximum(-np.expm1(-np.exp(log_rest)), TINY))
    rest_ended = np.empty((spares, len(nodes)))
    for lives in range(1, spares + 1):
        rest_ended[lives - 1] = np.exp(log_ended[-1])
        terms = (log_ended + log_weights)[:-1]
        peak = terms.max(axis=1)
        smooth = peak + np.log(np.exp(terms - peak[:, None]).sum(axis=1)) - (lives + 1) * log_leading
        log_ended = np.minimum(basis @ (to_series @ smooth) + (lives + 1) * (log_rest - log_growth), 0)
    return first[-1], np.exp(log_weights[-1]), rest_ended
