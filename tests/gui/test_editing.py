import csv
import json

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from rapdesk.core.model.structure import structure_data
from rapdesk.files.bundled import example_paths
from tests.gui.user import CONTROL, PLAIN, Key


def test_from_new_to_an_exported_design(user):
    user.click(user.window.gallery.new_button)
    parts, goals = user.space.parts, user.space.goals
    user.edit_cell(parts.subsystems.view, 0, 0, "Pumps")
    user.edit_cell(parts.components.view, 0, 2, "0,8")
    user.click(parts.subsystems.buttons["add"])
    user.edit_cell(parts.subsystems.view, 1, 0, "Valves")
    user.press(Key.Key_Tab)
    parts.components.view.setFocus()
    user.press(Key.Key_Insert)
    user.edit_cell(parts.components.view, 1, 2, "99%")
    user.edit_cell(parts.components.view, 1, 3, "15")
    user.tab(user.space.editor, "Goals")
    user.edit_cell(goals.resources.view, 0, 1, "70")
    user.click(goals.goals["cost"])
    user.solve()
    assert user.space.solver_panel.verdict.text().startswith("Proved best")

    user.click_point(user.space.tradeoffs.front.plot, 0)
    assert user.design.reliability == pytest.approx((1 - 0.2**4) * (1 - 0.01**2))
    assert user.space.tradeoffs.table.view.currentIndex().row() == 0
    user.press(Key.Key_Left)
    assert user.document.row == 1
    chosen = user.design

    user.path = user.folder / "mine"
    user.press(Key.Key_S, CONTROL)
    user.launch()
    user.open(user.folder / "mine.rapdesk")
    assert (user.design.design, user.document.row, user.window.isWindowModified()) == (
        chosen.design,
        1,
        False,
    )
    assert (
        json.loads(user.export("a.json", "json").read_bytes())["designs"][0]["reliability"]
        == chosen.reliability
    )
    _, row = csv.reader(user.export("a.csv", "csv").read_text("utf-8-sig").splitlines())
    assert float(row[3]) == chosen.resources["cost"]


@pytest.mark.parametrize("name", [path.stem.partition("-")[2] for path in example_paths()])
def test_two_clicks_solve_an_example(user, name):
    user.open_example(name)
    assert user.design.feasible
    cards = user.space.schematic.view.drawing.cards
    assert {card.name: len(card.inside.blocks) for card in cards} == {
        each.name: each.count for each in user.design.design.subsystems
    }
    assert not any(
        first.rect.intersects(second.rect) for at, first in enumerate(cards) for second in cards[:at]
    )
    assert not user.window.grab().isNull()


def test_a_bad_entry_is_marked_in_place_and_changes_nothing(user):
    user.open_example("four-stages", solve=False)
    before, sheet = user.problem, user.space.parts.components
    user.edit_cell(sheet.view, 0, 2, "1.5")
    assert (user.problem, sheet.view.model().index(0, 2).data()) == (before, "1.5")
    assert "1 or less" in sheet.errors.text()
    user.edit_cell(sheet.view, 0, 1, "Exponential")
    user.edit_cell(sheet.view, 0, 2, "1e-9")
    assert (sheet.view.model().index(0, 2).data(), sheet.errors.isVisible()) == ("1e-9", False)
    user.tab(user.space.editor, "Goals")
    user.type(user.space.goals.mission, "-3")
    assert "above 0" in user.space.goals.errors.text()


def test_an_edit_outdates_results_and_undo_restores_them(user):
    user.open_example("shared-load-6")
    rules = user.space.parts.rules
    user.click(rules.mixing)
    assert ("mixing" in rules.errors.text(), rules.mixing.isChecked()) == (True, False)
    user.click(rules.strategies["warm"])
    assert "out of date" in user.space.solver_panel.verdict.text()
    assert "Proved" not in user.space.summary.standing.text()
    user.press(Key.Key_Z, CONTROL)
    assert user.space.solver_panel.verdict.text() == user.space.summary.standing.text() == "Proved best"


def test_a_shortcut_commits_the_cell_being_typed(user):
    user.open_example("four-stages", solve=False)
    view = user.space.parts.subsystems.view
    user.click_cell(view, 0, 2)
    user.press(Key.Key_F2)
    user.press(Key.Key_3)
    user.press(Key.Key_F5)
    user.settle()
    assert user.document.current_run.problem.subsystems[0].max == 3


def test_rows_are_duplicated_moved_and_removed_by_keys(user):
    user.open_example("four-stages", solve=False)
    user.click_cell(user.space.parts.subsystems.view, 0, 0)
    user.press(Key.Key_D, CONTROL)
    user.press(Key.Key_Down, CONTROL)
    assert user.problem.subsystem_names == ["S1", "S2", "S5", "S3", "S4"]
    user.press(Key.Key_Delete)
    assert user.problem.subsystem_names == ["S1", "S2", "S3", "S4"]


def test_resources_are_renamed_everywhere_and_take_growth_and_discounts(user):
    user.open_example("pump-station", solve=False)
    user.tab(user.space.editor, "Goals")
    for column, text in ((0, "price"), (3, "n^1,5"), (4, "2: 0,9; 4: 0.8")):
        user.edit_cell(user.space.goals.resources.view, 0, column, text)
    assert user.problem.objectives == ("reliability", "price")
    assert user.problem.subsystems[0].components[0].uses["price"] == 14
    assert (
        user.problem.resources[0].growth,
        [tier.factor for tier in user.problem.resources[0].discounts],
    ) == ("n^1.5", [0.9, 0.8])


def test_the_structure_editor(user):
    user.open_example("pump-station", solve=False)
    page, names = user.space.structure, user.problem.subsystem_names
    user.tab(user.space.editor, "Structure")
    user.choose(page.kind, "Bridge")
    assert structure_data(user.problem.structure) == {"bridge": names}
    user.choose(page.kind, "Series")
    for place in (0, 1, 2):
        user.click(
            page.tree.viewport(),
            page.tree.visualItemRect(page.items[place,]).center(),
            CONTROL if place else PLAIN,
        )
    page.group_button.menu().actions()[2].trigger()
    assert structure_data(user.problem.structure) == {
        "series": [{"k_of_n": {"k": 2, "of": names[:3]}}, *names[3:]]
    }
    user.choose(page.kind, "Paths")
    user.click(page.paths.buttons["add"])
    for line in (0, 1):
        corner = page.paths.view.visualRect(page.paths.view.model().index(line, line)).topLeft()
        user.click(page.paths.view.viewport(), corner + QPoint(10, 11))
    assert list(map(set, structure_data(user.problem.structure)["series"][0]["paths"])) == [
        {names[1], names[2]},
        {names[0], names[2]},
    ]
    user.solve()
    assert user.document.run.status == "optimal"


def test_a_pasted_table_is_added_in_one_undo_step(user):
    user.open_example("four-stages", solve=False)
    before = user.problem
    QApplication.clipboard().setText(
        "Subsystem\tComponent\tReliability\tCOST\nS1\tBetter\t0,99\t20\nS5\tNew\t0,9\t1\n"
    )
    user.click_cell(user.space.parts.subsystems.view, 0, 0)
    user.answers = [lambda dialog: user.click(dialog.accept_button)]
    user.press(Key.Key_V, CONTROL)
    assert [len(each.components) for each in user.problem.subsystems] == [2, 1, 1, 1, 1]
    user.press(Key.Key_Z, CONTROL)
    assert user.problem == before


def test_the_import_preview_is_corrected_and_asks_for_the_mission_time(user):
    def correct(dialog):
        assert "no column gives the life" in dialog.errors.text()
        user.choose(dialog.roles[2], "MTBF")
        user.choose(dialog.table.indexWidget(dialog.table.model().index(1, 2)), "days")
        assert not dialog.accept_button.isEnabled()
        user.type(dialog.mission, "100")

    user.path = user.folder / "parts.csv"
    user.path.write_text("subsystem;component;Lebensdauer;cost\nPump;A;50;3\n")
    user.answers = [correct]
    user.press(Key.Key_I, CONTROL)
    assert (user.problem.mission_time, user.problem.subsystems[0].components[0].life.rate) == (
        100,
        pytest.approx(1 / 1200),
    )
