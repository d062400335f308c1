from PySide6.QtCore import QPointF, Qt

from rapdesk.core.model.structure import NETWORK, parse_structure
from rapdesk.files.project import load_project
from rapdesk.gui.canvas.aiming import handle_of
from tests.cases import example_path
from tests.core.model.sketching.structures import truth_table
from tests.gui.canvas.drawer import Drawer
from tests.gui.describing import fill_blanks
from tests.gui.user import CONTROL, Key

SHIFT = Qt.KeyboardModifier.ShiftModifier


def two_trains(drawer):
    drawer.drop_new(drawer.below("A"), "C")
    drawer.drop_new(drawer.after("A"), "B")
    drawer.drop_new(drawer.after("C"), "D")
    assert drawer.structure == {"parallel": [{"series": ["A", "B"]}, {"series": ["C", "D"]}]}


def test_the_two_train_example_is_built_from_a_new_system_by_drags(drawer, user):
    drawer.rename("A", "Electric pump")
    drawer.drop_new(drawer.below("Electric pump"), "Diesel pump")
    drawer.drop_new(drawer.after("In"), "Intake")
    drawer.drop_new(drawer.before("Electric pump"), "Switchboard")
    drawer.drop_new(drawer.after("Electric pump"), "Plate cooler")
    drawer.drop_new(drawer.after("Diesel pump"), "Air cooler")
    assert user.problem.layout.kind == "series"
    drawer.drag(drawer.on("Switchboard"), drawer.before("Air cooler"), CONTROL)
    drawer.drag(drawer.after("Electric pump"), drawer.after("Diesel pump"), SHIFT)
    drawer.rename("Cross-tie valve", "Cross-tie")

    example = load_project(example_path("two-trains")).problem
    names = example.subsystem_names
    assert sorted(user.problem.subsystem_names) == sorted(names)
    assert truth_table(user.problem.layout, names) == truth_table(example.layout, names)
    assert [card.name for card in drawer.view.drawing.cards if card.face.mirrored] == ["Switchboard"] * 2
    # Seven names, five new subsystems, a mirror and a cross-tie, after the fixture's own renaming.
    assert drawer.steps == 1 + 7 + 5 + 2
    assert all(part.blank for each in user.problem.subsystems for part in each.components)
    fill_blanks(user)
    user.solve()
    assert user.document.run.status == "optimal"


def test_a_drag_from_pipe_to_pipe_makes_a_cross_tie(drawer, user):
    two_trains(drawer)
    fill_blanks(user)
    drawer.drag(drawer.after("A"), drawer.after("C"))
    headers = parse_structure({"series": [{"parallel": ["A", "C"]}, {"parallel": ["B", "D"]}]})
    assert (truth_table(user.problem.layout), user.problem.version) == (truth_table(headers), 3)
    drawer.keys(Key.Key_Delete)
    drawer.drag(drawer.after("A"), drawer.after("C"), SHIFT)
    drawer.rename("Cross-tie valve", "E")
    assert truth_table(user.problem.layout) == truth_table(parse_structure({"bridge": list("ABCDE")}))
    upper, lower, valve = drawer.on("junction"), drawer.on(("junction", 1)), drawer.on("E")
    assert upper.x() == valve.x() == lower.x()
    assert drawer.on("A").y() == upper.y() < valve.y() < lower.y() == drawer.on("C").y()


def test_a_half_finished_drawing_is_marked_saved_and_finished_later(drawer, user):
    drawer.drop_new(drawer.below("In", 60), "B")
    assert drawer.view.drawing.sketch.off_route == {drawer.frame("B").block}
    assert '"B"' in drawer.panel.advice.text()
    drawn = user.problem
    user.path = user.folder / "half.rapdesk"
    user.tool("save")

    user.launch()
    user.open(user.path)
    assert user.problem == drawn
    drawer = Drawer(user)
    drawer.drag(drawer.on("In"), drawer.on("B"))
    drawer.drag(handle_of(drawer.frame("B")), drawer.on("Out"))
    assert not drawer.view.drawing.sketch.off_route
    user.click(drawer.panel.tools.buttons["tidy"])
    fill_blanks(user)
    assert (drawer.structure, user.problem.version) == ({"parallel": ["A", "B"]}, 1)


def test_a_moved_block_stays_where_it_is_put_and_the_result_still_stands(drawer, user):
    two_trains(drawer)
    fill_blanks(user)
    user.solve()
    before, start = user.problem, drawer.on("D")
    drawer.drag(start, start + QPointF(40, 32))
    assert (drawer.on("D") - start - QPointF(40, 32)).manhattanLength() <= 12
    assert user.problem.layout.kind == NETWORK
    assert user.document.current_run is not None
    assert truth_table(user.problem.layout, "ABCD") == truth_table(before.layout, "ABCD")
    user.tool("undo")
    assert user.problem == before


def test_a_block_dragged_onto_a_link_or_beside_a_block_changes_its_place(drawer):
    two_trains(drawer)
    drawer.drag(drawer.on("A"), drawer.after("C"))
    assert drawer.structure == {"parallel": ["B", {"series": ["C", "A", "D"]}]}
    drawer.drag(drawer.on("C"), drawer.below("D", 6))
    assert drawer.structure == {"parallel": ["B", {"series": ["A", {"parallel": ["D", "C"]}]}]}


def test_trains_caught_in_a_lasso_are_grouped_and_edited_inside_the_group(drawer, user):
    two_trains(drawer)
    drawer.drag(drawer.frame("A").rect.topLeft() - QPointF(5, 5), drawer.on("D"))
    user.click(drawer.panel.tools.buttons["group"])
    user.click(drawer.panel.tools.buttons["fewer"])
    drawer.drop_new(drawer.after("C"), "E")
    trains = [{"series": ["A", "B"]}, {"series": ["C", "E", "D"]}]
    assert drawer.structure == {"k_of_n": {"k": 1, "of": trains}}
    steps = drawer.steps
    drawer.drag(drawer.on("A"), drawer.on("D"))
    assert ("Ungroup" in drawer.panel.advice.text(), drawer.steps) == (True, steps)


def test_a_clicked_link_is_deleted(drawer):
    two_trains(drawer)
    drawer.click(drawer.after("C"))
    drawer.keys(Key.Key_Delete)
    assert drawer.view.drawing.sketch.off_route == {drawer.frame(name).block for name in "CD"}


def test_a_name_in_use_is_refused_and_stays_on_screen(drawer, user):
    drawer.drop_new(drawer.after("A"), "A")
    user.solve()
    assert (user.document.run, drawer.view.name_editor.hasFocus()) == (None, True)
    assert "mirror" in drawer.panel.advice.text()
    drawer.keys(Key.Key_Escape)
    assert (user.problem.subsystem_names, user.problem.structure) == (["A", "Subsystem 2"], None)
