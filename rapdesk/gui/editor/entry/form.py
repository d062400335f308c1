"""One of a ledger's rows as a form."""

from functools import partial
from typing import Generic, TypeVar

from PySide6.QtWidgets import QCheckBox, QWidget

from rapdesk.gui.editor.entry.column import Column, shown_text
from rapdesk.gui.editor.entry.draft import Entry
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.widgets.basics import (
    Chooser,
    Label,
    message_label,
    shortened,
    tick_box,
    tip,
    without_mnemonics,
)
from rapdesk.gui.widgets.fields import Line
from rapdesk.gui.widgets.layouts import flow, form, reveal, tab_after

T = TypeVar("T")


class Form(QWidget, Generic[T]):
    """Shows a section's columns where they apply. `errors` is for the owner to place, outside any fold.

    A form of `ticks` is a row of tick boxes.
    """

    def __init__(self, ledger: Ledger[T], section: str, ticks: bool = False) -> None:
        super().__init__()
        self._ledger, self._section, self._line = ledger, section, 0
        self.fields: dict[str, Line | QCheckBox | Chooser] = {}
        self._labels: dict[str, Label] = {}
        self.errors = message_label()
        self._rows = None if ticks else form()
        self._layout = flow(spacing=9) if self._rows is None else self._rows
        self.setLayout(self._layout)
        self._build()

    def display(self, line: int = 0) -> None:
        ledger = self._ledger
        ledger.update()
        self._line = line
        columns = self._columns
        if list(columns) != list(self.fields):
            self._build()
        for column in columns.values():
            self._show(column)
        cells = sorted(cell for cell in ledger.faults if ledger.columns[cell[1]].sections[0] == self._section)
        self.errors.say(ledger.reasons(cells, lambda other: other == line))

    def show_field(self, key: str) -> bool:
        if field := self.fields.get(key):
            reveal(field)
            if isinstance(field, Line):
                field.selectAll()
        return field is not None

    @property
    def _columns(self) -> dict[str, Column[T]]:
        return {key: each for key, each in self._ledger.columns.items() if self._section in each.sections}

    def _build(self) -> None:
        columns = self._columns
        for key in set(self.fields) - set(columns):
            assert self._rows is not None
            del self._labels[key]
            self._rows.removeRow(self.fields.pop(key))
        for place, (key, column) in enumerate(columns.items()):
            if key not in self.fields:
                field = self.fields[key] = self._field(column)
                if self._rows is None:
                    self._layout.addWidget(field)
                else:
                    self._labels[key] = Label()
                    self._rows.insertRow(place, self._labels[key], field)
        self.fields = {key: self.fields[key] for key in columns}
        if self.parentWidget() is not None:
            tab_after(self, self.fields.values())

    def _field(self, column: Column[T]) -> Line | QCheckBox | Chooser:
        enter = partial(self._enter, column.key)
        if self._rows is None:
            return tick_box(without_mnemonics(column.title), enter)
        if column.choices and not column.typed:
            return Chooser(column.title, enter, [(choice, choice) for choice in column.choices])
        field = Line(column.title, column.choices)
        field.entered.connect(lambda text: enter(text.strip()))
        field.escaped.connect(lambda: self._ledger.withdraw([(self._line, column.key)]))
        return field

    def _show(self, column: Column[T]) -> None:
        field, value = self.fields[column.key], column.get(self._ledger.items[self._line])
        fault = self._ledger.faults.get((self._line, column.key))
        applies = value is not None or fault is not None
        field.setToolTip(tip(fault.reason if fault else column.help))
        if isinstance(field, Line):
            field.setPlaceholderText(column.empty or column.example)
            text = shown_text(value)
            field.show_entry(fault.text if fault else text and f"{text} {column.unit}".strip(), bool(fault))
        elif isinstance(field, Chooser):
            field.choose(value)
        else:
            field.setChecked(bool(value))
        if self._rows is None:
            field.setVisible(applies)
        else:
            field.setAccessibleName(column.title)
            self._labels[column.key].setText(shortened(column.title, 24))
            self._labels[column.key].setToolTip(tip(column.help))
            self._rows.setRowVisible(field, applies)

    def _enter(self, key: str, entry: Entry) -> None:
        text = f"Edit {self._ledger.rows.noun}"
        if refusal := self._ledger.enter(text, {(self._line, key): entry}):
            self.errors.say(refusal)
