"""One of a ledger's rows as a form."""

from functools import partial
from typing import Generic, TypeVar

from PySide6.QtWidgets import QCheckBox, QWidget

from rapdesk.gui.editor.entry.batch import Entry
from rapdesk.gui.editor.entry.column import Column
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
from rapdesk.gui.widgets.fields import TextField
from rapdesk.gui.widgets.layouts import column as stacked
from rapdesk.gui.widgets.layouts import flow, form, holding, reveal, tab_after
from rapdesk.text.notation import MISSING, shown_text

T = TypeVar("T")
# Labels are as wide as this, so that the fields of several forms line up.
_LONG_LABEL = "Manual changeover (h)"


class Form(QWidget, Generic[T]):
    """Shows a section's columns where they apply: with its tick boxes in one row, and then any refusals."""

    def __init__(self, ledger: Ledger[T], section: str) -> None:
        super().__init__()
        self._ledger, self._section, self._line = ledger, section, 0
        self.fields: dict[str, TextField | QCheckBox | Chooser] = {}
        self._labels: dict[str, Label] = {}
        self.errors = message_label()
        self._ticks, self._rows = flow(spacing=9), form()
        self.setLayout(stacked(self._rows, self.errors))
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
        cells = sorted(cell for cell in ledger.faults if cell[1] in columns)
        self.errors.say(ledger.reasons(cells, lambda other: other == line))

    def show_field(self, key: str) -> bool:
        if field := self.fields.get(key):
            reveal(field)
            if isinstance(field, TextField):
                field.selectAll()
        return field is not None

    @property
    def _columns(self) -> dict[str, Column[T]]:
        return {key: each for key, each in self._ledger.columns.items() if self._section in each.sections}

    def _build(self) -> None:
        columns = self._columns
        for key in set(self.fields) - set(columns):
            del self._labels[key]
            self._rows.removeRow(self.fields.pop(key))
        first_tick = next((key for key, each in columns.items() if isinstance(each.unused, bool)), None)
        rows = [
            key for key, each in columns.items() if key == first_tick or not isinstance(each.unused, bool)
        ]
        for key, column in columns.items():
            if key in self.fields:
                continue
            field = self.fields[key] = self._field(column)
            if isinstance(field, QCheckBox):
                if key == first_tick:
                    self._rows.insertRow(rows.index(key), holding(self._ticks))
                self._ticks.addWidget(field)
            else:
                label = self._labels[key] = Label()
                label.setMinimumWidth(self.fontMetrics().horizontalAdvance(_LONG_LABEL))
                self._rows.insertRow(rows.index(key), label, field)
        self.fields = {key: self.fields[key] for key in columns}
        if self.parentWidget() is not None:
            tab_after(self, self.fields.values())

    def _field(self, column: Column[T]) -> TextField | QCheckBox | Chooser:
        enter = partial(self._enter, column.key)
        if isinstance(column.unused, bool):
            return tick_box(without_mnemonics(column.title), enter)
        if column.choices and not column.typed:
            return Chooser(
                column.title,
                partial(self._choose, column.key),
                [(choice, choice) for choice in column.choices],
            )
        field = TextField(column.title, column.choices)
        field.entered.connect(lambda text: enter(text.strip()))
        field.escaped.connect(lambda: self._ledger.withdraw([(self._line, column.key)]))
        return field

    def _show(self, column: Column[T]) -> None:
        field, value = self.fields[column.key], column.get(self._ledger.items[self._line])
        fault = self._ledger.faults.get((self._line, column.key))
        applies = value is not None or fault is not None
        field.setToolTip(tip(fault.reason if fault else column.help))
        if isinstance(field, TextField):
            field.setPlaceholderText("missing" if value is MISSING else column.empty or column.example)
            field.show_entry(fault.text if fault else shown_text(value), bool(fault))
        elif isinstance(field, Chooser):
            field.choose(value)
        else:
            field.setChecked(bool(value))
        if isinstance(field, QCheckBox):
            field.setVisible(applies)
        else:
            field.setAccessibleName(column.title)
            self._labels[column.key].setText(shortened(column.heading, 28))
            self._labels[column.key].setToolTip(tip(column.help))
            self._rows.setRowVisible(field, applies)

    def _choose(self, key: str, choice: str) -> None:
        """A list cannot hold a refused entry, so it goes back to what it showed."""
        self._enter(key, choice)
        if fault := self._ledger.faults.get((self._line, key)):
            self._ledger.withdraw([(self._line, key)])
            self.errors.say(fault.reason)

    def _enter(self, key: str, entry: Entry) -> None:
        text = f"Edit {self._ledger.rows.noun}"
        if refusal := self._ledger.enter(text, {(self._line, key): entry}):
            self.errors.say(refusal)
