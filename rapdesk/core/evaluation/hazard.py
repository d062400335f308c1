"""Reliability carried as the hazard -ln R, which keeps full precision near both 0 and 1."""

import numpy as np

from rapdesk.core.arrays import Floats

# exp(-CERTAIN) is 0 in a double. It stands for infinity, so that sums and differences never give NaN.
CERTAIN = 800.0
_CORNER_WEIGHTS = {1: np.array([1.0]), 3: np.array([0.25, 0.5, 0.25])}


def reliability_of(hazard: Floats) -> Floats:
    return np.exp(-hazard)


def unreliability_of(hazard: Floats) -> Floats:
    return -np.expm1(-hazard)


def hazard_of(works: Floats, fails: Floats) -> Floats:
    """The hazard from whichever of the two complementary chances is the more precise."""
    with np.errstate(divide="ignore"):
        hazard = np.where(fails < 0.5, -np.log1p(-np.clip(fails, 0, 0.5)), -np.log(np.clip(works, 0, 1)))
    return np.minimum(hazard, CERTAIN)


def mirrored(hazard: Floats) -> Floats:
    """-ln(1 - R): what adds up in parallel as the hazard does in series. Its own inverse."""
    return hazard_of(unreliability_of(hazard), reliability_of(hazard))


def corner_weights(corners: int) -> Floats:
    return _CORNER_WEIGHTS[corners]


def crisp(hazard: Floats) -> Floats:
    """The hazard of the crisp reliability (A + 2B + C)/4, with the corners on the last axis."""
    if hazard.shape[-1] == 1:
        return hazard[..., 0]
    weights = corner_weights(3)
    return hazard_of(reliability_of(hazard) @ weights, unreliability_of(hazard) @ weights)


def nines(unreliability: Floats) -> Floats:
    """3 for a reliability of 0.999."""
    return -np.log10(np.maximum(unreliability, 1e-300))
