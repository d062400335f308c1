import json

import numpy as np
import pytest
from scipy import optimize

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.registry import METHODS
from rapdesk.core.solvers.swarm import crowding_distance
from rapdesk.files.bundled import example_path
from rapdesk.files.project import load_project
from tests.builders import cases, fixed, part, problem, random_problem, solved, subsystem

SHORT = {"ga": {"generations": 40}, "sa": {"stages": 20}, "mopso": {"iterations": 10}}


def example(name):
    return load_project(example_path(name)).problem


def tunable(name, alpha):
    return subsystem(
        name,
        part("A", {"model": "tunable", "min": 0.5, "max": 0.9999, "alpha": alpha, "beta": 1.5}, cost=1),
        max=3,
    )


def side_by_side(**fields):
    catalogue = subsystem("C", part("A", fixed(0.9), cost=2), part("B", fixed(0.97), cost=5), max=3)
    return problem(
        tunable("T", 0.2),
        tunable("U", 0.5),
        catalogue,
        **{"resources": [{"name": "cost", "limit": 30}], **fields},
    )


@pytest.mark.parametrize("solver", SHORT)
@pytest.mark.parametrize("seed", range(25))
def test_feasible_repeatable_and_never_better_than_the_proof(solver, seed):
    generated = random_problem(seed)
    generated = generated if solver == "mopso" else generated.changed(objectives=generated.objectives[:1])
    first, again, best = (
        solved(generated, solver=each, seed=seed, parameters=SHORT) for each in (solver, solver, "exact")
    )
    assert first.status == ("best-found" if len(best) else "none-found")
    assert first.to_data()["designs"] == again.to_data()["designs"]
    for each in first.designs:
        assert evaluate(generated, each.design).feasible
        assert first.best_loss >= best.best_loss - 1e-9 * abs(best.best_loss)


@pytest.mark.parametrize("solver", ["ga", "sa"])
@pytest.mark.parametrize("name", ["shared-load-14", "erlang-14"])
def test_defaults_come_within_five_per_cent(solver, name):
    assert solved(example(name), solver=solver).best_loss <= 1.05 * solved(example(name)).best_loss


@pytest.mark.parametrize(
    ("solver", "name"), [("ga", "four-stages"), ("sa", "four-stages"), ("exact", "fuzzy-bridge")]
)
def test_a_method_that_does_not_apply_says_why(solver, name):
    with pytest.raises(RapDeskError, match=r"does not apply.*Automatic"):
        solved(example(name), solver=solver)


def test_crowding_distance():
    assert crowding_distance(np.array([[0, 1, 3, 4.0], [8, 4, 2, 0]])).tolist() == [
        np.inf,
        3 / 4 + 6 / 8,
        3 / 4 + 4 / 8,
        np.inf,
    ]


def test_the_paper_preset_keeps_a_bounded_non_dominated_repository():
    result = solved(
        example("fuzzy-turbine"),
        solver="mopso",
        parameters={"mopso": dict(METHODS["mopso"].presets["Paper (2012)"])},
    )
    assert 10 < len(result) <= 50
    assert (np.diff(result.found.figures.unreliability) > 0).all()
    assert (np.diff(result.found.figures.value("cost")) < 0).all()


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


@pytest.mark.parametrize(("path", "answer"), cases("tunable", "fuzzy"))
def test_reference_case(path, answer):
    result = solved(Problem.from_data(json.loads(path.read_text())))
    figures = result.found.figures
    assert result.status == "best-found"
    assert figures.value("reliability")[0] >= answer.get("reliability_at_least", 0)
    for point in answer.get("reaches", []):
        assert figures.unreliability[figures.value("cost") <= point["cost"]].min() <= 1.05 * (
            1 - point["reliability"]
        )
