"""Moved to rapdesk.core.hazard."""

import numpy as np

from rapdesk.core import hazard as moved
from rapdesk.core.arrays import Floats
from rapdesk.core.hazard import CERTAIN, hazard_of, mirrored, nines, reliability_of, unreliability_of  # noqa: F401


def corner_weights(corners: int) -> Floats:
    return np.array({1: [1.0], 3: [0.25, 0.5, 0.25]}[corners])


def crisp(hazard: Floats, weights: Floats | None = None) -> Floats:
    return moved.crisp(hazard, corner_weights(hazard.shape[-1]) if weights is None else weights)
