import csv
import json

import pytest

from rapdesk.files.bundled import example_paths
from tests.gui.describing import in_sight, new_system
from tests.gui.user import CONTROL, Key


def test_from_new_to_an_exported_design(user):
    new_system(user)
    view = user.space.parts.components.view
    user.paste(view, 0, 0, "Pumps\tSmall\t0,8\t10\nValves\tGate\t90%\t10")
    user.press(Key.Key_Down)
    user.press(Key.Key_Insert)
    user.edit_cell(view, 2, 2, "99%")
    user.edit_cell(view, 2, 3, "15")
    user.edit_cell(in_sight(user.space.goals.resources.view), 0, 1, "70")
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
