import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.core.strategies.single import one


@pytest.mark.parametrize("shape", [0.3, 0.8, 1.8, 5])
@pytest.mark.parametrize("scale", [40, 110, 5000])
@pytest.mark.parametrize("running", [1, 2])
def test_weibull_spares_equal_nested_quadrature(shape, scale, running):
    def after_one_more(ended, time, together=1):
        def density(first):
            left = max(time - scale * first ** (1 / shape), 0)
            return together * (-math.expm1(-first)) ** (together - 1) * math.exp(-first) * ended(left)

        return integrate.quad(density, 0, (time / scale) ** shape, epsabs=0, epsrel=1e-9, full_output=1)[0]

    expected = after_one_more(
        lambda t: after_one_more(lambda u: -math.expm1(-((u / scale) ** shape)), t), 100, running
    )
    life = {"model": "weibull", "scale": scale, "shape": shape}
    result = one(life, "cold", 3) if running == 1 else one(life, "hybrid", 4, 2)
    assert result.unreliability == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize(("log_loss", "count"), [(0.01, 12), (3, 8), (40, 60), (150, 200)])
def test_long_weibull_sums_approach_the_exponential_ones(log_loss, count):
    life = {"model": "weibull", "scale": 100 / log_loss, "shape": 1 + 1e-12}
    assert one(life, "cold", count).unreliability == pytest.approx(
        stats.poisson.sf(count - 1, log_loss), rel=1e-7, abs=0
    )


def test_erlang_k_out_of_n_standby_equals_counting_phases():
    life, phases = {"model": "erlang", "rate": 0.02, "shape": 2}, stats.poisson.pmf(np.arange(40), 2)
    expected = sum(
        phases[a] * phases[b] * 0.9 ** (a // 2 + b // 2)
        for a in range(40)
        for b in range(40)
        if a // 2 + b // 2 <= 3
    )
    assert one(life, "cold", 5, switch=(0.9, "each"), required=2).reliability == pytest.approx(
        expected, abs=1e-13
    )


def test_a_huge_rate_fails_for_certain():
    assert one({"model": "erlang", "rate": 1e90, "shape": 3}, "hybrid", 5, 2).reliability == pytest.approx(
        0, abs=1e-12
    )
