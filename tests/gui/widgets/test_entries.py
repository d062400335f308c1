import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from rapdesk.gui.widgets.basics import message_label, spin_box
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import column, holding, tabs
from rapdesk.text.numbers import parse_typed


@pytest.fixture
def focus_on(qtbot):
    def show(window, field):
        qtbot.addWidget(window)
        window.show()
        window.activateWindow()
        field.setFocus()
        qtbot.waitUntil(field.hasFocus)
        field.selectAll()

    return show


def test_what_is_being_typed_in_a_spin_box_counts(qtbot, focus_on):
    box = spin_box("Steps", 1, 99, 5, " steps")
    focus_on(window := holding(column(box)), box)
    qtbot.keyClicks(box, "42")
    assert settle_entries(window)
    assert (box.value(), box.hasFocus()) == (42, True)


def test_a_refused_field_is_brought_back_until_escape(qtbot, focus_on):
    field = Field("Limit", parse_typed, errors := message_label())
    focus_on(window := tabs({"A": holding(column(field, errors)), "B": QLabel()}), field)
    field.display("3")
    qtbot.keyClicks(field, "x!")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    field.display("3")
    window.setCurrentIndex(1)
    assert not settle_entries(window)
    assert (QApplication.focusWidget(), errors.isVisible()) == (field, True)
    qtbot.keyClick(field, Qt.Key.Key_Escape)
    assert (settle_entries(window), field.text()) == (True, "3")
