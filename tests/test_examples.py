"""The plant examples answer the questions that their notes ask."""

import pytest

from rapdesk.core.analysis.choosing import knee
from rapdesk.files.bundled import example_path, example_paths
from rapdesk.files.project import load_project
from tests.builders import solved


def units_of(design):
    return {choice.name: choice.units for choice in design.design.subsystems}


@pytest.mark.parametrize("name", ["pump-station", "data-centre"])
def test_made_up_figures_are_marked_as_such(name):
    problem = load_project(example_path(name)).problem
    notes = [problem.notes, *(part.notes for each in problem.subsystems for part in each.components)]
    assert all("Illustrative" in each for each in notes)


def test_the_first_example_weighs_two_full_pumps_against_three_halves_on_one_grid_feed():
    run = solved(load_project(example_paths()[0]).problem)
    designs = [units_of(each) for each in run.designs]
    pumps = [each["Pumps"] for each in designs if "Diesel set" in each["Power supply"]]
    assert (run.status, {each["Power supply"]["Grid feed"] for each in designs}) == ("optimal", {1})
    assert {"400 L/s pump": 2} in pumps and {"200 L/s pump": 3} in pumps
    assert designs[knee(run.found.figures, in_nines=True)]["Power supply"] == {
        "Grid feed": 1,
        "Diesel set": 1,
    }
