"""A table with a spreadsheet's keys and context menu."""

from collections.abc import Callable
from typing import NamedTuple, cast

from PySide6.QtCore import QEvent, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QMenu, QWidget

from rapdesk.gui.editor.entry.frozen import FrozenColumns
from rapdesk.gui.widgets.grid import EDITABLE, HeadedModel, Index, TableView
from rapdesk.gui.widgets.keys import claims_key

_MOST_EXTRA = 70
_NARROWEST_NAME = 64
_NARROWEST_LIST = 120


class SheetCommand(NamedTuple):
    """While it does not `apply`, its keys are left to the window. Without a `text` it is not in the menu."""

    text: str
    keys: tuple[str, ...]
    run: Callable[[], object]
    applies: Callable[[], bool] = lambda: True


class SheetView(TableView):
    """`entered` says that Enter has ended the typing in a cell."""

    entered = Signal()

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.commands: list[list[SheetCommand]] = []
        # The columns that Tab has led through, since the cursor was last moved in another way.
        self._tabbed = range(0)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.frozen = FrozenColumns(self)
        self.frozen.pressed.connect(lambda: self.setFocus())
        self.horizontalHeader().geometriesChanged.connect(self.frozen.follow)

    @property
    def is_editing(self) -> bool:
        return self.state() == QAbstractItemView.State.EditingState

    @property
    def covered_width(self) -> int:
        return 0 if self.frozen.isHidden() else self.frozen.width()

    def step_down(self) -> None:
        """To the next row. As in a spreadsheet, a row filled in with Tab goes on under where it was begun."""
        cursor = self.currentIndex()
        place = self._tab_start(cursor)
        self._tabbed = range(0)
        below = self.model().index(min(cursor.row() + 1, self.model().rowCount() - 1), place)
        self.selectionModel().setCurrentIndex(below, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _tab_start(self, cursor: Index) -> int:
        return self._tabbed.start if cursor.column() in self._tabbed else cursor.column()

    def _note_tab(self, left: Index) -> None:
        self._tabbed = range(self._tab_start(left), self.currentIndex().column() + 1)

    def selected_range(self) -> tuple[range, range]:
        """The rows and the columns of the selection, or of the cursor if there is none."""
        parts, cursor = self.selectionModel().selection().toList(), self.currentIndex()
        if not parts:
            size = int(cursor.isValid())
            row, place = max(cursor.row(), 0), max(cursor.column(), 0)
            return range(row, row + size), range(place, place + size)
        return (
            range(min(each.top() for each in parts), max(each.bottom() for each in parts) + 1),
            range(min(each.left() for each in parts), max(each.right() for each in parts) + 1),
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._widths and event.size().width() != event.oldSize().width():
            self._size_columns()

    def _size_columns(self) -> None:
        """Spare width is shared out, so that an empty cell has room to type in.

        If width is short, the names and any long lists give way.
        """
        super()._size_columns()
        widths = [each[cast(HeadedModel, self.model()).wraps] for each in self._widths]
        spare = (
            self.width() - self.verticalScrollBar().sizeHint().width() - 2 * self.frameWidth() - sum(widths)
        )
        slack = [
            max(width - (_NARROWEST_NAME if place < self.frozen.count else _NARROWEST_LIST), 0)
            for place, width in enumerate(widths)
        ]
        if spare > 0:
            changes = [min(spare // len(widths), _MOST_EXTRA) for _ in widths]
        else:
            changes = [spare * each // sum(slack) for each in slack] if sum(slack) > -spare else []
        for place, change in enumerate(changes):
            self.setColumnWidth(place, widths[place] + change)

    def stop_editing(self) -> None:
        if self.is_editing and (editor := self.indexWidget(self.currentIndex())):
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in self.commands:
            menu.addSeparator()
            for command in filter(lambda each: each.text, group):
                keys = QKeySequence(command.keys[0]).toString(QKeySequence.SequenceFormat.NativeText)
                menu.addAction(f"{command.text}\t{keys}", command.run).setEnabled(command.applies())
        return menu

    def event(self, event: QEvent) -> bool:
        return claims_key(event, self._command) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := self._command(event):
            command.run()
        elif (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            and not self.is_editing
            and self.model().flags(self.currentIndex()) == EDITABLE
        ):
            self.edit(self.currentIndex())
        else:
            cursor = self.currentIndex()
            super().keyPressEvent(event)
            if self.currentIndex() != cursor:
                self._tabbed = range(0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed = range(0)
        super().mousePressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab moves along the row, and leaves the table at its end."""
        cursor = self.currentIndex()
        beside = cursor.siblingAtColumn(cursor.column() + (1 if forward else -1))
        if not self.hasFocus() or not beside.isValid():
            return super().focusNextPrevChild(forward)
        self.selectionModel().setCurrentIndex(beside, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._note_tab(cursor)
        return True

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        cursor = self.currentIndex()
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.EditNextItem:
            self._note_tab(cursor)
        elif hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.entered.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu().popup(event.globalPos())

    def scrollTo(
        self, index: Index, hint: QAbstractItemView.ScrollHint = QAbstractItemView.ScrollHint.EnsureVisible
    ) -> None:
        """Never to a place under the frozen columns."""
        super().scrollTo(index, hint)
        bar, covered = self.horizontalScrollBar(), self.frozen.room - self.visualRect(index).left()
        if index.isValid() and covered > 0:
            bar.setValue(bar.value() - covered)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.frozen.follow()
        if dx:
            # A figure at the edge is drawn to fit the room that it has there.
            self.viewport().update()

    def _command(self, event: QKeyEvent) -> SheetCommand | None:
        if self.is_editing:
            return None
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        pressed = QKeySequence(modifiers.value | event.key())
        commands = (command for group in self.commands for command in group)
        return next(
            (each for each in commands if pressed in map(QKeySequence, each.keys) and each.applies()), None
        )
