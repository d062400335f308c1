from PySide6.QtCore import Qt

from tests.gui.describing import fill_blanks
from tests.gui.user import CONTROL, Key

SHIFT = Qt.KeyboardModifier.ShiftModifier
S2, S3, S4 = (f"Subsystem {number}" for number in (2, 3, 4))


def links(drawer):
    return {tuple(link) for link in drawer.structure["network"]["links"]}


def test_blocks_are_added_linked_and_unlinked(drawer):
    drawer.keys(Key.Key_P, Key.Key_S, Key.Key_Left, Key.Key_Up)
    assert drawer.view.editor.name == "A"
    drawer.keys(Key.Key_S, Key.Key_Left)
    trains = {"parallel": [{"series": ["A", S4]}, {"series": [S2, S3]}]}
    assert drawer.structure == trains
    drawer.keys(Key.Key_L, Key.Key_Down, (Key.Key_Return, SHIFT))
    assert links(drawer) == {("A", S4), (S2, S3), ("A", S2), (S2, "A")}
    assert "changes nothing" in drawer.panel.advice.text()
    drawer.keys(Key.Key_Space, Key.Key_T)
    assert links(drawer) == {("A", S4), (S2, S3), (S2, "A")}
    drawer.keys(Key.Key_R)
    assert links(drawer) == {("A", S4), (S2, S3), ("A", S2)}
    drawer.keys(Key.Key_Delete)
    assert drawer.structure == trains


def test_two_trains_are_tied_and_a_valve_is_put_on_the_tie(drawer):
    drawer.keys(Key.Key_P, Key.Key_S, Key.Key_Left, Key.Key_Up, Key.Key_S, Key.Key_Left)
    trains = drawer.structure
    drawer.keys(Key.Key_X, Key.Key_Down, Key.Key_Return)
    pipes = {("A", "J1"), ("J1", S4), (S2, "J2"), ("J2", S3)}
    assert links(drawer) == pipes | {("J1", "J2"), ("J2", "J1")}
    assert drawer.view.accessibleDescription().startswith("Two-way link from junction J")
    drawer.keys(Key.Key_S)
    valve = drawer.view.editor.name
    assert links(drawer) == pipes | {("J1", valve), (valve, "J1"), ("J2", valve), (valve, "J2")}
    drawer.keys(Key.Key_Delete)
    assert drawer.structure == trains


def test_a_copy_is_new_hardware_and_a_mirror_or_a_cut_block_is_the_same(drawer, user):
    drawer.keys((Key.Key_C, CONTROL), (Key.Key_P, SHIFT))
    assert drawer.structure == {"parallel": ["A", "A 2"]}
    assert user.problem.subsystems[1].components == user.problem.subsystems[0].components
    drawer.keys((Key.Key_V, CONTROL | SHIFT))
    assert drawer.structure == {"paths": [["A"], ["A 2", "A"]]}
    drawer.keys(Key.Key_Left, (Key.Key_X, CONTROL))
    assert user.problem.subsystem_names == ["A"]
    drawer.keys(Key.Key_Right, Key.Key_Up, (Key.Key_V, CONTROL))
    assert drawer.structure == {"paths": [["A", "A 2"], ["A"]]}


def test_each_command_is_one_undo_step(drawer, user):
    history = [user.problem]
    for keys in (
        [Key.Key_P],
        [Key.Key_P],
        [(Key.Key_A, CONTROL), Key.Key_G],
        [Key.Key_Plus],
        [Key.Key_Minus],
        [(Key.Key_Down, CONTROL)],
        [(Key.Key_T, CONTROL)],
        [Key.Key_U],
        [Key.Key_N],
        [Key.Key_M],
        [Key.Key_F2, Key.Key_Z, Key.Key_Return],
        [Key.Key_Delete],
    ):
        drawer.keys(*keys)
        assert user.problem != history[-1], keys
        history.append(user.problem)
    for earlier in reversed(history[:-1]):
        drawer.keys((Key.Key_Z, CONTROL))
        assert user.problem == earlier


def test_escape_leaves_drawing_and_the_keys_edit_the_design_again(drawer, user):
    drawer.keys(Key.Key_Escape, Key.Key_Escape, Key.Key_S, Key.Key_Right, Key.Key_Plus)
    assert (user.design, drawer.panel.bar.isVisible()) == (None, False)
    fill_blanks(user)
    user.until(drawer.panel.bar.isVisible)
    drawer.keys(Key.Key_Plus)
    assert not drawer.view.drawing.frames
    assert [choice.count for choice in user.design.design.subsystems] == [2]
    assert drawer.view.accessibleDescription().startswith("A\n2 × Part 1")
    drawer.keys(Key.Key_Return)
    assert drawer.panel.bar.part.hasFocus()
    drawer.keys(Key.Key_Escape)
    assert drawer.view.hasFocus()


def test_a_name_still_being_typed_is_taken_by_solve(drawer, user):
    fill_blanks(user)
    drawer.keys(Key.Key_F2, Key.Key_Z)
    user.solve()
    drawer.keys(Key.Key_P)
    assert drawer.structure == {"parallel": ["z", S2]}
    assert user.document.run.problem.subsystem_names == ["z"]
