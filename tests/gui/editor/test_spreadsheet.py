import pytest
from PySide6.QtWidgets import QApplication, QStyleOptionViewItem

from rapdesk.core.model import edits
from tests.gui.describing import new_system, subsystems_table
from tests.gui.user import CONTROL, Key, cell_text, headings


def test_a_pasted_table_is_added_in_one_undo_step(user):
    user.open_example("four-stages", solve=False)
    before = user.problem
    QApplication.clipboard().setText(
        "Subsystem\tComponent\tReliability\tCOST\nS1\tBetter\t0,99\t20\nS5\tNew\t0,9\t1\n"
    )
    user.click_cell(user.space.parts.components.view, 0, 0)
    user.answers = [lambda dialog: user.click(dialog.accept_button)]
    user.press(Key.Key_V, CONTROL)
    assert [len(each.components) for each in user.problem.subsystems] == [2, 1, 1, 1, 1]
    user.press(Key.Key_Z, CONTROL)
    assert user.problem == before


def test_enter_goes_on_under_the_cell_where_tabbing_began(user):
    new_system(user)
    view = user.space.parts.components.view
    user.go_to_cell(view, 0, 0)
    for letter in "P\tA\t.9\t5\n\tB\t.8\t3\nV\tC\t.7\t2\n":
        user.qtbot.keyClick(
            QApplication.focusWidget(), {"\t": Key.Key_Tab, "\n": Key.Key_Return}.get(letter, letter)
        )
        QApplication.processEvents()
    assert (user.problem.subsystem_names, uses(user.problem, "cost")) == (["P", "V"], [5, 3, 2])
    user.edit_cell(view, 0, "Cost", "6")
    assert view.currentIndex().data() == "3"


def uses(problem, resource):
    return [part.uses.get(resource, 0) for each in problem.subsystems for part in each.components]


@pytest.fixture
def everything(user):
    """The table of all components of a system with several to a subsystem."""
    user.open_example("unrepaired-pumps", solve=False)
    return user.space.parts.components.view


def test_a_range_is_copied_as_a_spreadsheet_reads_it_and_pasted_in_one_step(user, everything):
    before = user.problem
    assert everything.model().rowCount() == len(uses(before, "cost")) + 1
    user.select_cells(everything, (0, "MTBF"), (1, "Cost"))
    user.press(Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == "1.2e-5 /h\t\t\t14\n6e-6 /h\t\t\t26"
    user.go_to_cell(everything, 2, "MTBF")
    user.press(Key.Key_V, CONTROL)
    assert uses(user.problem, "cost")[:4] == [14, 26, 14, 26]
    user.press(Key.Key_Z, CONTROL)
    assert user.problem == before


def test_fill_down_and_delete_act_on_cells(user, everything):
    rest = uses(user.problem, "cost")[4:]
    user.select_cells(everything, (0, "Cost"), (3, "Cost"))
    user.press(Key.Key_D, CONTROL)
    assert uses(user.problem, "cost") == [14] * 4 + rest
    user.press(Key.Key_Delete)
    assert uses(user.problem, "cost") == [0] * 4 + rest
    assert user.document.undo_stack.count() == 2


def test_a_cleared_life_is_missing_not_guessed(user, everything):
    user.go_to_cell(everything, 1, "MTBF")
    user.press(Key.Key_Delete)
    user.solve()
    assert (user.document.run, cell_text(everything, 1, "MTBF")) == (None, "")


def test_a_paste_takes_its_good_cells_and_marks_the_rest(user, everything):
    before = user.problem
    user.paste(everything, 0, "Cost", "1\r\nPOA\r\n3\r\n")
    assert (uses(user.problem, "cost")[:3], cell_text(everything, 1, "Cost")) == ([1, 26, 3], "POA")
    user.press(Key.Key_Z, CONTROL)
    assert (user.problem, cell_text(everything, 1, "Cost")) == (before, "26")


def test_filling_down_a_name_refuses_only_the_duplicates(user, everything):
    user.select_cells(everything, (0, "Part"), (2, "Part"))
    user.press(Key.Key_D, CONTROL)
    first, second = ([part.name for part in each.components] for each in user.problem.subsystems[:2])
    assert (first, second[0]) == (["Grid feed", "Diesel set"], "Grid feed")
    assert "Duplicate" in user.space.parts.components.errors.text()


def test_a_whole_system_is_pasted_into_a_new_one(user):
    new_system(user)
    rows = ["Pumps\tSmall\t5 years\t1,200", "\tLarge\t9e4\t$2,000", 'Valves\t2" gate\t1e5 h\t80']
    user.paste(user.space.parts.components.view, 0, 0, "\n".join(rows))
    assert [
        (each.name, part.name, round(part.life.mean(1)), part.uses["cost"])
        for each in user.problem.subsystems
        for part in each.components
    ] == [("Pumps", "Small", 43800, 1200), ("Pumps", "Large", 9e4, 2000), ("Valves", '2" gate', 1e5, 80)]
    assert (user.document.undo_stack.count(), user.space.parts.components.errors.text()) == (1, "")


def test_pasted_rows_with_no_life_are_marked(user):
    new_system(user)
    user.paste(user.space.parts.components.view, 0, 1, "Small\nLarge")
    user.solve()
    view = user.space.parts.components.view
    assert (user.document.run, view.currentIndex().row(), view.currentIndex().column()) == (None, 0, 2)


def test_a_paste_that_conflicts_in_many_rows_changes_nothing(user):
    new_system(user)
    before, sheet = user.problem, user.space.parts.components
    user.paste(sheet.view, 0, 1, "Pump\n" * 30)
    assert (user.problem, "many rows are refused. Duplicate" in sheet.errors.text()) == (before, True)


def test_a_range_too_wide_is_not_pasted_in_part(user):
    new_system(user)
    before, sheet = user.problem, user.space.parts.components
    user.paste(sheet.view, 0, "Cost", "1\t2\t3")
    assert (user.problem, sheet.errors.text().startswith("Nothing was pasted")) == (before, True)


def test_a_copied_row_keeps_its_columns_after_the_table_has_gained_others(user, everything):
    user.select_cells(everything, (0, "Cost"), (0, len(headings(everything)) - 1))
    user.press(Key.Key_C, CONTROL)
    user.document.edit("Add", edits.add_resource(user.problem, 0))
    user.go_to_cell(everything, 1, "Cost")
    user.press(Key.Key_V, CONTROL)
    first, second = user.problem.subsystems[0].components
    assert second.uses == first.uses


def test_tab_goes_on_typing_across_a_row_and_undo_works_from_the_next_cell(user):
    new_system(user)
    user.go_to_cell(user.space.parts.components.view, 0, "MTBF")
    user.press(Key.Key_F2)
    for text, key in (("5 years", Key.Key_Tab), ("70", Key.Key_Tab)):
        user.qtbot.keyClicks(QApplication.focusWidget(), text)
        user.press(key)
        QApplication.processEvents()
    part = user.problem.subsystems[0].components[0]
    assert (part.life.rate, part.uses) == (pytest.approx(1 / 43800), {"cost": 70})
    user.press(Key.Key_Z, CONTROL)
    assert user.problem.subsystems[0].components[0].blank == ("uses.cost",)


def test_typing_starts_at_once_after_a_click_and_tab_walks_the_row_and_then_leaves(user):
    new_system(user)
    view = subsystems_table(user)
    user.click_cell(view, 0, 0)
    user.press(Key.Key_P)
    user.press(Key.Key_Return)
    user.until(view.hasFocus)
    for _ in range(2):
        user.press(Key.Key_Tab)
    assert (user.problem.subsystem_names, view.hasFocus(), view.currentIndex().column()) == (["p"], True, 2)
    user.press(Key.Key_Tab)
    assert not view.hasFocus()


def test_a_narrow_cell_loses_digits_but_never_its_exponent(user, everything):
    user.edit_cell(everything, 0, "MTBF", "1.23456789e-11")
    place, drawn = headings(everything).index("MTBF, rate or reliability"), set()
    index = everything.model().index(0, place)
    for width in range(30, 160, 4):
        everything.setColumnWidth(place, width)
        option = QStyleOptionViewItem()
        option.initFrom(everything)
        option.rect = everything.visualRect(index)
        everything.itemDelegate().initStyleOption(option, index)
        assert option.fontMetrics.horizontalAdvance(option.text) <= width - 6
        drawn.add(option.text)
    assert {"1.23e-11 /h", "1.23456789e-11 /h"} < drawn
    assert all(text.endswith("e-11 /h") for text in drawn - {"…"})


def test_a_table_too_wide_wraps_its_headings_and_keeps_its_names_in_sight(user):
    user.open_example("pump-station", solve=False)
    view = user.space.parts.components.view
    view.setFixedWidth(400)
    user.until(lambda: view.model().wraps)
    user.go_to_cell(view, 1, "Repair cost")
    assert view.frozen.isVisible()
    assert view.frozen.viewport().height() == view.viewport().height()
    user.click_cell(view.frozen, 0, 0)
    assert (view.currentIndex().row(), view.frozen.isVisible()) == (0, False)
