import json
import math

import pytest

import rapdesk
from rapdesk.core.analysis.infeasibility import remedies
from rapdesk.core.analysis.lifetime import lifetime
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from tests.builders import cases, design, exponential, fixed, part, problem, subsystem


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


def test_each_blocking_limit_gets_its_least_value():
    floored = problem(resources=[{"name": "cost", "limit": 2}], min_reliability=0.999)
    assert [each.needed for each in complete(remedies(floored, {}))] == [
        {"cost": 3},
        {"reliability": pytest.approx(0.99)},
    ]
    limits = [{"name": "cost", "limit": 1}, {"name": "weight", "limit": 1}]
    both = problem(subsystem("S", part(cost=5, weight=7)), resources=limits)
    assert [each.needed for each in complete(remedies(both, {}))] == [{"cost": 5, "weight": 7}]


@pytest.mark.parametrize(("path", "answer"), cases("papers/entropy", "papers/strategy"))
def test_reference_compromise(path, answer):
    loaded = rapdesk.load_problem(json.loads(path.read_text()))
    for each in answer["compromise"]:
        found = rapdesk.compromise(loaded, each["weights"], p=float(each["p"]))
        assert found["distance"] == pytest.approx(each["distance"], abs=1e-9)
        assert found["ideal"] + found["nadir"] == pytest.approx(answer["ideal"] + answer["nadir"], abs=1e-9)
