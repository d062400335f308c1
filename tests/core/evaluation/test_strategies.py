import math
import random

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, exponential, fixed, part, problem, subsystem

WEIBULL = {"model": "weibull", "scale": 200, "shape": 1.8}


def one(life, strategy, count, running=None, switch=(1, "once"), spread=0, **fields):
    rules = {"strategies": [strategy], "switch": {"reliability": switch[0], "model": switch[1]}, **fields}
    single = problem(
        subsystem("S", part("A", life), max=count, **rules), mission_time=100, fuzzy_spread=spread
    )
    return evaluate(single, design(("S", strategy, {"A": count}, {"running": running})))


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
def test_specified_values(life, strategy, count, rules, expected, digits):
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


@pytest.mark.parametrize(("hazard", "count"), [(0.01, 12), (3, 8), (40, 60), (150, 200)])
def test_long_weibull_sums_approach_the_exponential_ones(hazard, count):
    life = {"model": "weibull", "scale": 100 / hazard, "shape": 1 + 1e-12}
    assert one(life, "cold", count).unreliability == pytest.approx(
        stats.poisson.sf(count - 1, hazard), rel=1e-7, abs=0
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


def test_mixed_two_out_of_three():
    mixed = problem(subsystem("S", part("A", fixed(0.9)), part("B", fixed(0.6)), required=2, mixing=True))
    result = evaluate(mixed, design(("S", "active", {"A": 2, "B": 1})))
    assert result.reliability == pytest.approx(0.81 + 2 * 0.9 * 0.1 * 0.6)


def test_fuzzy_corners_are_clipped_and_weighted():
    result = one(fixed(0.95), "active", 2, spread=0.1)
    corners = [1 - 0.15**2, 1 - 0.05**2, 1]
    assert result.to_data()["triangles"]["reliability"] == pytest.approx(corners)
    assert result.reliability == pytest.approx(np.dot(corners, [0.25, 0.5, 0.25]))


def test_a_huge_rate_fails_for_certain():
    assert one({"model": "erlang", "rate": 1e90, "shape": 3}, "hybrid", 5, 2).reliability == pytest.approx(
        0, abs=1e-12
    )
