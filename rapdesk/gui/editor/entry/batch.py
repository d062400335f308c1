"""Sorts many entries into those that the problem takes and those that it refuses."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Generic, TypeAlias, TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import Column
from rapdesk.text.refusals import reason_of

T = TypeVar("T")
# A row's place and a column's key.
CellKey: TypeAlias = tuple[int, str]
Entry: TypeAlias = str | bool
# Each row that the whole problem refuses takes a dozen checks of it to find.
_MOST_FAILED_ROWS = 10


class EntryBatch(Generic[T]):
    """Checking a whole problem is slow, so all rows are tried at once, and halved only if that fails."""

    def __init__(
        self,
        items: Sequence[T],
        added: Sequence[T],
        columns: Mapping[str, Column[T]],
        stored: Callable[[list[T]], Problem],
    ) -> None:
        self.items = list(items)
        self.refused: dict[CellKey, tuple[Entry, RapDeskError]] = {}
        self._start, self._first_added = [*items, *added], len(items)
        self._columns, self._stored = columns, stored
        self._entries: dict[int, dict[str, Entry]] = defaultdict(dict)
        self._problem: Problem | None = None
        self._failed_rows = 0

    def take(self, entries: Mapping[CellKey, Entry]) -> Problem:
        """Raises RapDeskError if the problem refuses many rows, or has no room for the added ones."""
        for (line, key), entry in entries.items():
            self._entries[line][key] = entry
        added = range(self._first_added, len(self._start))
        self._store({line: self._filled(line) for line in sorted({*self._entries, *added})})
        for line in self._entries:
            self._ask(line)
        return self._problem or self._stored(self.items)

    def _filled(self, line: int, check: Callable[[T], object] = lambda _: None) -> T:
        """The row with its entries. A refused one is tried again after the rest, as a min may need its max."""
        item, waiting = self._start[line], dict(self._entries[line])
        while waiting:
            before = len(waiting)
            for key, entry in list(waiting.items()):
                try:
                    changed = self._columns[key].entered(item, entry)
                    check(changed)
                except RapDeskError as error:
                    self.refused[line, key] = entry, error
                else:
                    item = changed
                    del waiting[key]
                    self.refused.pop((line, key), None)
            if len(waiting) == before:
                break
        return item

    def _store(self, rows: dict[int, T]) -> None:
        try:
            self._accept(rows)
        except RapDeskError as error:
            lines = list(rows)
            if len(lines) > 1:
                for half in (lines[: len(lines) // 2], lines[len(lines) // 2 :]):
                    self._store({line: rows[line] for line in half})
                return
            (line,) = lines
            self._failed_rows += 1
            if self._failed_rows > _MOST_FAILED_ROWS:
                raise RapDeskError(
                    f"Nothing was changed, since many rows are refused. {reason_of(error)}"
                ) from None
            item = self._filled(line, lambda item: self._accept({line: item}))
            if line == len(self.items):
                self._accept({line: item})

    def _accept(self, rows: dict[int, T]) -> None:
        items = list(self.items)
        for line, item in rows.items():
            items[line : line + 1] = [item]
        self._problem, self.items = self._stored(items), items

    def _ask(self, line: int) -> None:
        """Holds a field open if it has just come into play, or is in a new row, and nothing was entered for it."""
        for key, column in self._columns.items():
            if column.question and key not in self._entries[line]:
                before, after = column.get(self._start[line]), column.get(self.items[line])
                if after is not None and (line >= self._first_added or (before is None and not after)):
                    self.refused[line, key] = "", RapDeskError(column.question)
