"""The line that stands in for each kind of goal never lies above it."""

import numpy as np
import pytest

from rapdesk.core.evaluation.entropy import concentration
from rapdesk.core.solvers.exact.goals import Chance, Evenness, LifeCycle

WEIGHTS = np.array([0.1, 0.6, 0.3])


def assert_line_is_below(goal, totals):
    bends, losses = goal.bends @ totals, goal.loss(totals)
    line = goal.line(bends.min(axis=1), bends.max(axis=1), np.array([losses.min(), losses.max()]))
    shortfall = losses - (line.slope @ totals + line.intercept)
    assert shortfall.min() >= -1e-12 * np.abs(losses).max()
    return shortfall.max(), line.error.sum()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("least", "most"), [(1e-20, 1e-18), (1e-4, 1e-2), (1, 1.2), (0, 30), (0, 800)])
def test_log_loss_and_life_cycle_cost(sign, least, most):
    totals = np.random.default_rng(0).uniform(least, most, (4, 500))
    chance = Chance("reliability", 1, 4, WEIGHTS)
    for goal in (
        Chance("reliability", sign, 4, WEIGHTS),
        LifeCycle("life_cycle_cost", sign, 4, 3, 50.0, chance),
    ):
        shortfall, error = assert_line_is_below(goal, totals)
        assert most > 2 or shortfall <= 2 * error + 1e-12 * most


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("least", "most"), [(0, 1), (0, 1e-3), (100, 101), (1, 1e6), (2, 2)])
def test_evenness(sign, least, most):
    amounts = np.random.default_rng(0).uniform(least, most, (6, 500))
    amounts[:, 0] = least
    totals = np.array([concentration(amounts).sum(axis=0), amounts.sum(axis=0)])
    assert_line_is_below(Evenness("entropy:cost", sign, 2, 0, 1, np.log10(6), 1 / np.log(10)), totals)
