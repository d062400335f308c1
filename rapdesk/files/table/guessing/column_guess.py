"""A table's columns while their roles are being settled."""

from dataclasses import replace
from functools import cache

from rapdesk.files.table import roles
from rapdesk.files.table.cells import is_blank, rough_number, unit_beside
from rapdesk.files.table.guessing.asking import holding
from rapdesk.files.table.questions import Question
from rapdesk.files.table.roles import Column
from rapdesk.files.table.sheet import SAMPLE, Sheet
from rapdesk.files.table.words.headers import core_of, read_header, unit_for, words_of
from rapdesk.text.numbers import looks_numeric


class ColumnGuess:
    """Columns are judged by a sample of their cells."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.header, self.is_declared = sheet, sheet.header, sheet.declares_subsystems
        self.columns = [read_header(header) for header in sheet.header]
        self.cells = cache(sheet.sample)
        # Columns that only restate others, and so may be left out without a word.
        self.redundant: set[int] = set()

    def having(self, *wanted: str) -> list[int]:
        return [place for place, column in enumerate(self.columns) if column.role in wanted]

    @property
    def has_repair(self) -> bool:
        return bool(self.having(roles.MTTR, roles.REPAIR_RATE))

    def make(self, place: int, role: str, doubt: str = "", name: str = "") -> None:
        self.columns[place] = Column(role, name, unit_for(role, self.header[place]), doubt=doubt)

    def guess(self, place: int, role: str, doubt: str, *others: str, name: str = "") -> None:
        """Gives a role, and asks whether the column has one of these others instead."""
        self.make(place, role, name=name)
        answers = tuple(holding(self.sheet, place, each) for each in (role, *others))
        subject = self.sheet.column_name(place)
        self.ask(Question(f"What does {subject} hold?", f"C{subject[1:]} {doubt}.", answers))

    def ask(self, question: Question) -> None:
        """The columns must have the roles of the likely answer already, unless the question is a toss-up."""
        for place in question.places:
            self.columns[place] = replace(self.columns[place], question=question)

    def words(self, place: int) -> str:
        return words_of(self.header[place])

    def core(self, place: int) -> str:
        return core_of(self.header[place])

    def numbers(self, place: int) -> list[float]:
        return [number for number in map(rough_number, self.cells(place)) if number is not None]

    def texts(self, place: int) -> set[str]:
        return {str(cell) for cell in self.cells(place) if not is_blank(cell)}

    def is_worded(self, place: int) -> bool:
        return 2 * sum(map(looks_numeric, self.texts(place))) < len(self.texts(place))

    def cell_units(self, place: int) -> set[str]:
        return set(map(unit_beside, self.cells(place))) - {""}

    def in_percent(self, place: int) -> bool:
        return "%" in self.header[place] + self.columns[place].unit or "%" in self.cell_units(place)

    def overlap(self, first: int, second: int) -> bool:
        """Whether most rows that fill the first column fill the second too."""
        filled = [row.cells for row in self.sheet.rows[:SAMPLE] if not is_blank(row.cells[first])]
        return 2 * sum(not is_blank(cells[second]) for cells in filled) > len(filled)

    def has_other_life(self, place: int) -> bool:
        return any(
            other != place and self.overlap(place, other) for other in self.having(*roles.LIFE_SOURCES)
        )
