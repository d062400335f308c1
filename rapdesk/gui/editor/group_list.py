"""The named groups of fields under a form. A group takes room only while it is in use, or has been added."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.form import Form
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.fields.groups import NOTES
from rapdesk.gui.widgets.basics import IconButton, Label, message_label, tip
from rapdesk.gui.widgets.layouts import STRETCH, column, reveal, row, tab_after


class Subject(NamedTuple):
    """The row of a ledger whose fields are on show, and the rows whose use of a group keeps it in sight."""

    ledger: Ledger[Any]
    line: int
    scope: range
    caption: str = ""

    def columns(self, group: str) -> list[Column[Any]]:
        return [each for each in self.ledger.columns.values() if group in each.sections]

    def offers(self, group: str) -> bool:
        rows = self.ledger.items[self.line : self.line + 1]
        return any(each.applies_to(rows) for each in self.columns(group))

    def uses(self, group: str) -> bool:
        rows, faults = self.ledger.items[self.scope.start : self.scope.stop], self.ledger.faults
        return any(
            each.is_used_by(rows) or any((line, each.key) in faults for line in self.scope)
            for each in self.columns(group)
        )


class GroupBox(QWidget):
    def __init__(self, group: str, subjects: Sequence[Subject], remove: IconButton) -> None:
        super().__init__()
        self._group, self.remove = group, remove
        self.forms = [Form(each.ledger, group) for each in subjects]
        self._captions = [message_label("") for _ in subjects]
        heading = Label(group, "heading")
        layout = column(row(heading, remove, grow=heading), Label(NOTES[group], "muted", wrap=True))
        for caption, form in zip(self._captions, self.forms, strict=True):
            layout.addWidget(caption)
            layout.addWidget(form)
        layout.setSpacing(3)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)

    @property
    def fields(self) -> list[QWidget]:
        return [field for form in self.forms for field in form.fields.values()]

    def display(self, subjects: Sequence[Subject]) -> None:
        for subject, caption, form in zip(subjects, self._captions, self.forms, strict=True):
            is_offered = subject.offers(self._group)
            caption.say(subject.caption if is_offered else "")
            form.setVisible(is_offered or subject.uses(self._group))
            if not form.isHidden():
                form.display(subject.line)


class GroupList(QWidget):
    """`boxes` has each group that has been shown so far. `changed` says that one was added or removed."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.added: set[str] = set()
        self.boxes: dict[str, GroupBox] = {}
        self._subjects: Sequence[Subject] = ()
        self._stack, self.menu = column(), QMenu(self)
        self.menu.setToolTipsVisible(True)
        self.menu.aboutToShow.connect(self._list_groups)
        self.add_button = QPushButton("Add fields")
        self.add_button.setMenu(self.menu)
        self.setLayout(column(row(self.add_button, STRETCH), self._stack))

    def display(self, subjects: Sequence[Subject]) -> None:
        self._subjects = subjects
        for group in NOTES:
            is_added = group in self.added and any(each.offers(group) for each in subjects)
            is_shown = is_added or any(each.uses(group) for each in subjects)
            if is_shown and group not in self.boxes:
                self._build(group)
            if box := self.boxes.get(group):
                # Emptying its last field must not take a group from under the keyboard.
                is_shown |= box.isAncestorOf(self.window().focusWidget() or self)
                box.setVisible(is_shown)
                if is_shown:
                    box.display(subjects)
        shown = [box for group in NOTES if (box := self.boxes.get(group)) and not box.isHidden()]
        tab_after(self.add_button, [each for box in shown for each in (*box.fields, box.remove)])

    def show_field(self, ledger: Ledger[Any], key: str) -> bool:
        place = [each.ledger for each in self._subjects].index(ledger)
        return any(box.forms[place].show_field(key) for box in self.boxes.values() if not box.isHidden())

    def _build(self, group: str) -> None:
        remove = IconButton("close", f"Clear and remove {group}", partial(self._remove, group))
        self.boxes[group] = GroupBox(group, self._subjects, remove)
        self._stack.insertWidget(
            [each for each in NOTES if each in self.boxes].index(group), self.boxes[group]
        )

    def _list_groups(self) -> None:
        self.menu.clear()
        for group, note in NOTES.items():
            if any(each.offers(group) for each in self._subjects):
                self.menu.addAction(group, partial(self._add, group)).setToolTip(tip(note))

    def _add(self, group: str) -> None:
        self.added.add(group)
        self.changed.emit()
        box = self.boxes[group]
        reveal(next(each for each in box.fields if each.isVisibleTo(box)))

    def _remove(self, group: str) -> None:
        """The parts' figures go first, since they may call for the subsystem's."""
        self.added.discard(group)
        self.add_button.setFocus()
        stack = self._subjects[0].ledger.document.undo_stack
        used = [each for each in self._subjects if each.uses(group)]
        if used:
            stack.beginMacro(f"Remove {group}")
            for subject in reversed(used):
                own = [each for each in subject.columns(group) if each.is_clearable]
                subject.ledger.enter(
                    "", {(line, each.key): each.unused for line in subject.scope for each in own}
                )
            stack.endMacro()
        self.changed.emit()
