"""A workbook of any kind. The library for a kind is loaded only when one is opened."""

from typing import Protocol

from rapdesk.core.errors import RapDeskError
from rapdesk.files.table.cells import CellGrid
from rapdesk.files.table.source.archive import WorkbookZip
from rapdesk.files.table.source.xlsx import XlsxWorkbook

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Workbook(Protocol):
    """`tabs` names the worksheets, and `hidden_tabs` those among them that are hidden."""

    tabs: tuple[str, ...]
    hidden_tabs: set[str]

    def grid(self, tab: str) -> CellGrid: ...


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def open_workbook(content: bytes) -> Workbook:
    if content.startswith(_COMPOUND_FILE):
        from rapdesk.files.table.source.xls import XlsWorkbook

        return XlsWorkbook(content)
    archive = WorkbookZip(content)
    if "content.xml" in archive:
        from rapdesk.files.table.source.ods import OdsWorkbook

        return OdsWorkbook(content, archive)
    if "xl/workbook.bin" in archive:
        raise RapDeskError("this is a binary workbook (XLSB). Save it as XLSX or CSV.")
    return XlsxWorkbook(archive)
