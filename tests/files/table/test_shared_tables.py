"""Published parts lists and small tables with answers computed elsewhere, through the command line."""

import json
import re
import shlex

import pytest

import rapdesk
from rapdesk.cli import main
from tests.cases import cases

TABLES = [
    case for folder in ("tables", "real", "misread", "maintenance/tables") for case in cases(folder=folder)
]


def figures_of(problem, expected):
    parts = [part for each in problem.subsystems for part in each.components]
    found = {
        "subsystems": len(problem.subsystems),
        "components": len(parts),
        "resources": problem.resource_names,
        "repair_sum": pytest.approx(sum(part.repair_time or 0 for part in parts)),
    }
    if "rate_sum" in expected:
        found["rate_sum"] = pytest.approx(sum(1 / part.life.mean(1) for part in parts), rel=1e-9)
    if "has" in expected:
        fields = problem.subsystems[0].to_data() | parts[0].to_data()
        found["has"] = {key: pytest.approx(fields.get(key)) for key in expected["has"]}
    if expected.keys() & {"reliability", "cost"}:
        choices = [
            {"name": each.name, "units": {each.components[0].name: expected.get("units", each.fewest)}}
            | {"strategy": expected.get("strategy", "active" if "units" in expected else "none")}
            for each in problem.subsystems
        ]
        design = rapdesk.evaluate(problem, {"subsystems": choices})
        found |= {
            "reliability": pytest.approx(design["reliability"]),
            "cost": pytest.approx(design["resources"].get("cost")),
        }
    return {key: figure for key, figure in found.items() if key in expected}


@pytest.mark.parametrize(("path", "expected"), TABLES)
def test_the_table_is_read_as_its_author_meant_and_solves(path, expected, capsys):
    command = ["import", str(path), *expected["flags"]]
    status = main(command)
    out, told = capsys.readouterr()
    assert expected.get("says", "") in told
    warned = [line for line in told.splitlines() if status or line.startswith("rapdesk: warning: ")]
    assert expected.get("warns", "") in " ".join(warned)
    if status and expected.get("says", "").startswith("#"):
        return
    if status:
        # The table was asked about, and the first answer on offer must be the right one.
        assert (expected.get("or_says") or expected["warns"]) in told
        assert main([*command, *shlex.split(re.search(r"use (--.*?)\.( For|$)", told)[1])]) == 0
        out = capsys.readouterr().out
    problem = rapdesk.load_problem(json.loads(out))
    found = figures_of(problem, expected)
    assert {key: expected[key] for key in found} == found
    assert rapdesk.solve(problem)["status"] == "optimal"
