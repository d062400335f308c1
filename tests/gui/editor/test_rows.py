from tests.gui.user import CONTROL, SHIFT, Key, cell_text


def test_rows_are_duplicated_moved_and_removed_by_keys(user):
    user.open_example("four-stages", solve=False)
    user.click_cell(user.space.parts.subsystems.view, 0, 0)
    user.press(Key.Key_D, CONTROL | SHIFT)
    user.press(Key.Key_Down, CONTROL)
    assert user.problem.subsystem_names == ["S1", "S2", "S5", "S3", "S4"]
    user.press(Key.Key_Delete, CONTROL)
    assert user.problem.subsystem_names == ["S1", "S2", "S3", "S4"]


def test_selected_rows_are_removed_in_one_step(user):
    user.open_example("four-stages", solve=False)
    sheet = user.space.parts.subsystems
    user.select_cells(sheet.view, (1, 0), (2, 1))
    user.click(sheet.buttons["remove"])
    assert (user.problem.subsystem_names, user.document.undo_stack.count()) == (["S1", "S4"], 1)


def test_a_subsystem_goes_with_its_last_component_only_in_the_table_of_all(user):
    user.open_example("four-stages", solve=False)
    parts = user.space.parts
    user.click(parts.components.buttons["remove"])
    assert (len(user.problem.subsystems), "at least one" in parts.components.errors.text()) == (4, True)
    user.click(parts.show_all)
    user.click(parts.components.buttons["remove"])
    assert user.problem.subsystem_names == ["S2", "S3", "S4"]


def test_a_new_system_solves_however_dear_its_parts(user):
    user.click(user.window.gallery.new_button)
    user.edit_cell(user.space.parts.components.view, 0, "Cost", "$12,500.50")
    user.solve()
    assert user.design.resources["cost"] == 4 * 12500.5
    assert cell_text(user.space.parts.components.view, 0, "Cost") == "12,500.50"
