from tests.gui.describing import subsystems_table
from tests.gui.user import CONTROL, Key


def counts(user):
    return [choice.count for choice in user.design.design.subsystems]


def test_an_existing_system_is_entered_by_keys_as_the_baseline(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.space.schematic.view.setFocus()
    for key in (Key.Key_Right, Key.Key_Plus, Key.Key_Right, Key.Key_Plus, Key.Key_Plus):
        user.press(key)
    assert counts(user) == [2, 3, 2, 1, 1]
    user.menu("baseline")
    user.solve()
    user.click(user.space.shortlist.keep)
    rows = {line[0].text: line[1:] for line in user.space.shortlist.table.cells.rows}
    assert rows["Standing"][0].text.startswith("Beaten by")
    assert [cell.mark for cell in rows["Pumps"]] == ["", "different"]


def test_a_kept_design_follows_a_renaming_and_is_flagged_when_it_cannot(user):
    user.open_example("unrepaired-pumps")
    user.press(Key.Key_K, CONTROL)
    user.tab(user.space.results, "Shortlist")
    table = user.space.shortlist.table
    user.edit_cell(table, 1, 1, "<b>note</b>")
    reliability = table.text_at(3, 1)
    user.edit_cell(subsystems_table(user), 0, 0, "Mains")
    user.go("Shortlist")
    assert (table.text_at(3, 1), user.document.shortlist[0].notes) == (reliability, "<b>note</b>")
    user.edit_cell(subsystems_table(user), 0, "Max", "1")
    user.go("Shortlist")
    assert table.text_at(2, 1) == "No longer fits the problem"
