"""The plant examples answer the questions that their notes ask."""

import pytest

from rapdesk.core.analysis.choosing import knee
from rapdesk.files.bundled import example_paths
from rapdesk.files.project import load_project
from rapdesk.text.doubts import doubts_about
from tests.builders import solved
from tests.cases import example_path


def units_of(design):
    return {choice.name: choice.units for choice in design.design.subsystems}


@pytest.mark.parametrize("name", ["pump-station", "data-centre", "high-pressure-trip"])
def test_made_up_figures_are_marked_as_such_and_leave_no_doubt(name):
    problem = load_project(example_path(name)).problem
    notes = [problem.notes, *(part.notes for each in problem.subsystems for part in each.components)]
    assert all("Illustrative" in each for each in notes)
    assert not doubts_about(problem, solved(problem).found)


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


def chosen(name, **changes):
    (design,) = solved(load_project(example_path(name)).problem.changed(**changes)).designs
    return {choice.name: choice for choice in design.design.subsystems}


def test_dear_downtime_builds_the_b_side_and_the_generators_are_n_plus_one_either_way():
    cheap, dear = chosen("data-centre"), chosen("data-centre", downtime_cost=60)
    assert [each["UPS B"].count for each in (cheap, dear)] == [0, 2]
    assert [each["Generators"].count for each in (cheap, dear)] == [3, 3]


def test_the_cost_of_a_spurious_trip_turns_1oo2_into_2oo3():
    sensors = [chosen("high-pressure-trip", **cost)["Sensors"] for cost in ({"trip_cost": 20_000}, {})]
    assert [(each.required, each.count) for each in sensors] == [(1, 2), (2, 3)]
