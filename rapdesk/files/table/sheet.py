"""The table in a text file or a workbook."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from rapdesk.core.errors import RapDeskError, located, quoted, suggestion
from rapdesk.files.disk import read_bytes
from rapdesk.files.table.account import FLAGS, Controls
from rapdesk.files.table.cells import Cell, CellGrid, Row, letter
from rapdesk.files.table.questions import SHEET, TABLE, Answer, Assignment, Option, Question
from rapdesk.files.table.roles import SUBSYSTEM
from rapdesk.files.table.source.delimited import find_delimiter, text_indents, text_rows
from rapdesk.files.table.source.framing import HEADER_WITHIN, best_header, filled_rows, frame_of
from rapdesk.files.table.source.splitting import FoundTable, tables_among
from rapdesk.files.table.source.text import decode
from rapdesk.files.table.source.transposing import NOTICE as TRANSPOSED
from rapdesk.files.table.source.transposing import transposed
from rapdesk.files.table.source.unfolding import unfolded
from rapdesk.files.table.source.workbook import Workbook, is_workbook, open_workbook
from rapdesk.files.table.words.headers import read_header
from rapdesk.files.table.writing import is_exported
from rapdesk.text.labels import counted, listed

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
    grid: CellGrid
    notices: list[str]
    is_exported: bool
    questions: tuple[Question, ...] = ()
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

    def assignment(self, place: int, role: str, unit: str = "") -> Assignment:
        """The column goes by its header, unless that is not its own or would not pass through a shell."""
        header = self.header[place]
        is_plain = self.header.count(header) == 1 and re.fullmatch(r'[^-"$`\\!%\s][^"$`\\!%\r\n]*', header)
        return Assignment(place, header if is_plain else f"column {self.letter(place)}", role, unit)

    def cell_name(self, row: Row, place: int) -> str:
        header = f" {quoted(self.header[place])}" if self.header[place] else ""
        return f"row {row.number}, column {row.address(place).rstrip('0123456789')}{header}"


def read_sheet(
    path: Path,
    encoding: str | None = None,
    tab: str | None = None,
    controls: Controls = FLAGS,
    table: int | None = None,
) -> Sheet:
    content = read_bytes(path)
    with located(str(path)):
        return sheet_from_bytes(content, path.stem, encoding, tab, controls, table)


def sheet_from_bytes(
    content: bytes,
    name: str,
    encoding: str | None = None,
    tab: str | None = None,
    controls: Controls = FLAGS,
    table: int | None = None,
) -> Sheet:
    """`table` counts the tables of the sheet from 1."""
    if not is_workbook(content):
        return sheet_from_text(*decode(content, encoding, controls), name=name, table=table)
    try:
        return _workbook_sheet(open_workbook(content), name, tab, table, controls)
    except RapDeskError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the libraries that unpack it.
        raise RapDeskError(
            f"the workbook cannot be read ({quoted(error)}). Save it again as XLSX or CSV."
        ) from None


def sheet_from_text(
    text: str, notices: Iterable[str] = (), name: str = "Pasted table", table: int | None = None
) -> Sheet:
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise RapDeskError("this is not a table of text. Save it as CSV or XLSX.")
    delimiter = find_delimiter(text)
    grid = CellGrid(text_rows(text, delimiter), indents=text_indents(text, delimiter))
    return replace(_sheet(grid, name, "", table, list(notices)), delimiter=delimiter)


def _workbook_sheet(
    book: Workbook, name: str, tab: str | None, table: int | None, controls: Controls
) -> Sheet:
    def fitness(title: str) -> tuple[bool, bool, int]:
        try:
            score = best_header(list(itertools.islice(book.grid(title).rows, HEADER_WITHIN)))[0]
        except RapDeskError:
            return True, False, 0
        return score.has_life, title not in book.hidden_tabs, score.essentials

    if tab is not None and tab not in book.tabs:
        raise RapDeskError(f"there is no sheet {quoted(tab)}. {suggestion(tab, book.tabs)}")
    notices, rivals = [], []
    if tab is None and len(book.tabs) > 1:
        scores = {title: fitness(title) for title in book.tabs}
        tab = max(scores, key=scores.__getitem__)
        rivals = [title for title, score in scores.items() if title != tab and all(score)]
        notices.append(
            f"Of the {len(book.tabs)} sheets, {quoted(tab)} was read. Choose another {controls.sheet}."
        )
    tab = tab or book.tabs[0]
    sheet = _sheet(book.grid(tab), name, tab, table, notices)
    questions = (_which_sheet(tab, rivals), *sheet.questions) if rivals else sheet.questions
    return replace(sheet, tabs=book.tabs, questions=questions)


def _sheet(grid: CellGrid, name: str, tab: str, number: int | None, notices: list[str]) -> Sheet:
    rows = filled_rows(grid)
    tables = tables_among(rows)
    if number is not None and not 1 <= number <= (count := max(len(tables), 1)):
        raise RapDeskError(f"there is no table {number}; the sheet has {count}. Choose one of those.")
    questions: tuple[Question, ...] = ()
    if tables:
        likely = max(tables, key=lambda table: (table.fitness, len(table.rows)))
        chosen = likely if number is None else tables[number - 1]
        rows = chosen.rows
        notices.append(f"Of the sheet's {len(tables)} tables, the one at {chosen.address} was read.")
        if number is None:
            questions = (_which_table(tables, likely),)
    elif turned := transposed(rows):
        rows = turned
        notices.append(TRANSPOSED)
    frame = unfolded(frame_of(rows))
    notices += frame.notices
    exported = is_exported(frame, tab)
    return Sheet(name, frame.header, frame.rows, frame.remarks, grid, notices, exported, questions, tab=tab)


def _which_sheet(tab: str, rivals: list[str]) -> Question:
    others = listed([quoted(title) for title in rivals])
    effect = "Only its parts are read. The others can be added afterwards."
    answers = (Answer(quoted(title), effect, option=Option(SHEET, title)) for title in (tab, *rivals))
    return Question(
        "Which sheet?",
        f"Only the sheet {quoted(tab)} was read, but {others} may list parts too.",
        (*answers,),
    )


def _which_table(tables: list[FoundTable], likely: FoundTable) -> Question:
    answers = []
    for number, table in sorted(enumerate(tables, start=1), key=lambda each: each[1] is not likely):
        titles = listed([quoted(str(cell), 20) for cell in table.header.cells if cell != ""], 3)
        size = counted(sum(row.number > table.header.number for row in table.rows), "row")
        effect = f"Only its {size} under {titles} are read."
        answers.append(Answer(f"the table at {table.address}", effect, option=Option(TABLE, str(number))))
    others = listed([table.address for table in tables if table is not likely])
    doubt = f"The sheet has a second table, at {others}. Only the one at {likely.address} was read."
    is_tie = sum(table.fitness == likely.fitness for table in tables) > 1
    return Question("Which table?", doubt, tuple(answers), is_toss_up=is_tie)
