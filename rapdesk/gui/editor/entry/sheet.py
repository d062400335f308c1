"""A titled spreadsheet over a ledger. A refused entry stays in its cell, marked, with the reason below."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QItemSelectionModel, QTimer, Signal
from PySide6.QtWidgets import QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry import clipboard, pasting
from rapdesk.gui.editor.entry.batch import CellKey, Entry
from rapdesk.gui.editor.entry.column import TABLE, Column
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.entry.model import PADDING, CellDelegate, SheetModel
from rapdesk.gui.editor.entry.view import SheetCommand, SheetView
from rapdesk.gui.widgets.basics import IconButton, Label, message_label
from rapdesk.gui.widgets.layouts import column, holding, reveal, row
from rapdesk.text.refusals import reason_of

T = TypeVar("T")
RowAction = Callable[[Problem, int], Problem]
# Each row action's words, its key, and where it leaves the cursor.
_ROW_ACTIONS = {
    "add": ("Add {}", "Ins", 1),
    "copy": ("Duplicate {}", "Ctrl+Shift+D", 1),
    "remove": ("Remove {}", "Ctrl+Del", 0),
    "up": ("Move {} up", "Ctrl+Up", -1),
    "down": ("Move {} down", "Ctrl+Down", 1),
}
_WIDEST = 190


class Sheet(QWidget, Generic[T]):
    """`actions` maps names in _ROW_ACTIONS to edits of the problem at one of the ledger's rows.

    Rows that the problem refers to by name need their own way to `remove` them.
    Unless it is `headed`, its `tools` are for the owner to place.
    """

    row_changed = Signal()

    def __init__(
        self,
        ledger: Ledger[T],
        title: str,
        actions: Mapping[str, RowAction],
        remove: Callable[[Problem, range], Problem] | None = None,
        headed: bool = True,
    ) -> None:
        super().__init__()
        self.ledger, self._actions, self._noun = ledger, actions, ledger.rows.noun
        self._is_busy = False
        self._remove = remove or self._without
        self._content: object = None
        self.errors = message_label()
        self.buttons = {
            name: IconButton(name, f"{words.format(self._noun)} ({keys})", partial(self._act, name))
            for name, (words, keys, _) in _ROW_ACTIONS.items()
            if name in actions or name == "remove"
        }
        self._cells, self.view = (
            SheetModel(ledger, partial(self._enter, f"Edit {self._noun}")),
            SheetView(title),
        )
        self.view.setModel(self._cells)
        self.view.setItemDelegate(CellDelegate(self.view, self._cells))
        self.view.commands = self._commands()
        self.view.selectionModel().currentRowChanged.connect(self._moved)
        self.view.entered.connect(self._step_down)
        tools = row(*self.buttons.values())
        tools.setSpacing(0)
        self.tools = holding(tools)
        layout = column(self.view, self.errors, grow=self.view)
        if headed:
            heading = Label(title, "heading", wrap=True)
            layout.insertLayout(0, row(heading, self.tools, grow=heading))
        self.setLayout(layout)

    @property
    def current(self) -> int:
        """The ledger's row that the cursor is in, or is nearest to."""
        return max(0, min(self.view.currentIndex().row(), len(self.ledger.items) - 1))

    def display(self, section: str = TABLE) -> None:
        """Show the ledger's rows under those of the section's columns that any of them needs."""
        ledger, view = self.ledger, self.view
        ledger.update()
        faults = [cell for cell in sorted(ledger.faults) if section in ledger.columns[cell[1]].sections]
        self.errors.say(ledger.reasons(faults, lambda _: len(faults) == 1))
        content = section, ledger.columns, dict(ledger.faults)
        if content == self._content:
            return
        self._content, cursor = content, view.currentIndex()
        columns = self._columns_of(section, {key for _, key in faults})
        was_busy, self._is_busy = self._is_busy, True
        if not was_busy:
            view.stop_editing()
        self._cells.display(columns)
        if view.currentIndex() != cursor or not cursor.isValid():
            self.select(cursor.row(), cursor.column())
        self._is_busy = was_busy
        self._redraw()

    def select(self, line: int, place: int = 0) -> None:
        cells = self._cells
        at = max(0, min(line, cells.size - 1)), max(0, min(place, len(cells.columns) - 1))
        self.view.selectionModel().setCurrentIndex(
            cells.index(*at), QItemSelectionModel.SelectionFlag.ClearAndSelect
        )

    def show_cell(self, line: int, key: str) -> bool:
        keys = [each.key for each in self._cells.columns]
        if key in keys:
            reveal(self.view)
            self.select(line, keys.index(key))
            self.view.scrollTo(self.view.currentIndex())
        return key in keys

    def _redraw(self) -> None:
        view = self.view
        view.frozen.count = 1 + any(each.carries_down for each in self._cells.columns)
        view.fit_columns(self._cells.text, _WIDEST, PADDING)
        view.frozen.follow()
        for each in (view, view.frozen):
            each.horizontalHeader().viewport().update()
            each.viewport().update()

    def _columns_of(self, section: str, refused: set[str]) -> list[Column[T]]:
        def is_needed(each: Column[T]) -> bool:
            if each.key in refused or not items:
                return True
            return each.applies_to(items) if each.sections[0] == section else each.is_used_by(items)

        items = self.ledger.items
        return [each for each in self.ledger.columns.values() if section in each.sections and is_needed(each)]

    def _commands(self) -> list[list[SheetCommand]]:
        def may_paste() -> bool:
            return not clipboard.has_headings(clipboard.copied_range())

        def refused() -> list[CellKey]:
            return [cell for cell in self._selected_cells() if cell in self.ledger.faults]

        ledger = self.ledger
        return [
            [
                SheetCommand("Cut", ("Ctrl+X", "Shift+Del"), self._cut),
                SheetCommand("Copy", ("Ctrl+C", "Ctrl+Ins"), self._copy),
                SheetCommand("Paste", ("Ctrl+V", "Shift+Ins"), self._paste, may_paste),
                SheetCommand("Fill down", ("Ctrl+D",), self._fill_down),
                SheetCommand("Clear", ("Del", "Backspace"), partial(self._clear, "Clear cells")),
                SheetCommand("", ("Esc",), lambda: ledger.withdraw(refused()), lambda: bool(refused())),
                SheetCommand(
                    "",
                    ("Ctrl+Z",),
                    lambda: ledger.withdraw(ledger.unrecorded),
                    lambda: bool(ledger.unrecorded),
                ),
            ],
            [
                SheetCommand(words.format(self._noun), (keys,), partial(self._act, name))
                for name, (words, keys, _) in _ROW_ACTIONS.items()
                if name in self.buttons
            ],
        ]

    def _selected_cells(self) -> list[CellKey]:
        rows, places = self.view.selected_range()
        return [self._cells.cell(at, place) for at in rows for place in places]

    @contextmanager
    def _editing(self) -> Iterator[None]:
        self._is_busy = True
        try:
            yield
        except RapDeskError as error:
            self.errors.say(reason_of(error))
        finally:
            self._is_busy = False
        self.row_changed.emit()

    def _enter(self, text: str, entries: Mapping[CellKey, Entry]) -> None:
        ledger, size = self.ledger, len(self.ledger.items)
        entries = {cell: entry for cell, entry in entries.items() if cell[0] < size or entry}
        with self._editing():
            added = pasting.new_rows(ledger, size - 1, int(any(line == size for line, _ in entries)))
            if entries and (refusal := ledger.enter(text, entries, added)):
                self.errors.say(refusal)
            if added and ledger.arrival != size:
                # The cursor cannot move while its cell's editor is handing over the entry.
                QTimer.singleShot(0, self, self._follow_arrival)

    def _follow_arrival(self) -> None:
        self.view.stop_editing()
        self.select(self.ledger.arrival, self.view.currentIndex().column())

    def _copy(self) -> None:
        rows, places = self.view.selected_range()
        clipboard.copy_range(
            [[self._cells.entry(at, place) for place in places] for at in rows],
            [self._cells.columns[place].key for place in places],
        )

    def _cut(self) -> None:
        self._copy()
        self._clear("Cut cells")

    def _clear(self, text: str) -> None:
        self._enter(text, dict.fromkeys(self._selected_cells(), ""))

    def _fill_down(self) -> None:
        """From the selection's first row; a selection of one row fills from the row above it."""
        (rows, places), cells = self.view.selected_range(), self._cells
        source = rows.start - (len(rows) == 1)
        if source >= 0:
            below = range(source + 1, rows.stop)
            self._enter(
                "Fill down",
                {cells.cell(at, place): cells.entry(source, place) for at in below for place in places},
            )

    def _paste(self) -> None:
        (rows, places), block = self.view.selected_range(), clipboard.copied_range()
        if not block:
            return
        with self._editing():
            entries, added = pasting.placed(
                self.ledger,
                pasting.tiled(block, len(rows), len(places)),
                clipboard.copied_keys(),
                self._cells.columns,
                (rows.start, places.start),
            )
            self.ledger.enter("Paste cells", entries, added)

    def _act(self, name: str) -> None:
        # Taking the focus also commits a cell that is being typed in.
        self.view.setFocus()
        if name != "add" and self._cells.is_new(self.view.selected_range()[0].start):
            return
        (words, _, step), document, line = _ROW_ACTIONS[name], self.ledger.document, self.current
        keys = [each.key for each in self._cells.columns]
        place = (
            keys.index("name")
            if name in ("add", "copy") and "name" in keys
            else self.view.currentIndex().column()
        )
        with self._editing():
            if name == "remove":
                rows = self.view.selected_range()[0]
                line = rows.start
                problem = self._remove(document.entered, range(line, min(rows.stop, len(self.ledger.items))))
            else:
                problem = self._actions[name](document.entered, line)
            if problem != document.entered:
                document.edit(words.format(self._noun), problem)
                self.select(min(line + step, len(self.ledger.items) - 1), place)

    def _without(self, problem: Problem, lines: range) -> Problem:
        items = self.ledger.items
        return self.ledger.rows.stored(problem, [*items[: lines.start], *items[lines.stop :]])

    def _step_down(self) -> None:
        cursor = self.view.currentIndex()
        if cursor.isValid() and not self._cells.fault(cursor.row(), cursor.column()):
            self.view.step_down()

    def _moved(self) -> None:
        if not self._is_busy:
            self.row_changed.emit()
