import itertools
import json

import numpy as np
import pytest
from scipy import optimize

from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from rapdesk.files.project import load_project
from tests.brute_force import assert_is_front, feasible_losses
from tests.builders import SAMPLES, design, fixed, part, problem, solved, subsystem
from tests.cases import cases
from tests.core.solvers.tunable.problems import classic_like, grid_losses, tunable


def side_by_side(**fields):
    tuned = [
        subsystem(name, part("A", tunable(alpha, most=0.9999), cost=1), max=3)
        for name, alpha in (("T", 0.2), ("U", 0.5))
    ]
    catalogue = subsystem("C", part("A", fixed(0.9), cost=2), part("B", fixed(0.97), cost=5), max=3)
    return problem(*tuned, catalogue, **{"resources": [{"name": "cost", "limit": 30}], **fields})


def test_tunable_beside_catalogue_equals_a_scalar_search_of_every_count():
    def best_for(first, second, spent, reliability):
        spare = 30 - spent - first - second

        def level(money, count, alpha):
            return min(np.exp(-((money / count / alpha) ** (-1 / 1.5))), 0.9999)

        def failing(money):
            return 1 - reliability * (1 - (1 - level(money, first, 0.2)) ** first) * (
                1 - (1 - level(spare - money, second, 0.5)) ** second
            )

        return optimize.minimize_scalar(
            failing, bounds=(1.1, spare - 2.7), method="bounded", options={"xatol": 1e-9}
        ).fun

    options = [(cost * n, 1 - (1 - r) ** n) for r, cost in ((0.9, 2), (0.97, 5)) for n in (1, 2, 3)]
    expected = min(best_for(a, b, *option) for a in (1, 2, 3) for b in (1, 2, 3) for option in options)
    result = solved(side_by_side())
    assert (result.status, result.best_loss) == ("best-found", pytest.approx(expected, rel=1e-7))
    cheapest = solved(
        side_by_side(objectives=["cost"], min_reliability=1 - expected, resources=[{"name": "cost"}])
    )
    assert cheapest.best_loss == pytest.approx(30, rel=1e-5)


def test_a_tunable_problem_that_cannot_fit_is_proved_so():
    assert solved(side_by_side(resources=[{"name": "cost", "limit": 3}])).status == "infeasible"


@pytest.mark.parametrize("seed", range(3))
def test_with_every_tunable_unit_locked_a_front_with_evenness_is_whole(seed):
    """Eight types make enough mixes for pruning to act, which an evenness of cost forbids."""
    random = np.random.default_rng(seed)
    types = [
        part(f"C{n}", fixed(random.integers(30, 60) / 100), cost=int(random.integers(2, 10)))
        for n in range(8)
    ]
    generated = problem(
        subsystem("A", part("T", tunable(1e-4, most=0.99), cost=1), max=3),
        subsystem("B", *types, max=7, mixing=True),
        mission_time=1000,
        objectives=["reliability", "entropy:cost"],
    )
    locks = {"A": design(("A", "active", {"T": 2}, {"unit_reliability": 0.9})).subsystems[0]}
    result = solved(generated, locks)
    assert result.status == "optimal"
    assert_is_front(result.found.figures.losses().T, feasible_losses(generated, locks))


@pytest.mark.parametrize("seed", range(3))
def test_the_least_weight_is_that_of_the_lightest_counts_that_can_reach_the_floor(seed):
    generated = classic_like(4, seed, objectives=["weight"], min_reliability=0.9)
    parts = [each.components[0] for each in generated.subsystems]
    alpha, weight = np.array([(each.life.alpha, each.uses["weight"]) for each in parts]).T

    def most_reliable(counts):
        def spare(grade):
            return 1 - (alpha * (1000 * np.exp(grade)) ** 1.5) @ (counts + np.exp(counts / 4)) / 240

        def log_loss(grade):
            return -np.log1p(-((-np.expm1(-np.exp(-grade))) ** counts)).sum()

        limit = {"type": "ineq", "fun": spare}
        return np.exp(
            -optimize.minimize(log_loss, np.ones(4), bounds=[(0.367, 9)] * 4, constraints=limit).fun
        )

    every = sorted(
        (weight @ (n * np.exp(n / 4)), *n) for n in map(np.array, itertools.product((2, 3, 4), repeat=4))
    )
    expected = next(total for total, *counts in every if most_reliable(np.array(counts)) >= 0.9)
    result = solved(generated)
    assert (result.status, result.best_loss) == ("optimal", pytest.approx(expected))


def test_least_weight_among_eight_subsystems():
    generated = load_project(SAMPLES / "least-weight.json").problem
    result = solved(generated)
    assert (result.status, result.best_loss < 317.9) == ("optimal", True)
    assert evaluate(generated, result.designs[0].design).feasible


def test_the_worst_value_is_sought_without_any_claim():
    result = solved(side_by_side(), worst=True)
    assert (result.status, result.gap) == ("best-found", None)
    assert result.best_loss == pytest.approx(grid_losses(side_by_side(), 2).max())


@pytest.mark.parametrize(("path", "answer"), cases("tunable", "fuzzy/overspeed-spread-0.05"))
def test_reference_case(path, answer):
    result = solved(Problem.from_data(json.loads(path.read_text())))
    figures = result.found.figures
    assert result.status == "best-found"
    assert 0 < result.gap <= (1e-2 if len(result) > 1 else 1e-4)
    assert figures.value("reliability")[0] >= answer.get("reliability_at_least", 0)
    for point in answer.get("reaches", []):
        reached = figures.unreliability[figures.value("cost") <= point["cost"]].min()
        assert reached <= 1.05 * (1 - point["reliability"])


def test_a_front_has_its_cheapest_design_as_soon_as_it_has_any():
    run = Run(classic_like(12, objectives=["reliability", "cost"]), Settings())
    next(snapshot for snapshot in run if snapshot.designs is not None)
    cheapest = run.result().designs[-1].design.subsystems
    assert {(choice.count, choice.unit_reliability) for choice in cheapest} == {(1, 0.5)}
