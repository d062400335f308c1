from tests.builders import solved
from tests.gui.user import Key


def test_the_tab_key_meets_the_sliders_where_they_stand(user):
    user.open_example("unrepaired-pumps")
    user.space.keep_button.setFocus()
    for slider in reversed(user.space.what_if.sliders.values()):
        user.press(Key.Key_Backtab)
        assert user.window.focusWidget() is slider


def test_a_drag_solves_again_and_is_one_undo_step(user):
    user.open_example("erlang-14")
    before = user.design
    user.drag(user.space.what_if.sliders["limit", "weight"], -10, -20, -30, -40)
    user.settle()
    assert user.design.unreliability == solved(user.problem).best_loss > before.unreliability
    changed = {
        a.name for a, b in zip(before.design.subsystems, user.design.design.subsystems, strict=True) if a != b
    }
    assert user.space.schematic.view.marks.changed == changed
    assert (user.document.undo_stack.count(), len(user.document.runs)) == (1, 2)
    user.tool("undo")
    assert (user.problem, user.design.design) == (before.problem, before.design)


def test_sliders_tell_repairs_in_hours_and_a_new_unit_is_no_change(user):
    user.open_example("pump-station", solve=False)
    user.tab(user.space.editor, "Goals")
    values = user.space.what_if.values
    before = {setting: label.text() for setting, label in values.items()}
    for unit in ("days", "weeks"):
        user.type(user.space.goals.time_unit, unit)
        user.settle()
        assert {setting: label.text() for setting, label in values.items()} == before
