"""Lower bounds on a system's unreliability that add up over its subsystems."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.gate import Gate
from rapdesk.core.log_loss import CERTAIN, log_loss_of, reliability_of, unreliability_of

# A chance of failure is never taken as less than 1e-300, so a cut says nothing about unreliabilities near that.
_NEGLIGIBLE = 1e-250


def log_failure(log_loss: Floats) -> Floats:
    return np.log(np.maximum(unreliability_of(log_loss), 1e-300))


class Cut(ABC):
    """For each box of a batch, score(U) ≥ constant + Σ terms, with a term for each subsystem and scenario.

    No term falls as its subsystem's log loss rises. Arrays are [box, subsystem, scenario].
    """

    constant: Floats
    unit: Floats  # about what a relative change of U is worth in the score
    share: Floats  # how much each subsystem matters
    slopes: Floats

    @abstractmethod
    def aim(self, centre: Floats) -> None:
        """Suit the cut to designs in which ln q, the log of each subsystem's chance of failure, is `centre`."""

    def terms(self, failure: Floats, log_loss: Floats, spread: Callable[[Floats], Floats]) -> Floats:
        """For samples [scenario, sample] of ln q and the log loss. `spread` takes the cut's arrays to that shape."""
        return np.einsum("cs,cs->s", spread(self.slopes), log_loss)

    def score(self, unreliability: Floats) -> Floats:
        return unreliability

    def unreliability(self, score: Floats) -> Floats:
        return score


class Sum(Cut):
    """For a series system with one scenario, whose log loss is exactly the sum of its subsystems'."""

    def aim(self, centre: Floats) -> None:
        self.constant, self.slopes = np.zeros(len(centre)), np.ones(centre.shape)
        self.unit = np.maximum(np.exp(centre).sum(axis=(1, 2)), _NEGLIGIBLE)
        self.share = np.exp(centre) / self.unit[:, None, None]

    def score(self, unreliability: Floats) -> Floats:
        # Close to 1 an unreliability no longer tells the log loss.
        return np.where(unreliability < 1 - 1e-9, -np.log1p(-np.minimum(unreliability, 1 - 1e-9)), np.inf)

    def unreliability(self, score: Floats) -> Floats:
        return unreliability_of(np.maximum(score, 0))


class Chords(Cut):
    """For a series system. U is concave in each scenario's summed log loss, so it lies above the chords."""

    def __init__(self, weights: Floats, least: Floats, most: Floats, ceiling: Floats) -> None:
        """`least` and `most` are the log losses [box, scenario]; a design above the `ceiling` does not matter."""
        lowest = unreliability_of(least) @ weights
        chance = np.maximum(weights * reliability_of(least), 1e-300)
        with np.errstate(divide="ignore"):
            reach = -np.log1p(-np.minimum(np.maximum(ceiling - lowest, 0)[:, None] / chance, 1))
        reach = np.maximum(np.minimum(reach, most - least), 1e-300)
        self._slopes = chance * (unreliability_of(reach) / reach)
        self.constant = lowest - (self._slopes * least).sum(axis=1)

    def aim(self, centre: Floats) -> None:
        self.slopes = np.broadcast_to(self._slopes[:, None], centre.shape)
        parts = self.slopes * np.exp(centre)
        self.unit = np.maximum(parts.sum(axis=(1, 2)), _NEGLIGIBLE)
        self.share = parts / self.unit[:, None, None]


class Tangent(Cut):
    """For any structure. U is a sum over the failed states, so by Jensen's inequality ln U lies above its
    tangent in every ln q and ln(1 - q). The slopes are the chances of being down and up, given a failure.

    A term would fall again past its peak. It is held there, as a worse subsystem cannot lower U.
    """

    def __init__(self, system: Gate, weights: Floats) -> None:
        self._system, self._weights = system, weights

    def aim(self, centre: Floats) -> None:
        centre = np.minimum(centre, -1e-9)
        fails, works = np.exp(centre), -np.expm1(centre)
        log_loss = log_loss_of(works, fails)
        importance = self._system.importance(log_loss.swapaxes(0, 1)).swapaxes(0, 1)
        scenarios = unreliability_of(self._system.log_loss(log_loss.swapaxes(0, 1)))
        whole = scenarios @ self._weights
        usable = whole > _NEGLIGIBLE
        scale = self._weights / np.where(usable, whole, np.inf)[:, None, None]
        down = scale * fails * (scenarios[:, None] + works * importance)
        up = scale * works * np.maximum(scenarios[:, None] - fails * importance, 0)
        # The slopes' rounding, times the longest way from the centre, stays within this allowance.
        constant = np.log(np.maximum(whole, _NEGLIGIBLE)) - 1e-9 * centre.shape[1]
        constant -= (down * centre - up * log_loss).sum(axis=(1, 2))
        self.constant, self.unit = np.where(usable, constant, -CERTAIN), np.ones(len(whole))
        self.share, self.slopes = down, up
        both = np.maximum(down + up, 1e-300)
        self._peak_log_loss = log_loss_of(up / both, down / both)
        self._peak_failure = log_failure(self._peak_log_loss)

    def terms(self, failure: Floats, log_loss: Floats, spread: Callable[[Floats], Floats]) -> Floats:
        failing = np.einsum("cs,cs->s", spread(self.share), np.minimum(failure, spread(self._peak_failure)))
        return failing - np.einsum(
            "cs,cs->s", spread(self.slopes), np.minimum(log_loss, spread(self._peak_log_loss))
        )

    def score(self, unreliability: Floats) -> Floats:
        return np.log(np.maximum(unreliability, _NEGLIGIBLE))

    def unreliability(self, score: Floats) -> Floats:
        return np.where(score > np.log(_NEGLIGIBLE), np.exp(np.minimum(score, 0)), 0)


def cut_for(evaluator: Evaluator, best: Floats, worst: Floats, ceiling: Floats) -> Cut:
    """The strongest cut for boxes with these extreme log losses. A tangent loses where options are far apart."""
    weights = evaluator.weights
    if not evaluator.system.is_chain:
        return Tangent(evaluator.system, weights)
    return Sum() if len(weights) == 1 else Chords(weights, best.sum(axis=1), worst.sum(axis=1), ceiling)
