"""The cells of a CSV, TSV or XLSX file, with the header row found."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

from rapdesk.core.errors import RapDeskError, located, quoted, suggestion
from rapdesk.core.model.limits import MAX_COMPONENTS, MAX_FILE_BYTES, MAX_SUBSYSTEMS
from rapdesk.files.disk import TOO_LARGE, read_bytes
from rapdesk.files.table.headers import header_score, read_header
from rapdesk.files.table.text import decode
from rapdesk.text.labels import with_unit
from rapdesk.text.numbers import looks_numeric

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
# Text, or a number that a workbook stored as one.
Cell: TypeAlias = str | Decimal
Row: TypeAlias = tuple[int, list[Cell]]

_MOST_ROWS = MAX_SUBSYSTEMS * (MAX_COMPONENTS + 1)
_MOST_COLUMNS = 200
_MOST_CELLS = 12_000_000
_HEADER_WITHIN = 50
_DELIMITERS = ",;\t|"


@dataclass(frozen=True)
class Sheet:
    """`rows` are those under the header that are not empty, each with its number in the file."""

    name: str
    header: list[str]
    rows: list[Row]
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)
    tabs: tuple[str, ...] = ()
    tab: str = ""

    def column(self, place: int) -> Iterator[Cell]:
        return (cells[place] for _, cells in self.rows if cells[place] != "")


def read_sheet(path: Path, encoding: str | None = None, tab: str | None = None) -> Sheet:
    content = read_bytes(path)
    with located(str(path)):
        return sheet_from_bytes(content, path.stem, encoding, tab)


def sheet_from_bytes(content: bytes, name: str, encoding: str | None = None, tab: str | None = None) -> Sheet:
    if content.startswith(b"PK\x03\x04"):
        return _workbook_sheet(content, name, tab)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise RapDeskError("this is an old or password-protected workbook. Save it as plain XLSX or CSV.")
    return sheet_from_text(*decode(content, encoding), name=name)


def sheet_from_text(text: str, notices: Iterable[str] = (), name: str = "Pasted table") -> Sheet:
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise RapDeskError("this is not a table of text. Save it as CSV or XLSX.")
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', text)

    def fitness(delimiter: str) -> tuple[int, int]:
        try:
            head = list(itertools.islice(_text_rows(text[:100_000], delimiter, strict=False), _HEADER_WITHIN))
        except RapDeskError:
            return 0, 0
        return max((header_score(cells) for _, cells in head), default=0), sum(
            len(cells) for _, cells in head
        )

    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else max(_DELIMITERS, key=fitness)
    header, rows, found = _split(_text_rows(text, delimiter, strict=True))
    return Sheet(name, header, rows, delimiter, [*notices, *found])


def _text_rows(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    # Spaces after a closing quote are padding, which a strict reader would refuse.
    text = re.sub(rf'" +(?=[{delimiter}]\s*"|[\r\n]|\Z)', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield number, [_text_cell(cell) for cell in cells]
    except csv.Error as error:
        raise RapDeskError(
            f"row {number + 1}: the quotation marks do not pair up ({error}). Correct them."
        ) from None


def _trimmed(text: str) -> str:
    return text.replace("\xa0", " ").strip().strip("\u200b\ufeff")


def _text_cell(text: str) -> str:
    """Without padding, and without the guards that keep text from becoming a formula."""
    text = _trimmed(text)
    if len(text) > 2 and text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if re.match(r"'+[=+\-@]", text) else text


def _split(numbered: Iterable[Row]) -> tuple[list[str], list[Row], list[str]]:
    rows: list[Row] = []
    size = 0
    for number, cells in numbered:
        size += len(cells) + 1
        if len(rows) > _MOST_ROWS or size > _MOST_CELLS:
            raise RapDeskError(f"row {number}: the table is larger than any problem may be. Split it.")
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > _MOST_COLUMNS:
            raise RapDeskError(
                f"row {number}: has more than {_MOST_COLUMNS} columns. Remove those not needed."
            )
        if cells:
            rows.append((number, cells))
    if len(rows) < 2:
        raise RapDeskError("there is no table here. One has a header row, then a row for each component.")
    head = rows[: min(_HEADER_WITHIN, len(rows) - 1)]
    scores = [header_score(cells) for _, cells in head]
    if max(scores) < 2:
        scores = [sum(cell != "" for cell in cells) for _, cells in head]
    top = scores.index(max(scores))
    body = [(number, cells) for number, cells in rows[top + 1 :] if cells != rows[top][1]]
    width = max(len(cells) for _, cells in (rows[top], *body))
    for _, cells in (rows[top], *body):
        cells += [""] * (width - len(cells))
    notices = [
        f"Row {number}, above the header, was left out: {quoted(str(next(filter(str, cells))))}."
        for number, cells in rows[:top]
    ]
    header = [str(cell) for cell in rows[top][1]]
    if len(body) > 1 and _holds_units(header, body[0][1]):
        units = [str(cell).strip("()[] -–") for cell in body.pop(0)[1]]
        header = [with_unit(text, unit) for text, unit in zip(header, units, strict=True)]
    return header, body, notices


def _holds_units(header: list[str], cells: list[Cell]) -> bool:
    """Whether this is a second header row: no names, no numbers, only words such as kg."""
    names = [
        cell
        for text, cell in zip(header, cells, strict=True)
        if read_header(text).role in ("subsystem", "component")
    ]
    return bool(names) and all(cell in ("", "-") for cell in names) and not any(map(looks_numeric, cells))


def _workbook_sheet(content: bytes, name: str, tab: str | None) -> Sheet:
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_FILE_BYTES:
            raise RapDeskError(
                f"the workbook, unpacked, {TOO_LARGE}. Copy the table to a workbook of its own."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only)
                for only in (True, False)
            )
            tabs = tuple(sheet.title for sheet in values.worksheets)
            if tab is not None and tab not in tabs:
                raise RapDeskError(f"there is no sheet {quoted(tab)}. {suggestion(tab, tabs)}")

            def fitness(title: str) -> tuple[int, bool]:
                head = itertools.islice(_workbook_rows(values[title], formulas[title]), _HEADER_WITHIN)
                return min(3, max((header_score(cells) for _, cells in head), default=0)), values[
                    title
                ].sheet_state == "visible"

            fits = {title: fitness(title) for title in ([tab] if tab else tabs)}
            chosen = max(fits, key=lambda title: fits[title])
            header, rows, notices = _split(_workbook_rows(values[chosen], formulas[chosen]))
    except RapDeskError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile, the XML parser or openpyxl.
        raise RapDeskError(
            f"the workbook cannot be read ({quoted(error)}). Save it again as XLSX or CSV."
        ) from None
    if len(fits) > 1:
        notices.append(f"Of the {len(tabs)} sheets, {quoted(chosen)} was read.")
    return Sheet(name, header, rows, "", notices, tabs, chosen)


def _workbook_rows(values: Any, formulas: Any) -> Iterator[Row]:
    # Some programs write a wrong size, which would cut the table short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for number, (cells, sources) in enumerate(
        zip(values.iter_rows(), formulas.iter_rows(), strict=True), start=1
    ):
        yield number, [_workbook_cell(cell, source) for cell, source in zip(cells, sources, strict=True)]


def _workbook_cell(cell: Any, source: Any) -> Cell:
    value = cell.value
    if value is None:
        return "#formula without a saved result" if source.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return _trimmed(str(value))
    number = Decimal(repr(value))
    # Padded so that the text cannot pass for a number with a thousands separator.
    return (
        f"{number * 100:.20f}".rstrip("0") + "0000%"
        if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        else number
    )
