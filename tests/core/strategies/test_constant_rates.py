import random

import numpy as np
import pytest
from scipy import linalg, stats

from tests.builders import exponential, fixed
from tests.core.strategies.single import one

WEIBULL = {"model": "weibull", "scale": 200, "shape": 1.8}


@pytest.mark.parametrize(
    ("life", "strategy", "count", "rules", "expected", "digits"),
    [
        (exponential(0.005), "active", 3, {"load_dependence": 0.5}, 0.963889860, 9),
        (exponential(0.005), "active", 3, {"load_dependence": 1}, 0.985612322, 9),
        (exponential(0.005), "cold", 3, {}, 0.985612322, 9),
        (exponential(0.005), "cold", 4, {"required": 2, "switch": (0.95, "each")}, 0.883370508, 9),
        (WEIBULL, "cold", 2, {"switch": (0.98, "each")}, 0.980044, 6),
        (WEIBULL, "cold", 3, {"switch": (0.98, "each")}, 0.994309, 6),
    ],
)
def test_each_strategy_gives_its_specified_value(life, strategy, count, rules, expected, digits):
    assert round(one(life, strategy, count, **rules).reliability, digits) == expected


@pytest.mark.parametrize("reliability", [0.1, 0.5, 0.9])
def test_fifty_out_of_a_hundred_in_both_tails(reliability):
    result = one(fixed(reliability), "active", 100, required=50)
    assert result.reliability == pytest.approx(stats.binom.sf(49, 100, reliability), rel=1e-10, abs=0)
    assert result.unreliability == pytest.approx(stats.binom.cdf(49, 100, reliability), rel=1e-10, abs=0)


@pytest.mark.parametrize("strategy", ["active", "cold", "warm", "hybrid"])
@pytest.mark.parametrize("switch", [(0, "each"), (0.9, "once"), (1, "each")])
@pytest.mark.parametrize("reliability", [0, 1])
def test_certain_units_stay_certain(strategy, switch, reliability):
    running = 2 if strategy == "hybrid" else None
    result = one(fixed(reliability), strategy, 4, running, switch, dormancy=0.5, load_dependence=0.3)
    assert (result.reliability, result.unreliability) == pytest.approx(
        (reliability, 1 - reliability), abs=1e-13
    )


@pytest.mark.parametrize("seed", range(25))
def test_exponential_strategies_equal_a_markov_chain(seed):
    draw = random.Random(seed)
    strategy = draw.choice(["active", "cold", "warm", "hybrid"])
    k, load = 1 if strategy == "hybrid" else draw.randint(1, 3), draw.choice([0, 0.3, 1])
    count, rate, switch, each = k + draw.randint(2, 4), draw.uniform(0.001, 0.03), 0.9, draw.random() < 0.5
    started = {"active": count, "hybrid": 2}.get(strategy, k)
    states = [
        (m, s, used) for m in range(k, started + 1) for s in range(count - started + 1) for used in (0, 1)
    ]
    generator = np.zeros((len(states), len(states)))
    for row, (running, spares, used) in enumerate(states):
        failing, decaying = (
            rate * (running - load * (running - 1)),
            rate * 0.4 * spares * (strategy == "warm"),
        )
        generator[row, row] = -failing - decaying
        if running > k:
            generator[row, states.index((running - 1, spares, used))] += failing
        elif spares:
            generator[row, states.index((k, spares - 1, 1))] += failing * (switch if each or not used else 1)
        if spares:
            generator[row, states.index((running, spares - 1, used))] += decaying
    expected = linalg.expm(generator * 100)[states.index((started, count - started, 0))].sum()
    result = one(
        exponential(rate),
        strategy,
        count,
        2 if strategy == "hybrid" else None,
        (switch, "each" if each else "once"),
        required=k,
        load_dependence=load,
        dormancy=0.4,
    )
    assert result.reliability == pytest.approx(expected, abs=1e-11)
