"""A table with its parts across the top, turned so that each is a row."""

from collections import Counter

from rapdesk.files.table.cells import Cell, Row, is_blank, rough_number
from rapdesk.files.table.roles import LIFE_SOURCES, MODE, UNKNOWN
from rapdesk.files.table.source.framing import HEADER_WITHIN, MOST_COLUMNS, best_header, header_score
from rapdesk.files.table.words.header_units import is_unit
from rapdesk.files.table.words.headers import is_label, name_kind, read_header, words_of
from rapdesk.files.table.words.vocabulary import BOUND
from rapdesk.text.labels import with_unit

NOTICE = "The parts stand in columns, so the table was transposed: these notes call its columns rows."


def transposed(rows: list[Row]) -> list[Row] | None:
    """None unless no row names a life and some column does. That column may stand anywhere."""
    if not 1 < len(rows) <= MOST_COLUMNS or best_header(rows[: HEADER_WITHIN + 1])[0].has_life:
        return None
    lines = [row.cells for row in rows if len(row.cells) - row.cells.count("") > 1]
    width = max(map(len, lines), default=0)
    columns = {at: [cells[at] if at < len(cells) else "" for cells in lines] for at in range(width)}
    parts = {at: cells for at, cells in columns.items() if any(map(_is_figure, cells[1:]))}
    worded = {at: list(map(str, cells)) for at, cells in columns.items() if at not in parts and any(cells)}
    below = [Row(at + 1, cells) for at, cells in parts.items() if not _numbers_the_lines(cells)]
    scores = {at: header_score(["part", *texts[1:]], below[:12]) for at, texts in worded.items()}
    labelling = max(scores, key=scores.__getitem__, default=None)
    if labelling is None or not scores[labelling].has_life:
        return None
    header = worded.pop(labelling)
    if read_header(header[0]).role == UNKNOWN and not name_kind(header[0]):
        header[0] = "Name"
    cases = []
    for texts in worded.values():
        if 2 * sum(map(is_unit, texts[1:])) >= sum(not is_blank(text) for text in texts[1:]):
            header[1:] = map(_qualified, header[1:], texts[1:])
        else:
            cases.append(texts)
    repeats = [text for text, count in Counter(header).items() if count > 1]
    if cases and any(read_header(text).role in LIFE_SOURCES for text in repeats):
        if not any(BOUND.search(words_of(text)) for text in cases[0][1:]):
            return _by_mode(header, cases[0], below)
        header[1:] = (f"{text} {bound}" for text, bound in zip(header[1:], cases[0][1:], strict=True))
    return [Row(0, list(header)), *below]


def _is_figure(cell: Cell) -> bool:
    return rough_number(cell) is not None and not is_unit(str(cell))


def _numbers_the_lines(cells: list[Cell]) -> bool:
    names_no_part = cells[0] == "" or is_label(str(cells[0]))
    return names_no_part and [rough_number(cell) for cell in cells[1:]] == list(range(1, len(cells)))


def _qualified(label: str, unit: str) -> str:
    return label if is_blank(unit) else with_unit(label, unit.strip("()[] "))


def _by_mode(header: list[str], modes: list[str], parts: list[Row]) -> list[Row]:
    """A row for each part and failure mode, where a figure has a line for each mode and a column names the modes."""
    times = Counter(header)
    labels = list(times)
    distinct = dict.fromkeys(mode for label, mode in zip(header, modes, strict=True) if times[label] > 1)
    rows = [Row(0, [*labels, MODE])]
    for part in parts:
        for mode in distinct:
            cells = {
                label: cell
                for label, own, cell in zip(header, modes, part.cells, strict=True)
                if times[label] == 1 or own == mode
            }
            rows.append(Row(part.number, [*(cells.get(label, "") for label in labels), mode]))
    return rows
