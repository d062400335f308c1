import pytest

from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.kinds import Kind
from tests.gui.describing import group_fields, in_sight, new_system, subsystems_table
from tests.gui.user import CONTROL, Key, cell_text, headings


@pytest.fixture
def plant(user):
    """A new plant of one pump type, with an MTBF of 1,000 h and a repair time of 24 h."""
    new_system(user, Kind.PLANT, mission_time="20 years", crews="")
    user.paste(user.space.parts.components.view, 0, "MTBF", "1000 h\t24\t10")
    return in_sight(user.space.goals)


def select_a_pair(user):
    user.document.select_design(
        Design.of([Choice(name="Subsystem 1", strategy="active", units={"Part 1": 2})])
    )


def shown(form):
    return {key for key, field in form.fields.items() if field.isVisibleTo(form)}


def test_switching_repair_on_asks_for_the_service_life_and_invents_no_repair_time(user):
    new_system(user)
    view = user.space.parts.components.view
    user.paste(view, 0, "MTBF", "90%\t10")
    switch = in_sight(user.space.goals.kind)
    user.click(switch.radios[Kind.PLANT])
    user.solve()
    assert (user.document.run, user.problem.repairable, switch.time.hasFocus()) == (None, False, True)
    user.type(switch.time, "20")
    assert not user.problem.repairable
    user.type(switch.time, "20 years")
    assert (user.problem.mission_time, user.problem.objectives) == (175_200, ("availability", "cost"))
    assert "now rates" in user.space.goals.note.text()
    user.solve()
    assert (user.document.run, view.hasFocus(), view.currentIndex().data()) == (None, True, "")
    user.edit_cell(view, 0, "Repair time", "50")
    select_a_pair(user)
    mean_life = 9491.2216  # of a unit that has nine chances in ten to last 1,000 h
    assert user.design.unreliability == pytest.approx((50 / (50 + mean_life)) ** 2)


def test_switching_keeps_repair_data_and_carries_goals_and_floor(user, plant):
    user.type(plant.basics.fields["downtime_cost"], "$2,400 per day")
    user.type(plant.basics.fields["min_availability"], "99%")
    user.click(plant.goals["life_cycle_cost"])
    repaired = user.problem
    assert (repaired.downtime_cost, repaired.resources[0].unit) == (pytest.approx(100), "$")
    user.click(plant.kind.radios[Kind.MISSION])
    user.type(plant.kind.time, "100 h")
    assert (user.problem.objectives, user.problem.min_reliability) == (("reliability", "cost"), 0.99)
    assert shown(plant.basics) == {
        "name",
        "mission_time",
        "time_unit",
        "min_reliability",
        "fuzzy_spread",
        "notes",
    }
    user.click(plant.kind.radios[Kind.PLANT])
    user.type(plant.kind.time, "20 years")
    assert user.problem == repaired


def test_a_bare_service_life_is_in_the_unit_on_show_and_undo_works_from_the_next_field(user, plant):
    user.type(plant.mission, "25")
    assert (plant.mission.text(), user.problem.mission_time) == ("25 years", 25 * 8760)
    user.press(Key.Key_Tab)
    user.press(Key.Key_Z, CONTROL)
    assert plant.mission.text() == "20 years"


def test_the_simplest_system_asks_for_a_name_a_life_and_a_price(user):
    new_system(user)
    parts = user.space.parts
    assert headings(parts.components.view) == ["Subsystem", "Part", "MTBF, rate or reliability", "Cost"]
    assert shown(in_sight(parts.inspector).subsystem) == {"name", "required", "max", "mixing", "optional"}
    assert not parts.inspector.groups.boxes
    assert (in_sight(user.space.goals).loads.isVisible(), user.space.goals.groups.boxes) == (False, {})


def test_what_repair_does_not_model_is_refused_with_an_offer(user):
    user.open_example("unrepaired-pumps", solve=False)
    before, switch = user.problem, in_sight(user.space.goals.kind)
    user.click(switch.radios[Kind.PLANT])
    assert (user.problem, switch.radios[Kind.MISSION].isChecked()) == (before, True)
    assert "exponential" in switch.errors.text()
    user.click(switch.adapt)
    user.type(switch.time, "20 years")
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
    assert plant.basics.fields["downtime_cost"].text() == "500"


def test_a_demand_asks_for_capacities_and_brings_a_load_profile(user, plant):
    view = user.space.parts.components.view
    user.type(group_fields(user, "Capacity")["demand"], "400")
    assert (cell_text(view, 0, "Capacity"), user.problem.subsystems[0].components[0].blank) == (
        "",
        ("capacity",),
    )
    user.edit_cell(view, 0, "Capacity", "50%")
    assert user.problem.subsystems[0].components[0].capacity == 200
    loads = in_sight(plant.loads.view)
    user.edit_cell(loads, 0, "Load", "100%")
    assert "how long" in plant.loads.errors.text()
    user.paste(loads, 0, 0, "100%\t2000\n50%\t6000")
    assert (user.problem.loads, cell_text(loads, 1, "Of the time")) == ({1: 0.25, 0.5: 0.75}, "75.0%")
    user.go_to_cell(subsystems_table(user), 0, "Demand")
    user.press(Key.Key_Delete)
    assert ("Capacity" not in headings(view), user.problem.subsystems[0].required) == (True, 2)


def test_a_grid_feed_is_backed_up_by_diesel_in_the_order_of_the_rows(user):
    new_system(user, Kind.PLANT)
    parts = user.space.parts
    user.paste(parts.components.view, 0, "Part", "Diesel\t500\t2 days\t9\t70\nGrid\t1 year\t2\t5\t0")
    standby = group_fields(user, "Standby and switching")
    user.click(standby["backup"])
    user.type(standby["start_failure"], "2%")
    user.click(parts.components.buttons["down"])
    assert parts.inspector.order.text().endswith("Grid → Diesel")
    user.go_to_cell(parts.components.view, 0, 0)
    user.type(group_fields(user, "Unit counts and N+1")["max"], "1")
    user.type(parts.inspector.part.fields["notes"], "Utility's outage log")
    subsystem = user.problem.subsystems[0]
    assert [
        (part.max, part.repair_time, part.repair_cost, part.start_failure, part.notes)
        for part in subsystem.components
    ] == [(1, 2, 0, 0, "Utility's outage log"), (None, 48, 70, 0.02, "")]
    assert (subsystem.crews, subsystem.switch.manual_time, standby["switch.manual_time"].text()) == (
        1,
        1,
        "1",
    )


def test_warm_spares_wait_to_be_told_how_fast_they_age(user, plant):
    standby = group_fields(user, "Standby and switching")
    user.click(standby["warm"])
    user.solve()
    assert (user.document.run, standby["dormancy"].hasFocus(), standby["dormancy"].text()) == (None, True, "")
    user.type(standby["dormancy"], "20%")
    user.solve()
    assert user.document.run.problem.subsystems[0].dormancy == 0.2


def test_an_undetected_rate_is_taken_once_there_are_test_intervals(user, plant):
    tests = group_fields(user, "Hidden failures and tests")
    user.type(tests["undetected_rate"], "400")
    assert "Test intervals is missing" in tests["undetected_rate"].toolTip()
    user.type(tests["test_intervals"], "1 year")
    assert user.problem.subsystems[0].components[0].undetected_rate == pytest.approx(4e-7)


def test_a_group_is_cleared_when_it_is_removed_and_then_takes_no_room(user, plant):
    before, parts = user.problem, user.space.parts
    stock = group_fields(user, "Shelf stock")
    user.type(stock["max_stock"], "2")
    user.type(stock["holding_cost"], "876")
    user.choose(parts.columns, "Shelf stock")
    user.edit_cell(parts.components.view, 0, "Lead time", "8 weeks")
    part = user.problem.subsystems[0].components[0]
    assert (part.lead_time, part.holding_cost, stock["lead_time"].text()) == (
        1344,
        pytest.approx(0.1),
        "8 weeks",
    )
    box = parts.inspector.groups.boxes["Shelf stock"]
    user.click(box.remove)
    assert (user.problem, box.isVisible()) == (before, False)
    user.tool("undo")
    assert (user.problem.subsystems[0].components[0], box.isVisible()) == (part, True)


def test_the_subsystems_fit_a_small_screen_with_standby_in_a_table_of_its_own(user):
    user.window.resize(960, 512)
    user.open_example("pump-station", solve=False)
    view = subsystems_table(user)
    assert view.horizontalScrollBar().maximum() == 0
    user.choose(user.space.parts.columns, "Standby")
    user.edit_cell(view, 0, "Switch reliability", "97%")
    assert user.problem.subsystems[0].switch.reliability == 0.97
    assert view.horizontalScrollBar().maximum() == 0
