import pytest

from rapdesk.core.analysis.trial import Trial
from rapdesk.core.model.edits import edit_subsystem, with_resources, with_setting
from rapdesk.files.project import load_project
from tests.cases import example_path

REPAIR, LIMIT = ("repair_time", ""), ("limit", "cost")


@pytest.fixture
def plant():
    return with_setting(load_project(example_path("pump-station")).problem, LIMIT, 1e6)


def repair_times(problem):
    return [part.repair_time for each in problem.subsystems for part in each.components]


def test_a_factor_outlasts_a_longer_repair_being_typed_and_leaves_no_trace(plant):
    trial = Trial(plant).with_value(REPAIR, 2 * max(repair_times(plant)))
    first, *others = plant.subsystems[0].components
    edited = edit_subsystem(plant, 0, components=[first.changed(repair_time=5000.0), *others])
    trial = trial.on(edited)
    assert repair_times(trial.problem) == pytest.approx([2 * each for each in repair_times(edited)])
    back = trial.with_value(REPAIR, 5000)
    assert (bool(back), back.problem) == (False, edited)


def test_a_value_outlasts_other_edits_but_gives_way_to_one_that_is_entered(plant):
    trial = Trial(plant).with_value(LIMIT, 5e5)
    assert trial.on(plant.changed(name="Other")).values == {LIMIT: 5e5}
    assert not trial.on(with_setting(plant, LIMIT, 7e5))
    assert not trial.on(with_setting(plant, LIMIT, None))
    renamed = [each.changed(name=f"{each.name} 2") for each in plant.resources]
    assert not trial.on(with_resources(plant.changed(objectives=["availability"]), renamed))
