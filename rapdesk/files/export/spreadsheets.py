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

_SHEET_ROWS, _CELL_LENGTH = 1_048_576, 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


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
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    bold, shade, wrapped = (
        Font(bold=True),
        PatternFill("solid", fgColor="DCE8F4"),
        Alignment(wrap_text=True, vertical="top"),
    )
    content = io.BytesIO()
    try:
        for title, rows in sheets.items():
            sheet, rest = book.create_sheet(title), iter(rows)
            head = list(itertools.islice(rest, 100))
            sheet.freeze_panes = "A2"
            for place, cells in enumerate(zip(*head, strict=True), start=1):
                longest = max(len(cell) if isinstance(cell, str) else 10 for cell in cells)
                sheet.column_dimensions[get_column_letter(place)].width = min(longest + 3, 70)
            for number, row in enumerate(itertools.chain(head, rest)):
                if number == _SHEET_ROWS:
                    raise RapDeskError(
                        f"{title} has more rows than a sheet holds. Filter the designs, or export CSV."
                    )
                written = list(row)
                for place, value in enumerate(row):
                    if isinstance(value, str):
                        cell = written[place] = WriteOnlyCell(
                            sheet, _NOT_IN_XML.sub(" ", value)[:_CELL_LENGTH]
                        )
                        # openpyxl would otherwise take "=..." for a formula and "#N/A" for an error.
                        cell.data_type = "s"
                        if not number:
                            cell.font, cell.fill = bold, shade
                        elif len(value) > 67:
                            cell.alignment = wrapped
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
