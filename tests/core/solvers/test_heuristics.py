import numpy as np
import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.solvers.registry import METHODS
from rapdesk.core.solvers.swarm import crowding_distance
from rapdesk.files.project import load_project
from tests.builders import random_plant, random_problem, solved
from tests.cases import example_path

SHORT = {"ga": {"generations": 40}, "sa": {"stages": 20}, "mopso": {"iterations": 6}}


def example(name):
    return load_project(example_path(name)).problem


@pytest.mark.parametrize("solver", SHORT)
@pytest.mark.parametrize("seed", range(26))
def test_feasible_repeatable_and_never_better_than_the_proof(solver, seed):
    generated = random_plant(seed, ageing=False) if seed % 2 else random_problem(seed)
    generated = generated if solver == "mopso" else generated.changed(objectives=generated.objectives[:1])
    first, again, best = (
        solved(generated, solver=each, seed=seed, parameters=SHORT) for each in (solver, solver, "exact")
    )
    assert first.status == ("best-found" if len(best) else "none-found")
    assert first.to_data()["designs"] == again.to_data()["designs"]
    for each in first.designs:
        assert evaluate(generated, each.design).feasible
        assert first.best_loss >= best.best_loss - 1e-9 * abs(best.best_loss)


@pytest.mark.parametrize("solver", SHORT)
@pytest.mark.parametrize("name", ["shared-load-14", "erlang-14", "mixed-14"])
def test_defaults_come_within_five_per_cent(solver, name):
    assert solved(example(name), solver=solver).best_loss <= 1.05 * solved(example(name)).best_loss


@pytest.mark.parametrize("solver", SHORT)
@pytest.mark.parametrize("goal", ["availability", "life_cycle_cost"])
def test_a_short_run_finds_the_best_of_a_small_plant(solver, goal):
    for seed in range(4):
        generated = random_plant(seed, repairable=True, ageing=False).changed(objectives=[goal])
        best = solved(generated).best_loss
        assert solved(generated, solver=solver, parameters=SHORT).best_loss == pytest.approx(best, rel=0.02)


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
