"""Against closed forms, and against editing the data of each draw by hand and enumerating every design."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from rapdesk.core.analysis.sensitivity.uncertainty import Uncertainty
from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.text import uncertainty as text
from tests.brute_force import feasible_losses
from tests.builders import exponential, part, problem, solved, subsystem
from tests.cases import CASES
from tests.core.analysis.sensitivity.editing import maintenance_case, scale_life

SIGMA = math.log(3) / 1.645


def studied(generated, row=0, spread_only=False, **arguments):
    study = Uncertainty(solved(generated).designs[row], {}, **arguments)
    complete(study.spread_steps() if spread_only else study.steps())
    return study


def uncertain(name, rate, error_factor, cost=1):
    return part(name, exponential(rate), cost=cost) | {"error_factor": error_factor}


def test_one_unit_has_the_quantiles_of_a_lognormal_rate():
    single = problem(subsystem("S", uncertain("A", 1e-4, 3), max=1), version=3, min_reliability=1 - 2e-4)
    study = studied(single, spread_only=True, samples=4000)
    median = 1e-4 * math.exp(-(SIGMA**2) / 2)
    assert study.to_data()["figures"] == {
        "unreliability": pytest.approx(
            {"mean": 1e-4, "p5": median / 3, "p50": median, "p95": median * 3}, rel=0.05
        )
    }
    assert study.meets_floor == pytest.approx(stats.norm.cdf(math.log(2e-4 / median) / SIGMA), abs=0.015)


def test_the_regret_against_a_certain_twin_has_a_closed_form():
    """E[max(F - 1, 0)] = 2 Φ(σ / 2) - 1 for a lognormal F with mean 1."""
    twins = subsystem("S", uncertain("Doubtful", 1e-6, 3), uncertain("Certain", 1.000001e-6, 1), max=1)
    study = studied(problem(twins, version=3), samples=300)
    assert study.regret == pytest.approx(1e-6 * (2 * stats.norm.cdf(SIGMA / 2) - 1), rel=0.2)
    assert (study.regrets > 0).mean() == pytest.approx(stats.norm.cdf(-SIGMA / 2), abs=0.05)


def test_a_pair_of_doubtful_units_is_not_the_best_on_average():
    """A pair fails with the square of the rate, whose mean is exp(σ²) times the square of the mean."""
    pairs = subsystem("S", uncertain("Doubtful", 1e-3, 5), uncertain("Known", 1.1e-3, 1), min=2, max=2)
    study = studied(problem(pairs, version=3), samples=100)
    assert study.design.design.subsystems[0].units == {"Doubtful": 2}
    assert study.to_data()["best_on_average"]["subsystems"][0]["units"] == {"Known": 2}
    assert "has “2 × Known, active” for S" in text.average_sentence(study)


def test_a_design_that_meets_the_floor_only_by_luck_is_not_advised():
    pumps = subsystem("S", uncertain("A", 0.02, 3), max=3)
    study = studied(problem(pumps, version=3, objectives=["cost"], min_reliability=0.99), samples=40)
    assert [each.design.resources["cost"] for each in (study.best_on_average, study.advised)] == [1, 2]


def test_the_component_that_matters_most_is_the_one_whose_failures_vary_most():
    parts = uncertain("Large", 1e-3, 1.1), uncertain("Doubtful", 5e-4, 5), uncertain("Small", 1e-6, 10)
    series = problem(*(subsystem(each["name"], each, max=1) for each in parts), version=3)
    first, *others = studied(series, spread_only=True, samples=200).drivers()
    assert (first.component, first.share > 0.8, "Small" not in [each.component for each in others]) == (
        "Doubtful",
        True,
        True,
    )


def test_a_seed_repeats_the_draws_and_an_assumed_factor_is_owned_up_to():
    plain = problem(subsystem("S", part("A", exponential(0.01), cost=1), max=1))
    first, again, other = (
        studied(plain, spread_only=True, samples=9, seed=seed, assumed=3) for seed in (1, 1, 2)
    )
    assert first.to_data() == again.to_data() != other.to_data()
    assert "factor of 3 (assumed" in text.range_sentence(first)
    assert studied(plain.changed(error_factor=2), spread_only=True, samples=9, assumed=3).assumed is None
    with pytest.raises(RapDeskError, match="samples"):
        studied(plain, samples=0)


@pytest.mark.parametrize(
    ("name", "cells_kept"),
    [
        ("standby/small-03", 0),
        ("stock/small-07", 10**7),
        ("safety/small-01", 0),
        ("optional/small-06", 10**7),
    ],
)
def test_each_draw_is_what_enumeration_finds(name, cells_kept, monkeypatch):
    monkeypatch.setattr("rapdesk.core.analysis.sensitivity.uncertainty._CELLS_KEPT", cells_kept)
    generated = maintenance_case(name).changed(error_factor=5)
    study = studied(generated, samples=4)
    goals, tables = [study.question.goal, *study.question.held], []
    for draw, factors in enumerate(study.factors):
        data = generated.to_data() | {"objectives": goals}
        parts = [each for owner in data["subsystems"] for each in owner["components"]]
        for each, factor in zip(parts, factors.tolist(), strict=True):
            scale_life(each["life"], factor)
            for rate in {"standby_rate", "undetected_rate"} & set(each):
                each[rate] *= factor
        changed = Problem.from_data(data)
        [own] = feasible_losses(changed, {each.name: each for each in study.design.design.subsystems})
        every = feasible_losses(changed)
        tables.append(every[(every[:, 1:] <= own[1:] * (1 + 1e-11)).all(axis=1), 0])
        assert study.losses(goals[0])[draw] == pytest.approx(own[0], rel=1e-9)
        assert study.regrets[draw] == pytest.approx(own[0] - tables[-1].min(), abs=1e-8 * own[0])
    means = [study.losses(goals[0]).mean(), *np.mean(tables, axis=0)[np.argmin(tables, axis=1)]]
    assert means[0] - study.best_on_average.saving == pytest.approx(min(means), rel=1e-9)
    assert study.to_data()["proved"]


@pytest.mark.parametrize("name", ["series-14", "life-cycle-14"])
def test_the_bounds_of_a_long_series_prove_what_a_search_of_each_draw_finds(name, monkeypatch):
    plant = Problem.from_data(json.loads((CASES / "plant" / "repair" / f"{name}.json").read_bytes()))
    with monkeypatch.context() as patch:
        patch.delattr("rapdesk.core.analysis.sensitivity.uncertainty.Optimiser")
        bounded = studied(plant, samples=8, assumed=3)
    monkeypatch.setattr("rapdesk.core.analysis.sensitivity.series_draws._MOST_CELLS", 0)
    searched = studied(plant, samples=8, assumed=3)
    assert bounded.regret > 0
    assert bounded.regrets == pytest.approx(searched.regrets, rel=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_hold_where_plant_is_so_often_down_that_its_cost_is_far_from_linear(seed, monkeypatch):
    random = np.random.default_rng(seed)

    def any_part(name):
        rate, cost = 10 ** random.uniform(-3.5, -1.5), random.uniform(1, 9)
        return part(name, exponential(rate), cost=cost) | {"repair_time": 50}

    plant = problem(
        *(subsystem(name, any_part("A"), any_part("B"), max=3) for name in "PQRST"),
        version=3,
        repairable=True,
        objectives=["life_cycle_cost"],
        downtime_cost=10 ** random.uniform(1.5, 3),
        resources=[{"name": "cost", "limit": 50 if seed % 2 else 500}],
    )
    bounded = studied(plant, samples=6, assumed=10)
    monkeypatch.setattr("rapdesk.core.analysis.sensitivity.series_draws._MOST_CELLS", 0)
    assert bounded.regrets == pytest.approx(studied(plant, samples=6, assumed=10).regrets, rel=1e-8)
