"""Text fields that mark a bad entry in place and say why."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu

from rapdesk.core.errors import RapDeskError
from rapdesk.gui.widgets.basics import Label, set_role, tip
from rapdesk.gui.widgets.entries import Guard
from rapdesk.gui.widgets.layouts import reveal
from rapdesk.gui.widgets.theme import THEME, icon
from rapdesk.text.refusals import reason_of


class UndoLine(QLineEdit):
    """Leaves Undo and Redo to the window while nothing is being typed in it. Qt's own swallows them."""

    undo_passed = Signal()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            if (event.matches(keys.Undo) or event.matches(keys.Redo)) and not self._has_own_undo:
                self.undo_passed.emit()
                event.ignore()
                return True
        return super().event(event)

    @property
    def _has_own_undo(self) -> bool:
        return self.isModified()


class TextField(UndoLine):
    """A text field that can be marked as refused. `choices` are offered in a list beside the text."""

    entered = Signal(str)
    escaped = Signal()

    def __init__(self, name: str, choices: Iterable[str] = ()) -> None:
        super().__init__()
        self._choices, self._shown = list(choices), ""
        self.setAccessibleName(name)
        self.setMinimumWidth(50)
        self.setProperty("role", "")
        self.editingFinished.connect(self._finish)
        if self._choices:
            self._list = self.addAction(icon("down"), QLineEdit.ActionPosition.TrailingPosition)
            self._list.setText(f"{name}: usual choices")
            self._list.triggered.connect(self._offer)
            THEME.changed.connect(self._restyle)

    @property
    def is_refused(self) -> bool:
        return self.property("role") == "error"

    def show_entry(self, text: str, is_refused: bool = False) -> None:
        """What is still being typed gives way only to a new text."""
        set_role(self, "error" if is_refused else "")
        if text != self.text() and (text != self._shown or not self.isModified()):
            self.setText(text)
            self.setCursorPosition(0)
        self._shown = text

    def keyPressEvent(self, event: QKeyEvent) -> None:
        takes_back = event.key() == Qt.Key.Key_Escape or event.matches(QKeySequence.StandardKey.Undo)
        if takes_back and self._has_own_undo:
            self.setModified(False)
            self.escaped.emit()
        elif event.key() == Qt.Key.Key_Down and self._choices:
            self._offer()
        else:
            super().keyPressEvent(event)

    @property
    def _has_own_undo(self) -> bool:
        return self.is_refused or self.isModified()

    def _finish(self) -> None:
        if self.isModified():
            self._enter(self.text())

    def _enter(self, text: str) -> None:
        self.setModified(False)
        self.entered.emit(text)

    def _offer(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in self._choices:
            menu.addAction(choice, partial(self._enter, choice))
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _restyle(self) -> None:
        self._list.setIcon(icon("down"))


class Field(TextField):
    """Calls `commit` with what was typed. A refused text stays, marked, until it is mended or Esc is pressed."""

    def __init__(
        self, name: str, commit: Callable[[str], object], errors: Label, help_text: str = "", empty: str = ""
    ) -> None:
        super().__init__(name)
        self._commit, self._errors, self._help, self._accepted = commit, errors, help_text, ""
        self.setPlaceholderText(empty)
        self.setToolTip(tip(help_text))
        self.entered.connect(self._submit)
        self.escaped.connect(self.revert)
        Guard(self, self._attend)

    def display(self, text: str) -> None:
        """Show the value. A refused entry gives way only to a new one."""
        if text != self._accepted or not self.is_refused:
            self._accepted = text
            self.revert()

    def revert(self) -> None:
        if self.is_refused:
            self._mark("")
        self.show_entry(self._accepted)

    def _submit(self, text: str) -> None:
        self._mark("")
        try:
            self._commit(text)
        except RapDeskError as error:
            self._mark(reason_of(error))

    def _attend(self) -> bool:
        # What stood against the entry may have been changed since.
        if self.is_refused:
            self._submit(self.text())
        if self.is_refused:
            reveal(self)
            self.selectAll()
        return self.is_refused and self.isVisible()

    def _mark(self, reason: str) -> None:
        set_role(self, "error" if reason else "")
        self.setToolTip(tip(reason or self._help))
        self._errors.say(reason and f"{self.accessibleName()}: {reason}")
