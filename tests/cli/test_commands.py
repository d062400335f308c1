import json

import pytest

import rapdesk
from tests.cases import example_path
from tests.cli.processes import in_new_process


def test_a_solved_design_evaluates_to_the_same_figures(run, tmp_path):
    status, out, _ = run("solve", example_path("erlang-14"), "--json")
    result = json.loads(out)
    assert (status, result["status"], result["solver"]) == (0, "optimal", "exact")
    assert result["designs"][0]["reliability"] == pytest.approx(0.9875198, abs=1e-7)
    (tmp_path / "design.json").write_text(json.dumps(result["designs"][0]))
    again = json.loads(run("evaluate", example_path("erlang-14"), tmp_path / "design.json", "--json")[1])
    assert (again.pop("mttf") > 0, again) == (True, result["designs"][0])
    assert "cold standby" in run("evaluate", example_path("erlang-14"), tmp_path / "design.json")[1]


def test_compromise_by_the_pay_off_table(run):
    found = json.loads(
        run(
            "compromise",
            example_path("four-stages"),
            "--weights",
            "1,9",
            "--p",
            "inf",
            "--nadir",
            "payoff",
            "--json",
        )[1]
    )
    assert found["nadir"] == pytest.approx([0.9875399, 1.3760553])
    assert (found["distance"], found["design"]["entropy"]["count"]) == pytest.approx((0.1, 1.3862944))


def test_import_prints_a_problem_that_solves(run, tmp_path):
    (tmp_path / "a.csv").write_text("subsystem,component,MTBF (h),cost\nPump,A,1000,2\n")
    status, out, error = run("import", tmp_path / "a.csv")
    assert (status, "--mission-time" in error) == (0, True)
    assert rapdesk.solve(rapdesk.load_problem(json.loads(out)))["designs"][0][
        "unreliability"
    ] == pytest.approx(0.0009995**4, rel=1e-5)


def test_solving_does_not_load_qt(awkward):
    script = (
        "import sys; from rapdesk.cli import main; main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    )
    assert in_new_process("-c", script, "solve", awkward).returncode == 0
