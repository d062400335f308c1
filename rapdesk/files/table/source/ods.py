"""The rows of an OpenDocument spreadsheet.

Calamine gives the values. It drops what changes their meaning, which is taken from the XML here: the unit that a
cell shows, errors, raised marks, and hidden or merged cells.
"""

import io
import re
from collections.abc import Iterator
from datetime import time, timedelta
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from rapdesk.core.errors import RapDeskError
from rapdesk.files.table.cells import Cell, CellGrid, ErrorValue, Formatted, Row, indent_of, is_fault, trimmed
from rapdesk.files.table.source.archive import WorkbookZip
from rapdesk.files.table.source.cell_formats import duration, shown_unit, stored_number
from rapdesk.files.table.source.framing import MOST_CELLS, MOST_COLUMNS
from rapdesk.files.table.words.footnotes import joined_runs
from rapdesk.text.numbers import written

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_DIGITS = re.compile(r"[-+]?\d(?:[\d.,'\s]*\d)?(?:E[-+]?\d+)?")
_SPAN = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class OdsWorkbook:
    def __init__(self, content: bytes, archive: WorkbookZip) -> None:
        root = ElementTree.fromstring(archive.read("content.xml"))
        self._tables = {table.attrib[f"{_TABLE}name"]: table for table in root.iter(f"{_TABLE}table")}
        # A few bytes can repeat a cell a million times, and calamine would make them all.
        if sum(map(_area, self._tables.values())) > MOST_CELLS:
            raise RapDeskError(
                "the workbook is larger than any problem may be. Copy the table to one of its own."
            )
        self._raised = {
            style.get(f"{_STYLE}name")
            for style in root.iter(f"{_STYLE}style")
            for font in style.iter(f"{_STYLE}text-properties")
            if re.match(r"super|[1-9]", font.get(f"{_STYLE}text-position", ""))
        }
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.tabs = tuple(self._book.sheet_names)
        self.hidden_tabs = {
            each.name for each in self._book.sheets_metadata if each.visible != SheetVisibleEnum.Visible
        }

    def grid(self, tab: str) -> CellGrid:
        table = self._tables[tab]
        values = self._book.get_sheet_by_name(tab).to_python(skip_empty_area=False)
        rows: list[Row] = []
        grid = CellGrid(rows)
        for places, column in _repeated(table.iter(f"{_TABLE}table-column"), "columns"):
            if _is_hidden(column):
                grid.hidden_columns.update(places[:MOST_COLUMNS])
        for lines, row in _repeated(table.iter(f"{_TABLE}table-row"), "rows"):
            for line in lines if any(map(_is_filled, row)) else ():
                rows.append(self._row(row, line + 1, values[line] if line < len(values) else [], grid))
        return grid

    def _row(self, row: Element, number: int, values: list, grid: CellGrid) -> Row:
        cells: list[Cell] = []
        if _is_hidden(row):
            grid.hidden_rows.add(number)
        for places, element in _repeated(iter(row), "columns"):
            for place in places if _is_filled(element) else ():
                shown = "\n".join(joined_runs(self._runs(line)) for line in element.findall(f"{_TEXT}p"))
                cells += [""] * (place - len(cells))
                cells.append(_cell(element, values[place] if place < len(values) else "", trimmed(shown)))
                if indent := indent_of(shown):
                    grid.indents[number, place] = indent
                if (height := int(element.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    grid.merged.append((number, number + height - 1, place))
        return Row(number, cells)

    def _runs(self, element: Element, is_raised: bool = False) -> Iterator[tuple[str, bool]]:
        is_raised = is_raised or element.get(f"{_TEXT}style-name") in self._raised
        if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            yield " " * min(int(element.get(f"{_TEXT}c", 1)), 100), False
        yield element.text or "", is_raised
        for child in element:
            yield from self._runs(child, is_raised)
            yield child.tail or "", is_raised


def _cell(element: Element, value: object, shown: str) -> Cell:
    kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula")
    if is_fault(shown):
        return ErrorValue(shown)
    if formula and kind is None and not shown:
        return ErrorValue(f"={formula.partition('=')[2]}")
    if kind == "time" and (span := _SPAN.fullmatch(element.get(f"{_OFFICE}time-value", ""))):
        # Calamine knows only times of day, and a repair may take longer.
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups())
        length = timedelta(days, seconds, minutes=minutes, hours=hours)
        return duration(Decimal(length / timedelta(days=1)))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return shown if isinstance(value, str | time) and shown else str(value)
    number = stored_number(value)
    if kind == "percentage":
        return Formatted(number.scaleb(2), "%", number)
    unit, shown_in = shown_unit(_DIGITS.sub("", shown, count=1).strip()), _shown_in(number, shown)
    if shown_in > 1:
        unit = element.get(f"{_OFFICE}currency", "")
    return Formatted(number, unit, shown_in=shown_in) if unit or shown_in > 1 else number


def _shown_in(number: Decimal, shown: str) -> int:
    """1000 or 1000000 if the cell shows that much less than it holds, and otherwise 1."""
    found = written(shown)
    readings = [each for each in found.readings.values() if each] if found else []
    for size in (1, 1000, 1_000_000):
        if any(abs(number / size - each) <= max(abs(each) / 2, Decimal("0.5")) for each in readings):
            return size
    return 1


def _repeated(elements: Iterator[Element], direction: str) -> Iterator[tuple[range, Element]]:
    """Each row, column or cell with the places that it stands for."""
    start = 0
    for element in elements:
        end = start + int(element.get(f"{_TABLE}number-{direction}-repeated", 1))
        yield range(start, end), element
        start = end


def _area(table: Element) -> int:
    height = width = 0
    for lines, row in _repeated(table.iter(f"{_TABLE}table-row"), "rows"):
        if ends := [places.stop for places, cell in _repeated(iter(row), "columns") if _is_filled(cell)]:
            height = lines.stop
            width = max(width, ends[-1])
    return height * width


def _is_filled(cell: Element) -> bool:
    return bool(len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"))


def _is_hidden(line: Element) -> bool:
    return line.get(f"{_TABLE}visibility", "visible") != "visible"
