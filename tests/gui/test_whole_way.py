import csv
import json

import pytest

from rapdesk.files.bundled import example_paths
from tests.gui.user import CONTROL, Key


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
