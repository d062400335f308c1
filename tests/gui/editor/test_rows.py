from tests.gui.describing import in_sight, subsystems_table
from tests.gui.user import CONTROL, SHIFT, Key


def test_rows_are_duplicated_moved_and_removed_by_keys(user):
    user.open_example("four-stages", solve=False)
    user.click_cell(subsystems_table(user), 0, 0)
    user.press(Key.Key_D, CONTROL | SHIFT)
    user.press(Key.Key_Down, CONTROL)
    assert user.problem.subsystem_names == ["S1", "S2", "S5", "S3", "S4"]
    user.press(Key.Key_Delete, CONTROL)
    assert user.problem.subsystem_names == ["S1", "S2", "S3", "S4"]


def test_selected_rows_are_removed_in_one_step(user):
    user.open_example("four-stages", solve=False)
    sheet = in_sight(user.space.parts.subsystems)
    user.select_cells(sheet.view, (1, 0), (2, 1))
    user.click(sheet.buttons["remove"])
    assert (user.problem.subsystem_names, user.document.undo_stack.count()) == (["S1", "S4"], 1)


def test_a_subsystem_goes_with_its_last_part(user):
    user.open_example("four-stages", solve=False)
    user.click(user.space.parts.components.buttons["remove"])
    assert user.problem.subsystem_names == ["S2", "S3", "S4"]


def test_the_inspector_follows_either_table_and_the_schematic(user):
    user.open_example("four-stages", solve=False)
    parts = user.space.parts
    name = in_sight(parts.inspector).subsystem.fields["name"]
    user.click_cell(parts.components.view, 1, 2)
    assert name.text() == "S2"
    user.click_cell(subsystems_table(user), 2, 1)
    assert name.text() == "S3"
    user.document.set_focus("S4")
    assert (name.text(), parts.subsystem) == ("S4", "S4")
