"""Reliability carried as the log loss -ln R, which keeps full precision near both 0 and 1."""

import numpy as np

from rapdesk.core.arrays import Floats

# exp(-CERTAIN) is 0 in a double. It stands for infinity, so that sums and differences never give NaN.
CERTAIN = 800.0
# Formulas take any greater log loss as this one, which keeps their products finite.
SURELY_ENDED = 1e12


def reliability_of(log_loss: Floats) -> Floats:
    return np.exp(-log_loss)


def unreliability_of(log_loss: Floats) -> Floats:
    return -np.expm1(-log_loss)


def log_loss_of(works: Floats, fails: Floats) -> Floats:
    """The log loss from whichever of the two complementary chances is the more precise."""
    with np.errstate(divide="ignore"):
        log_loss = np.where(fails < 0.5, -np.log1p(-np.clip(fails, 0, 0.5)), -np.log(np.clip(works, 0, 1)))
    return np.minimum(log_loss, CERTAIN)


def mirrored(log_loss: Floats) -> Floats:
    """-ln(1 - R): what adds up in parallel as the log loss does in series. Its own inverse."""
    return log_loss_of(unreliability_of(log_loss), reliability_of(log_loss))


def crisp(log_loss: Floats, weights: Floats) -> Floats:
    """The log loss of the weighted mean reliability, with the scenarios on the last axis."""
    if log_loss.shape[-1] == 1:
        return log_loss[..., 0]
    return log_loss_of(reliability_of(log_loss) @ weights, unreliability_of(log_loss) @ weights)


def nines(unreliability: Floats) -> Floats:
    """3 for a reliability of 0.999."""
    return -np.log10(np.maximum(unreliability, 1e-300))
