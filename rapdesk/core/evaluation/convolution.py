"""Chances that several lives in a row all end within the mission, to full relative precision."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Floats

_TINY = 1e-300


@lru_cache
def _tanh_sinh(density: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1). The rule is untroubled by singular ends."""
    steps = np.arange(-int(3.15 * density), int(3.15 * density) + 1) / density
    nodes = special.expit(np.pi * np.sinh(steps))
    return nodes, np.pi * np.cosh(steps) * nodes * nodes[::-1] / density


def erlang_after(first_ended: Callable[[Floats], Floats], age: Floats, shape: Floats, spares: int) -> Floats:
    """P(a first stage and then j Erlang lives end), for j = 1..spares in columns.

    `first_ended` gives the first stage's distribution function at a matrix of ages, one row a unit.
    """
    phases = shape * spares
    nodes, weights = _tanh_sinh(16 if phases.max() < 40 and age.max() < 20 else 96)
    reach = np.minimum(age, phases + 12 * np.sqrt(phases) + 50)[:, None]
    spent = np.maximum(reach * nodes, _TINY)
    weighted = first_ended(np.maximum(age[:, None] - spent, 0)) * reach * weights
    log_spent = np.log(spent)
    ended = np.empty((len(age), spares))
    for lives in range(1, spares + 1):
        order = (shape * lives)[:, None]
        ended[:, lives - 1] = (
            weighted * np.exp((order - 1) * log_spent - spent - special.gammaln(order))
        ).sum(1)
    # The quadrature stops a rounding error short of 1, which would leave some systems working for ever.
    ended[(first_ended(age[:, None] / 2)[:, 0] == 1) & (age / 2 > reach[:, 0])] = 1
    return np.minimum(ended, 1)


def weibull_after(running: int, age: float, shape: float, spares: int) -> Floats:
    """P(the last of `running` Weibull lives and then j more end), for j = 1..spares."""
    if age < 1e-150:
        return np.zeros(spares)
    if np.log(age / 50) / shape > np.log(spares + 1):
        return np.ones(spares)
    first, weights, rest_ended = _weibull_sums(age, shape, spares)
    return np.minimum(rest_ended @ (weights * running * (-np.expm1(-first)) ** (running - 1)), 1)


@lru_cache(maxsize=256)
def _weibull_sums(age: float, shape: float, spares: int) -> tuple[Floats, Floats, Floats]:
    """Quadrature over the first life's hazard, and P(j lives fit in the time it leaves).

    With z the hazard, the distribution F_j of j lives is z^j times an analytic function of z. So
    ln F_j - j ln(z/(1+z)) is smooth in ln(1+z), and a Chebyshev series carries it from j to j + 1.
    """
    span = np.log1p(age)
    size = int(min(14 + 14 * span + spares * min(span, 1) / 3, 200))
    nodes, weights = _tanh_sinh(12 if span < 1 and spares < 10 and 0.5 <= shape <= 4 else 40)
    angles = np.pi * (np.arange(size) + 0.5) / size
    ages = np.append(np.expm1(span * (1 + np.cos(angles)) / 2), age)[:, None]
    reach = np.minimum(ages, 700)
    first = reach * nodes
    log_weights = np.log(reach * weights) - first
    left = -np.expm1(np.log(first / ages) / shape)
    log_rest = np.log(ages) + shape * np.log(np.maximum(left, _TINY))
    log_growth = np.logaddexp(0, log_rest)
    basis = np.polynomial.chebyshev.chebvander(2 * log_growth / span - 1, size - 1)
    to_series = np.cos(np.outer(np.arange(size), angles)) * 2 / size
    to_series[0] /= 2
    log_leading = np.log(ages[:-1, 0] / (1 + ages[:-1, 0]))
    log_ended = np.log(np.maximum(-np.expm1(-np.exp(log_rest)), _TINY))
    rest_ended = np.empty((spares, len(nodes)))
    for lives in range(1, spares + 1):
        rest_ended[lives - 1] = np.exp(log_ended[-1])
        terms = (log_ended + log_weights)[:-1]
        peak = terms.max(axis=1)
        smooth = peak + np.log(np.exp(terms - peak[:, None]).sum(axis=1)) - (lives + 1) * log_leading
        log_ended = np.minimum(basis @ (to_series @ smooth) + (lives + 1) * (log_rest - log_growth), 0)
    return first[-1], np.exp(log_weights[-1]), rest_ended
