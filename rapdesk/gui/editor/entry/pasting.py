"""Where the cells of a pasted range go."""

from collections.abc import Sequence
from itertools import count, islice
from typing import TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.gui.editor.entry.batch import CellKey, Entry
from rapdesk.gui.editor.entry.clipboard import is_figure
from rapdesk.gui.editor.entry.column import Column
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
    shown: Sequence[Column[T]],
    corner: tuple[int, int],
) -> tuple[dict[CellKey, Entry], list[T]]:
    """The entries for a block pasted at `corner` of a table with the `shown` columns, and the rows that it adds.

    `keys` are those of the block's own columns, if it was copied here.
    """
    top, left = corner
    columns = shown[left:]
    if len(keys) == len(block[0]) and keys[0] == columns[0].key and set(keys) <= set(ledger.columns):
        columns = [ledger.columns[key] for key in keys]
    elif shown[0].carries_down and not columns[0].choices and _are_named_rows(ledger, block):
        columns = shown[1:]
    if any(any(row[len(columns) :]) for row in block):
        raise RapDeskError(
            f"Nothing was pasted: {len(block[0])} columns were copied, and there are {len(columns)} from here. "
            "Copy fewer, or copy the headings too, to import them as a table."
        )
    size = len(ledger.items)
    wanted = [line if line < size else None for line in range(top, top + len(block))]
    above = size - 1
    if ledger.rows.destinations and columns[0].key == "name" and len(block[0]) > 1:
        wanted = ledger.rows.destinations(ledger.items, top, [row[0] for row in block])
        above = min(top, above)
    added, new_lines = new_rows(ledger, above, wanted.count(None)), count(size)
    lines = [next(new_lines) if line is None else line for line in wanted]
    entries: dict[CellKey, Entry] = {}
    for column, texts in zip(columns, zip(*block, strict=True), strict=False):
        last = ""
        for line, text in zip(lines, texts, strict=True):
            last = text or (last if column.carries_down else "")
            entries[line, column.key] = last
    return entries, added


def new_rows(ledger: Ledger[T], above: int, number: int) -> list[T]:
    """Blank rows, like the one at line `above`."""
    blanks, like = ledger.rows.blanks, ledger.items[above] if ledger.items else None
    added = list(islice(blanks(ledger.document.entered, like), number)) if blanks and number else []
    if len(added) < number:
        raise RapDeskError("Nothing was added: there is no room for so many rows.")
    return added


def _are_named_rows(ledger: Ledger[T], block: list[list[str]]) -> bool:
    """Whether each row is a name and then figures. Such rows fit only one way, wherever the cursor is."""
    names = {row[0] for row in block} - {"", *(name[0] for name in ledger.names)}
    if len(names) < len(block) or len(block[0]) < 2 or all(map(is_figure, names)):
        return False
    return all(is_figure(row[1]) for row in block)
