import json

import pytest

from tests.builders import exponential, part, problem_data, subsystem
from tests.cases import CASES, example_path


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
        "stake": pytest.approx({"share": 1.4, "amount": 7, "factor": 3, "broken": "cost"}),
        "breaks_limit": True,
    }
    assert "Stays best until the cost of Gate is 25% higher" in run("margins", written(tmp_path, 5))[1]


def test_without_a_feasible_design_there_are_none(run, tmp_path):
    status, out, _ = run("margins", written(tmp_path, 1), "--json")
    assert (status, json.loads(out)) == (1, {"design": None, "margins": []})


def test_a_point_of_a_front_is_named_by_its_number(run):
    path = example_path("four-stages")
    data = json.loads(run("margins", path, "--design", 3, "--json")[1])
    assert [each["units"]["C1"] for each in data["design"]["subsystems"]] == [3, 3, 3, 3]
    status, _, error = run("margins", path, "--design", 4)
    assert (status, "from 1 to 3" in error) == (2, True)


def test_a_design_that_all_but_ties_with_its_neighbour_is_still_the_one_studied(run):
    path = CASES / "doubts" / "margins-of-another-design.json"
    for number, design in enumerate(json.loads(run("solve", path, "--json")[1])["designs"], start=1):
        data = json.loads(run("margins", path, "--design", number, "--json")[1])
        assert (data["design"], data["is_best"], data["proved"]) == (design, True, True)


def test_the_time_limit_gives_what_was_found_and_claims_no_proof(run, tmp_path):
    status, out, error = run("margins", written(tmp_path, 5), "--time-limit", 1e-9, "--json")
    data = json.loads(out)
    assert (status, data["margins"], data["proved"]) == (0, [], False)
    assert "Raise --time-limit" in error


def test_progress_is_shown_only_on_a_terminal(run, tmp_path, monkeypatch):
    assert run("margins", written(tmp_path, 5))[2] == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    error = run("margins", written(tmp_path, 5))[2]
    assert "Checked 0 of" in error
    assert error.endswith(" \r")
