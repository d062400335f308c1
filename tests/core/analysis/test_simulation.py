"""The formulas and the event simulation share nothing but the lives, so each checks the other."""

import itertools
import math
import random

import numpy as np
import pytest

from rapdesk.core.analysis.lifetime import mean_life
from rapdesk.core.analysis.simulation.monte_carlo import SimulatedSystem, simulate
from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.lives import LIVES
from rapdesk.core.model.design import Design
from rapdesk.core.strategies import STRATEGIES
from tests.brute_force import every_choice
from tests.builders import design, exponential, part, plant, random_plant, random_problem, repaired, subsystem


def random_design(problem, seed):
    draw = random.Random(seed)
    return evaluate(problem, Design.of(draw.choice(list(every_choice(each))) for each in problem.subsystems))


def simulated_lives(computed, size):
    system = SimulatedSystem(computed.problem, computed.design)
    return system.lives(np.random.default_rng(0), size, 1e100) * computed.problem.mission_time


def final_tally(computed, missions, seed=0):
    *_, tally = simulate(computed.problem, computed.design, missions, seed)
    return tally


@pytest.mark.parametrize("seed", range(50))
@pytest.mark.parametrize(
    "generate", [random_problem, lambda seed: random_plant(seed, repairable=False)], ids=["1", "2"]
)
def test_unreliability_lies_in_the_simulated_interval(generate, seed):
    computed = random_design(generate(seed), seed)
    low, high = final_tally(computed, 40_000, seed).interval(0.9999)
    assert low - 1e-12 <= computed.unreliability <= high + 1e-12


@pytest.mark.parametrize("seed", range(40))
def test_unavailability_and_outages_agree_with_simulated_repairs(seed):
    computed = random_design(random_plant(seed, repairable=True), seed)
    tally = final_tally(computed, 4000, seed)
    assert tally.covers(computed.unreliability, 0.9999)
    expected = computed.repair.failure_frequency * tally.time
    assert abs(tally.failures - expected) <= 4 * math.sqrt(expected) + 0.04 * expected + 1


def test_units_that_wear_out_are_simulated_in_the_long_run_however_short_the_service_life():
    worn = repaired(life={"model": "weibull", "scale": 1000, "shape": 20})
    computed = evaluate(
        plant(subsystem("S", worn), repairable=True, mission_time=10), design(("S", "active", {"A": 2}))
    )
    tally = final_tally(computed, 200_000)
    assert tally.is_resolved
    assert tally.covers(computed.unreliability, 0.999)


@pytest.mark.parametrize("missions", [2, 40])
def test_the_interval_of_rare_outages_is_true_as_often_as_it_says(missions):
    problem = plant(subsystem("S", repaired(), crews=1), repairable=True, mission_time=5000)
    computed = evaluate(problem, design(("S", "active", {"A": 2})))
    assert (
        sum(final_tally(computed, missions, seed).covers(computed.unreliability) for seed in range(60)) >= 54
    )


@pytest.mark.parametrize(
    ("life", "strategy"),
    list(itertools.product(LIVES.values(), STRATEGIES.values())),
    ids=lambda each: each.title,
)
def test_the_mean_time_to_failure_of_every_life_and_strategy_is_the_simulated_one(life, strategy):
    if life.tunable and strategy.in_order:
        pytest.skip("not defined")
    shape = life.usual_shapes[-1]
    if strategy.spares == "warm" and not life.like(0.2, 100, shape).memoryless:
        pytest.skip("not defined")
    parts = [part("A", life.like(0.2, 100, shape).to_data()), part("B", exponential(0.004))]
    rules = {"strategies": [strategy.name], "dormancy": 0.3, "switch": {"reliability": 0.9, "model": "each"}}
    count = strategy.counts(1, 4)[-1]
    units = {"A": count - 1, "B": 1} if strategy.in_order else {"A": count}
    more = {
        "running": 2 if strategy.chooses_running else None,
        "unit_reliability": 0.8 if life.tunable else None,
    }
    computed = evaluate(
        plant(subsystem("S", *parts, **rules), mission_time=100), design(("S", strategy.name, units, more))
    )
    lives = simulated_lives(computed, 30_000)
    assert complete(mean_life(computed)) == pytest.approx(
        lives.mean(), abs=4 * lives.std() / math.sqrt(len(lives))
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_mean_time_to_failure_of_random_plant_is_the_simulated_one(seed):
    computed = random_design(random_plant(seed, repairable=False, ageing=False).changed(fuzzy_spread=0), seed)
    lives = simulated_lives(computed, 20_000)
    assert complete(mean_life(computed)) == pytest.approx(
        lives.mean(), abs=4 * lives.std() / math.sqrt(len(lives))
    )


def test_a_simulation_that_would_never_get_going_is_refused():
    hopeless = plant(subsystem("S", repaired(rate=1e9), common_cause=0.1), repairable=True)
    with pytest.raises(RapDeskError, match=r'"S": too many units fail'):
        final_tally(evaluate(hopeless, design(("S", "active", {"A": 2}))), 10)
