"""The most evenness that amounts within ranges can have."""

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.entropy import concentration, entropy_of


def most_entropy(least: Floats, most: Floats, base: str) -> Floats:
    """For each row of ranges. The amounts stand as near as they can to one level t, with Σ x ln(x/t) = 0.

    Entropy is quasi-concave in the amounts, so that stationary point is the maximum. The sum falls as t rises.
    """
    below = np.log(np.where(most > 0, most, 1).min(axis=1, keepdims=True))
    above = np.log(np.maximum(most.max(axis=1, keepdims=True), 1))
    for _ in range(40):
        level = (below + above) / 2
        amounts = np.clip(np.exp(level), least, most)
        rises = (concentration(amounts) - amounts * level).sum(axis=1, keepdims=True) > 0
        below, above = np.where(rises, level, below), np.where(rises, above, level)
    return entropy_of(amounts.sum(axis=1), concentration(amounts).sum(axis=1), base)
