"""Text fields that mark a bad entry in place and say why."""

import re
from collections.abc import Callable

from PySide6.QtWidgets import QApplication, QLineEdit

from rapdesk.core.errors import RapDeskError
from rapdesk.gui.widgets.basics import Label, set_role, tip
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


def commit_typing() -> None:
    """Finish the edit in progress, so that a shortcut acts on what is on screen."""
    if isinstance(field := QApplication.focusWidget(), QLineEdit):
        field.clearFocus()


class Field(QLineEdit):
    """Calls `commit` with what was typed. If that is refused, the text stays, marked, with the reason."""

    def __init__(
        self, name: str, commit: Callable[[str], object], errors: Label, help_text: str = "", empty: str = ""
    ) -> None:
        super().__init__()
        self._commit, self._errors, self._help = commit, errors, help_text
        self.setAccessibleName(name)
        self.setPlaceholderText(empty)
        self.setToolTip(tip(help_text))
        self.setMinimumWidth(50)
        self.setProperty("role", "")
        self.editingFinished.connect(self._finish)

    def display(self, text: str) -> None:
        if self.property("role") == "error":
            self._mark("")
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def _finish(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        self._mark("")
        try:
            self._commit(self.text())
        except RapDeskError as error:
            self._mark(reason_of(error))

    def _mark(self, reason: str) -> None:
        set_role(self, "error" if reason else "")
        self.setToolTip(tip(reason or self._help))
        self._errors.say(reason and f"{self.accessibleName()}: {reason}")
