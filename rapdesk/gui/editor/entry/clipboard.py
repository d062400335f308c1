"""Ranges of cells on the clipboard, as spreadsheets write them."""

import csv
import io
from collections.abc import Sequence

from PySide6.QtGui import QGuiApplication

from rapdesk.files.export.spreadsheets import inert
from rapdesk.text.numbers import looks_numeric

# The columns of the text last copied: two subsystems may show different ones, and a rate must not land
# under a price. Not a format of the clipboard's, since PySide crashes at exit while that holds a QMimeData.
_COPIED: dict[str, list[str]] = {}


def copy_range(rows: Sequence[Sequence[str]], keys: Sequence[str]) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([map(inert, row) for row in rows])
    QGuiApplication.clipboard().setText(text.getvalue().removesuffix("\n"))
    _COPIED.clear()
    _COPIED[QGuiApplication.clipboard().text()] = list(keys)


def copied_range() -> list[list[str]]:
    """Rows of equal length."""
    text = QGuiApplication.clipboard().text()
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:
        # A quotation mark that is only part of a name.
        rows = [line.split("\t") for line in text.splitlines()]
    while len(rows) > 1 and not any(rows[-1]):
        rows.pop()
    width = max([1, *map(len, rows)])
    return [[_live(cell.strip()) for cell in row] + [""] * (width - len(row)) for row in rows]


def copied_keys() -> list[str]:
    return _COPIED.get(QGuiApplication.clipboard().text(), [])


def has_headings(rows: Sequence[Sequence[str]]) -> bool:
    """Whether this is a whole table, for the importer: a row of words, with figures below."""
    if len(rows) < 2 or len(rows[0]) < 2 or copied_keys() or any(map(is_figure, rows[0])):
        return False
    return any(rows[0][place] and is_figure(cell) for row in rows[1:20] for place, cell in enumerate(row))


def is_figure(cell: str) -> bool:
    return cell[:1].isdigit() or looks_numeric(cell)


def _live(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and inert(cell[1:]) == cell else cell
