"""Rows as CSV or XLSX in which text stays text."""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterable, Mapping
from typing import Any

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.files.export.xml_text import fit_for_xml

_SHEET_ROWS, _CELL_LENGTH = 1_048_576, 32_767
_WIDEST, _PADDING, _PAGE_WIDTH = 110, 4, 220


def inert(text: str) -> str:
    """With a leading apostrophe if a spreadsheet would take the text for a formula."""
    return "'" + text if re.match(r"[\s']*[=+\-@]", text) else text


def csv_bytes(rows: Iterable[list[Any]], delimiter: str = ",") -> Steps[bytes]:
    """UTF-8 with a mark, which Excel needs."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    for number, row in enumerate(rows):
        writer.writerow([inert(cell) if isinstance(cell, str) else cell for cell in row])
        if number % 200 == 0:
            yield None
    return text.getvalue().encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, Iterable[list[Any]]]) -> Steps[bytes]:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill

    book = Workbook(write_only=True)
    bold, shade = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="DCE8F4")
    right, indented = Alignment(horizontal="right"), Alignment(horizontal="left", indent=1)
    wrapped = Alignment(wrap_text=True, vertical="top")
    content = io.BytesIO()
    try:
        for title, rows in sheets.items():
            sheet, rest = book.create_sheet(title), iter(rows)
            head = list(itertools.islice(rest, 100))
            columns = list(zip(*head, strict=True))
            numeric = [any(isinstance(cell, int | float) for cell in cells) for cells in columns]
            _arrange(sheet, columns)
            for number, row in enumerate(itertools.chain(head, rest)):
                if number == _SHEET_ROWS:
                    raise RapDeskError(
                        f"{title} has more rows than a sheet holds. Filter the designs, or export CSV."
                    )
                written = list(row)
                for place, value in enumerate(row):
                    if isinstance(value, str):
                        cell = written[place] = WriteOnlyCell(sheet, fit_for_xml(value)[:_CELL_LENGTH])
                        # openpyxl would otherwise take "=..." for a formula and "#N/A" for an error.
                        cell.data_type = "s"
                        if not number:
                            cell.font, cell.fill = bold, shade
                        if numeric[place]:
                            cell.alignment = right
                        elif len(value) > _WIDEST - _PADDING:
                            cell.alignment = wrapped
                        elif place and numeric[place - 1]:
                            cell.alignment = indented
                sheet.append(written)
                if number % 100 == 0:
                    yield None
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
    return content.getvalue()


def _arrange(sheet: Any, columns: list[tuple[Any, ...]]) -> None:
    """Column widths to suit the first rows, and a printed page that holds every column where it can."""
    from openpyxl.utils import get_column_letter

    lengths = [max(len(cell) if isinstance(cell, str) else 12 for cell in cells) for cells in columns]
    widths = [min(length + _PADDING, _WIDEST) for length in lengths]
    for place, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.freeze_panes = "A2"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = sum(widths) // _PAGE_WIDTH + 1, 0
