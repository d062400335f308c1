"""Fronts of ordinary plants, large enough for windows to be split and passes to be cut."""

import numpy as np
import pytest

from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.exact import (
    completion_bounds,
    merge,
    objective_space,
    pareto_dp,
    plans,
    series,
    sieve,
)
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from tests.benchmarks.ordinary import plant, repairable_plant
from tests.brute_force import assert_is_front
from tests.builders import solved
from tests.core.solvers.exact.checks import act_large, assert_gap_holds, check_against_brute_force, claims_of

TWO = ["reliability", "cost"]
SERIES = {
    "two goals": {"objectives": TWO},
    "three goals": {"objectives": [*TWO, "weight"]},
    "fuzzy": {"objectives": TWO, "fuzzy_spread": 0.05},
    "even cost": {"objectives": ["reliability", "entropy:cost"]},
    "even count": {"objectives": [*TWO, "entropy:count"]},
    "fuzzy floor": {"objectives": ["cost", "weight"], "fuzzy_spread": 0.02, "min_reliability": 0.8},
}
REPAIRABLE = {
    "life cycle": {"objectives": ["life_cycle_cost", "availability"]},
    "loads": {"objectives": ["availability", "cost"], "loads": True},
    "life cycle and loads": {"objectives": ["life_cycle_cost", "weight"], "loads": True},
}


def small(size, seed, **fields):
    """With at most three units, so that enumeration is quick."""
    data = plant(size, fields=fields, seed=seed)
    for each in data["subsystems"]:
        each |= {"max": 3, "strategies": ["cold"], "components": each["components"][: 3 if size < 5 else 2]}
    return Problem.from_data(data)


@pytest.mark.parametrize("fields", SERIES.values(), ids=SERIES)
def test_every_gap_of_a_series_holds_for_every_design(fields, monkeypatch):
    act_large(monkeypatch)
    monkeypatch.setattr(series, "_PERIOD", 1)
    gaps = check_against_brute_force(small(4, 1, **fields))
    assert min(gaps) < 0.2


@pytest.mark.parametrize("objectives", [TWO, [*TWO, "weight"], ["reliability"]])
@pytest.mark.parametrize("kind", ["parallel", "bridge"])
def test_every_gap_of_another_structure_holds_for_every_design(kind, objectives, monkeypatch):
    act_large(monkeypatch)
    names = [f"S{number}" for number in range(1, 6)]
    members = names if kind == "bridge" else [{"series": names[:3]}, {"series": names[3:]}]
    problem = small(5, 2, objectives=objectives).changed(structure={kind: members})
    assert check_against_brute_force(problem) or len(objectives) == 1


@pytest.mark.parametrize("kind", [*SERIES, *REPAIRABLE])
def test_windows_find_the_front_of_a_plain_fold(kind, monkeypatch):
    """Too many designs to enumerate, but a fold uses no bound at all."""
    data = (
        plant(5, fields=SERIES[kind], seed=3)
        if kind in SERIES
        else repairable_plant(5, 3, **REPAIRABLE[kind])
    )
    problem = Problem.from_data(data)
    monkeypatch.setattr(plans, "PLANS", [plans.Plan("fold", bool, pareto_dp.fold_in_passes)])
    front = solved(problem).found.figures.losses().T
    monkeypatch.setattr(plans, "PLANS", [plans.Plan("windows", bool, objective_space.solve_windows)])
    monkeypatch.setattr(objective_space, "_FIRST_WIDTH", 20)
    run = Run(problem, Settings())
    for gap, found in claims_of(run)[1].items():
        assert_gap_holds(found, gap, front)
    assert run.result().status == "optimal"
    assert_is_front(run.result().found.figures.losses().T, front)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("steps", [7, 1000])
def test_allowances_lose_no_point_of_the_front(seed, steps, monkeypatch):
    data = plant(
        6,
        fields=SERIES["even count"] | {"min_reliability": 0.6 * (seed % 2), "entropy_base": "10"},
        seed=seed,
    )
    data["resources"][1]["limit"] *= 0.8
    problem = Problem.from_data(data)
    monkeypatch.setattr(plans, "PLANS", [plans.Plan("fold", bool, pareto_dp.fold_in_passes)])
    front = solved(problem).found.figures.losses().T
    monkeypatch.setattr(plans, "PLANS", [plans.Plan("allowances", bool, pareto_dp.fold_within_allowances)])
    monkeypatch.setattr(pareto_dp, "_FIRST_ALLOWED", 30)
    monkeypatch.setattr(completion_bounds, "_STEPS", steps)
    result = solved(problem)
    assert result.status == "optimal"
    assert_is_front(result.found.figures.losses().T, front)


@pytest.mark.parametrize("objectives", [TWO, [*TWO, "weight"]])
@pytest.mark.parametrize("structure", ["bridge", "k_of_n"])
def test_sifting_a_group_loses_no_point_of_the_front(objectives, structure, monkeypatch):
    names = [f"S{number}" for number in range(1, 6)]
    problem = Problem.from_data(plant(5, fields={"objectives": objectives}, seed=5))
    problem = problem.changed(
        structure={structure: names if structure == "bridge" else {"k": 3, "of": names}}
    )
    monkeypatch.setattr(sieve, "_AT_ONCE", 500)
    monkeypatch.setattr(sieve, "_MOST_HELD", 1000)
    sifted = solved(problem).found.figures.losses().T
    monkeypatch.setattr(merge, "_FEW_COMBINATIONS", np.inf)
    assert_is_front(sifted, solved(problem).found.figures.losses().T)


def test_a_stopped_front_reports_its_gap_and_a_complete_one_none():
    run = Run(Problem.from_data(plant(12, fields=SERIES["fuzzy"])), Settings(), record=True)
    stopped = next(run.result() for snapshot in run if snapshot.gap is not None and snapshot.gap < 0.5)
    assert stopped.status == "best-found"
    assert 0 < stopped.to_data()["gap"] == stopped.history[-1].gap < 0.5
    complete = solved(stopped.problem)
    assert complete.gap is None
    assert "gap" not in complete.to_data()
    assert_gap_holds(stopped.found.figures.losses().T, stopped.gap, complete.found.figures.losses().T)
