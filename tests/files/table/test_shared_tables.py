"""Published parts lists and small tables with answers computed elsewhere, through the command line."""

import json

import pytest

import rapdesk
from rapdesk.cli import main
from tests.builders import CASES

TABLES = [
    pytest.param(path.parent / name, expected, id=name)
    for path in (CASES.parent / "tables" / "expected.json", CASES.parent / "real" / "expected.json")
    if path.exists()
    for name, expected in json.loads(path.read_text()).items()
]


@pytest.mark.parametrize(("path", "expected"), TABLES)
def test_the_table_is_read_as_its_author_meant_and_solves(path, expected, capsys):
    status = main(["import", str(path), *expected["flags"]])
    out, notes = capsys.readouterr()
    assert expected.get("says", "") in notes
    if status:
        assert expected["says"].startswith("#")
        return
    problem = rapdesk.load_problem(json.loads(out))
    parts = [part for each in problem.subsystems for part in each.components]
    found = {
        "subsystems": len(problem.subsystems),
        "components": len(parts),
        "resources": problem.resource_names,
    }
    if "rate_sum" in expected:
        found["rate_sum"] = pytest.approx(sum(part.life.rate for part in parts), rel=1e-9)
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
    assert {key: expected[key] for key in found if key in expected} == {
        key: found[key] for key in found if key in expected
    }
    assert rapdesk.solve(problem)["status"] == "optimal"
