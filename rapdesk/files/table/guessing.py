"""Each column's role: what its header says, checked against its cells and the other columns."""

import re
from dataclasses import replace

from rapdesk.core.limits import MAX_RESOURCES
from rapdesk.core.model.problem import COST, COUNT
from rapdesk.files.table import roles, vocabulary
from rapdesk.files.table.cells import Cell, is_blank
from rapdesk.files.table.headers import read_header, resource_named, usual_resource, words_of
from rapdesk.files.table.life_columns import settle_life_columns
from rapdesk.files.table.naming import declares_subsystems, name_roles
from rapdesk.files.table.roles import IGNORE, NOTES, RESOURCE, UNKNOWN, Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.writing import exported_resources
from rapdesk.text.numbers import looks_numeric

_SYMBOLS = {"c": COST, "w": "weight", "v": "volume"}
_MOST_NOTES = 8


def guess_columns(sheet: Sheet, known_resources: list[str] | None = None) -> list[Column]:
    """`known_resources`, those of a system that the table is for, are matched whatever their letter case."""
    columns = [read_header(header) for header in sheet.header]
    if sheet.is_exported:
        for place in exported_resources(sheet.header):
            if columns[place].role != RESOURCE:
                columns[place] = _resource(*resource_named(sheet.header[place]))
    else:
        columns = settle_life_columns(sheet, columns)
        named = name_roles(sheet, columns)
        columns = [
            Column(named[place])
            if place in named
            else Column(NOTES)
            if column.role in roles.NAMES
            else column
            for place, column in enumerate(columns)
        ]
    known = {name.lower(): name for name in known_resources or ()}
    _settle_rest(sheet, columns, known)
    return [
        replace(column, name=known.get(column.name, column.name)) if column.role == RESOURCE else column
        for column in columns
    ]


def _resource(name: str, unit: str) -> Column:
    return Column(RESOURCE, f"unit {name}" if name == COUNT else name, unit)


def _settle_rest(sheet: Sheet, columns: list[Column], known: dict[str, str]) -> None:
    """Makes each column of no known role a resource or notes, or leaves it out."""
    samples = {
        place: sheet.sample(place) for place, column in enumerate(columns) if column.role in (UNKNOWN, NOTES)
    }
    unknown = [place for place in samples if columns[place].role == UNKNOWN and sheet.header[place]]
    numeric = {place for place in unknown if _holds_amounts(samples[place])}
    takes_all = declares_subsystems(sheet) and len(numeric) <= MAX_RESOURCES
    last = max((place for place, header in enumerate(sheet.header) if header), default=0)
    notes = 0
    for place, cells in samples.items():
        header = sheet.header[place]
        name, unit = resource_named(header)
        is_wanted = name in known or (name in vocabulary.USUAL_RESOURCES and (takes_all or bool(cells)))
        if not header and place > last and cells and sheet.delimiter and takes_all:
            # A resource with no name is refused: it is how an unquoted comma shows.
            columns[place] = Column(RESOURCE)
        elif place in unknown and (name in known or (takes_all and (is_wanted or place in numeric))):
            columns[place] = _resource(name, unit)
        elif place in numeric and (usual := usual_resource(header) or _symbol(sheet, header)):
            columns[place] = _resource(*usual)
        elif not cells or (not takes_all and (place in numeric or (notes := notes + 1) > _MOST_NOTES)):
            columns[place] = Column(IGNORE, doubt=columns[place].doubt)
        else:
            columns[place] = Column(NOTES, doubt=columns[place].doubt)
    if not sheet.is_exported:
        _keep_unit_amounts(sheet, columns, takes_all)


def _symbol(sheet: Sheet, header: str) -> tuple[str, str] | None:
    """The papers' c, w and v, in a table that has their r or λ."""
    is_symbolic = any(words_of(text) in ("r", "lambda") for text in sheet.header)
    return (_SYMBOLS[header.lower()], "") if is_symbolic and header.lower() in _SYMBOLS else None


def _holds_amounts(cells: list[Cell]) -> bool:
    """Mostly numbers, and not codes such as 12AB or 007."""
    cells = [cell for cell in cells if not is_blank(cell)]
    codes = (isinstance(cell, str) and re.fullmatch(r"0\d+|\d+[A-Z]{2,}\d?", cell) for cell in cells)
    return (
        2 * sum(looks_numeric(cell) and not code for cell, code in zip(cells, codes, strict=True))
        >= len(cells)
        > 0
    )


def _keep_unit_amounts(sheet: Sheet, columns: list[Column], takes_all: bool) -> None:
    """Of several columns for one resource, keeps the one for a single unit. Names the price `cost` where it counts."""
    has_quantity = any(column.role == roles.QUANTITY for column in columns)
    needs_cost = any(column.role == roles.MTTR for column in columns)
    rivals: dict[str, list[int]] = {}
    for place, column in enumerate(columns):
        if column.role == RESOURCE and (usual := usual_resource(sheet.header[place])):
            is_total = has_quantity and bool(vocabulary.TOTAL.search(words_of(sheet.header[place])))
            columns[place] = replace(column, is_total=is_total)
            rivals.setdefault(usual[0], []).append(place)
    for name, places in rivals.items():
        first, *others = sorted(places, key=lambda place: columns[place].is_total)
        if (has_quantity or (needs_cost and name == COST)) and all(column.name != name for column in columns):
            columns[first] = replace(
                columns[first], name=name, unit=(usual_resource(sheet.header[first]) or "  ")[1]
            )
        for place in others:
            if columns[place].is_total or not takes_all:
                columns[place] = Column(IGNORE)
