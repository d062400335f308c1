import json
import math

import pytest

import rapdesk
from rapdesk.core.analysis.lifetime import lifetime
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, exponential, fixed, part, problem, subsystem


def evaluated(life, strategy, count, running=None, **rules):
    single = problem(
        subsystem("S", part("A", life), max=count, strategies=[strategy], **rules), mission_time=1000
    )
    choice = {"name": "S", "strategy": strategy, "units": {"A": count}, "running": running}
    return single, rapdesk.evaluate(single, {"subsystems": [choice]})


@pytest.mark.parametrize(("count", "running"), [(3, 2), (5, 2), (6, 4), (40, 3)])
@pytest.mark.parametrize("rate", [1e-9, 1e-4, 3])
def test_a_hybrid_lasts_its_first_stage_and_then_each_spare(rate, count, running):
    lives = sum(1 / left for left in range(1, running + 1)) + count - running
    assert evaluated(exponential(rate), "hybrid", count, running)[1]["mttf"] == pytest.approx(lives / rate)


@pytest.mark.parametrize("shape", [0.2, 0.5, 3, 20])
def test_a_weibull_hybrid_has_its_closed_form_mean(shape):
    life, mean = {"model": "weibull", "scale": 70, "shape": shape}, 70 * math.gamma(1 + 1 / shape)
    expected = mean * (2 - 2 ** (-1 / shape) + 2)
    assert evaluated(life, "hybrid", 4, 2)[1]["mttf"] == pytest.approx(expected, rel=1e-4)


def test_a_system_that_cannot_fail_has_a_null_mean_and_its_figures_read_back():
    single, figures = evaluated(fixed(1), "active", 2)
    assert figures["mttf"] is None
    assert rapdesk.evaluate(single, json.loads(json.dumps(figures, allow_nan=False))) == figures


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
