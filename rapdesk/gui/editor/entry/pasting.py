"""Where the cells of a pasted range go."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.draft import Cell, Entry
from rapdesk.gui.editor.entry.ledger import Ledger

T = TypeVar("T")


def tiled(block: list[list[str]], height: int, width: int) -> list[list[str]]:
    """The block repeated over a selection that holds it a whole number of times."""
    if not height or height % len(block) or width % len(block[0]):
        return block
    return [row * (width // len(row)) for row in block] * (height // len(block))


def placed(
    ledger: Ledger[T],
    block: list[list[str]],
    keys: Sequence[str],
    lines: range,
    corner: tuple[int, int],
    columns_for: Callable[[Sequence[T]], list[Column[T]]],
) -> tuple[dict[Cell, Entry], list[T]]:
    """The entries for a block pasted at `corner` of a table of these `lines`, and the rows that it adds.

    `keys` are those of the block's own columns, if it was copied here.
    """
    top, left = corner
    shown = [ledger.items[line] for line in lines]
    added = _added(ledger, shown, top + len(block) - len(lines))
    columns = columns_for([*shown, *added])[left:]
    if len(keys) == len(block[0]) and keys[0] == columns[0].key and set(keys) <= set(ledger.columns):
        columns = [ledger.columns[key] for key in keys]
    else:
        columns = _reshaped(columns, block, [*shown, *added], top, columns_for)
    if any(any(row[len(columns) :]) for row in block):
        raise RapDeskError(
            f"Nothing was pasted: {len(block[0])} columns were copied, and there are {len(columns)} from here. "
            "Copy fewer, or copy the headings too, to import them as a table."
        )
    places = [*lines[top:], *range(len(ledger.items), len(ledger.items) + len(added))]
    entries: dict[Cell, Entry] = {}
    for column, texts in zip(columns, zip(*block, strict=True), strict=False):
        above = ""
        for line, text in zip(places, texts, strict=False):
            entries[line, column.key] = above = text or (above if column.carries_down else "")
    return entries, added


def _added(ledger: Ledger[T], shown: Sequence[T], count: int) -> list[T]:
    if count <= 0:
        return []
    blanks = ledger.rows.blanks
    added = (
        list(islice(blanks(ledger.document.problem, shown[-1] if shown else None), count)) if blanks else []
    )
    if len(added) < count:
        raise RapDeskError("Nothing was pasted: more rows were copied than fit here. Copy fewer.")
    return added


def _reshaped(
    columns: list[Column[T]],
    block: list[list[str]],
    items: list[T],
    top: int,
    columns_for: Callable[[Sequence[T]], list[Column[T]]],
) -> list[Column[T]]:
    """After a pasted Life that brings new columns, the cells that follow belong under those."""
    for place, column in enumerate(columns[: len(block[0])]):
        if column.reshapes:
            before = {each.key for each in columns_for(items)}
            for line, row in enumerate(block, top):
                with suppress(RapDeskError):
                    items[line] = column.entered(items[line], row[place])
            after = columns_for(items)
            if any(each.key not in before for each in after):
                return columns[:place] + after[after.index(column) :]
    return columns
