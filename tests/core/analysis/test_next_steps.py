"""The analyses of a design with stock, tests and votes, each against a full evaluation."""

import numpy as np
import pytest

from rapdesk.core.analysis.importance import importance
from rapdesk.core.analysis.infeasibility import remedies
from rapdesk.core.analysis.next_steps import best_additions
from rapdesk.core.analysis.sawtooth import sawtooth
from rapdesk.core.analysis.variations import simplest_design
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.project import load_project
from tests.builders import design, plant, repaired, solved, subsystem
from tests.cases import example_path


def example(name):
    return load_project(example_path(name)).problem


@pytest.mark.parametrize(
    ("name", "decisions"),
    [("pump-station", {"stock", "test_interval"}), ("high-pressure-trip", {"required", "test_interval"})],
)
def test_a_next_step_may_be_a_decision_and_its_gain_and_saving_are_exact(name, decisions):
    problem = example(name).changed(objectives=["life_cycle_cost"])
    before = solved(problem).designs[0]
    steps = complete(best_additions(before))
    assert {each.decision.field for each in steps if each.decision} == decisions
    for step in steps:
        after = evaluate(problem, before.design.with_choice(step.choice))
        assert step.gain == pytest.approx(before.unreliability - after.unreliability, abs=1e-14)
        assert step.saving == pytest.approx(before.repair.life_cycle_cost - after.repair.life_cycle_cost)


def test_waiting_for_parts_is_the_downtime_beyond_the_repair():
    system = plant(subsystem("S", repaired()), repairable=True)
    (lone,) = system.subsystems
    system = system.changed(subsystems=[lone.changed(components=[repaired(lead_time=500, spare_share=0.2)])])
    found = importance(evaluate(system, design(("S", "none", {"A": 1}))))
    assert found.waiting[0] == pytest.approx(1 - (50 / 1050) / (150 / 1150))


def test_the_sawtooth_of_one_device_follows_its_closed_form_and_peaks_at_twice_the_mean():
    device = repaired(rate=0, repair_time=0.001, undetected_rate=2e-6)
    system = plant(subsystem("S", repaired()), repairable=True, mission_time=87_600)
    system = system.changed(subsystems=[subsystem("S", device, test_intervals=[8760])])
    lone = evaluate(system, simplest_design(system))
    times, down = sawtooth(lone)
    later = times % 8760 > 200
    assert down[later] == pytest.approx(-np.expm1(-2e-6 * (times[later] % 8760)), rel=1e-3)
    assert (times[-1], np.count_nonzero(np.diff(down[later]) < -0.01)) == (pytest.approx(87_600), 9)
    assert down.max() == pytest.approx(2 * lone.unreliability, rel=0.01)


def test_a_limit_on_trips_that_blocks_is_named():
    problem = example("high-pressure-trip").changed(max_spurious_trips=1e-9)
    (remedy,) = complete(remedies(problem, {}))
    ((name, needed),) = remedy.needed.items()
    assert name == "spurious_trips"
    fits = [len(solved(problem.changed(max_spurious_trips=each * needed))) for each in (1, 0.99)]
    assert fits == [1, 0]


def test_a_left_out_train_is_one_step():
    problem = example("data-centre")
    before = solved(problem).designs[0]
    (step,) = [each for each in complete(best_additions(before)) if each.along]
    assert [each.name for each in (step.choice, *step.along)] == ["UPS B", "Board B"]
    after = evaluate(problem, step.applied_to(before.design))
    assert step.gain == pytest.approx(before.unreliability - after.unreliability)
    assert step.saving == pytest.approx(before.repair.life_cycle_cost - after.repair.life_cycle_cost)


def test_a_left_out_subsystem_that_needs_two_types_can_be_built():
    pair = subsystem("Pair", repaired("A", min=1), repaired("B", min=1), strategies=["backup"], optional=True)
    system = plant(subsystem("S", repaired(), max=1), repairable=True)
    system = system.changed(subsystems=[*system.subsystems, pair], structure={"parallel": ["S", "Pair"]})
    steps = complete(best_additions(evaluate(system, design(("S", "none", {"A": 1}), ("Pair", "none", {})))))
    assert [each.choice.units for each in steps[:1]] == [{"A": 1, "B": 1}]
