"""Makes each column that has no other role a resource or notes, or leaves it out."""

import re
from collections.abc import Collection
from dataclasses import replace

from rapdesk.core.limits import MAX_RESOURCES
from rapdesk.core.model.problem import COST
from rapdesk.files.table import roles
from rapdesk.files.table.cells import Cell, is_blank, is_fault
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.roles import IGNORE, NOTES, RESOURCE, UNKNOWN, Column
from rapdesk.files.table.words import vocabulary
from rapdesk.files.table.words.headers import (
    is_label,
    read_header,
    resource_column,
    resource_named,
    usual_resource,
)
from rapdesk.files.table.writing import exported_resources
from rapdesk.text.numbers import looks_numeric

_MOST_NOTES = 8
_UNREAD = "was not read, though it holds numbers, so it changes nothing"
_UNKNOWN_RESOURCE = (
    "was made a resource, which adds up over the units and changes no life, though it is no known one"
)


def take_exported(table: ColumnGuess) -> None:
    for place in exported_resources(table.header):
        if table.columns[place].role != RESOURCE:
            table.columns[place] = resource_column(*resource_named(table.header[place]))


def settle_rest(table: ColumnGuess, known: Collection[str]) -> None:
    """Beside a subsystem column, any number is a resource. Elsewhere only the usual ones and the `known` are."""
    unknown = [place for place in table.having(UNKNOWN) if table.header[place]]
    numeric = {place for place in unknown if holds_amounts(table.cells(place))}
    takes_all = table.is_declared and len(numeric) <= MAX_RESOURCES
    last = max((place for place, header in enumerate(table.header) if header), default=0)
    notes = 0
    for place in table.having(UNKNOWN, NOTES):
        header, cells, old = table.header[place], table.cells(place), table.columns[place]
        name, unit = resource_named(header)
        is_usual = name in vocabulary.USUAL_RESOURCES
        if not header and place > last and cells and table.sheet.delimiter and _is_stray(table, place):
            # A resource with no name is refused: it is how an unquoted comma shows.
            column = Column(RESOURCE)
        elif place in unknown and (name in known or (takes_all and (is_usual or place in numeric))):
            column = resource_column(name, unit)
        elif place in numeric and (usual := usual_resource(header) or _symbol(table, header)):
            column = resource_column(*usual)
        elif not cells or (not takes_all and (place in numeric or notes == _MOST_NOTES)):
            column = Column(IGNORE)
        else:
            column, notes = Column(NOTES), notes + 1
        table.columns[place] = replace(column, doubt=old.doubt, question=old.question)


def _is_stray(table: ColumnGuess, place: int) -> bool:
    """Whether cells past the header's end may be figures pushed there, and not the rest of a note."""
    last = max(at for at, header in enumerate(table.header) if header) if any(table.header) else 0
    return table.is_declared or (table.columns[last].role != NOTES and bool(table.numbers(place)))


def _symbol(table: ColumnGuess, header: str) -> tuple[str, str] | None:
    """The papers' c, w and v, in a table that has their r or λ."""
    is_symbolic = any(table.words(place) in ("r", "lambda") for place in table.having(*roles.LIFE_SOURCES))
    name = vocabulary.SYMBOLS.get(header.lower())
    return (name, "") if is_symbolic and name else None


def holds_amounts(cells: list[Cell]) -> bool:
    """Mostly numbers, and not codes such as 12AB or 007."""
    figures = [cell for cell in cells if not (is_blank(cell) or is_fault(cell))]
    amounts = (
        looks_numeric(cell) and not re.fullmatch(r"0\d+|\d+[A-Z]{2,}\d?", str(cell)) for cell in figures
    )
    return 2 * sum(amounts) >= len(figures) > 0


def keep_unit_amounts(table: ColumnGuess) -> None:
    """Of several columns for one resource, keeps the one for a single unit. Names the price `cost` where it counts."""
    columns, has_quantity = table.columns, bool(table.having(roles.QUANTITY))
    rivals: dict[str, list[tuple[bool, int, str]]] = {}
    for place in table.having(RESOURCE):
        if usual := usual_resource(table.header[place]):
            is_total = bool(vocabulary.TOTAL.search(table.words(place)))
            rivals.setdefault(usual[0], []).append((is_total, place, usual[1]))
    for name, found in rivals.items():
        (is_total, first, unit), *others = sorted(found)
        for other_is_total, place, _ in others:
            if (other_is_total and has_quantity) or (
                columns[place].name == columns[first].name == name and not table.is_declared
            ):
                columns[place] = Column(IGNORE)
                if other_is_total:
                    table.redundant.add(place)
        needs_name = has_quantity or (name == COST and bool(table.having(roles.MTTR)))
        if needs_name and all(column.name != name for column in columns):
            columns[first] = replace(columns[first], name=name, unit=unit)
        columns[first] = replace(columns[first], is_total=is_total and has_quantity)


def doubt_unread_numbers(table: ColumnGuess, known: Collection[str]) -> None:
    """Any number may matter, so a column of them passes in silence only if it is known to be harmless."""
    for place in table.having(NOTES, IGNORE, RESOURCE):
        column, header = table.columns[place], table.header[place]
        if column.doubt or column.question or place in table.redundant:
            continue
        if column.role == RESOURCE:
            is_declared = read_header(header).role == RESOURCE
            if not (is_declared or column.name in known or usual_resource(header) or _symbol(table, header)):
                table.columns[place] = replace(column, doubt=_UNKNOWN_RESOURCE)
        elif holds_amounts(table.cells(place)) and not (is_label(header) or _counts_rows(table, place)):
            table.columns[place] = replace(column, doubt=_UNREAD)


def _counts_rows(table: ColumnGuess, place: int) -> bool:
    """Whether the table's first column only numbers its rows."""
    numbers = table.numbers(place)
    return place == 0 and any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))
