import csv
import json

import pytest
from PySide6.QtWidgets import QApplication

from rapdesk.core.model.kinds import Kind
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
    user.go("Trade-offs")
    assert user.space.tradeoffs.table.view.currentIndex().row() == 0
    user.click_point(user.space.tradeoffs.front.plot, 0)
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


def test_six_subsystems_of_two_vendors_reach_a_pdf_in_six_clicks(user, monkeypatch):
    """And a seventh in the system's own Save dialog. Everything else is typing, Tab and Enter."""
    clicks, click = [], user.qtbot.mouseClick
    monkeypatch.setattr(user.qtbot, "mouseClick", lambda *given: (clicks.append(given), click(*given)))

    def type_across(*texts):
        for text in texts:
            for letter in text:
                user.qtbot.keyClick(QApplication.focusWidget(), letter)
            user.qtbot.keyClick(QApplication.focusWidget(), Key.Key_Tab)
            QApplication.processEvents()

    def answer(dialog):
        user.activate(dialog)
        user.click(dialog.radios[Kind.PLANT])
        type_across("", "Water works", "20 years", "", "$5,000")
        user.click(dialog.start)

    user.answers.append(answer)
    user.click(user.window.gallery.new_button)
    user.activate(user.window)
    user.until(user.space.parts.components.view.hasFocus)
    names = ["Intake", "Screens", "Pumps", "Dosing", "Filters", "Power"]
    for name in names:
        type_across(name, "Acme", "2 years", "24", "9000", "")
        type_across("", "Best", "40000 h", "2 days", "14000", "")
    user.solve()
    user.path = user.folder / "works.pdf"
    user.tool("export")
    user.click(QApplication.activeModalWidget().save)
    user.until(lambda: QApplication.activeModalWidget() is None)

    problem = user.document.run.problem
    assert {each.name: [part.name for part in each.components] for each in problem.subsystems} == {
        name: ["Acme", "Best"] for name in names
    }
    assert (problem.downtime_cost, problem.objectives) == (5000, ("life_cycle_cost",))
    assert {each.crews for each in problem.subsystems} == {1}
    assert (len(clicks), user.path.read_bytes()[:4]) == (6, b"%PDF")


@pytest.mark.parametrize("name", [path.stem.partition("-")[2] for path in example_paths()])
def test_two_clicks_solve_an_example(user, name):
    user.open_example(name, solve=False)
    assert user.space.parts.components.view.horizontalScrollBar().maximum() == 0
    user.document.set_settings(user.document.settings.changed(time_limit=0.5))
    user.solve()
    assert user.design.feasible
    cards = user.space.schematic.view.drawing.cards
    assert {card.name: len(card.inside.blocks) for card in cards} == {
        # A subsystem that is left out is drawn as one ghost.
        each.name: each.count or 1
        for each in user.design.design.subsystems
    }
    assert not any(
        first.rect.intersects(second.rect) for at, first in enumerate(cards) for second in cards[:at]
    )
    assert not user.window.grab().isNull()
