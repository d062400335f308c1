"""The scale on which unit reliabilities are spaced: the grade -ln(-ln r), in which ln(cost) is linear."""

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.evaluator import Evaluator


def grade_of(level: Floats) -> Floats:
    return -np.log(-np.log(level))


def level_of(grade: Floats) -> Floats:
    return np.exp(-np.exp(-grade))


def between(ranges: Floats, share: Floats | float, spread: float) -> Floats:
    """The reliability this share of the way from `ranges[0]` to `ranges[1]`, with the ends exact.

    It is graded at its upper fuzzy corner, where the cost is steepest.
    """
    low, high = grade_of(ranges + spread)
    level = np.clip(level_of(low + share * (high - low)) - spread, *ranges)
    return np.where(share <= 0, ranges[0], np.where(share >= 1, ranges[1], level))


def option_ranges(evaluator: Evaluator) -> Floats:
    """The least and the most reliability of each option, in two rows. One that has no choice gets a dummy."""
    options = evaluator.options
    dummy = (1 - evaluator.problem.fuzzy_spread) / 2
    return np.where(options.adjustable, evaluator.catalogue.tuning[options.kind, :2].T, dummy)
