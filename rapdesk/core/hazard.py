"""Reliability carried as the hazard -ln R, which keeps full precision near both 0 and 1."""

import numpy as np

from rapdesk.core.arrays import Floats

# exp(-CERTAIN) is 0 in a double. It stands for infinity, so that sums and differences never give NaN.
CERTAIN = 800.0
# Formulas take any greater hazard as this one, which keeps their products finite.
SURELY_ENDED = 1e12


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


def crisp(hazard: Floats, weights: Floats) -> Floats:
    """The hazard of the weighted mean reliability, with the scenarios on the last axis."""
    if hazard.shape[-1] == 1:
        return hazard[..., 0]
    return hazard_of(reliability_of(hazard) @ weights, unreliability_of(hazard) @ weights)


def nines(unreliability: Floats) -> Floats:
    """3 for a reliability of 0.999."""
    return -np.log10(np.maximum(unreliability, 1e-300))
