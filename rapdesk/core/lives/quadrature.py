"""The quadrature rule that sums of lives share."""

from functools import lru_cache

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Floats

TINY = 1e-300


@lru_cache
def tanh_sinh(density: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1). The rule is untroubled by singular ends."""
    steps = np.arange(-int(3.15 * density), int(3.15 * density) + 1) / density
    nodes = special.expit(np.pi * np.sinh(steps))
    return nodes, np.pi * np.cosh(steps) * nodes * nodes[::-1] / density
