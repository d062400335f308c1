import math

import numpy as np
import pytest
from scipy import special

from rapdesk.core.lives.erlang import Erlang
from rapdesk.core.lives.exponential import Exponential
from rapdesk.core.lives.sums import like_lives_ended, unlike_lives_score
from rapdesk.core.lives.weibull import Weibull


@pytest.mark.parametrize(("shape", "spares"), [(1, 12), (4, 5), (400, 3)])
def test_erlang_lives_in_a_row_add_their_phases(shape, spares):
    ages = shape * np.array([0.05, 0.7, 1.9, 3, 4.2, 15])
    expected = special.gammainc(shape * np.arange(2, spares + 2), ages[:, None])
    assert like_lives_ended(Erlang, shape, 1, ages, spares) == pytest.approx(expected, rel=2e-6, abs=1e-40)


@pytest.mark.parametrize("shape", [0.3, 1.8, 6])
@pytest.mark.parametrize("together", [1, 3])
def test_weibull_lives_in_a_row_equal_their_own_quadrature(shape, together):
    ages = np.array([0.02, 0.6, 1.05])
    expected = Weibull.ended_after(together, ages, np.full(3, shape), 3)
    assert like_lives_ended(Weibull, shape, together, ages, 3) == pytest.approx(expected, rel=2e-6, abs=1e-40)


@pytest.mark.parametrize("rates", [(1, 3, 0.5), (1e-4, 1, 300), (1e5, 2, 1e-3)])
def test_unlike_exponential_lives_keep_their_digits_in_the_far_tail(rates):
    times = np.array([0.5, 4, 30]) / min(rates)
    going = sum(
        np.exp(-rate * times) * math.prod(other / (other - rate) for other in rates if other != rate)
        for rate in rates
    )
    score = unlike_lives_score(tuple((Exponential, 1, math.log(rate)) for rate in rates), np.log(times))
    assert special.ndtr(-score) == pytest.approx(going, rel=2e-6, abs=0)
