import math

import pytest

from rapdesk.core.analysis.lifetime import lifetime
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, exponential, fixed, part, problem, subsystem


@pytest.mark.parametrize(
    ("life", "strategy", "mean"),
    [
        (exponential(0.01), "active", 100 * (1 + 1 / 2 + 1 / 3)),
        (exponential(1e-9), "cold", 3e9),
        ({"model": "erlang", "rate": 0.01, "shape": 4}, "cold", 1200),
        ({"model": "weibull", "scale": 50, "shape": 2.5}, "cold", 150 * math.gamma(1.4)),
        ({"model": "weibull", "scale": 50, "shape": 0.6}, "cold", 150 * math.gamma(1 + 1 / 0.6)),
        (fixed(1), "active", math.inf),
        (fixed(0), "active", 0),
    ],
)
def test_mean_time_to_failure_equals_the_closed_form(life, strategy, mean):
    single = problem(subsystem("S", part("A", life), strategies=[strategy]), mission_time=30)
    result = evaluate(single, design(("S", strategy, {"A": 3})))
    curve = complete(lifetime(result))
    assert curve.mean == pytest.approx(mean, rel=1e-4)
    assert (curve.times[20], curve.reliability[20]) == pytest.approx((30, result.reliability))
