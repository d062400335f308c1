"""Dynamic programming along the decision diagram, made to run on problems small enough to enumerate."""

import random
from functools import partial

import numpy as np
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.bdd import ROOT
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.exact import plans
from rapdesk.core.solvers.exact.convex.search import can_relax, solve_relaxed
from rapdesk.core.solvers.exact.diagram_dp import forward, passes, search
from rapdesk.core.solvers.exact.diagram_dp.backward import BackwardPass
from rapdesk.core.solvers.exact.diagram_dp.dead_ends import without_dead_ends
from rapdesk.core.solvers.exact.diagram_dp.forward import Beam, listed
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers
from tests.brute_force import assert_is_front
from tests.builders import random_plant, random_problem, solved
from tests.core.solvers.exact.checks import act_large, check_against_brute_force
from tests.maintained_plant import random_maintained_plant
from tests.networks import grid, network_problem
from tests.trains import GOALS, train_plant


def put_first(monkeypatch, run):
    """As the plan for small problems, with beams that always test dominance and follow only one guide."""
    act_large(monkeypatch)
    monkeypatch.setattr(forward, "_FEW", 0)
    monkeypatch.setattr(forward, "_GUIDES", 1)
    plan = plans.Plan("on trial", lambda case: can_relax(case.criteria), run)
    monkeypatch.setattr(plans, "PLANS", (plan, *plans.PLANS))


@pytest.fixture
def proofs(monkeypatch):
    """Whether it proved each case that it was given. Its first passes are too narrow, and its merging is coarse."""
    ends = []

    def run(case):
        ends.append((yield from search.DiagramSearch(case).to_the_end()))
        return ends[-1] or (yield from solve_relaxed(case))

    put_first(monkeypatch, run)
    for name, value in [
        ("_FIRST_WIDTH", 1),
        ("_QUICK_CAPACITY", 2),
        ("_BRANCHING_WIDTH", 1),
        ("_GAPS", (0.1, 0.0)),
    ]:
        monkeypatch.setattr(search, name, value)
    monkeypatch.setattr(passes, "_TOLERANCE", 0.8)
    monkeypatch.setattr(passes, "_SHIFTING_WIDTH", 1)
    return ends


def short_ladder(goal, seed, alike=False):
    """Under a load profile, with a second train that may be left out. Blocks that are alike make values tie."""
    data = train_plant("ladder", 6, goal, seed, loads=True, optional=True)
    for each in data["subsystems"]:
        each |= {"max": 2, "strategies": ["active"], "mixing": False, "components": each["components"][:2]}
        each["demand"] = each["demand"] and 70
    if alike:
        data["subsystems"] = [data["subsystems"][1] | {"name": each["name"]} for each in data["subsystems"]]
    return Problem.from_data(data | {"downtime_cost": 50, "min_availability": 0.99})


@pytest.mark.parametrize("seed", range(6))
def test_a_pass_matches_every_design_below_its_level(seed, monkeypatch):
    cases = []

    def keep(case):
        cases.append(case)
        return (yield from ())

    put_first(monkeypatch, keep)
    problem = network_problem(grid(2, 3), "one limit", seed)
    solved(short_ladder("availability and cost", seed, alike=seed == 3) if seed % 2 else problem)
    layers, diagram = Layers(cases[0]), cases[0].tree.diagram
    columns = np.arange(len(layers.layer))
    designs = np.array(np.meshgrid(*layers.by_layer(columns))).reshape(len(layers), -1)
    log_loss = diagram.log_loss(layers.log_loss[:, designs].transpose(1, 0, 2))
    totals = np.vstack([layers.weights @ -np.expm1(-log_loss), layers.amounts[:, designs].sum(axis=1)])
    dropped = 0
    for share, width in [(0.02, 1000), (0.3, 1000), (0.3, 3), (0.8, 10)]:
        prices = 1 / np.quantile(totals, share, axis=1)
        values = prices @ totals
        slack = 0.05 * values.min()
        near = values <= values.min() + slack
        most_failing = totals[0, near].max()
        survivors = without_dead_ends(layers, columns, prices, slack, most_failing)
        assert np.isin(designs[:, near], survivors.columns).all()
        dropped += len(columns) - len(survivors.columns)
        tables = complete(BackwardPass(layers, prices, slack / 2, 1000).completions(survivors))
        least = (tables[0].failing[:, ROOT].sum(axis=0) + tables[0].charges).min()
        assert values.min() - slack / 2 <= least <= values.min() * (1 + 1e-12)
        beam = Beam(least + slack, np.append(most_failing, layers.most[1:]) * (1 + 1e-12), width, None)
        listing = complete(listed(layers, survivors.columns, tables, prices, beam))
        log_loss, amounts = np.split(listing.values, [len(layers.weights)])
        found = np.vstack([layers.weights @ -np.expm1(-log_loss), amounts])
        below = totals[:, values < listing.level * (1 - 1e-12)]
        assert (found[:, :, None] <= below[:, None] * (1 + 1e-12)).all(axis=0).any(axis=0).all()
    assert dropped


@pytest.mark.parametrize("goals", [1, 2])
@pytest.mark.parametrize(
    "generate", [random_problem, partial(random_plant, ageing=False), random_maintained_plant]
)
def test_any_goals_equal_brute_force(generate, goals, proofs):
    seed = 0
    while len(proofs) < 5:
        problem = generate(seed := seed + 1)
        if len(problem.subsystems) > 2 and problem.structure is not None:
            measures = [each for each in problem.measures if not each.startswith("entropy")]
            check_against_brute_force(problem.changed(objectives=random.Random(seed).sample(measures, goals)))
    assert sum(proofs) >= 4


@pytest.mark.parametrize(("seed", "goal"), list(enumerate(GOALS)))
def test_ladders_equal_brute_force(seed, goal, proofs):
    check_against_brute_force(short_ladder(goal, seed, alike=seed % 2))
    assert proofs == [True]


@pytest.mark.parametrize("seed", range(3))
def test_a_search_that_branches_equals_brute_force(seed, proofs, monkeypatch):
    branches, branch = [], search._Branch
    monkeypatch.setattr(search, "_Branch", lambda *fields: branches.append(branch(*fields)) or branches[-1])
    data = network_problem(grid(2, 3), "two limits", seed).to_data()
    for each in data["subsystems"]:
        each |= {"max": 2, "components": each["components"][:2]}
    check_against_brute_force(Problem.from_data(data))
    assert proofs == [True]
    assert len(branches) > 1


def test_a_long_ladder_is_proved_without_the_relaxation(monkeypatch):
    monkeypatch.setattr(plans, "solve_relaxed", None)
    problem = Problem.from_data(train_plant("ladder", 30, "availability", loads=True, optional=True))
    assert solved(problem).status == "optimal"


def test_the_relaxation_takes_over_and_agrees_when_the_completions_are_too_many(monkeypatch):
    problem = Problem.from_data(train_plant("ladder", 12, "life-cycle cost", loads=True, optional=True))
    expected = solved(problem)
    monkeypatch.setattr(search, "_QUICK_CAPACITY", 1)
    monkeypatch.setattr(passes, "CANDIDATES_A_PLACE", 10**9)
    found = solved(problem)
    assert (found.status, expected.status) == ("optimal", "optimal")
    assert found.evaluations != expected.evaluations
    assert_is_front(found.found.figures.losses().T, expected.found.figures.losses().T)
