import json

import pytest

from rapdesk.files.bundled import example_path
from tests.builders import exponential, part, problem_data, subsystem


def written(tmp_path, limit):
    parts = part("Gate", exponential(0.01), cost=4), part("Ball", exponential(0.018), cost=3)
    path = tmp_path / "valves.json"
    path.write_text(
        json.dumps(problem_data(subsystem("V", *parts, max=1), resources=[{"name": "cost", "limit": limit}]))
    )
    return path


def test_margins_as_json_and_in_words(run, tmp_path):
    status, out, _ = run("margins", written(tmp_path, 5), "--json")
    data = json.loads(out)
    assert (status, data["design"]["subsystems"][0]["units"], len(data["margins"])) == (0, {"Gate": 1}, 4)
    high = pytest.approx(1.25, rel=0.005)
    assert data["margins"][0] == {
        "subsystem": "V",
        "component": "Gate",
        "figure": "cost",
        "low": None,
        "high": high,
    }
    assert "Stays best until Gate fails 1.8 times as often" in run("margins", written(tmp_path, 5))[1]


def test_without_a_feasible_design_there_are_none(run, tmp_path):
    status, out, _ = run("margins", written(tmp_path, 1), "--json")
    assert (status, json.loads(out)) == (1, {"design": None, "margins": []})


def test_a_point_of_a_front_is_named_by_its_number(run):
    path = example_path("four-stages")
    data = json.loads(run("margins", path, "--design", 3, "--json")[1])
    assert [each["units"]["C1"] for each in data["design"]["subsystems"]] == [3, 3, 3, 3]
    status, _, error = run("margins", path, "--design", 4)
    assert (status, "from 1 to 3" in error) == (2, True)
