import json

import numpy as np
import pytest

from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from tests.builders import solved
from tests.cases import cases
from tests.core.solvers.exact.checks import assert_gap_holds


@pytest.mark.parametrize(("path", "answer"), cases("papers", "fyffe", "fronts", "large", "random", "ijoc"))
def test_reference_case(path, answer):
    loaded = Problem.from_data(json.loads(path.read_text()))
    result = solved(loaded)
    assert result.status == ("infeasible" if answer.get("front") == [] else "optimal")
    if "front_size" in answer:
        assert len(result) == answer["front_size"]
    elif "reliability" in answer:
        assert result.designs[0].reliability == pytest.approx(answer["reliability"], abs=1e-9)
    elif "reliability_at_least" in answer:
        assert result.designs[0].reliability >= answer["reliability_at_least"] - 1e-12
    else:
        points = np.array([[each.value(name) for name in loaded.objectives] for each in result.designs])
        assert len(points) == len(answer["front"])
        assert all(np.abs(points - point).max(axis=1).min() < 1e-9 for point in answer["front"])


@pytest.mark.parametrize(("path", "answer"), cases("", folder="plant"))
def test_plant_case(path, answer):
    result = solved(Problem.from_data(json.loads(path.read_text())))
    assert result.status == ("optimal" if answer["front"] else "infeasible")
    points = np.abs(result.found.figures.losses().T).tolist() if answer["front"] else []
    assert np.array(sorted(points)) == pytest.approx(np.array(sorted(answer["front"])), rel=1e-9, abs=0)


@pytest.mark.parametrize(("path", "answer"), cases("", folder="ordinary"))
def test_the_first_gap_under_one_percent_covers_the_known_designs(path, answer):
    run = Run(Problem.from_data(json.loads(path.read_text())), Settings())
    snapshot = next(each for each in run if each.gap is not None and each.gap <= 0.01)
    assert_gap_holds(snapshot.figures.losses().T, snapshot.gap + 1e-9, np.array(answer["known"]))
    if snapshot.proved and "front_size" in answer:
        assert len(snapshot.designs) == answer["front_size"]


@pytest.mark.parametrize(("path", "answer"), cases("2trains", "crosstie", folder="slow"))
def test_a_gap_of_two_trains_covers_the_known_designs(path, answer):
    run = Run(Problem.from_data(json.loads(path.read_text())), Settings())
    snapshot = next(each for each in run if each.gap is not None and each.gap <= 0.01)
    known = np.array(answer["known"])
    if known.shape[1] == 1:
        assert snapshot.bound <= known.min()
    else:
        assert_gap_holds(snapshot.figures.losses().T, snapshot.gap, known)
