"""Tells apart the tables of one sheet, which stand one below the other or side by side."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from rapdesk.files.table.cells import Cell, Row, is_blank, is_fault, letter, rough_number
from rapdesk.files.table.roles import COMPONENT, LIFE_SOURCES, SUBSYSTEM
from rapdesk.files.table.source.framing import HEADER_WITHIN, Score, best_header, header_score
from rapdesk.files.table.words.headers import name_kind, read_header, words_of
from rapdesk.text.numbers import looks_numeric

# A longer sheet is one table from a database, and is not searched.
_MOST_ROWS = 6000
_EXCUSE = re.compile(r"(?i)(varies|see|negligible|included|pending|later)\b")


class FoundTable(NamedTuple):
    """`rows` begin with any titles above the `header`."""

    rows: list[Row]
    header: Row
    score: Score

    @property
    def address(self) -> str:
        first = next(place for place, cell in enumerate(self.header.cells) if cell != "")
        return f"{letter(first)}{self.header.number}"

    @property
    def fitness(self) -> tuple[bool, bool]:
        """Whether it gives lives, and whether it names parts."""
        return self.score.has_life, any(map(_names_parts, self.header.cells))


def tables_among(rows: list[Row]) -> list[FoundTable]:
    """Empty if there is only one. What stands above the first table that gives lives belongs to it, as remarks."""
    if not 1 < len(rows) <= _MOST_ROWS:
        return []
    tops = list(_headers(rows))
    starts = [0, *(_first_title(rows, top) for top in tops[1:]), len(rows)]
    tables = []
    for top, (start, end) in zip(tops, pairwise(starts), strict=False):
        score = header_score(rows[top].cells, rows[top + 1 : min(top + 12, end)])
        tables += _side_by_side(FoundTable(rows[start:end], rows[top], score))
    return tables if len(tables) > 1 else []


def _headers(rows: list[Row]) -> Iterator[int]:
    """The place of the first header that names a life, and of each other header after it."""
    last: Row | None = None
    has_figures = False
    for place, (row, below) in enumerate(pairwise(rows)):
        if any(map(_is_figure, row.cells)):
            has_figures = True
            continue
        if len(row.cells) - row.cells.count("") < 2 or (last and not has_figures):
            continue
        score = header_score(row.cells, rows[place + 1 : place + 12])
        if last is None:
            is_header = score.has_life
        else:
            is_set_off = _first_title(rows, place) < place or rows[place - 1].number < row.number - 1
            is_header = score.has_life or (_heads_figures(row, below) and (is_set_off or score.known >= 2))
            is_header = is_header and _words(row) != _words(last)
        if is_header:
            last, has_figures = row, False
            yield place


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, Decimal) or looks_numeric(cell)


def _heads_figures(row: Row, below: Row) -> bool:
    """Whether some word stands over a number, and no cell says that a figure is missing, as a part's row would."""
    if any(is_fault(cell) or is_blank(cell) or _EXCUSE.match(str(cell)) for cell in row.cells if cell != ""):
        return False
    return any(word != "" and _is_figure(cell) for word, cell in zip(row.cells, below.cells, strict=False))


def _words(row: Row) -> list[str]:
    return [words_of(str(cell)) for cell in row.cells]


def _first_title(rows: list[Row], top: int) -> int:
    """The place of the first of the lone lines that stand directly above a header."""
    while top and len(cells := rows[top - 1].cells) - cells.count("") == 1:
        top -= 1
    return top


def _names_parts(cell: Cell) -> bool:
    return read_header(str(cell)).role in (SUBSYSTEM, COMPONENT) or bool(name_kind(str(cell)))


def _side_by_side(table: FoundTable) -> list[FoundTable]:
    """The tables that empty columns part, if several of them have both names and lives of their own."""
    header, body = table.header, [row for row in table.rows if row.number > table.header.number]
    edges = [0]
    for place, cell in enumerate(header.cells):
        if cell == "" and place and all(row.cells[place : place + 1] in ([], [""]) for row in body):
            edges.append(place)
    blocks = [
        range(left, right)
        for left, right in pairwise([*edges, len(header.cells)])
        if any(header.cells[left:right])
    ]
    if len(blocks) < 2 or not all(_stands_alone(header, body[0], block) for block in blocks):
        return [table]
    return [_cut(table, block) for block in blocks]


def _stands_alone(header: Row, first: Row, block: range) -> bool:
    """Whether these columns have figures and names of their own, and so are not just more of each part's row."""
    titles, cells = header.cells[block.start : block.stop], first.cells[block.start : block.stop]
    has_life = any(read_header(str(title)).role in LIFE_SOURCES for title in titles)
    is_named = any(cell != "" and rough_number(cell) is None for cell in cells)
    return has_life and is_named


def _cut(table: FoundTable, block: range) -> FoundTable:
    """Cells outside the block are emptied, so that the others keep their addresses."""

    def inside(row: Row) -> Row:
        return Row(row.number, [*[""] * block.start, *row.cells[block.start : block.stop]])

    rows = [
        inside(row) for row in table.rows if any(cell != "" for cell in row.cells[block.start : block.stop])
    ]
    return FoundTable(rows, inside(table.header), best_header(rows[:HEADER_WITHIN])[0])
