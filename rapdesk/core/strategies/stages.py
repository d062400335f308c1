"""Exponential stages in a row, which is how units with constant failure rates run out."""

from collections.abc import Callable

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.log_loss import mirrored, reliability_of, unreliability_of


def run_of_stages(base: Floats, step: Floats, stages: Ints) -> tuple[Floats, Floats]:
    """P(still going) and P(ended) after exponential stages of log losses base, base + step, base + 2 step...

    For the total time T of such stages, exp(-step T) has a beta distribution.
    """
    base, step, stages = np.broadcast_arrays(base, step, stages)
    works, fails = np.ones(base.shape), np.zeros(base.shape)
    alike = base == step
    log_loss = stages[alike] * mirrored(step[alike])
    works[alike], fails[alike] = unreliability_of(log_loss), reliability_of(log_loss)
    rest = ~alike & (base > 0)
    if not rest.any():
        return works, fails
    level = rest & (step <= base * 1e-16)
    fails[level], works[level] = _pair(special.gammainc, special.gammaincc, stages[level], base[level])
    rows = rest & ~level & (step < 0.7)
    fails[rows], works[rows] = _pair(
        special.betainc, special.betaincc, stages[rows], base[rows] / step[rows], unreliability_of(step[rows])
    )
    rows = rest & ~level & (step >= 0.7)
    works[rows], fails[rows] = _pair(
        special.betainc, special.betaincc, base[rows] / step[rows], stages[rows], reliability_of(step[rows])
    )
    return works, fails


def _pair(
    chance: Callable[..., Floats], complement: Callable[..., Floats], *arguments: Floats
) -> tuple[Floats, Floats]:
    """A chance and its complement; the slower second function runs only where subtraction would lose digits."""
    value = chance(*arguments)
    rest = 1 - value
    small = rest < 0.01
    rest[small] = complement(*(argument[small] for argument in arguments))
    return value, rest
