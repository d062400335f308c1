"""The first rows of a table, under a choice of role and unit for each column."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QWidget

from rapdesk.files.table import roles
from rapdesk.files.table.choices import set_column, with_role
from rapdesk.files.table.roles import Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.gui.widgets.basics import Chooser, tip
from rapdesk.gui.widgets.grid import TableView
from rapdesk.gui.widgets.theme import THEME

HOLDS, UNIT = "Holds", "Unit"
_SHOWN_ROWS = 60
_ROLES = [(role, role) for role in roles.ROLES]


def _usual_units(role: str) -> list[str] | None:
    """None if the role takes no unit. Any other unit may be typed."""
    if role in roles.MONEY_RATES:
        return ["per year", "per month", "per day", "per hour"]
    if role in roles.RATES:
        return ["per hour", "FIT", "per million hours", "per year", "% per year", "% per 1000 h", "per cycle"]
    if role in roles.SPANS:
        return [
            "hours",
            "days",
            "weeks",
            "months",
            "years",
            "minutes",
            "thousand hours",
            "million hours",
            "cycles",
        ]
    if role in roles.CHANCES or role == roles.FACTOR:
        return ["fraction", "%", *(["1 year", "1000 h", "% 1 year"] if role in roles.LASTING else [])]
    return [] if role in roles.AMOUNTS else None


class ColumnTable(TableView):
    """`columns` are the roles and units as they stand, and `changed` tells that the user has altered one."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__("The table")
        self._cells = QStandardItemModel(self)
        self.setModel(self._cells)
        self.verticalHeader().show()
        self.horizontalHeader().setStretchLastSection(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.columns: list[Column] = []
        self.roles: list[Chooser] = []

    def clear(self) -> None:
        self._cells.clear()
        self.columns, self.roles = [], []

    def display(self, sheet: Sheet, columns: list[Column]) -> None:
        self.clear()
        self._sheet, self.columns, shown = sheet, columns, sheet.rows[:_SHOWN_ROWS]
        self._cells.setHorizontalHeaderLabels(
            [
                f"{sheet.letter(place)}: {' '.join(header.split())}"
                for place, header in enumerate(sheet.header)
            ]
        )
        self._cells.setVerticalHeaderLabels([HOLDS, UNIT, *(str(row.number) for row in shown)])
        for line, row in enumerate(shown, start=2):
            for place, cell in enumerate(row.cells):
                self._cells.setItem(line, place, QStandardItem(str(cell)))
        metrics = self.fontMetrics()
        for line in (0, 1):
            self.setRowHeight(line, metrics.height() + 12)
        for place, header in enumerate(sheet.header):
            name = f"What column {sheet.letter(place)} holds"
            self.roles.append(Chooser(name, partial(self._set_role, place), _ROLES))
            self.roles[-1].setMaxVisibleItems(24)
            self.setIndexWidget(self._cells.index(0, place), self.roles[-1])
            self._cells.setHeaderData(
                place, Qt.Orientation.Horizontal, tip(header), Qt.ItemDataRole.ToolTipRole
            )
            self._show_column(place)

    def show_unused(self, shown: bool) -> None:
        for place, column in enumerate(self.columns):
            self.setColumnHidden(place, not shown and column.role in (roles.IGNORE, roles.NOTES))

    @contextmanager
    def editing(self) -> Iterator[list[Column]]:
        """The columns, to be changed from outside. Those that were are then shown anew."""
        before = list(self.columns)
        yield self.columns
        for place, (old, new) in enumerate(zip(before, self.columns, strict=True)):
            if (old.role, old.unit) != (new.role, new.unit):
                self.setColumnHidden(place, False)
                self._show_column(place)

    def _show_column(self, place: int) -> None:
        column = self.columns[place]
        self.roles[place].choose(column.role)
        cells = (str(row.cells[place]) for row in self._sheet.rows[:10])
        texts = [self._sheet.header[place], column.role, column.unit, *cells]
        widest = max(self.fontMetrics().horizontalAdvance(text[:60]) for text in texts)
        self.setColumnWidth(place, min(max(120, widest + 42), 220))
        is_unused = column.role in (roles.IGNORE, roles.NOTES)
        colour = QColor(THEME.colours.muted) if is_unused else None
        for line in range(2, self._cells.rowCount()):
            self._cells.item(line, place).setData(colour, Qt.ItemDataRole.ForegroundRole)
        editor = QWidget()
        if (units := _usual_units(column.role)) is not None:
            editor = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
            editor.setAccessibleName(f"Unit of column {self._sheet.letter(place)}")
            editor.setToolTip(tip("Choose a unit or type one. A unit in a cell itself comes first."))
            editor.addItems(units)
            editor.view().setMinimumWidth(editor.view().sizeHintForColumn(0) + 30)
            editor.setCurrentIndex(-1)
            editor.setEditText(column.unit)
            if line_edit := editor.lineEdit():
                line_edit.setPlaceholderText("not stated")
                line_edit.setCursorPosition(0)
            editor.editTextChanged.connect(partial(self._set_unit, place))
        self.setIndexWidget(self._cells.index(1, place), editor)

    def _set_role(self, place: int, role: str) -> None:
        with self.editing() as columns:
            if role == columns[place].role:
                columns[place] = replace(columns[place], doubt="", question=None)
            else:
                set_column(columns, place, with_role(self._sheet, place, role))
        self.changed.emit()

    def _set_unit(self, place: int, unit: str) -> None:
        self.columns[place] = replace(self.columns[place], unit=unit.strip())
        self.changed.emit()
