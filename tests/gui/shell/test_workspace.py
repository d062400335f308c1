import re

import openpyxl
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication

from rapdesk.gui.shell.help_window import HelpWindow
from tests.gui.user import Key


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
    user.open_example("unrepaired-pumps")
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


def test_on_a_small_screen_the_third_column_becomes_a_tab(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.window.resize(960, 480)
    user.until(lambda: not user.space.summary.isVisible())
    user.solve()
    assert user.space.summary.isVisible()
    assert (user.window.width(), user.window.height()) == (960, 480)
    user.window.resize(1366, 740)
    user.until(user.space.parts.isVisible)
    assert user.space.summary.isVisible()
