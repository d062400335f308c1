"""Every proof, bound and gap of the exact solver, against enumeration of small random problems."""

import random
from functools import partial

import pytest

from tests.brute_force import every_choice, feasible_losses
from tests.builders import random_plant, random_problem, solved
from tests.core.solvers.exact.checks import act_large, act_wide, check_against_brute_force

quick_plant = partial(random_plant, ageing=False)
ROUTES = {"as they are": lambda monkeypatch: None, "as if large": act_large, "as if wide": act_wide}


def with_one_goal(problem, seed):
    return problem.changed(objectives=[problem.measures[seed % len(problem.measures)]])


@pytest.fixture(params=ROUTES.values(), ids=ROUTES)
def route(request, monkeypatch):
    request.param(monkeypatch)


@pytest.mark.parametrize("seed", range(120))
def test_equals_brute_force(seed, route):
    check_against_brute_force(random_problem(seed))


@pytest.mark.parametrize("seed", range(40))
def test_plant_equals_brute_force(seed, route):
    check_against_brute_force(quick_plant(seed))


@pytest.mark.parametrize("generate", [random_problem, quick_plant])
@pytest.mark.parametrize("seed", range(200, 230))
def test_any_single_goal_equals_brute_force(generate, seed, monkeypatch):
    act_large(monkeypatch)
    check_against_brute_force(with_one_goal(generate(seed), seed))


@pytest.mark.parametrize("generate", [random_problem, quick_plant])
@pytest.mark.parametrize("seed", range(230, 260))
def test_equals_brute_force_under_locks(generate, seed, monkeypatch):
    if seed % 2:
        act_large(monkeypatch)
    problem, draw = generate(seed), random.Random(seed)
    locked = draw.sample(problem.subsystems, draw.randint(1, min(2, len(problem.subsystems))))
    check_against_brute_force(problem, {each.name: draw.choice(list(every_choice(each))) for each in locked})


@pytest.mark.parametrize("generate", [random_problem, quick_plant])
@pytest.mark.parametrize("seed", [4, 117, *range(300, 340)])
def test_worst_value_equals_brute_force(generate, seed, monkeypatch):
    if seed % 3 != 2:
        act_large(monkeypatch)
    problem = with_one_goal(generate(seed), seed)
    result, everything = solved(problem, worst=True), feasible_losses(problem)
    assert result.status == ("optimal" if len(everything) else "infeasible")
    if len(everything):
        assert result.best_loss == pytest.approx(everything.max(), rel=1e-9, abs=1e-14)
