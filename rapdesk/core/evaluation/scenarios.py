"""The scenarios in which the whole system is evaluated. Its figures are their weighted mean."""

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.model.problem import Problem


def corner_weights(problem: Problem) -> Floats:
    """Of the fuzzy corners r - I, r and r + I."""
    return np.array([0.25, 0.5, 0.25] if problem.fuzzy_spread else [1.0])


def scenario_weights(problem: Problem) -> Floats:
    """One weight for each column of a table of log losses: every load at the first corner, then at the next."""
    return np.array(
        [corner * share for corner in corner_weights(problem).tolist() for share in problem.loads.values()]
    )
