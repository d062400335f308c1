from rapdesk.files.bundled import example_path
from rapdesk.files.project import load_project
from rapdesk.text.verdicts import hopeless_text, independence_text
from tests.builders import plant, repaired, solved, subsystem


def test_a_service_life_left_as_the_mission_is_pointed_out():
    problem = load_project(example_path("pump-station")).problem
    assert not hopeless_text(solved(problem))
    assert "Check the mission time" in hopeless_text(solved(problem.with_repair(False)))


def test_a_downtime_too_small_to_believe_asks_for_a_common_cause():
    def text(**rules):
        return independence_text(solved(plant(subsystem("Pumps", repaired(), **rules), repairable=True)))

    assert "never fail together" in text(max=8)
    assert not text(max=2)
    assert not text(max=8, common_cause=1e-9)
