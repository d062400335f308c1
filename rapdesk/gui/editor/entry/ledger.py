"""Takes entries into the problem, and holds those that it refuses until they are mended or taken back."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from PySide6.QtCore import QObject, Signal

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.model import edits
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.batch import CellKey, Entry, EntryBatch
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.state.aspects import Aspect
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import shortened
from rapdesk.gui.widgets.entries import Guard
from rapdesk.text.quantities import stated_currency
from rapdesk.text.refusals import reason_of

T = TypeVar("T")
Name: TypeAlias = tuple[str, ...]
_MOST_REASONS = 3


@dataclass(frozen=True)
class Rows(Generic[T]):
    """One kind of row. `stored` puts all of them back in the problem; any beyond its own are new."""

    noun: str
    items: Callable[[Problem], Sequence[T]]
    stored: Callable[[Problem, list[T]], Problem]
    columns: Callable[[Problem], list[Column[T]]]
    # What tells a row from the others. Without it, that is its place.
    name: Callable[[T], Name] | None = None
    # As many new rows as may be needed, to follow the given one.
    blanks: Callable[[Problem, T | None], Iterator[T]] | None = None
    # The lines for rows of these names that are pasted at a line; None adds a row. Without it, they overwrite.
    destinations: Callable[[Sequence[T], int, Sequence[str]], list[int | None]] | None = None


class RefusedEntry(NamedTuple):
    text: str
    reason: str


class Ledger(QObject, Generic[T]):
    """`items`, `names`, `columns` and `faults` are those of the problem at the last `update`.

    `wanted` asks the views to show a cell; `edited` gives the problem as it was before an entry changed it.
    """

    changed = Signal()
    wanted = Signal(int, str)
    edited = Signal(object)

    def __init__(self, parent: QObject, document: Document, rows: Rows[T]) -> None:
        super().__init__(parent)
        self.document, self.rows = document, rows
        self.items: Sequence[T] = ()
        self.names: list[Name] = []
        self.columns: dict[str, Column[T]] = {}
        self.faults: dict[CellKey, RefusedEntry] = {}
        # Those of the faults that the undo stack knows nothing of, because the entry changed nothing.
        self.unrecorded: list[CellKey] = []
        # Where the last row that an entry added has gone.
        self.arrival = 0
        self._problem: Problem | None = None
        document.changed.connect(self._notice)
        Guard(self, self._attend)
        self.update()

    def update(self, force: bool = False) -> None:
        problem = self.document.entered
        if problem is self._problem and not force:
            return
        before, self._problem, self.unrecorded = self.names, problem, []
        self.items = self.rows.items(problem)
        self.names = self._names_of(self.items)
        self.columns = {column.key: column for column in self.rows.columns(problem)}
        self.faults = self._followed(self.faults, before)

    def enter(self, text: str, entries: Mapping[CellKey, Entry], added: Sequence[T] = ()) -> str:
        """Take what can be taken, in one undo step. Returns the reason for refusing a tick, which is not held.

        Rows beyond the last are those `added`.
        """
        self.update()
        problem, lines = self.document.entered, {line for line, _ in entries}
        # An earlier entry may have been refused only for want of these.
        retried = {cell: fault.text for cell, fault in self.faults.items() if cell[0] in lines}
        start = self._with_currency(problem, entries)
        items, columns = self.items, self.columns
        if start is not problem:
            items, columns = self.rows.items(start), {each.key: each for each in self.rows.columns(start)}
        batch = EntryBatch(items, added, columns, partial(self._stored, start))
        result = batch.take({**retried, **entries})
        faults = {cell: fault for cell, fault in self.faults.items() if cell not in retried}
        ticks = ""
        for cell, (entry, error) in batch.refused.items():
            reason = reason_of(error, at=cell[1].rpartition(".")[2])
            if isinstance(entry, bool):
                ticks = reason
            else:
                faults[cell] = RefusedEntry(entry, reason)
        self.faults = {}
        self.document.edit(text, result)
        self.update()
        names = self._names_of(batch.items)
        self.faults = self._followed(faults, names)
        if added:
            self.arrival = self.names.index(names[-1]) if names[-1] in self.names else len(self.names) - 1
        if self.document.entered is problem:
            self.unrecorded = [cell for cell in entries if cell in self.faults]
        else:
            self.edited.emit(problem)
        if self.faults or self.document.entered is problem:
            self.changed.emit()
        return ticks

    def retry(self) -> None:
        """What stood against the refused entries may have been changed since."""
        if self.faults:
            with suppress(RapDeskError):
                self.enter(
                    f"Edit {self.rows.noun}", {cell: fault.text for cell, fault in self.faults.items()}
                )

    def withdraw(self, cells: Iterable[CellKey]) -> None:
        for cell in list(cells):
            self.faults.pop(cell, None)
        self.unrecorded = []
        self.changed.emit()

    def reasons(self, cells: Sequence[CellKey], in_sight: Callable[[int], bool]) -> str:
        """Why these cells are refused, naming the rows that are not in sight."""
        lines = []
        for line, key in cells[:_MOST_REASONS]:
            row = [] if in_sight(line) else [shortened(name, 30) for name in self.names[line]]
            lines.append(f"{', '.join([*row, self.columns[key].title])}: {self.faults[line, key].reason}")
        if len(cells) > _MOST_REASONS:
            lines.append(f"And {len(cells) - _MOST_REASONS:,} more, all marked.")
        return "\n".join(lines)

    def _with_currency(self, problem: Problem, entries: Mapping[CellKey, Entry]) -> Problem:
        amounts = (str(entry) for (_, key), entry in entries.items() if self.columns[key].is_money)
        return edits.with_currency(problem, next(filter(None, map(stated_currency, amounts)), ""))

    def _stored(self, problem: Problem, items: list[T]) -> Problem:
        stored = self.rows.stored(problem, items)
        compile_system(stored)
        return stored

    def _names_of(self, items: Sequence[T]) -> list[Name]:
        name = self.rows.name
        return list(map(name, items)) if name else [(str(line + 1),) for line in range(len(items))]

    def _followed(
        self, faults: Mapping[CellKey, RefusedEntry], before: Sequence[Name]
    ) -> dict[CellKey, RefusedEntry]:
        """The faults of rows that were named as `before`, in the places that those rows have now."""
        if not faults:
            return {}
        places, known = {name: line for line, name in enumerate(self.names)}, set(before)
        followed = {}
        for (line, key), fault in faults.items():
            was_renamed = len(before) == len(self.names) and self.names[line] not in known
            place = places.get(before[line], line if was_renamed else None)
            if place is not None and key in self.columns:
                followed[place, key] = fault
        return followed

    def _notice(self, aspects: Aspect) -> None:
        if self.faults and aspects & (Aspect.UNDONE | Aspect.PROJECT):
            self.withdraw(self.faults)
        elif self.faults:
            self.update()

    def _attend(self) -> bool:
        self.retry()
        if self.faults:
            self.wanted.emit(*min(self.faults))
        return bool(self.faults)
