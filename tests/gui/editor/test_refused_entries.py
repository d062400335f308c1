from rapdesk.files.project import load_project
from tests.gui.describing import group_fields, in_sight, new_system, subsystems_table
from tests.gui.user import CONTROL, Key, cell_text


def test_a_bad_entry_is_marked_in_place_and_changes_nothing(user):
    user.open_example("four-stages", solve=False)
    before, sheet = user.problem, user.space.parts.components
    user.edit_cell(sheet.view, 0, 2, "1.5")
    assert (user.problem, sheet.view.model().index(0, 2).data()) == (before, "1.5")
    assert "1 or less" in sheet.errors.text()
    user.press(Key.Key_Escape)
    user.edit_cell(sheet.view, 0, 2, "1e-9 /time unit")
    assert (sheet.view.model().index(0, 2).data(), sheet.errors.isVisible()) == ("1e-9 /time unit", False)
    user.type(in_sight(user.space.goals.mission), "-3")
    assert "above 0" in user.space.goals.errors.text()


def test_a_shortcut_commits_the_cell_being_typed(user):
    user.open_example("four-stages", solve=False)
    view = subsystems_table(user)
    user.click_cell(view, 0, 2)
    user.press(Key.Key_F2)
    user.press(Key.Key_3)
    user.press(Key.Key_F5)
    user.settle()
    assert user.document.current_run.problem.subsystems[0].max == 3


def test_a_refused_cell_outlasts_other_edits_and_solve_leads_back_to_it(user):
    user.open_example("four-stages", solve=False)
    parts = user.space.parts
    user.edit_cell(parts.components.view, 2, "Cost", "dear")
    user.edit_cell(subsystems_table(user), 2, 0, "Renamed")
    user.edit_cell(parts.subsystems.view, 0, "Max", "3")
    user.solve()
    view = parts.components.view
    assert user.document.run is None
    assert (view.hasFocus(), view.currentIndex().data(), parts.subsystem) == (True, "dear", "Renamed")
    user.press(Key.Key_Escape)
    user.solve()
    assert user.document.run.status == "optimal"


def test_saving_leads_to_a_refused_field_of_another_subsystem(user):
    user.open_example("four-stages", solve=False)
    user.path = user.folder / "mine.rapdesk"
    field = group_fields(user, "Unit counts and N+1")["tolerance"]
    user.type(field, "99")
    user.click_cell(user.space.parts.components.view, 1, 0)
    user.press(Key.Key_S, CONTROL)
    assert (user.path.exists(), field.isVisible(), field.hasFocus(), field.text()) == (
        False,
        True,
        True,
        "99",
    )
    user.type(field, "2")
    user.press(Key.Key_S, CONTROL)
    assert load_project(user.path).problem.subsystems[0].tolerance == 2


def test_a_refused_entry_is_taken_once_nothing_stands_against_it(user):
    new_system(user)
    sheet = in_sight(user.space.parts.subsystems)
    user.edit_cell(sheet.view, 0, "Must work", "5")
    assert "Raise Max units" in sheet.errors.text()
    user.edit_cell(sheet.view, 0, "Max", "7")
    subsystem = user.problem.subsystems[0]
    assert (subsystem.required, subsystem.max, sheet.errors.isVisible()) == (5, 7, False)


def test_undo_takes_back_a_refused_entry_before_any_edit(user):
    new_system(user)
    sheet = in_sight(user.space.parts.subsystems)
    user.edit_cell(sheet.view, 0, 0, "Pumps")
    user.edit_cell(sheet.view, 0, "Max", "many")
    user.press(Key.Key_Z, CONTROL)
    assert (cell_text(sheet.view, 0, "Max"), user.problem.subsystem_names) == ("4", ["Pumps"])
