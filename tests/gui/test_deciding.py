import json
import re

import openpyxl
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication

from rapdesk.gui.shell.help_window import HelpWindow
from tests.gui.user import CONTROL, Key


def counts(user):
    return [choice.count for choice in user.design.design.subsystems]


def test_a_design_is_edited_and_locked_on_the_schematic(user):
    user.open_example("erlang-14")
    schematic, best = user.space.schematic, user.design
    user.click_unit(schematic.view, "S2")
    user.click(schematic.bar.more)
    assert "over the weight limit" in user.space.summary.standing.text()
    user.click(schematic.bar.fewer)
    user.choose(schematic.bar.strategy, "active")
    assert user.space.summary.standing.text() == "Beaten by the solved design"
    user.choose(schematic.bar.part, "C3")
    user.click(schematic.bar.lock)
    locked = user.design.design.subsystems[1]
    user.solve()
    assert (user.design.design.subsystems[1], user.design.feasible) == (locked, True)
    assert user.design.reliability < best.reliability
    assert user.space.summary.standing.text() == "Proved best with the locks"


def test_an_existing_system_is_entered_by_keys_as_the_baseline(user):
    user.open_example("pump-station", solve=False)
    user.space.schematic.view.setFocus()
    for key in (Key.Key_Right, Key.Key_Plus, Key.Key_Right, Key.Key_Plus, Key.Key_Plus):
        user.press(key)
    assert counts(user) == [2, 3, 2, 1, 1]
    user.menu("baseline")
    user.solve()
    user.click(user.space.keep_button)
    user.tab(user.space.results, "Shortlist")
    rows = {line[0].text: line[1:] for line in user.space.shortlist.table.cells.rows}
    assert rows["Standing"][0].text.startswith("Beaten by")
    assert [cell.mark for cell in rows["Pumps"]] == ["", "different"]


def test_a_kept_design_follows_a_renaming_and_is_flagged_when_it_cannot(user):
    user.open_example("pump-station")
    user.press(Key.Key_K, CONTROL)
    user.tab(user.space.results, "Shortlist")
    table, subsystems = user.space.shortlist.table, user.space.parts.subsystems.view
    user.edit_cell(table, 1, 1, "<b>note</b>")
    reliability = table.text_at(3, 1)
    user.edit_cell(subsystems, 0, 0, "Mains")
    assert (table.text_at(3, 1), user.document.shortlist[0].notes) == (reliability, "<b>note</b>")
    user.edit_cell(subsystems, 0, 2, "1")
    assert table.text_at(2, 1) == "No longer fits the problem"


def test_filter_knee_and_sorting(user):
    user.open_example("large-front")
    panel, figures = user.space.tradeoffs, user.document.run.found.figures
    user.tab(panel.side, "Filter")
    user.type(panel.filter.fields["reliability"][0], "0,999")
    user.type(panel.filter.fields["cost"][1], "80")
    passing = (figures.value("reliability") >= 0.999) & (figures.value("cost") <= 80)
    user.click(panel.knee)
    assert passing[user.document.row]
    user.tab(panel.side, "Designs")
    header = panel.table.view.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(2) + 10, 8))
    assert figures.value("cost")[panel.table.model.order].tolist() == sorted(figures.value("cost")[passing])
    user.click_cell(panel.table.view, 0, 1)
    assert user.design.resources["cost"] == figures.value("cost")[passing].min()
    assert len(json.loads(user.export("a.json", "json", "front").read_bytes())["designs"]) == passing.sum()


def test_weak_links_next_unit_and_lifetime(user):
    user.open_example("shared-load-6")
    panel, before = user.space.weak_links, user.design
    weakest = user.problem.subsystem_names[before.subsystem_unreliability.argmax()]
    user.click(user.space.schematic.tint)
    assert (panel.ranking[0], user.space.schematic.view.marks.tint[weakest]) == (weakest, 1)
    user.click(user.space.keep_button)
    user.until(lambda: panel.additions)
    user.click(panel.add)
    assert user.design.reliability > before.reliability
    user.tab(user.space.results, "Over time")
    user.until(lambda: user.space.over_time.curves)
    (_, larger), (_, smaller) = user.space.over_time.curves
    assert larger.mean > smaller.mean > user.problem.mission_time


def test_verify_agrees_or_says_that_it_cannot_tell(user):
    user.open_example("large-front")
    panel = user.space.verify
    for key, words in ((Key.Key_Home, "They agree"), (Key.Key_End, "Too few failures")):
        user.tab(user.space.results, "Trade-offs")
        user.qtbot.keyClick(user.space.tradeoffs.front.plot, key)
        user.tab(user.space.results, "Verify")
        user.choose(panel.missions, "100,000 ")
        user.click(panel.start)
        user.until(lambda: not panel.runner.busy)
        assert panel.verdict.text().startswith(words)


def test_presenting_steps_through_the_shortlist_and_fails_units(user):
    user.open_example("satellite-power")
    first = user.design.design
    user.click(user.space.keep_button)
    user.click_unit(user.space.schematic.view, "Batteries")
    user.click(user.space.schematic.bar.fewer)
    user.click(user.space.keep_button)
    user.tool("present")
    show = user.space.presentation
    user.activate(show)
    user.qtbot.keyClick(show.view, Key.Key_Right)
    assert (user.design.design, "1 of 2" in show.caption.text()) == (first, True)
    for subsystem, words in (("Shunt regulator", "still works"), ("Peak tracker", "no working path")):
        user.click_unit(show.view, subsystem, 0)
        user.click_unit(show.view, subsystem, 1)
        assert words in show.state.text()
    user.qtbot.keyClick(show.view, Key.Key_Escape)
    assert not show.isVisible()


def test_every_export_from_the_window(user):
    user.open_example("pump-station")
    user.click(user.space.keep_button)
    assert user.export("a.pdf", "pdf", "shortlist").read_bytes().startswith(b"%PDF")
    assert "Pumps" in user.export("a.svg", "schematic").read_text()
    assert "Reliability" in user.export("b.svg", "front").read_text()
    assert user.export("b.png", "front").read_bytes().startswith(b"\x89PNG")
    assert (
        openpyxl.load_workbook(user.export("a.xlsx", "xlsx", "front"))["Designs"].max_row
        == len(user.document.run) + 1
    )
    user.tool("export")
    dialog, user.path = QApplication.activeModalWidget(), user.folder / "missing" / "a.pdf"
    user.click(dialog.save)
    assert "could not be written" in dialog.errors.text()
    user.click(dialog.formats["schematic"])
    user.click(dialog.copy)
    assert QApplication.clipboard().image().width() > 1000
    QApplication.clipboard().clear()


def test_help_opens_the_guide(user):
    user.press(Key.Key_F1)
    browser = user.window.findChild(HelpWindow).browser
    assert "parts list" in browser.toPlainText()
    pictures = re.findall(r'<img src="([^"]+)"', browser.toHtml())
    kind = QTextDocument.ResourceType.ImageResource
    assert pictures and all(browser.document().resource(kind, QUrl(name)).width() > 500 for name in pictures)


def test_the_tab_key_meets_the_sliders_where_they_stand(user):
    user.open_example("pump-station")
    user.space.keep_button.setFocus()
    for slider in reversed(user.space.what_if.sliders.values()):
        user.press(Key.Key_Backtab)
        assert user.window.focusWidget() is slider


def test_the_tab_key_meets_filters_and_weights_where_they_stand(user):
    user.open_example("pump-station")
    panel = user.space.tradeoffs
    panel.side.setCurrentIndex(1)
    user.until(panel.filter.fields["floor area"][1].isVisible)
    user.space.solver_panel.method.setFocus()
    user.press(Key.Key_Backtab)
    assert user.window.focusWidget() is panel.filter.fields["floor area"][1]
    panel.side.setCurrentIndex(2)
    user.until(panel.compromise.sliders["cost"].isVisible)
    panel.compromise.norm.setFocus()
    user.press(Key.Key_Backtab)
    assert user.window.focusWidget() is panel.compromise.sliders["cost"]
