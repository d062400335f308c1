"""Rows as an XLSX workbook in which text stays text and only a `Formula` is calculated."""

import contextlib
import io
import itertools
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.files.export.xml_text import fit_for_xml

# In a formula, the number of the row that it stands in.
OWN_ROW = "@"
_SHEET_ROWS = 1_048_576
# Excel counts in UTF-16, where a letter may take two places. A piece fits a cell even if all do.
_CELL_LENGTH, _PIECE = 32_767, 16_000
_LONG_TEXTS = "Long texts"
_WIDEST, _PADDING, _PAGE_WIDTH = 110, 4, 220
# openpyxl cannot store a formula's value, so the value rides behind a "#" and is moved into place afterwards.
_CARRIED_VALUE = re.compile(rb"#([^<#]*)</f><v(?: ?/>|></v>)")
# A workbook spells "A" as _x0041_ too (ECMA-376, ST_Xstring), so that text needs its underscore escaped.
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Formula:
    """`value` is shown by viewers that do not calculate. `text` has no leading "=", and no text of the user's."""

    text: str
    value: float


class Total(list[Any]):
    """A row that is set in bold."""


def column_letter(place: int) -> str:
    """ "A" for 0."""
    from openpyxl.utils import get_column_letter

    return get_column_letter(place + 1)


def xlsx_bytes(sheets: Mapping[str, Iterable[list[Any]]]) -> Steps[bytes]:
    from openpyxl import Workbook

    book, content = Workbook(write_only=True), io.BytesIO()
    overflow: list[list[Any]] = []
    try:
        for title, rows in sheets.items():
            yield from _fill(book.create_sheet(title), _fitted(title, rows, overflow))
        if overflow:
            yield from _fill(book.create_sheet(_LONG_TEXTS), iter([["Continues", "Text"], *overflow]))
        book.save(content)
    except OSError as error:
        raise RapDeskError(
            f"The workbook could not be built ({error.strerror}). Free some disk space."
        ) from None
    finally:
        for sheet in book.worksheets:
            if not sheet.closed:
                with contextlib.suppress(OSError):
                    sheet.close()
    return _with_cached_values(content)


def _fitted(title: str, rows: Iterable[list[Any]], overflow: list[list[Any]]) -> Iterator[list[Any]]:
    """The rows within a sheet's limits. What a cell cannot hold goes to `overflow`, and the cell says so."""
    for number, given in enumerate(rows, start=1):
        if number > _SHEET_ROWS:
            raise RapDeskError(
                f"{title} has more rows than a sheet holds. Filter the designs, or export CSV."
            )
        row = type(given)(given)
        for place, text in enumerate(given):
            if (
                isinstance(text, str)
                and len(_escaped(text).encode("utf-16-le", "replace")) > 2 * _CELL_LENGTH
            ):
                row[place] = (
                    f"{text[:_PIECE]} [continued on the sheet “{_LONG_TEXTS}”, row {len(overflow) + 2}]"
                )
                cell = f"{title}, cell {column_letter(place)}{number}"
                overflow += [[cell, text[at : at + _PIECE]] for at in range(_PIECE, len(text), _PIECE)]
        yield row


def _escaped(text: str) -> str:
    return _LOOKS_ESCAPED.sub("_x005F_", fit_for_xml(text))


def _fill(sheet: Any, rows: Iterator[list[Any]]) -> Steps[None]:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill

    bold, shade = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="DCE8F4")
    right, indented = Alignment(horizontal="right"), Alignment(horizontal="left", indent=1)
    wrapped = Alignment(wrap_text=True, vertical="top")
    head = list(itertools.islice(rows, 100))
    columns = list(zip(*head, strict=True))
    numeric = [any(isinstance(cell, int | float | Formula) for cell in cells) for cells in columns]
    _arrange(sheet, columns)
    for number, row in enumerate(itertools.chain(head, rows)):
        is_bold = not number or isinstance(row, Total)
        for place, value in enumerate(row):
            if isinstance(value, Formula):
                row[place] = f"={value.text.replace(OWN_ROW, str(number + 1))}#{float(value.value)!r}"
                if not is_bold:
                    continue
                cell = WriteOnlyCell(sheet, row[place])
            elif isinstance(value, str):
                cell = WriteOnlyCell(sheet, _escaped(value))
                # openpyxl would otherwise take "=..." for a formula and "#N/A" for an error.
                cell.data_type = "s"
                if numeric[place]:
                    cell.alignment = right
                elif len(value) > _WIDEST - _PADDING or "\n" in value:
                    cell.alignment = wrapped
                elif place and numeric[place - 1]:
                    cell.alignment = indented
            else:
                continue
            if not number:
                cell.fill = shade
            if is_bold:
                cell.font = bold
            row[place] = cell
        sheet.append(list(row))
        if number % 100 == 0:
            yield None


def _arrange(sheet: Any, columns: list[tuple[Any, ...]]) -> None:
    """Column widths to suit the first rows, and a printed page that holds every column where it can."""
    lengths = [max(len(cell) if isinstance(cell, str) else 12 for cell in cells) for cells in columns]
    widths = [min(length + _PADDING, _WIDEST) for length in lengths]
    for place, width in enumerate(widths):
        sheet.column_dimensions[column_letter(place)].width = width
    sheet.freeze_panes = "A2"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = sum(widths) // _PAGE_WIDTH + 1, 0
    sheet.print_title_rows = "1:1"


def _with_cached_values(content: io.BytesIO) -> bytes:
    mended = io.BytesIO()
    with zipfile.ZipFile(content) as source, zipfile.ZipFile(mended, "w") as target:
        for entry in source.infolist():
            target.writestr(entry, _CARRIED_VALUE.sub(rb"</f><v>\1</v>", source.read(entry)))
    return mended.getvalue()
