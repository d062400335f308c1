import numpy as np
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.solvers.exact.multipliers import best_prices


def test_a_limit_on_something_unused_leaves_the_other_price_as_it_is():
    """Each unit of the second load saves 1e12, so that is its price."""
    gain, loads = np.array([0, 2e12]), np.array([[0.0, 0], [2, 0]])
    prices = complete(best_prices(gain, loads, np.array([0.0, 1]), np.array([0]), np.array([2])))
    assert np.isfinite(prices[0]) and prices[1] == pytest.approx(1e12)
