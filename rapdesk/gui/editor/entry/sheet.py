"""A titled spreadsheet over a ledger. A refused entry stays in its cell, marked, with the reason below."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QItemSelectionModel, Signal
from PySide6.QtWidgets import QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry import clipboard, pasting
from rapdesk.gui.editor.entry.cells import PADDING, CellDelegate, Cells
from rapdesk.gui.editor.entry.column import TABLE, Column
from rapdesk.gui.editor.entry.draft import Cell, Entry
from rapdesk.gui.editor.entry.ledger import Ledger
from rapdesk.gui.editor.entry.view import Command, SheetView
from rapdesk.gui.widgets.basics import IconButton, Label, message_label
from rapdesk.gui.widgets.layouts import column, reveal, row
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
_WIDEST, _ROOMY_NAME = 190, 150


class Sheet(QWidget, Generic[T]):
    """`actions` maps names in _ROW_ACTIONS to edits of the problem at one of the ledger's rows.

    Rows that the problem refers to by name need their own way to `remove` them.
    """

    row_changed = Signal()

    def __init__(
        self,
        ledger: Ledger[T],
        title: str,
        actions: Mapping[str, RowAction],
        remove: Callable[[Problem, range], Problem] | None = None,
        steps_down: bool = True,
    ) -> None:
        super().__init__()
        self.ledger, self._actions, self._noun = ledger, actions, ledger.rows.noun
        self._section, self._is_busy = TABLE, False
        self._remove = remove or self._without
        self._content: object = None
        self.title, self.errors = Label(title, "heading", wrap=True), message_label()
        self.buttons = {
            name: IconButton(name, f"{words.format(self._noun)} ({keys})", partial(self._act, name))
            for name, (words, keys, _) in _ROW_ACTIONS.items()
            if name in actions or name == "remove"
        }
        self._cells, self.view = Cells(ledger, partial(self._enter, f"Edit {self._noun}")), SheetView(title)
        self.view.setModel(self._cells)
        self.view.setItemDelegate(CellDelegate(self.view, self._cells))
        self.view.commands = self._commands()
        self.view.selectionModel().currentRowChanged.connect(self._moved)
        if steps_down:
            self.view.entered.connect(self._step_down)
        tools = row(*self.buttons.values())
        tools.setSpacing(0)
        self.setLayout(
            column(row(self.title, tools, grow=self.title), self.view, self.errors, grow=self.view)
        )

    @property
    def current(self) -> int:
        """The ledger's row that the cursor is in."""
        lines = self._cells.lines
        return lines.start + max(0, min(self.view.currentIndex().row(), len(lines) - 1))

    @property
    def lines(self) -> range:
        return self._cells.lines

    def display(self, lines: range | None = None, section: str = TABLE) -> None:
        """Show these rows of the ledger, or all, under the section's columns that apply to any of them."""
        ledger, view = self.ledger, self.view
        ledger.update()
        lines = range(len(ledger.items)) if lines is None else lines
        self._section, cursor = section, view.currentIndex()
        columns = self._columns_for(ledger.items[lines.start : lines.stop], self._faulty_keys(lines))
        shape = lines, [each.key for each in columns]
        was_busy, self._is_busy = self._is_busy, True
        if not was_busy and shape != (self._cells.lines, [each.key for each in self._cells.columns]):
            view.stop_editing()
        is_elsewhere = lines.start != self._cells.lines.start
        self._cells.display(lines, columns)
        if is_elsewhere or view.currentIndex() != cursor or not cursor.isValid():
            self.select(lines.start + (0 if is_elsewhere else cursor.row()), cursor.column())
        self._is_busy = was_busy
        cells = sorted(
            cell for cell in ledger.faults if ledger.columns[cell[1]].sections[0] in (TABLE, section)
        )
        self.errors.say(ledger.reasons(cells, lambda line: len(cells) == 1 and line in lines))
        content = lines, ledger.items[lines.start : lines.stop], self._cells.headers, dict(ledger.faults)
        if content != self._content:
            self._content = content
            self._redraw()

    def select(self, line: int, place: int = 0) -> None:
        cells = self._cells
        at = max(0, min(line - cells.lines.start, cells.size - 1)), max(0, min(place, len(cells.columns) - 1))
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
        view.fit_columns(self._cells.text, _WIDEST, PADDING)
        view.widen_first_column(_ROOMY_NAME)
        view.frozen.count = 1 if self._section == TABLE else 2
        view.frozen.follow()
        for each in (view, view.frozen):
            each.horizontalHeader().viewport().update()
            each.viewport().update()

    def _faulty_keys(self, lines: range) -> set[str]:
        return {key for line, key in self.ledger.faults if line in lines}

    def _columns_for(self, items: Sequence[T], kept: set[str]) -> list[Column[T]]:
        return [
            each
            for each in self.ledger.columns.values()
            if self._section in each.sections and (not items or each.key in kept or each.is_needed_for(items))
        ]

    def _commands(self) -> list[list[Command]]:
        def may_paste() -> bool:
            return not clipboard.has_headings(clipboard.copied_range())

        def refused() -> list[Cell]:
            return [cell for cell in self._selected_cells() if cell in self.ledger.faults]

        ledger = self.ledger
        return [
            [
                Command("Cut", ("Ctrl+X", "Shift+Del"), self._cut),
                Command("Copy", ("Ctrl+C", "Ctrl+Ins"), self._copy),
                Command("Paste", ("Ctrl+V", "Shift+Ins"), self._paste, may_paste),
                Command("Fill down", ("Ctrl+D",), self._fill_down),
                Command("Clear", ("Del", "Backspace"), partial(self._clear, "Clear cells")),
                Command("", ("Esc",), lambda: ledger.withdraw(refused()), lambda: bool(refused())),
                Command(
                    "",
                    ("Ctrl+Z",),
                    lambda: ledger.withdraw(ledger.unrecorded),
                    lambda: bool(ledger.unrecorded),
                ),
            ],
            [
                Command(words.format(self._noun), (keys,), partial(self._act, name))
                for name, (words, keys, _) in _ROW_ACTIONS.items()
                if name in self.buttons
            ],
        ]

    def _selected_cells(self) -> list[Cell]:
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

    def _enter(self, text: str, entries: Mapping[Cell, Entry], added: Sequence[T] = ()) -> None:
        with self._editing():
            if refusal := self.ledger.enter(text, entries, added):
                self.errors.say(refusal)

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
                self._cells.lines,
                (rows.start, places.start),
                partial(self._columns_for, kept=self._faulty_keys(self._cells.lines)),
            )
            self.ledger.enter("Paste cells", entries, added)

    def _act(self, name: str) -> None:
        # Taking the focus also commits a cell that is being typed in.
        self.view.setFocus()
        if name != "add" and not self._cells.size:
            return
        (words, _, step), document, line = _ROW_ACTIONS[name], self.ledger.document, self.current
        place = self.view.currentIndex().column() if name in ("up", "down") else 0
        with self._editing():
            if name == "remove":
                rows = self.view.selected_range()[0]
                line = self.lines[rows.start]
                problem = self._remove(document.problem, self.lines[rows.start : rows.stop])
            else:
                problem = self._actions[name](document.problem, line)
            if problem != document.problem:
                document.edit(words.format(self._noun), problem)
                self.select(line + step, place)

    def _without(self, problem: Problem, lines: range) -> Problem:
        items = self.ledger.items
        return self.ledger.rows.stored(problem, [*items[: lines.start], *items[lines.stop :]])

    def _step_down(self) -> None:
        cursor = self.view.currentIndex()
        if cursor.isValid() and not self._cells.fault(cursor.row(), cursor.column()):
            self.select(self.current + 1, cursor.column())

    def _moved(self) -> None:
        if not self._is_busy:
            self.row_changed.emit()
