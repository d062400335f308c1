import json
from dataclasses import replace

import pytest

from rapdesk.core.model.design import Design, Kept
from rapdesk.core.solvers.result import Sample
from rapdesk.files.project import Project, load_project, project_bytes, project_from_data
from rapdesk.files.review import Review
from tests.builders import SAMPLES, problem, solved
from tests.cases import example_path

VERSION_1 = json.loads((SAMPLES / "version-1.rapdesk").read_bytes())


@pytest.fixture(scope="module")
def front():
    run = solved(load_project(example_path("four-stages")).problem)
    return replace(run, history=(Sample(0.1, 1, 0.5, None, None), Sample(0.2, 2, 0.6, None, None, 0.25)))


def saved(project):
    data = json.loads(project_bytes(project))
    return data, project_from_data(data)


def test_a_proved_front_is_saved_with_only_the_fields_of_version_1(front):
    data, _ = saved(Project(front.problem, runs=(front,)))
    (run,) = data["runs"]
    assert (data["version"], run.keys()) == (1, VERSION_1["runs"][0].keys())
    assert {len(sample) for sample in run["history"]} == {5}


@pytest.mark.parametrize("gap", [0.0, 0.004])
def test_an_unproved_front_keeps_its_gap_in_version_2(front, gap):
    run = replace(front, status="best-found", front_gap=gap)
    data, again = saved(Project(front.problem, runs=(run,)))
    assert (data["version"], again.current_run.gap, again.current_run.history) == (2, gap, run.history)


def test_the_reports_details_need_version_2_and_leave_the_proof_standing(front):
    review = Review(author="Reliability group", revision="B", date="3 March", reason="Fits the\nbudget")
    data, again = saved(Project(front.problem, runs=(front,), review=review))
    assert (data["version"], again.review, again.current_run.status) == (2, review, "optimal")
    assert saved(replace(again, review=Review()))[0]["version"] == 1
    data, again = saved(replace(again, review=Review(negligible=0.05)))
    assert (data["version"], again.review.negligible) == (3, 0.05)


def test_an_earlier_run_of_a_drawn_problem_needs_version_2():
    plain = problem()
    name = plain.subsystem_names[0]
    drawn = plain.changed(structure={"series": [*plain.subsystem_names, name]})
    data, again = saved(Project(plain, runs=(solved(drawn),)))
    assert (data["version"], again.problem, again.runs[0].problem) == (2, plain, drawn)


def test_a_kept_design_that_no_longer_fits_may_still_need_version_2():
    backed_up = Design.from_data(
        {"subsystems": [{"name": "S", "strategy": "backup", "units": {"A": 1, "B": 1}}]}
    )
    shortlist = (Kept(name="Earlier", design=backed_up),)
    data, again = saved(Project(problem(), shortlist=shortlist))
    assert (data["version"], again.shortlist) == (2, shortlist)


def test_a_false_proof_saved_by_release_1_opens_as_designs_that_were_found():
    """Its front has 21 designs."""
    run = load_project(SAMPLES / "false-proof.rapdesk").current_run
    assert (len(run), run.status, run.gap) == (3, "best-found", None)


@pytest.mark.parametrize(
    ("name", "version", "unavailability"),
    [("version-2-solved", 2, 0.00014306244793703187), ("version-3", 3, 0.00048631297088534296)],
)
def test_a_saved_project_opens_whole_with_the_figures_that_it_had(name, version, unavailability):
    path = SAMPLES / f"{name}.rapdesk"
    project = load_project(path)
    data, _ = saved(project)
    assert data == json.loads(path.read_bytes()) and data["version"] == version
    assert project.current_run.status == "optimal" and len(project.shortlist) == 2
    assert project.current_run.designs[0].unreliability == pytest.approx(unavailability, rel=1e-12, abs=0)
