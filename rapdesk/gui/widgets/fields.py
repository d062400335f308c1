"""Text fields that mark a bad entry in place and say why."""

import re
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from rapdesk.core.errors import RapDeskError
from rapdesk.gui.widgets.basics import Label, set_role, tip
from rapdesk.gui.widgets.entries import Guard
from rapdesk.gui.widgets.entries import commit_typing as commit_typing
from rapdesk.gui.widgets.layouts import reveal
from rapdesk.text.labels import exact_text
from rapdesk.text.numbers import parse_typed


def optional_number(text: str) -> float | None:
    return parse_typed(text) if text.strip() else None


def number_text(value: float | None) -> str:
    return "" if value is None else exact_text(value)


def reason_of(error: RapDeskError) -> str:
    """The message without the path to the field, which a mark in place already shows."""
    text = re.sub(r"^(?:[\w\[\] ]+ > )*[\w ]+: (?=must|is |has )", "This ", str(error))
    return text[0].upper() + text[1:]


class Field(QLineEdit):
    """Calls `commit` with what was typed. A refused text stays, marked, until it is mended or Esc is pressed."""

    def __init__(
        self, name: str, commit: Callable[[str], object], errors: Label, help_text: str = "", empty: str = ""
    ) -> None:
        super().__init__()
        self._commit, self._errors, self._help = commit, errors, help_text
        self._accepted = ""
        self.setAccessibleName(name)
        self.setPlaceholderText(empty)
        self.setToolTip(tip(help_text))
        self.setMinimumWidth(50)
        self.setProperty("role", "")
        self.editingFinished.connect(self._finish)
        Guard(self, self._attend)

    @property
    def is_refused(self) -> bool:
        return self.property("role") == "error"

    def display(self, text: str) -> None:
        """Show the value. What the user has typed gives way only to a new value."""
        if text != self._accepted or not (self.is_refused or self.isModified()):
            self._accepted = text
            self._revert()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and (self.is_refused or self.isModified()):
            self._revert()
        else:
            super().keyPressEvent(event)

    def _revert(self) -> None:
        if self.is_refused:
            self._mark("")
        if self._accepted != self.text():
            self.setText(self._accepted)
            self.setCursorPosition(0)
        self.setModified(False)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._submit()

    def _submit(self) -> None:
        self._mark("")
        try:
            self._commit(self.text())
        except RapDeskError as error:
            self._mark(reason_of(error))

    def _attend(self) -> bool:
        # What stood against the entry may have been changed since.
        if self.is_refused:
            self._submit()
        if self.is_refused:
            reveal(self)
            self.selectAll()
        return self.is_refused and self.isVisible()

    def _mark(self, reason: str) -> None:
        set_role(self, "error" if reason else "")
        self.setToolTip(tip(reason or self._help))
        self._errors.say(reason and f"{self.accessibleName()}: {reason}")
