import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.lives import LIVES
from rapdesk.files.bundled import example_paths
from rapdesk.files.export.formats import export_components
from rapdesk.files.project import load_project
from rapdesk.files.table.guessing import guess_columns
from rapdesk.files.table.importing import import_sheet
from rapdesk.files.table.sheet import read_sheet
from tests.builders import part, problem, random_plant, subsystem
from tests.files.table.tables import imported, parts_of


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_the_exported_table_reads_back(suffix, tmp_path):
    awkward = problem(
        subsystem(
            "=1+1", part("<b>x</b>", Max=1.234, shape=2) | {"notes": 'a "b", c', "growth": {"Max": "-n+9"}}
        ),
        subsystem(
            "Kühler 冷却",
            part("Total", Max=0, shape=0),
            part("007", Max=1e-9, shape=1000),
            min=2,
            mixing=True,
        ),
        resources=[{"name": "Max", "unit": "kg"}, {"name": "shape"}],
    )
    for original in [
        awkward,
        *(load_project(path).problem for path in example_paths() if "fuzzy" not in path.name),
    ]:
        complete(export_components(original, tmp_path / f"parts{suffix}"))
        sheet = read_sheet(tmp_path / f"parts{suffix}")
        again = import_sheet(sheet, guess_columns(sheet)).problem
        assert (again.subsystems, again.repairable, again.mission_time, again.time_unit) == (
            original.subsystems,
            original.repairable,
            original.mission_time,
            original.time_unit,
        )
        assert [(each.name, each.unit) for each in again.resources] == [
            (each.name, each.unit) for each in original.resources
        ]


@pytest.mark.parametrize("model", LIVES)
def test_every_life_reads_back(model, tmp_path):
    life = LIVES[model].like(0.1, 100, LIVES[model].usual_shapes[-1])
    original = problem(
        subsystem("S", part("A", cost=1) | {"life": life}),
        resources=[{"name": "cost"}],
        mission_time=100,
        version=2,
    )
    complete(export_components(original, tmp_path / "parts.csv"))
    assert parts_of(imported((tmp_path / "parts.csv").read_bytes()))[0].life == life


def test_random_plants_read_back(tmp_path):
    for seed in range(25):
        original = random_plant(seed, ageing=False)
        complete(export_components(original, tmp_path / "parts.csv"))
        again = imported((tmp_path / "parts.csv").read_bytes()).problem
        assert (again.subsystems, again.repairable) == (original.subsystems, original.repairable)


def test_resources_that_release_1_wrote_under_plain_headers_stay_resources():
    names = ["quantity", "mttr", "k", "location", "availability", "capacity", "demand"]
    result = imported(f"subsystem,component,reliability,{','.join(names)},max\r\nS,A,0.9,{'2.0,' * 7}4\r\n")
    assert result.problem.resource_names == names
    assert (result.problem.version, result.problem.subsystems[0].required) == (1, 1)
