"""How evenly units or a resource are spread over the subsystems."""

import numpy as np

from rapdesk.core.arrays import Floats


def concentration(amounts: Floats) -> Floats:
    """x ln x, the part of the entropy that adds up over subsystems."""
    return amounts * np.log(np.where(amounts > 0, amounts, 1))


def entropy_of(total: Floats, summed_concentration: Floats, base: str) -> Floats:
    """-Σ p log p from X and Σ x ln x. Nothing to share has entropy 0."""
    total = np.where(total > 0, total, 1)
    log_total = np.log(total)
    entropy = log_total - summed_concentration / total
    # When one subsystem has everything the two terms cancel, up to rounding.
    entropy = np.where(entropy > 1e-15 * np.abs(log_total), entropy, 0)
    return entropy / np.log(10) if base == "10" else entropy
