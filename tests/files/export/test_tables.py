import openpyxl
import pytest

import rapdesk
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.formats import export_designs
from rapdesk.files.export.tables import about_rows, design_rows
from rapdesk.files.export.weak_points import weak_points
from rapdesk.files.review import Review
from tests.builders import design, plant, repaired, solved, subsystem
from tests.cases import CASES


def one_repaired_unit(unit, **more):
    problem = plant(
        subsystem("S", repaired()), repairable=True, time_unit=unit, mission_time=1000, downtime_cost=2
    )
    return Chosen(evaluate(problem, design(("S", "none", {"A": 1}))).single, ["Only"], [""], **more)


def test_a_repaired_designs_row_has_the_closed_forms_figures():
    cells, down = dict(zip(*design_rows(one_repaired_unit("h")), strict=True)), 50 / 1050
    expected = {
        "Availability": 1 - down,
        "Unavailability": down,
        "Downtime (h a year)": 8760 * down,
        "Outages a year": 8760 / 1050,
        "Mean outage (h)": 50,
        "Lifetime repair cost": 1000 * 100 / 1050,
        "Lifetime downtime cost": 1000 * 2 * down,
        "Life-cycle cost": 1 + 1000 * (100 / 1050 + 2 * down),
    }
    assert {name: cells[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("days", {"Outages a year": 365 / 1050, "Mean outage (h)": 1200, "Downtime (h a year)": 8760 / 21}),
        ("cycles", {"Outages (/cycle)": 1 / 1050, "Mean outage (cycles)": 50}),
    ],
)
def test_outages_are_by_the_year_only_where_the_unit_is_a_time(unit, expected):
    cells = dict(zip(*design_rows(one_repaired_unit(unit)), strict=True))
    assert {name: cells[name] for name in expected} == pytest.approx(expected)


def test_the_workbook_says_who_chose_and_on_what_assumptions():
    chosen = one_repaired_unit("h", review=Review(author="Plant office", reason="Cheapest"))
    facts = dict(about_rows(chosen, complete(weak_points(chosen.design, 10))))
    assert (facts["Author"], facts["Reason for the choice"]) == ("Plant office", "Cheapest")
    assert (facts["Repair"], facts["Downtime cost"]) == ("Failed units are repaired", "2 /h")


@pytest.mark.parametrize("name", ["stock/small-01", "optional/small-00", "safety/small-03"])
def test_the_workbook_s_parts_add_up_to_the_whole(name, tmp_path):
    chosen = Chosen.of_run(solved(rapdesk.load_problem(CASES / "maintenance" / f"{name}.json")), rows=[0])
    complete(export_designs(chosen, tmp_path / "a.xlsx"))
    book = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)
    cells = dict(zip(*book["Designs"].values, strict=True))
    parts = [value for title, value in cells.items() if title.startswith("Present value of")]
    assert cells["Cost"] + sum(parts) == pytest.approx(cells["Life-cycle cost"])
    header, *lines, total = book["Bill of materials"].values
    for column in map(header.index, ("Units", "Cost", "Weight")):
        assert sum(line[column] or 0 for line in lines) == pytest.approx(total[column])
    assert total[header.index("Cost")] == pytest.approx(cells["Cost"])
    _, *cuts = book["Cut sets"].values
    assert sum(chance for _, _, chance, _ in cuts) == pytest.approx(chosen.design.unreliability, rel=0.01)
    _, *ranked = book["Importance"].values
    assert {name for cut, *_ in cuts for name in cut.split(" + ")} <= {row[0] for row in ranked}
