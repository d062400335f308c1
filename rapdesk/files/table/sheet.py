"""The table in a CSV, TSV or XLSX file."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from rapdesk.core.errors import RapDeskError, located, quoted, suggestion
from rapdesk.files.disk import read_bytes
from rapdesk.files.table.account import FLAGS, Controls
from rapdesk.files.table.cells import Cell, Grid, Row, letter
from rapdesk.files.table.roles import SUBSYSTEM
from rapdesk.files.table.source.delimited import find_delimiter, text_rows
from rapdesk.files.table.source.framing import HEADER_WITHIN, Frame, best_header, frame_of
from rapdesk.files.table.source.text import decode
from rapdesk.files.table.source.unfolding import unfolded
from rapdesk.files.table.source.workbook import Workbook
from rapdesk.files.table.words.headers import read_header
from rapdesk.files.table.writing import is_exported

SAMPLE = 150


@dataclass(frozen=True)
class Sheet:
    """`rows` are those under the header that are not empty, and `remarks` those above it.

    `is_exported` means that RapDesk wrote the table, so that nothing about it needs guessing.
    """

    name: str
    header: list[str]
    rows: list[Row]
    remarks: list[Row]
    grid: Grid
    notices: list[str]
    is_exported: bool
    delimiter: str = ""
    tabs: tuple[str, ...] = ()
    tab: str = ""

    @property
    def declares_subsystems(self) -> bool:
        """Whether the header has a subsystem column, as RapDesk's own tables do. Such a table is taken at its word."""
        return any(read_header(text).role == SUBSYSTEM for text in self.header)

    def column(self, place: int) -> Iterator[Cell]:
        return (row.cells[place] for row in self.rows if row.cells[place] != "")

    def sample(self, place: int) -> list[Cell]:
        """Enough of a column's filled cells to judge it by."""
        return list(itertools.islice(self.column(place), SAMPLE))

    def origin(self, place: int) -> int:
        """The column's place in the file."""
        places = self.rows[0].places
        return places[place] if places else place

    def letter(self, place: int) -> str:
        return letter(self.origin(place))

    def column_name(self, place: int) -> str:
        return f"column {self.letter(place)}" + (
            f" {quoted(self.header[place])}" if self.header[place] else ""
        )

    def cell_name(self, row: Row, place: int) -> str:
        header = f" {quoted(self.header[place])}" if self.header[place] else ""
        return f"row {row.number}, column {row.address(place).rstrip('0123456789')}{header}"


def read_sheet(
    path: Path, encoding: str | None = None, tab: str | None = None, controls: Controls = FLAGS
) -> Sheet:
    content = read_bytes(path)
    with located(str(path)):
        return sheet_from_bytes(content, path.stem, encoding, tab, controls)


def sheet_from_bytes(
    content: bytes, name: str, encoding: str | None = None, tab: str | None = None, controls: Controls = FLAGS
) -> Sheet:
    if content.startswith(b"PK\x03\x04"):
        try:
            return _workbook_sheet(Workbook(content), name, tab, controls)
        except RapDeskError:
            raise
        except Exception as error:  # A damaged archive can fail anywhere in zipfile or the XML parser.
            raise RapDeskError(
                f"the workbook cannot be read ({quoted(error)}). Save it again as XLSX or CSV."
            ) from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise RapDeskError("this is an old or password-protected workbook. Save it as plain XLSX or CSV.")
    return sheet_from_text(*decode(content, encoding, controls), name=name)


def sheet_from_text(text: str, notices: Iterable[str] = (), name: str = "Pasted table") -> Sheet:
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise RapDeskError("this is not a table of text. Save it as CSV or XLSX.")
    delimiter = find_delimiter(text)
    grid = Grid(text_rows(text, delimiter))
    frame = unfolded(frame_of(grid))
    return Sheet(name, *_table(frame), grid, [*notices, *frame.notices], is_exported(frame, ""), delimiter)


def _table(frame: Frame) -> tuple[list[str], list[Row], list[Row]]:
    return frame.header, frame.rows, frame.remarks


def _workbook_sheet(book: Workbook, name: str, tab: str | None, controls: Controls) -> Sheet:
    def fitness(title: str) -> tuple[bool, bool, int]:
        try:
            score = best_header(list(itertools.islice(book.grid(title).rows, HEADER_WITHIN)))[0]
        except RapDeskError:
            return True, False, 0
        return score.has_life, title not in book.hidden_tabs, score.essentials

    if tab is not None and tab not in book.tabs:
        raise RapDeskError(f"there is no sheet {quoted(tab)}. {suggestion(tab, book.tabs)}")
    notices = []
    if tab is None and len(book.tabs) > 1:
        tab = max(book.tabs, key=fitness)
        notices.append(
            f"Of the {len(book.tabs)} sheets, {quoted(tab)} was read. Choose another {controls.sheet}."
        )
    tab = tab or book.tabs[0]
    grid = book.grid(tab)
    frame = unfolded(frame_of(grid))
    return Sheet(
        name, *_table(frame), grid, notices + frame.notices, is_exported(frame, tab), "", book.tabs, tab
    )
