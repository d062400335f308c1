import csv
import math
import shutil
import subprocess

import openpyxl
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.formats import export_designs
from rapdesk.files.export.materials import material_rows
from tests.builders import design, part, problem, repaired, subsystem

SHEET = "Bill of materials"
TUNED = {"model": "tunable", "min": 0.5, "max": 0.99, "alpha": 2, "beta": 1.5}
PROBLEM = problem(
    subsystem(
        "=A1", part("+B", cost=10, weight=3) | {"growth": {"weight": "20 + -n^2 + 2^n^0.5"}, "notes": "=1+1"}
    ),
    subsystem("Mixed", part("X", cost=1.1, weight=1), part("Y", cost=2.2), mixing=True),
    subsystem("Tuned", part("T", TUNED, cost=1, weight=2)),
    resources=[
        {
            "name": "cost",
            "growth": "n + exp(0.25*n)",
            "discounts": [{"from": 4, "factor": 0.8}, {"from": 3, "factor": 0.9}],
        },
        {"name": "weight", "growth": "sqrt(n) * ln(1 + n)"},
    ],
)


def built(first, tuned):
    choices = [("=A1", "active", {"+B": first}), ("Mixed", "active", {"X": 1, "Y": 3})]
    return evaluate(PROBLEM, design(*choices, ("Tuned", "active", {"T": tuned}, {"unit_reliability": 0.9})))


@pytest.fixture
def path(tmp_path):
    complete(export_designs(Chosen(built(2, 3).single, ["Proposal"], [""]), tmp_path / "a.xlsx"))
    return tmp_path / "a.xlsx"


def test_totals_are_formulas_with_their_values_cached_and_names_stay_text(path):
    live, cached = (openpyxl.load_workbook(path, data_only=flag)[SHEET] for flag in (False, True))
    formulas = {cell.coordinate for row in live for cell in row if cell.data_type == "f"}
    assert formulas == {"D6", *(f"{column}{row}" for column in "GH" for row in range(2, 7))}
    assert [live[at].value for at in ("B2", "C2", "K2")] == ["=A1", "+B", "=1+1"]
    assert cached["G2"].value == pytest.approx(10 * (2 + math.exp(0.5)))
    assert [cached[at].value for at in ("D6", "G6", "H6")] == pytest.approx(
        [9, *built(2, 3).resources.values()]
    )


@pytest.mark.skipif(not shutil.which("ssconvert"), reason="needs Gnumeric to recalculate")
def test_a_spreadsheet_recalculates_changed_counts_to_the_products_own_totals(path):
    book = openpyxl.load_workbook(path)
    book[SHEET]["D2"], book[SHEET]["D5"] = 4, 2
    book.save(path)
    target = path.with_suffix(".csv")
    subprocess.run(
        ["ssconvert", "--recalc", "-O", f"sheet='{SHEET}'", path, target], check=True, capture_output=True
    )
    *_, total = csv.reader(target.read_text().splitlines())
    assert [float(total[at]) for at in (3, 6, 7)] == pytest.approx(
        [10, *built(4, 2).resources.values()], rel=1e-12
    )


def test_the_shelf_is_a_line_of_its_own_with_no_growth_or_discount():
    pump = repaired(lead_time=500, spare_cost=4) | {"uses": {"cost": 10, "weight": 3}}
    resources = [{"name": "cost", "discounts": [{"from": 2, "factor": 0.5}]}, {"name": "weight"}]
    system = problem(subsystem("S", pump, max_stock=3), version=3, repairable=True, resources=resources)
    single = evaluate(system, design(("S", "active", {"A": 2}, {"stock": 3}))).single
    _, units, shelf, total = material_rows(Chosen(single, ["Proposal"], [""]))
    assert shelf[1:5] == ["S", "A", 3, "spare parts on the shelf"]
    assert [[cell.value for cell in line[6:8]] for line in (units, shelf, total)] == [
        [10, 6],
        [12, 0],
        [22, 6],
    ]
    assert (shelf[6].text, shelf[8]) == ("I@*D@", 4)
