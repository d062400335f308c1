"""The distribution of any lives in a row, by numerical convolution.

A distribution is held as its normal score z, where Φ(z) is the chance to have ended, against the
logarithm of time. That curve is nearly straight, so a few polynomials follow it far into both tails.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial

from rapdesk.core import special
from rapdesk.core.arrays import Floats, batches
from rapdesk.core.lives.quadrature import TINY


class Distribution(NamedTuple):
    """A life's model, as the two functions that describe it. Each also takes the shape."""

    cumulative_hazard: Callable[[Floats, Floats], Floats]
    age_at: Callable[[Floats, Floats], Floats]


# A life's model and shape, and ln of its age at time 1.
Term = tuple[Distribution, float, float]

_DEGREE = 9
_NODES = chebyshev.chebpts1(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_NODES, _DEGREE))
_GAUSS_NODES, _GAUSS_WEIGHTS = legendre.leggauss(8)
# Chances from 1e-57 to 1 - 1e-33 are followed; beyond them the curve goes on straight.
_FOLLOWED = np.array([-16.0, 12.0])
_LANDMARKS = np.arange(-24, 18.1, 1.5)
_SPLITS = np.array([-28, -20, -14, -10, -7, -4.5, -2.5, -0.8, 0.8, 2.5, 4.5, 7, 10, 14, 20, 28, 36])
_TOLERANCE = 3e-8
_MOST_HALVINGS = 12


class Scores:
    """A piecewise polynomial through `exact` from `low` to `high`, halved wherever it strays."""

    def __init__(self, exact: Callable[[Floats], Floats], low: float, high: float) -> None:
        middles, half = np.array([(low + high) / 2]), (high - low) / 2
        pieces = []
        for halvings in range(_MOST_HALVINGS + 1):
            scores = exact((middles[:, None] + half * _NODES).ravel()).reshape(len(middles), -1)
            # Far out in a tail fewer digits are needed, and fewer are to be had.
            allowed = _TOLERANCE * np.exp(np.maximum(np.abs(scores).min(axis=1) - 7, 0))
            strays = (np.abs(scores @ _TO_SERIES[-1]) > allowed) & (halvings < _MOST_HALVINGS)
            pieces.append(np.column_stack([middles, np.full(len(middles), half), scores])[~strays])
            half /= 2
            middles = np.concatenate([middles[strays] - half, middles[strays] + half])
            if not len(middles):
                break
        table = np.vstack(pieces)
        table = table[np.argsort(table[:, 0])]
        self._middles, self._halves, self._powers = table[:, 0], table[:, 1], _TO_POWERS @ table[:, 2:].T
        self._edges = (self._middles + self._halves)[:-1]
        self._samples = (
            (table[:, :1] + table[:, 1:2] * _NODES).ravel(),
            np.maximum.accumulate(table[:, 2:].ravel()),
        )

    def at(self, log_time: Floats) -> tuple[Floats, Floats]:
        """The score and its slope."""
        piece = np.searchsorted(self._edges, log_time)
        place = (log_time - self._middles[piece]) / self._halves[piece]
        inside = np.clip(place, -1, 1)
        score, slope = self._powers[-1][piece], np.zeros(place.shape)
        for power in self._powers[-2::-1]:
            slope = slope * inside + score
            score = score * inside + power[piece]
        slope = np.maximum(slope, 1e-6)
        return score + slope * (place - inside), slope / self._halves[piece]

    def log_times(self, scores: Floats) -> Floats:
        """Roughly when these scores are reached."""
        times, reached = self._samples
        beyond = scores - np.clip(scores, reached[0], reached[-1])
        nearest = np.interp(scores, reached, times)
        return nearest + beyond / self.at(nearest)[1]


def like_lives_ended(life: Distribution, shape: float, together: int, age: Floats, spares: int) -> Floats:
    """P(the last of `together` lives and then j more end by each age), for j = 1..spares in columns."""
    log_age, term = np.log(np.maximum(age, TINY)), (life, shape, 0.0)
    ended = np.empty((len(age), spares))
    for more in range(1, spares + 1):
        # Equal halves need the fewest curves.
        first = (more + 1) // 2 if together == 1 else 0
        start = _in_a_row((term,) * first) if first else _last_of(together, term)
        rest = _in_a_row((term,) * (more + 1 - first if first else more))
        ended[:, more - 1] = special.ndtr(_score_of_sum(start, rest, log_age))
    return ended * (age > 0)[:, None]


def unlike_lives_score(terms: tuple[Term, ...], log_time: Floats) -> Floats:
    """The score of two or more lives in a row."""
    return _score_of_sum(_in_a_row(terms[:-1]), _in_a_row(terms[-1:]), log_time)


@lru_cache(maxsize=4096)
def _in_a_row(terms: tuple[Term, ...]) -> Scores:
    if len(terms) == 1:
        return _last_of(1, terms[0])
    half = len(terms) // 2 if len(set(terms)) == 1 else -1
    first, second = _in_a_row(terms[:half]), _in_a_row(terms[half:])
    ends = np.logaddexp(first.log_times(_FOLLOWED), second.log_times(_FOLLOWED))
    return Scores(lambda log_time: _score_of_sum(first, second, log_time), *ends)


@lru_cache(maxsize=1024)
def _last_of(together: int, term: Term) -> Scores:
    life, shape, log_pace = term

    def exact(log_time: Floats) -> Floats:
        one = -special.ndtri_exp(-life.cumulative_hazard(np.exp(log_time + log_pace), np.array(shape)))
        return special.ndtri_exp(together * special.log_ndtr(one))

    ages = life.age_at(-special.log_ndtr(-_FOLLOWED), np.array(shape))
    return Scores(exact, *np.log(np.maximum(ages, TINY)) - log_pace)


def _score_of_sum(first: Scores, second: Scores, log_time: Floats) -> Floats:
    """Integrates over the logit of the second life's share of the time, between landmarks of both lives."""
    landmarks = [each.log_times(_LANDMARKS) for each in (first, second)]
    scores = np.empty(len(log_time))
    for batch in batches(len(log_time), 100):
        end = log_time[batch]
        shares = [np.minimum(each - end[:, None], -1e-17) for each in landmarks]
        logits = [share - np.log(-np.expm1(share)) for share in shares]
        splits = np.hstack([np.maximum(-logits[0], _SPLITS[0]), logits[1], np.tile(_SPLITS, (len(end), 1))])
        splits = np.sort(np.minimum(splits, _SPLITS[-1]))
        row, panel = np.nonzero(np.diff(splits))
        start, half = splits[row, panel, None], (splits[row, panel + 1] - splits[row, panel])[:, None] / 2
        logit = start + half * (_GAUSS_NODES + 1)
        log_rest = -np.logaddexp(0, logit)
        score, slope = second.at(end[row, None] + logit + log_rest)
        weights = np.exp(log_rest - score**2 / 2) * slope * half * (_GAUSS_WEIGHTS / np.sqrt(2 * np.pi))
        rest = first.at(end[row, None] + log_rest)[0]
        ended = np.bincount(row, (weights * special.ndtr(rest)).sum(axis=1))
        going = np.bincount(row, (weights * special.ndtr(-rest)).sum(axis=1)) + special.ndtr(
            -second.at(end)[0]
        )
        lesser = special.ndtri(np.clip(np.minimum(ended, going), TINY, 0.5))
        scores[batch] = np.where(ended < going, lesser, -lesser)
    return scores
