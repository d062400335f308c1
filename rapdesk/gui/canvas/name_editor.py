"""The field in which a subsystem is renamed in place."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from rapdesk.gui.widgets.basics import set_role
from rapdesk.gui.widgets.entries import Guard


class NameEditor(QLineEdit):
    """`rename` takes the old name and the new, and says whether it was accepted. A refused name stays."""

    def __init__(self, parent: QWidget, rename: Callable[[str, str], bool]) -> None:
        super().__init__(parent)
        self._rename, self._old = rename, ""
        self.setAccessibleName("Subsystem's name")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.editingFinished.connect(self._finish)
        Guard(self, self._attend)
        self.hide()

    def open(self, name: str, over: QRect) -> None:
        self._old, width = name, max(over.width(), 150)
        self.setGeometry(
            max(over.center().x() - width // 2, 0), max(over.top(), 0), width, self.sizeHint().height()
        )
        set_role(self, "plain")
        self.setText(name)
        self.selectAll()
        self.show()
        self.setFocus()

    def dismiss(self) -> None:
        self._old = ""
        if (
            self.isVisible()
            and QApplication.focusWidget() in (self, None)
            and (parent := self.parentWidget())
        ):
            parent.setFocus()
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            super().keyPressEvent(event)
        # Keys that a line edit has no use for must not edit the drawing beneath.
        event.accept()

    def _attend(self) -> bool:
        if self._old:
            self.setFocus()
        return bool(self._old)

    def _finish(self) -> None:
        if not self._old:
            return
        if self._rename(self._old, self.text().strip()):
            self.dismiss()
        else:
            set_role(self, "error")
