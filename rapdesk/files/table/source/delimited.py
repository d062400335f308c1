"""The rows of CSV or TSV text."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_SUBSYSTEMS
from rapdesk.files.table.cells import Cell, Row, indent_of, trimmed
from rapdesk.files.table.source.framing import HEADER_WITHIN, best_header

_DELIMITERS = ",;\t|"
_GUARDED = re.compile(r"""(?:="|'+[=+\-@])""")


def find_delimiter(text: str) -> str:
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', text)
    if declared and declared[1] in _DELIMITERS:
        return declared[1]

    def fitness(delimiter: str) -> tuple[object, int]:
        try:
            head = list(itertools.islice(text_rows(text[:100_000], delimiter, strict=False), HEADER_WITHIN))
        except RapDeskError:
            head = []
        return best_header(head)[0], sum(len(row.cells) for row in head)

    return max([each for each in _DELIMITERS if each in text] or ",", key=fitness)


def text_rows(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    # Spaces after a closing quote are padding, which a strict reader would refuse.
    text = re.sub(rf'" +(?=[{delimiter}]\s*"|[\r\n]|\Z)', '"', text)
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    is_plain = text.isascii() and not _GUARDED.search(text)
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield Row(number, list(map(str.strip if is_plain else _cell, cells)))
    except csv.Error as error:
        raise RapDeskError(
            f"row {number + 1}: the quotation marks do not pair up ({error}). Correct them."
        ) from None


def text_indents(text: str, delimiter: str) -> dict[tuple[int, int], int]:
    """How far cells are set in, by row and column. An indent may show which rows are parts of another."""
    if not re.search(rf'(?:\n"?|[{delimiter}]"? )[ \xa0\u3000]', text):
        return {}
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    try:
        return {
            (number, place): indent
            for number, cells in enumerate(itertools.islice(rows, MAX_SUBSYSTEMS), start=1)
            for place, cell in enumerate(cells)
            if (indent := indent_of(cell))
        }
    except csv.Error:
        return {}


def _cell(text: str) -> Cell:
    """Without padding, and without the guards that keep text from becoming a formula."""
    text = trimmed(text)
    if not _GUARDED.match(text):
        return text
    if text[0] == "'":
        return text[1:]
    return text[2:-1] if len(text) > 2 and text.endswith('"') else text
