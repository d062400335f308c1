"""The rows of an Excel 97-2003 workbook, read by xlrd."""

import io
from itertools import pairwise

import xlrd

from rapdesk.core.errors import RapDeskError
from rapdesk.files.table.cells import INDENT_STEP, Cell, CellGrid, ErrorValue, Row, indent_of, trimmed
from rapdesk.files.table.source.cell_formats import built_in_formats, formatted, stored_number
from rapdesk.files.table.words.footnotes import joined_runs

_SUPERSCRIPT = 1
# An XLSX workbook with a password is wrapped in the old container, under this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class XlsWorkbook:
    def __init__(self, content: bytes) -> None:
        if _ENCRYPTED in content:
            raise RapDeskError("the workbook has a password. Save it without one.")
        self._book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.tabs: tuple[str, ...] = tuple(self._book.sheet_names())
        self.hidden_tabs = {sheet.name for sheet in self._book.sheets() if sheet.visibility}
        self._codes = {key: each.format_str or "" for key, each in self._book.format_map.items()}
        self._codes |= built_in_formats()

    def grid(self, tab: str) -> CellGrid:
        sheet = self._book.sheet_by_name(tab)
        grid = CellGrid(
            (),
            hidden_rows={line + 1 for line, info in sheet.rowinfo_map.items() if info.hidden},
            hidden_columns={place for place, info in sheet.colinfo_map.items() if info.hidden},
            merged=[
                (top + 1, bottom, left) for top, bottom, left, _ in sheet.merged_cells if bottom > top + 1
            ],
        )
        grid.rows = (
            Row(line + 1, [self._cell(sheet, line, place, grid) for place in range(sheet.row_len(line))])
            for line in range(sheet.nrows)
        )
        return grid

    def _cell(self, sheet: xlrd.sheet.Sheet, line: int, place: int, grid: CellGrid) -> Cell:
        cell = sheet.cell(line, place)
        style = self._book.xf_list[cell.xf_index]
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            code = self._codes.get(style.format_key, "")
            return formatted(stored_number(cell.value), code, self._book.datemode == 1)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ErrorValue(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        text = cell.value
        if fonts := sheet.rich_text_runlist_map.get((line, place)):
            changes = [(0, style.font_index), *fonts, (len(text), 0)]
            text = joined_runs(
                (text[start:end], self._book.font_list[font].escapement == _SUPERSCRIPT)
                for (start, font), (end, _) in pairwise(changes)
            )
        if text and (indent := indent_of(text) + INDENT_STEP * style.alignment.indent_level):
            grid.indents[line + 1, place] = indent
        return trimmed(text)
