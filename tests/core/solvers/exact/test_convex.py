"""The convex relaxation for large structures, made to run on problems small enough to enumerate."""

import random
from functools import partial

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, minimize

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.gate import Gate
from rapdesk.core.evaluation.system import compile_structure
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import parse_structure
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact import plans
from rapdesk.core.solvers.exact.convex import frank_wolfe, search
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Objectives
from rapdesk.core.solvers.exact.convex.local_search import LocalSearch
from rapdesk.core.solvers.exact.convex.tangents import LogUnreliability
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.merge import Tree
from rapdesk.core.solvers.exact.modules import Module, Origin
from rapdesk.core.solvers.exact.primal_heuristics import priced_designs
from tests.brute_force import assert_is_front
from tests.builders import random_plant, random_problem, solved
from tests.core.solvers.exact.checks import act_large, check_against_brute_force
from tests.maintained_plant import random_maintained_plant
from tests.networks import grid, network_problem, random_network, unreliability
from tests.trains import GOALS, train_plant


def tree_of(gate):
    parts = [
        tree_of(each) if isinstance(each, Gate) else Module(None, None, Origin(each)) for each in gate.members
    ]
    return Tree(gate, parts)


@pytest.mark.parametrize("seed", range(20))
def test_a_tangent_touches_its_own_design_and_lies_below_every_other(seed):
    names, numbers = [f"S{n}" for n in range(6)], np.random.default_rng(seed)
    structure = random_network(random.Random(seed), names)
    tree = tree_of(compile_structure(parse_structure(structure), tuple(names)))
    order, diagram = [module.origin.subsystem for module in tree.modules], tree.diagram
    fails, weights = 10 ** numbers.uniform(-4, -0.1, (len(names), 2, 50)), np.array([0.3, 0.7])
    truth = np.log(weights @ unreliability(structure, names, fails))
    logs = np.log(np.stack([1 - fails, fails], axis=1))[order].reshape(len(names), 4, 50).transpose(1, 2, 0)
    blend = logs[:, :2].mean(axis=1, keepdims=True)
    tangent = LogUnreliability(diagram, weights).tangent(np.hstack([blend, logs]).reshape(4, -1), 51)
    assert tangent.log_failing[1:] == pytest.approx(truth, abs=1e-12)
    rise = ((logs - blend) * tangent.slopes[:, None, : len(names)]).sum(axis=(0, 2))
    assert (tangent.log_failing[0] + rise <= truth + 1e-12).all()


@pytest.fixture
def relaxed(monkeypatch):
    """The cases that the relaxation was given. It gets no help from heuristics, so that its bounds do the work."""
    given = []

    def run(case):
        given.append(case)
        return search.solve_relaxed(case)

    act_large(monkeypatch)
    monkeypatch.setattr(search.LocalSearch, "improve", lambda *_: iter(()))
    monkeypatch.setattr(search, "_FIRST_GAP", 0.1)
    plan = plans.Plan("relaxation", lambda case: search.can_relax(case.criteria), run)
    monkeypatch.setattr(plans, "PLANS", (plan, *plans.PLANS))
    return given


@pytest.mark.parametrize("goals", [1, 2])
@pytest.mark.parametrize(
    "generate", [random_problem, partial(random_plant, ageing=False), random_maintained_plant]
)
def test_any_goals_equal_brute_force(generate, goals, relaxed):
    seed, gaps = 0, []
    while len(relaxed) < 6:
        problem = generate(seed := seed + 1)
        if len(problem.subsystems) > 2 and problem.structure is not None:
            measures = [each for each in problem.measures if not each.startswith("entropy")]
            gaps += check_against_brute_force(
                problem.changed(objectives=random.Random(seed).sample(measures, goals))
            )
    assert goals == 1 or 0.1 in gaps


@pytest.mark.parametrize(("seed", "goal"), list(enumerate(GOALS)))
def test_trains_that_may_be_left_out_equal_brute_force(seed, goal, relaxed):
    data = train_plant("two trains", 6, goal, seed, loads=True, optional=True)
    for each in data["subsystems"]:
        each |= {"max": 2, "strategies": ["active"], "demand": None, "components": each["components"][:2]}
    data["subsystems"][1] |= {"demand": 40}
    for part in data["subsystems"][1]["components"]:
        part["capacity"] = 25
    check_against_brute_force(Problem.from_data(data | {"downtime_cost": 50, "min_availability": 0.99}))
    assert relaxed


@pytest.fixture
def small_case(monkeypatch):
    """A cross-tie under limits on cost and weight, as the relaxation is given it."""
    given = []

    def note(case):
        given.append(case)
        yield None
        return True

    act_large(monkeypatch)
    monkeypatch.setattr(plans, "_MERGE_TO_RELAX", 0)
    monkeypatch.setattr(plans, "PLANS", [plans.Plan("noted", lambda case: True, note)])

    def case_of(**kinds):
        solved(Problem.from_data(train_plant("cross-tie", 7, "availability", loads=True, **kinds)))
        return given.pop()

    return case_of


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_comes_close_below_the_best_blend_that_scipy_finds(seed, small_case, monkeypatch):
    objectives = Objectives(small_case(seed=seed))
    columns, limits = objectives.columns, objectives.corners(np.full(1, np.inf), np.ones(1)).limits[0]
    owns = np.repeat(np.eye(len(columns.sizes)), columns.sizes, axis=1)
    logs, amounts = columns.split(columns.features.T)

    def log_failing(weights):
        tangent = columns.failure.tangent((logs * weights) @ owns.T, 1)
        return tangent.log_failing[0], ((tangent.slopes @ owns) * logs).sum(axis=0)

    best = minimize(
        log_failing,
        (1 / columns.sizes) @ owns,
        jac=True,
        method="SLSQP",
        bounds=Bounds(0, 1),
        constraints=[LinearConstraint(owns, 1, 1), LinearConstraint(amounts, ub=limits)],
    )
    monkeypatch.setattr(frank_wolfe, "_STEPS", 60)
    monkeypatch.setattr(frank_wolfe, "_SETTLED", 1e-4)
    bound = complete(frank_wolfe.descend(objectives, objectives.whole())).least[0]
    assert best.success
    assert best.fun - 0.1 <= np.log(bound) <= best.fun + 1e-6


def test_local_search_ends_where_no_single_change_improves(small_case):
    case = small_case(optional=True)
    objectives, archive = Objectives(case), case.archive
    local_search = LocalSearch(case, objectives)
    leanest = np.array([[leaf.origin.rows[-1] for leaf in case.leaves]])
    start = leanest
    for _ in range(40):
        complete(local_search.improve(start, np.array([[1e-4, 1e-2]])))
        if archive.designs is not None and (archive.designs.picks == start).all():
            break
        start = start if archive.designs is None else archive.designs.picks
    options = archive.evaluator.options
    neighbours = np.repeat(start, len(options), axis=0)
    neighbours[np.arange(len(options)), options.subsystem] = np.arange(len(options))
    figures = archive.evaluate(neighbours)
    assert figures.unreliability[figures.feasible].min() == pytest.approx(archive.losses[0, 0], rel=1e-9)
    assert archive.losses[0, 0] < archive.evaluate(leanest).unreliability[0]


@pytest.mark.parametrize("style", ["two limits", "least cost"])
def test_a_grid_gets_the_same_optimum_as_by_trying_options_in_order(style, request):
    problem = network_problem(grid(3, 3), style, seed=1)
    expected = solved(problem)
    given = request.getfixturevalue("relaxed")
    found = solved(problem)
    assert given
    assert (found.status, expected.status) == ("optimal", "optimal")
    assert found.best_loss == pytest.approx(expected.best_loss, rel=1e-11)


def test_merged_trains_get_the_same_front_as_by_dynamic_programming(monkeypatch):
    problem = Problem.from_data(train_plant("two trains", 10, "life-cycle cost and cost", optional=True))
    monkeypatch.setattr(plans, "_RELAX_CURVED", np.inf)
    expected = solved(problem)
    monkeypatch.setattr(plans, "_RELAX_CURVED", 1)
    monkeypatch.setattr(plans, "_MERGEABLE", 1)
    monkeypatch.setattr(plans, "_MERGE_TO_RELAX", 500)
    monkeypatch.setattr(search, "_MOST_BYTES", 20_000)
    found = solved(problem)
    assert (found.status, expected.status) == ("optimal", "optimal")
    assert_is_front(found.found.figures.losses().T, expected.found.figures.losses().T)


def test_the_first_designs_build_trains_that_may_all_be_left_out():
    data = train_plant("two trains", 8, "availability and cost", optional=True)
    for each in data["subsystems"][1:-1]:
        each["optional"] = True
    catalogue = Catalogue(Problem.from_data(data))
    archive = Archive(Evaluator(catalogue, complete(tabulate(catalogue, {})).options))
    complete(priced_designs(Criteria(archive), archive))
    unavailability = archive.figures.unreliability
    assert unavailability.max() == 1
    assert ((unavailability > 1e-4) & (unavailability < 0.1)).sum() > 2
