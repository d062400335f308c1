"""Finds the header among a file's rows, with the rows of headings above it and of units below it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_COMPONENTS, MAX_SUBSYSTEMS
from rapdesk.files.table.cells import Cell, CellGrid, Row, rough_number
from rapdesk.files.table.roles import COMPONENT, FAILURES, LIFE_SOURCES, NOTES, SUBSYSTEM, TIMED, UNKNOWN
from rapdesk.files.table.words.footnotes import without_footnotes
from rapdesk.files.table.words.header_units import is_unit
from rapdesk.files.table.words.headers import name_kind, read_header
from rapdesk.text.labels import with_unit
from rapdesk.text.numbers import looks_numeric

HEADER_WITHIN, MOST_COLUMNS = 50, 200
_MOST_ROWS = MAX_SUBSYSTEMS * (MAX_COMPONENTS + 1)
MOST_CELLS = 12_000_000
_LONGEST_HEADER = 120
# A header may be a comment: "# Format: part, MTBF".
_COMMENT = re.compile(
    r"^(?:#+|//|%) ?(?:(?:format|columns|fields|header) ?: ?)?(?=[^\W\d])(?!(of|in|per) )", re.IGNORECASE
)


class FramedTable(NamedTuple):
    """`headings` is the row above the header, if there is one. All rows but `remarks` are equally long."""

    header: list[str]
    rows: list[Row]
    remarks: list[Row]
    headings: list[str]
    notices: list[str]


class Score(NamedTuple):
    """How much a row looks like a header. `essentials` counts the subsystem, the component and the life."""

    has_life: bool = False
    essentials: int = 0
    known: int = 0


def best_header(head: Sequence[Row]) -> tuple[Score, int]:
    """The best score among these rows, and the first place that has it."""
    scores = [header_score(row.cells, head[place + 1 : place + 12]) for place, row in enumerate(head)]
    best = max(scores, default=Score())
    return best, scores.index(best) if scores else 0


def header_score(cells: list[Cell], below: Sequence[Row]) -> Score:
    filled = {place: cell for place, cell in enumerate(cells[:MOST_COLUMNS]) if cell != ""}
    words = {
        place: cell
        for place, cell in filled.items()
        if isinstance(cell, str) and len(cell) < _LONGEST_HEADER and not looks_numeric(cell)
    }
    if 2 * len(words) < len(filled) or len(words) < 2:
        return Score()
    roles = {
        place: read_header(without_footnotes(_COMMENT.sub("", cell))).role for place, cell in words.items()
    }
    has_life = any(
        rough_number(row.cells[place]) is not None
        for place, role in roles.items()
        if role in LIFE_SOURCES or role == FAILURES
        for row in below
        if place < len(row.cells)
    )
    known = sum(
        role not in (UNKNOWN, NOTES) or bool(name_kind(words[place])) for place, role in roles.items()
    )
    return Score(has_life, has_life + (SUBSYSTEM in roles.values()) + (COMPONENT in roles.values()), known)


def frame_of(rows: list[Row]) -> FramedTable:
    if len(rows) < 2:
        raise RapDeskError("there is no table here. One has a header row, then a row for each component.")
    score, top = best_header(rows[: HEADER_WITHIN + 1])
    if top == len(rows) - 1 or (not score.has_life and score.known < 2):
        widths = [sum(cell != "" for cell in row.cells) for row in rows[:-1][:HEADER_WITHIN]]
        top = widths.index(max(widths))
    body = [row for row in rows[top + 1 :] if row.cells != rows[top].cells and not _is_rule(row)]
    if not body:
        raise RapDeskError("there is no row with a component under the header. Add one.")
    width = max(len(row.cells) for row in (rows[top], *body))
    for row in (*rows[max(top - 1, 0) : top + 1], *body):
        row.cells.extend([""] * (width - len(row.cells)))
    header = [without_footnotes(str(cell)) for cell in rows[top].cells]
    header[0] = _COMMENT.sub("", header[0])
    remarks, headings = rows[:top], []
    if top and rows[top - 1].number == rows[top].number - 1 and _holds_headings(rows[top - 1], header):
        headings = [str(cell) for cell in remarks.pop().cells[:width]]
        header = [text or above for text, above in zip(header, headings, strict=True)]
    if len(body) > 1 and _continues(header, body[0].cells):
        header = _joined(header, [str(cell) for cell in body.pop(0).cells])
    return FramedTable(header, body, remarks, headings, [])


def filled_rows(grid: CellGrid) -> list[Row]:
    """The rows that are not empty, with a merged cell's content in each of its rows."""
    rows: dict[int, Row] = {}
    size = 0
    for row in grid.rows:
        cells = row.cells
        size += len(cells) + 1
        if len(rows) > _MOST_ROWS or size > MOST_CELLS:
            raise RapDeskError(f"row {row.number}: the table is larger than any problem may be. Split it.")
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise RapDeskError(
                f"row {row.number}: has more than {MOST_COLUMNS} columns. Remove those not needed."
            )
        if cells:
            rows[row.number] = row
    for first, last, place in grid.merged:
        if first in rows and place < len(rows[first].cells):
            for row in filter(None, map(rows.get, range(first + 1, min(last, first + len(rows)) + 1))):
                row.cells.extend([""] * (place + 1 - len(row.cells)))
                if row.cells[place] == "":
                    row.cells[place] = rows[first].cells[place]
    return list(rows.values())


def _is_rule(row: Row) -> bool:
    """Whether this is a line drawn under a header, as in Markdown."""
    return all(isinstance(cell, str) and re.fullmatch(r"(:?[-=]{2,}:?)?", cell) for cell in row.cells)


def _holds_headings(row: Row, header: list[str]) -> bool:
    """Whether the row above the header is part of it, and not a title or a setting."""
    filled = [place for place, cell in enumerate(row.cells) if cell != ""]
    if filled[-1] >= len(header) or str(row.cells[0]).startswith("#"):
        return False
    repeats = len(set(header) - {""}) < len([text for text in header if text])
    completes = any(header[place] in ("", row.cells[place]) for place in filled)
    names_figures = filled[0] > 0 and any(
        read_header(str(row.cells[place])).role in TIMED for place in filled
    )
    return filled != [0] and (repeats or completes or names_figures)


def _continues(header: list[str], cells: list[Cell]) -> bool:
    """Whether the row under the header is part of it: no names and no figures, only words such as kg."""
    below = [
        (text, str(cell))
        for text, cell in zip(header, cells, strict=True)
        if cell not in ("", "-", "[-]", text)
    ]
    if any(rough_number(cell) is not None and not is_unit(cell) for _, cell in below):
        return False
    roles = [read_header(text).role for text, _ in below]
    return not any(
        role in (SUBSYSTEM, COMPONENT) or name_kind(text)
        for role, (text, _) in zip(roles, below, strict=True)
    ) and (cells[0] in ("", "-", "[-]", header[0]) or all(is_unit(cell) for _, cell in below))


def _joined(header: list[str], below: list[str]) -> list[str]:
    """Each header with the unit or the word under it. One that spans several columns heads them all."""
    joined, spanning = [], ""
    for text, word in zip(header, below, strict=True):
        word = "" if word == text else word.strip("()[] -–") if word[:1] in "([-–" else word
        spanning = text or (spanning if word else "")
        joined.append(with_unit(spanning, word) if spanning else word)
    return joined
