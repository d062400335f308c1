"""What a file's cells hold, before anything is known of their meaning."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, Self, TypeAlias

from rapdesk.files.table.words.footnotes import without_footnotes
from rapdesk.text.numbers import written

# Text, or a number that a workbook stored as one.
Cell: TypeAlias = str | Decimal

# How many rows are worked through in one step, which takes some 10 ms.
STEP = 200
# One step of a cell's own indent, in spaces.
INDENT_STEP = 3
SPREADSHEET_ERROR = re.compile(
    r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|NV|BEZUG!|WERT!)|Err:5\d\d"
)
_NO_FIGURE = re.compile(
    r"[-–—?.*x]+|n\.? ?/?[ad]\.?|nan|null|none|tb[dca]|unknown|not? (data|available|applicable|modell?ed|known)|k\.a\.",
    re.IGNORECASE,
)
_HEDGES = re.compile(r"^(?:[~≈<>≤≥]=?|ca\.|approx\.?) ?|[*†‡]+| ?(?:\[\w{1,2}\]|\((?:est\.?|typ\.?|\w)\))$")


class Formatted(Decimal):
    """A workbook's number whose format shows a unit beside it, or shows it in thousands or millions.

    `stored` is what a formula sees: 0.25 for 6 h or for 25%. The sheet shows the number divided by `shown_in`.
    """

    unit: str
    stored: Decimal
    shown_in: int

    def __new__(cls, number: Decimal, unit: str, stored: Decimal | None = None, shown_in: int = 1) -> Self:
        made = super().__new__(cls, number)
        made.unit = unit
        made.stored = number if stored is None else stored
        made.shown_in = shown_in
        return made

    def __str__(self) -> str:
        return f"{Decimal(self):f}{'' if self.unit in ('%', '') else ' '}{self.unit}"


class ErrorValue(str):
    """A workbook's error value, or a formula that has no result."""


class Row(NamedTuple):
    """`number` is the row's in the file. `places` are its cells' columns there, if they have been moved."""

    number: int
    cells: list[Cell]
    places: tuple[int, ...] = ()

    def address(self, place: int) -> str:
        return f"{letter(self.places[place] if self.places else place)}{self.number}"


@dataclass
class CellGrid:
    """A file's rows, and what a workbook says of them, which is complete once they have all been read.

    `merged` has the first row, the last row and the column of each range that spans several rows. `indents` has
    how far a cell's text is set in, by row and column.
    """

    rows: Iterable[Row]
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    calculated: list[str] = field(default_factory=list)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)


def indent_of(text: str) -> int:
    return len(text) - len(text.lstrip()) if text.strip() else 0


def letter(place: int) -> str:
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def trimmed(text: str) -> str:
    return text.strip() if text.isascii() else text.replace("\xa0", " ").strip().strip("\u200b\ufeff")


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty or says only that there is no figure, as n/a does."""
    return isinstance(cell, str) and (not cell or bool(_NO_FIGURE.fullmatch(cell)))


def is_fault(cell: Cell) -> bool:
    """Whether the cell holds an error, as a workbook stores it or as a spreadsheet writes it into text."""
    if isinstance(cell, Decimal):
        return False
    return isinstance(cell, ErrorValue) or (
        cell[:1] in "#E" and SPREADSHEET_ERROR.fullmatch(cell) is not None
    )


def gives_no_life(cell: Cell) -> bool:
    """Whether a life's cell is blank or has words in place of a figure, such as "varies" or "see note 3"."""
    if not isinstance(cell, str) or isinstance(cell, ErrorValue) or cell[:1].isdigit():
        return False
    return is_blank(cell) or bool(re.fullmatch(r"(?i)[^\d#]+|(see|note|ref)\b.*", cell))


def unhedged(text: str) -> str:
    """A figure without its footnote mark or its "about"."""
    return _HEDGES.sub("", without_footnotes(text))


def rough_number(cell: Cell) -> float | None:
    """The cell's number, whatever its unit. Good enough to judge a column by, but not to import."""
    if isinstance(cell, Decimal):
        return float(cell)
    found = written(cell) or written(unhedged(cell))
    return float(next(iter(found.readings.values()))) if found else None


def unit_beside(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return cell.unit if isinstance(cell, Formatted) else ""
    found = written(without_footnotes(cell))
    return found.unit if found else ""


def fault_text(row: Row, place: int) -> str:
    """What is wrong with a cell that holds an error or a formula with no result, and the remedy."""
    cell, address = str(row.cells[place]), row.address(place)
    if cell.startswith("="):
        return (
            f"the formula in {address} was never calculated. Open the workbook in a spreadsheet program, recalculate "
            "it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it. Saving alone can keep a 0."
        )
    return f"{address} holds the error {cell}, not a value. Correct it."


def name_key(name: str) -> str:
    """The same for two spellings that look alike: ü as one character or two, or one space or two."""
    if not name.isascii():
        name = re.sub("[\u200b-\u200f\u00ad\ufeff]", "", unicodedata.normalize("NFC", name))
    return " ".join(name.split())
