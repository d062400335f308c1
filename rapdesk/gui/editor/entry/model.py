"""The model that shows a ledger's rows under some of its columns, and the delegate that draws and edits them."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QComboBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from rapdesk.gui.editor.entry.batch import CellKey, Entry
from rapdesk.gui.editor.entry.clipboard import copied_range
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.ledger import Ledger, RefusedEntry
from rapdesk.gui.editor.entry.view import SheetView
from rapdesk.gui.widgets import grid
from rapdesk.gui.widgets.basics import tip
from rapdesk.gui.widgets.fields import UndoLine
from rapdesk.gui.widgets.grid import BACKGROUND, CHECK, DISPLAY, EDIT, FOREGROUND, NO_PARENT, TOOLTIP, Index
from rapdesk.gui.widgets.theme import THEME
from rapdesk.text.notation import MISSING, Quantity, Shown, entry_text, shown_text

# What a cell keeps free beside its text.
PADDING = 11


class SheetModel(grid.HeadedModel):
    """If the ledger can make rows, a last one stands ready for new entries."""

    def __init__(self, ledger: Ledger[Any], enter: Callable[[dict[CellKey, Entry]], object]) -> None:
        super().__init__()
        self._ledger, self._enter = ledger, enter
        self.columns: Sequence[Column[Any]] = []
        self._items: Sequence[Any] = ()

    def display(self, columns: Sequence[Column[Any]]) -> None:
        """Grows and shrinks at the end, since a reset would break off a run of typing and tabbing."""
        headers = [grid.Cell(each.heading, help=each.help) for each in columns]
        size = len(self._ledger.items) + bool(self._ledger.rows.blanks)
        if size < self.size:
            self.beginRemoveRows(NO_PARENT, size, self.size - 1)
            self.size = size
            self.endRemoveRows()
        if len(headers) < len(self.headers):
            self.beginRemoveColumns(NO_PARENT, len(headers), len(self.headers) - 1)
            self.headers = self.headers[: len(headers)]
            self.endRemoveColumns()
        self.columns, self._items = columns, self._ledger.items
        if len(headers) > len(self.headers):
            self.beginInsertColumns(NO_PARENT, len(self.headers), len(headers) - 1)
            self.headers = headers
            self.endInsertColumns()
        self.headers = headers
        if size > self.size:
            self.beginInsertRows(NO_PARENT, self.size, size - 1)
            self.size = size
            self.endInsertRows()

    def cell(self, row: int, place: int) -> CellKey:
        return row, self.columns[place].key

    def value(self, row: int, place: int) -> Shown:
        return "" if self.is_new(row) else self.columns[place].get(self._items[row])

    def is_new(self, row: int) -> bool:
        return row >= len(self._items)

    def fault(self, row: int, place: int) -> RefusedEntry | None:
        return self._ledger.faults.get(self.cell(row, place))

    def entry(self, row: int, place: int) -> str:
        fault = self.fault(row, place)
        return fault.text if fault else entry_text(self.value(row, place))

    def text(self, row: int, place: int) -> str:
        column = self.columns[place]
        if self.is_new(row):
            return column.prompt
        fault = self.fault(row, place)
        return fault.text if fault else column.shown(self.value(row, place))

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or self.columns[index.column()].set is None:
            return grid.READ_ONLY
        is_tick = isinstance(self.value(index.row(), index.column()), bool)
        return grid.READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable if is_tick else grid.EDITABLE

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, EDIT, TOOLTIP, BACKGROUND, FOREGROUND, CHECK):
            return None
        at, colours = (index.row(), index.column()), THEME.colours
        if role in (DISPLAY, EDIT):
            return self.text(*at) if role == DISPLAY else self.entry(*at)
        value, fault = self.value(*at), self.fault(*at)
        if role == TOOLTIP:
            column = self.columns[at[1]]
            return tip(fault.reason if fault else entry_text(value) or column.help)
        if role == BACKGROUND:
            if fault or value is MISSING:
                return QColor(colours.bad_wash if fault else colours.standby_wash)
            return QColor(colours.window) if value is None else None
        if role == FOREGROUND:
            return QColor(colours.muted) if not fault and self._is_muted(*at) else None
        if isinstance(value, bool):
            return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        entry = Qt.CheckState(value) == Qt.CheckState.Checked if role == CHECK else str(value).strip()
        self._enter({self.cell(index.row(), index.column()): entry})
        return True

    def _is_muted(self, row: int, place: int) -> bool:
        column, value = self.columns[place], self.value(row, place)
        is_repeated = column.carries_down and row > 0 and value == self.value(row - 1, place)
        return value == "" or column.set is None or is_repeated


class _CellEditor(UndoLine):
    """Tab opens the next cell. Until something is typed there, Undo and the paste of a range are not for it."""

    def __init__(self, parent: QWidget, view: SheetView, name: str) -> None:
        super().__init__(parent)
        self._view = view
        self.setAccessibleName(name)
        self.setFrame(False)
        self.undo_passed.connect(view.stop_editing)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_paste = event.matches(QKeySequence.StandardKey.Paste) and not self.isModified()
            if is_paste and sum(map(len, copied_range())) > 1:
                self._view.stop_editing()
                return self._view.event(event)
        return super().event(event)


class CellDelegate(QStyledItemDelegate):
    def __init__(self, view: SheetView, cells: SheetModel) -> None:
        super().__init__(view)
        self._view, self._cells = view, cells

    def initStyleOption(self, option: Any, index: Index) -> None:
        """Cut at either end, 1.25e-7 would be misread. A figure loses digits instead, or is not shown."""
        super().initStyleOption(option, index)
        at = index.row(), index.column()
        if self._cells.fault(*at):
            option.state &= ~QStyle.StateFlag.State_Selected
        elif isinstance(value := self._cells.value(*at), float | Quantity):
            room = min(option.rect.right(), self._view.viewport().width()) - option.rect.left() - PADDING + 4
            if option.rect.left() + 3 < self._view.covered_width:
                room = 0
            if option.rect.isValid() and option.fontMetrics.horizontalAdvance(option.text) > room:
                texts = (shown_text(value, digits) for digits in (5, 4, 3, 2))
                fitting = (text for text in texts if option.fontMetrics.horizontalAdvance(text) <= room)
                option.text = next(fitting, "…")

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        super().paint(painter, option, index)
        is_refused = self._cells.fault(index.row(), index.column()) is not None
        if is_refused or (self._view.hasFocus() and index == self._view.currentIndex()):
            painter.setPen(QColor(THEME.colours.bad if is_refused else THEME.colours.accent))
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._cells.columns[index.column()]
        if not column.choices:
            return _CellEditor(parent, self._view, column.title)
        box = QComboBox(parent, editable=column.typed)
        for place, (choice, meaning) in enumerate(column.choices.items()):
            box.addItem(choice)
            box.setItemData(place, tip(meaning), TOOLTIP)
        box.setMinimumWidth(box.sizeHint().width())
        if column.typed:
            # Completion would turn a typed "n" into the first preset that starts with it.
            box.setCompleter(None)  # type: ignore[arg-type]
        else:
            box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox):
            editor.setCurrentText(index.data(EDIT))
            if line := editor.lineEdit():
                line.selectAll()
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText(), EDIT)
        else:
            super().setModelData(editor, model, index)
