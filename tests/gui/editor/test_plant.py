import pytest

from rapdesk.core.model.design import Choice, Design
from tests.gui.user import Key, cell_text, headings


@pytest.fixture
def plant(user):
    """A new system of one pump type with an MTBF of 1,000 h, switched to repair."""
    user.click(user.window.gallery.new_button)
    user.edit_cell(user.space.parts.components.view, 0, "Reliability", "1000 h")
    user.tab(user.space.editor, "Goals")
    user.click(user.space.goals.repair.repaired)
    user.type(user.space.goals.repair.time, "24")
    return user.space.goals


def select_a_pair(user):
    user.document.select_design(
        Design.of([Choice(name="Subsystem 1", strategy="active", units={"Part 1": 2})])
    )


def shown(form):
    return {key for key, field in form.fields.items() if field.isVisibleTo(form)}


def test_the_switch_waits_for_a_repair_time_and_invents_none(user):
    user.click(user.window.gallery.new_button)
    user.edit_cell(user.space.parts.components.view, 0, "Reliability", "1000 h")
    user.tab(user.space.editor, "Goals")
    switch = user.space.goals.repair
    user.click(switch.repaired)
    user.tab(user.space.editor, "Parts")
    user.solve()
    assert (user.document.run, user.problem.repairable, switch.time.hasFocus()) == (None, False, True)
    user.type(switch.time, "soon")
    user.click(switch.without)
    user.solve()
    assert user.document.run is not None
    user.click(switch.repaired)
    user.type(switch.time, "50")
    assert (switch.time.isVisible(), user.problem.objectives) == (False, ("availability",))
    select_a_pair(user)
    assert user.design.unreliability == pytest.approx((50 / 1050) ** 2)


def test_flipping_keeps_repair_data_and_carries_goals_and_floor(user, plant):
    user.type(plant.basics.fields["downtime_cost"], "$2,400 per day")
    user.type(plant.basics.fields["min_availability"], "99%")
    user.click(plant.goals["life_cycle_cost"])
    repaired = user.problem
    assert repaired.downtime_cost == pytest.approx(100)
    user.click(plant.repair.without)
    assert (user.problem.objectives, user.problem.min_reliability) == (("reliability", "cost"), 0.99)
    assert shown(plant.basics) == {"name", "mission_time", "time_unit", "min_reliability"}
    user.click(plant.repair.repaired)
    assert user.problem == repaired


def test_a_service_life_is_shown_in_years_and_a_bare_number_is_in_the_unit_on_show(user, plant):
    field = plant.basics.fields["mission_time"]
    user.type(field, "175200")
    assert field.text() == "20 years"
    user.type(field, "25")
    assert (field.text(), user.problem.mission_time) == ("25 years", 25 * 8760)


def test_a_simple_system_shows_no_field_of_repair_or_capacity(user):
    user.click(user.window.gallery.new_button)
    parts = user.space.parts
    assert headings(parts.subsystems.view) == ["Subsystem", "Must work", "Max units"]
    assert headings(parts.components.view) == ["Name", "Life", "Reliability", "Cost", "Weight"]
    assert shown(parts.rules.details) == {"min", "demand", "common_cause", "load_dependence"}
    user.tab(user.space.editor, "Goals")
    assert not user.space.goals.loads.isVisible()


def test_what_repair_does_not_model_is_refused_with_an_offer(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.tab(user.space.editor, "Goals")
    before, switch = user.problem, user.space.goals.repair
    user.click(switch.repaired)
    assert (user.problem, switch.without.isChecked()) == (before, True)
    assert "exponential" in switch.errors.text()
    user.click(switch.adapt)
    user.type(switch.time, "8 h")
    old, new = (each.subsystems[2].components[0].life for each in (before, user.problem))
    assert (user.problem.repairable, new.memoryless, new.mean(1)) == (True, True, pytest.approx(old.mean(1)))


def test_the_time_unit_converts_repair_and_downtime_but_not_the_answer(user, plant):
    user.type(plant.basics.fields["downtime_cost"], "500")
    select_a_pair(user)
    before = user.design
    user.type(plant.time_unit, "years")
    assert user.problem.subsystems[0].components[0].repair_time == pytest.approx(24 / 8760)
    assert (user.design.unreliability, user.design.repair.life_cycle_cost) == pytest.approx(
        (before.unreliability, before.repair.life_cycle_cost), rel=1e-9
    )
    assert plant.basics.fields["downtime_cost"].text() == "500 /h"


def test_the_service_life_does_not_change_how_often_units_fail(user):
    user.click(user.window.gallery.new_button)
    user.tab(user.space.editor, "Goals")
    goals = user.space.goals
    user.click(goals.repair.repaired)
    user.type(goals.repair.time, "24")
    select_a_pair(user)
    before = user.design.unreliability
    user.type(goals.mission, "20 years")
    assert user.design.unreliability == pytest.approx(before, rel=1e-9)
    assert "now rates" in goals.note.text()


def test_a_demand_brings_capacities_and_a_load_profile(user):
    user.click(user.window.gallery.new_button)
    parts, goals = user.space.parts, user.space.goals
    user.edit_cell(parts.subsystems.view, 0, "Must work", "2")
    user.click(parts.rules.more.toggle)
    user.type(parts.rules.details.fields["demand"], "400")
    assert cell_text(parts.components.view, 0, "Capacity") == "200"
    user.click(parts.components.buttons["add"])
    user.edit_cell(parts.components.view, 1, "Capacity", "100%")
    assert [part.capacity for part in user.problem.subsystems[0].components] == [200, 400]
    user.tab(user.space.editor, "Goals")
    user.paste(goals.loads.view, 0, 0, "100%\t2000\n50%\t6000")
    assert (user.problem.loads, cell_text(goals.loads.view, 1, "Of the time")) == (
        {1: 0.25, 0.5: 0.75},
        "75.0%",
    )
    user.tab(user.space.editor, "Parts")
    user.go_to_cell(parts.subsystems.view, 0, "Demand")
    user.press(Key.Key_Delete)
    assert "Capacity" not in headings(parts.components.view)


def test_a_grid_feed_is_backed_up_by_diesel_in_the_order_of_the_rows(user, plant):
    user.tab(user.space.editor, "Parts")
    parts = user.space.parts
    user.paste(
        parts.components.view,
        0,
        0,
        "Diesel\tExponential\t500\t2 days\t9\t1\t70\nGrid\tExponential\t1 year\t2\t5\t1\t0",
    )
    user.click(parts.rules.strategies["backup"])
    user.click(parts.components.buttons["down"])
    assert parts.rules.hints.text().endswith("Grid → Diesel")
    user.go_to_cell(parts.components.view, 0, 0)
    user.click(parts.more.toggle)
    user.type(parts.extras.fields["max"], "1")
    user.type(parts.source.fields["notes"], "Utility's outage log")
    user.click(parts.rules.more.toggle)
    user.type(parts.rules.details.fields["common_cause"], "5%")
    subsystem = user.problem.subsystems[0]
    assert [(part.max, part.repair_time, part.repair_cost, part.notes) for part in subsystem.components] == [
        (1, 2, 0, "Utility's outage log"),
        (None, 48, 70, ""),
    ]
    assert (subsystem.common_cause, cell_text(parts.subsystems.view, 0, "Common")) == (0.05, "0.05")
    user.type(parts.rules.details.fields["crews"], "1")
    assert "backup" in parts.rules.details.errors.text()
    user.click(parts.rules.strategies["backup"])
    assert user.problem.subsystems[0].crews == 1
