"""The convex relaxation for large networks, made to run on problems small enough to enumerate."""

import random

import numpy as np
import pytest

from rapdesk.core.evaluation.gate import whole_diagram
from rapdesk.core.evaluation.system import compile_structure
from rapdesk.core.model.structure import parse_structure
from rapdesk.core.solvers.exact import plans
from rapdesk.core.solvers.exact.network import epsilon_constraint, search
from rapdesk.core.solvers.exact.network import relaxed as relaxed_case
from rapdesk.core.solvers.exact.network.tangents import LogUnreliability
from tests.builders import random_plant, random_problem, solved
from tests.core.solvers.exact.checks import act_large, check_against_brute_force
from tests.networks import grid, network_problem, random_network, unreliability


@pytest.mark.parametrize("seed", range(20))
def test_a_tangent_touches_its_own_design_and_lies_below_every_other(seed):
    names, numbers = [f"S{n}" for n in range(6)], np.random.default_rng(seed)
    structure = random_network(random.Random(seed), names)
    order, diagram = whole_diagram(compile_structure(parse_structure(structure), tuple(names)), len(names))
    fails, weights = 10 ** numbers.uniform(-4, -0.1, (len(names), 2, 50)), np.array([0.3, 0.7])
    truth = np.log(weights @ unreliability(structure, names, fails))
    logs = np.log(np.stack([1 - fails, fails], axis=1))[order]
    blend = logs[..., :2].mean(axis=-1, keepdims=True)
    values, slopes = LogUnreliability(diagram, weights).tangent(np.concatenate([blend, logs], axis=-1))
    assert values[1:] == pytest.approx(truth, abs=1e-12)
    assert (values[0] + ((logs - blend) * slopes[..., :1]).sum(axis=(0, 1, 2)) <= truth + 1e-12).all()


@pytest.fixture
def relaxed(monkeypatch):
    """The cases that the relaxation was given. It gets no help from heuristics, so that its bounds do the work."""
    given = []

    def run(case):
        given.append(case)
        return search.solve_network(case)

    act_large(monkeypatch)
    monkeypatch.setattr(relaxed_case, "_FEWEST_SUBSYSTEMS", 1)
    monkeypatch.setattr(relaxed_case, "_FEWEST_DESIGNS", 1)
    monkeypatch.setattr(search, "exchange", lambda *_: iter(()))
    monkeypatch.setattr(
        plans, "PLANS", (plans.Plan("relaxation", search.suits_relaxation, run), *plans.PLANS)
    )
    return given


@pytest.mark.parametrize("generate", [random_problem, lambda seed: random_plant(seed, ageing=False)])
def test_every_goal_equals_brute_force(generate, relaxed):
    seed = 0
    while len(relaxed) < 15:
        problem = generate(seed := seed + 1)
        if len(problem.subsystems) > 2 and problem.structure is not None:
            goals = [each for each in problem.measures if not each.startswith("entropy")]
            check_against_brute_force(problem.changed(objectives=[goals[seed % len(goals)]]))


@pytest.mark.parametrize("style", ["two limits", "least cost", "life-cycle cost"])
def test_a_grid_gets_the_same_optimum_as_by_trying_options_in_order(style, request):
    problem = network_problem(grid(3, 3), style, seed=1)
    expected = solved(problem)
    given = request.getfixturevalue("relaxed")
    found = solved(problem)
    assert given
    assert (found.status, expected.status) == ("optimal", "optimal")
    assert found.best_loss == pytest.approx(expected.best_loss, rel=1e-11)


@pytest.mark.parametrize("generate", [random_problem, lambda seed: random_plant(seed, ageing=False)])
def test_no_design_breaks_a_gap_of_the_ladder(generate, relaxed, monkeypatch):
    def run(case):
        relaxed.append(case)
        return (yield from epsilon_constraint.narrow_front(case)) or (yield from plans.PLANS[-1].run(case))

    monkeypatch.setattr(epsilon_constraint, "_GAPS", (0.6, 0.2, 0.05))
    monkeypatch.setattr(
        plans, "PLANS", (plans.Plan("ladder", epsilon_constraint.suits_epsilon_constraint, run), *plans.PLANS)
    )
    seed, claimed = 0, set()
    while len(relaxed) < 10:
        problem = generate(seed := seed + 1)
        if len(problem.subsystems) > 2 and problem.structure is not None:
            goals = [problem.main_measure, "cost"]
            claimed.update(
                check_against_brute_force(problem.changed(objectives=goals[:: 1 if seed % 2 else -1]))
            )
    assert claimed >= {0.6, 0.2, 0.05}
