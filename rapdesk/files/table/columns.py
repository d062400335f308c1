"""The role of each column, and its cells read as values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.problem import COUNT
from rapdesk.files.table.headers import IGNORE, NOTES, RESOURCE, USUAL_RESOURCES, Column, read_header
from rapdesk.files.table.sheet import Cell, Sheet
from rapdesk.text.numbers import looks_numeric, marks_shown, parse_number

TEXT_ROLES = (
    "subsystem",
    "component",
    "life model",
    "strategies",
    "mixing",
    "switch model",
    "growth",
    NOTES,
    IGNORE,
)
_CURRENCY_SIGNS = {"usd": "$", "us$": "$", "eur": "€", "gbp": "£", "jpy": "¥", "inr": "₹"}


def letter(place: int) -> str:
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def column_name(sheet: Sheet, place: int) -> str:
    return f"column {letter(place)}" + (f" {quoted(sheet.header[place])}" if sheet.header[place] else "")


def guess_columns(sheet: Sheet, known_resources: Sequence[str] = ()) -> list[Column]:
    """`known_resources` are matched whatever their letter case."""
    known = {name.lower(): name for name in known_resources}
    named = [place for place, header in enumerate(sheet.header) if header]
    columns = []
    for place, header in enumerate(sheet.header):
        column, cells = read_header(header), list(sheet.column(place))[:2000]
        if column.role == RESOURCE:
            numeric = 2 * sum(map(_is_amount, cells)) >= len(cells) > 0
            wanted = header.startswith("uses: ") or column.name in (*USUAL_RESOURCES, *known)
            if not header and named and place > named[-1]:
                # Left as a nameless resource, which is refused: it is how an unquoted comma shows.
                column = Column(RESOURCE if cells else IGNORE)
            elif header and (numeric or wanted):
                name = known.get(column.name, column.name)
                column = replace(column, name=f"unit {name}" if name == COUNT else name)
            else:
                column = Column(NOTES if cells else IGNORE, header or f"column {letter(place)}")
        columns.append(column)
    if not any(column.role == "component" for column in columns):
        for place, column in enumerate(columns):
            if column.role == NOTES and re.fullmatch(r"name|type|model|item", column.name.lower()):
                columns[place] = Column("component")
                break
    return columns


def _is_amount(cell: Cell) -> bool:
    """A number, but not a code such as 12AB or 007."""
    return looks_numeric(cell) and not (isinstance(cell, str) and re.fullmatch(r"0\d+|\d+[A-Z]{2,}\d?", cell))


def same_unit(first: str, second: str) -> bool:
    return _CURRENCY_SIGNS.get(first.lower(), first.lower()) == _CURRENCY_SIGNS.get(
        second.lower(), second.lower()
    )


class NumberReader:
    """Reads 1,234 by the other numbers of its column, then of the table; failing both, it is refused."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], decimal: str | None) -> None:
        numeric = [place for place, column in enumerate(columns) if column.role not in TEXT_ROLES]
        shown = {place: marks_shown(set(sheet.column(place))) for place in numeric}
        overall = set().union(*shown.values()) or ({"."} if sheet.delimiter == "," else set())
        self._marks = {}
        for place, marks in shown.items():
            evidence = marks or overall
            self._marks[place] = decimal or (next(iter(evidence)) if len(evidence) == 1 else None)

    def read(self, place: int, cell: Cell) -> tuple[Decimal, str]:
        number, unit = parse_number(
            cell, self._marks[place], "Choose the decimal mark (--decimal), or rewrite it."
        )
        if not number.is_finite() or number < 0 or number > Decimal("1e100"):
            raise RapDeskError(
                f"{quoted(str(cell))} is {'too large' if number.is_nan() or number > 0 else 'negative'}. Correct it."
            )
        return number, unit
