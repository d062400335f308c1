"""The preview of a parts list, where the way that it is read can be corrected."""

from pathlib import Path

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError, located
from rapdesk.core.model.completeness import is_placeholder
from rapdesk.core.model.problem import Problem
from rapdesk.files.table import merging, roles
from rapdesk.files.table.account import Account, Controls
from rapdesk.files.table.answering import Answers
from rapdesk.files.table.cells import STEP, name_key
from rapdesk.files.table.choices import ALTERNATIVES, SERIES, Choices
from rapdesk.files.table.describing import open_questions
from rapdesk.files.table.guessing import guess_columns
from rapdesk.files.table.importing import importing
from rapdesk.files.table.questions import (
    ROLL_UPS,
    ROWS,
    SHEET,
    SIMILAR_NAMES,
    TABLE,
    TEST_INTERVAL,
    Question,
    Unanswered,
)
from rapdesk.files.table.sheet import read_sheet, sheet_from_text
from rapdesk.files.table.source.text import CODE_PAGES
from rapdesk.gui.importing.column_table import HOLDS, UNIT, ColumnTable
from rapdesk.gui.importing.outcome import Outcome
from rapdesk.gui.importing.questions import QuestionList
from rapdesk.gui.widgets.basics import Chooser, Label, button, message_label, tick_box, tip
from rapdesk.gui.widgets.layouts import STRETCH, column, flow, holding, row, split
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.quantities import time_text

NEW, ADD = "new", "add"
_TARGETS = [
    (NEW, "Start a new system"),
    (ADD, "Add to the current system"),
    (merging.EVERYTHING, "Update its parts of the same name"),
    (merging.PRICES, "Update only their prices"),
    (merging.LIVES, "Update only their lives"),
]
_LAYOUTS = [(ALTERNATIVES, "alternatives"), (SERIES, "all needed, in series")]
_ENCODINGS = [
    (None, "detected"),
    ("utf-8", "UTF-8"),
    *((key, f"{name} ({key})") for key, name in CODE_PAGES.items()),
]
_MARKS = [(None, "detected"), (".", "point"), (",", "comma")]
_REPAIRED, _SKIP_HIDDEN = "Failed units are repaired", "Leave out hidden rows"
_CONTROLS = Controls(
    role=f"in the “{HOLDS}” row",
    unit=f"in the “{UNIT}” row",
    decimal="under “Decimal mark”",
    encoding="under “Encoding”",
    sheet="under “Sheet”",
    rows="under “Rows are”",
    repair=f"by clearing “{_REPAIRED}”",
    update="by choosing “Update” at the bottom left",
    hidden=f"by ticking “{_SKIP_HIDDEN}”",
    mission="in its field under the table",
    questions="at the top",
)
# A table wider than this opens on the columns that matter.
_WIDE = 10
# A long table is read in steps between key presses, once they have paused for this long.
_PAUSE_MS = 150


class ImportDialog(QDialog):
    """After `exec`, `problem` is the new system, or the current one as changed if `merges`.

    `into` is the subsystem that takes added rows which name none.
    """

    def __init__(self, parent: QWidget, source: Path | str, current: Problem | None, into: str = "") -> None:
        if isinstance(source, str):
            with located("The clipboard"):
                sheet_from_text(source)
        super().__init__(parent)
        self.setWindowTitle("Import a parts list")
        self._source, self._current = source, current
        self.problem: Problem | None = None
        self._into = into
        self._answers = Answers()
        self._asked: list[Question] = []
        self._repair: bool | None = None
        self._work: Steps[None] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._step)
        self._make_controls()
        self._arrange()
        self._read()

    @property
    def merges(self) -> bool:
        return bool(self.target.value != NEW)

    def accept(self) -> None:
        while self._work:
            self._step()
        if self.problem is not None:
            super().accept()

    def done(self, result: int) -> None:
        self._timer.stop()
        super().done(result)

    def _make_controls(self) -> None:
        self.table, self.outcome, self.errors = ColumnTable(), Outcome(), message_label()
        self.table.changed.connect(self._convert)
        self.questions = QuestionList()
        self.questions.answered.connect(self._answer)
        self.encoding = Chooser("Text encoding", lambda _: self._read(), _ENCODINGS, letters=10)
        self.tab = Chooser("Sheet", self._set_tab, letters=12)
        self.decimal = Chooser("Decimal mark", lambda _: self._convert(), _MARKS)
        self.rows = Chooser("What the rows are", self._set_layout, _LAYOUTS, letters=16)
        self.rows.setToolTip(
            tip("Whether the rows of a subsystem are types to choose from, or each row is needed")
        )
        self.mission, self._mission_label = QLineEdit(), Label("Mission time", "muted")
        self.mission.setFixedWidth(self.fontMetrics().horizontalAdvance("such as 5 years") + 24)
        self.mission.setAccessibleName("Mission time")
        self.mission.setToolTip(tip("With its unit, such as 5 years or 8760 h"))
        self.mission.textEdited.connect(lambda: self._convert())
        self.repair = tick_box(_REPAIRED, lambda _: self._set_repair())
        self.skip_hidden = tick_box(_SKIP_HIDDEN, lambda _: self._convert())
        self.unused = tick_box("Show all columns", self.table.show_unused)
        targets = _TARGETS if self._current else _TARGETS[:1]
        self.target = Chooser("Where the parts go", lambda _: self._convert(), targets, letters=26)
        parts = self._current.components if self._current else ()
        # A system that is still empty has the answers given for it under New system, which are worth keeping.
        self.target.choose(ADD if isinstance(self._source, str) or all(map(is_placeholder, parts)) else NEW)
        self.accept_button = button("Import", self.accept, role="primary")
        self.accept_button.setDefault(True)

    def _arrange(self) -> None:
        self._mission_row = holding(row(self._mission_label, self.mission))
        self._rows_row = holding(row("Rows are", self.rows))
        self._encoding_row, self._tab_row = (
            holding(row("Encoding", self.encoding)),
            holding(row("Sheet", self.tab)),
        )
        options = flow(
            self._tab_row, self._mission_row, self.repair, self._rows_row, self.skip_hidden,
            row("Decimal mark", self.decimal), self._encoding_row,
        )  # fmt: skip
        hint = row(Label("Check what each column holds, and its unit", "heading"), STRETCH, self.unused)
        upper = holding(column(hint, self.table, options, self.errors, grow=self.table))
        panes = split((upper, 320), (self.outcome, 300), vertical=True)
        ending = row(self.target, STRETCH, button("Cancel", self.reject), self.accept_button)
        self.setLayout(column(self.questions, panes, ending, margin=10, grow=panes))
        for part in (
            self._tab_row,
            self._mission_row,
            self._rows_row,
            self.repair,
            self.skip_hidden,
            self.unused,
        ):
            part.hide()
        self.target.setVisible(self._current is not None)
        self.resize(QSize(1100, 680).boundedTo(self.screen().availableSize() - QSize(20, 60)))

    def _has(self, *wanted: str) -> bool:
        return any(each.role in wanted for each in self.table.columns)

    def _set_layout(self, layout: str) -> None:
        self._answers.options[ROWS] = layout
        self._convert()

    def _set_tab(self, tab: str) -> None:
        self._answers.options[SHEET] = tab
        self._answers.forget(TABLE)
        self._read()

    def _answer(self, question: Question, place: int) -> None:
        answer = question.answers[place]
        with self.table.editing() as columns:
            self._answers.give(self._sheet, columns, question, answer)
        if answer.option and answer.option.name == SHEET:
            self._set_tab(answer.option.value)
        elif answer.option and answer.option.name == TABLE:
            self._read()
        else:
            self._convert()

    def _presume(self, question: Question) -> None:
        with self.table.editing() as columns:
            self._answers.presume(self._sheet, columns, question)
        self._convert()

    def _set_repair(self) -> None:
        self._repair = self.repair.isChecked()
        self._convert()

    def _read(self) -> None:
        source, self._work, self._repair = self._source, None, None
        self._answers = self._answers.of_sheet()
        self._asked = []
        options = self._answers.options
        table = int(options[TABLE]) if TABLE in options else None
        try:
            sheet = (
                read_sheet(source, self.encoding.value, options.get(SHEET), _CONTROLS, table)
                if isinstance(source, Path)
                else sheet_from_text(source, table=table)
            )
        except RapDeskError as error:
            self.table.clear()
            self._refuse(error)
            return
        self._sheet = sheet
        self.tab.offer([(name, name) for name in sheet.tabs], sheet.tab or None)
        self._encoding_row.setVisible(isinstance(source, Path) and not sheet.tabs)
        self._tab_row.setVisible(len(sheet.tabs) > 1)
        self.skip_hidden.setVisible(bool(sheet.grid.hidden_rows))
        self.table.display(sheet, guess_columns(sheet, self._current.resource_names if self._current else ()))
        is_wide = len(sheet.header) > _WIDE and self._has(*roles.LIFE_SOURCES) and self._has(roles.IGNORE)
        self.unused.setVisible(is_wide)
        self.unused.setChecked(not is_wide)
        self.table.show_unused(not is_wide)
        if self._current and not self._has(*roles.LIFE_SOURCES) and self._is_price_list(self._current):
            self.target.choose(merging.EVERYTHING)
        self._convert()

    def _is_price_list(self, system: Problem) -> bool:
        """Whether the table has amounts for parts that the system has."""
        known = {name_key(each.name).casefold() for each in system.subsystems}
        known |= {name_key(part.name).casefold() for part in system.components}
        places = [place for place, each in enumerate(self.table.columns) if each.role in roles.NAMES]
        names = (name_key(str(cell)).casefold() for place in places for cell in self._sheet.column(place))
        return self._has(roles.RESOURCE) and not known.isdisjoint(names)

    def _convert(self) -> None:
        if not self.table.columns:
            return
        target, has_repair = self.target.value, self._has(roles.MTTR, roles.REPAIR_RATE)
        self._mission_row.setVisible(target == NEW)
        self.repair.setVisible(target == NEW and has_repair)
        self._rows_row.setVisible(target in (NEW, ADD))
        self.accept_button.setText({NEW: "Import", ADD: "Add"}.get(target, "Update"))
        answers, columns = self._answers, self.table.columns
        choices = Choices(
            self.mission.text(),
            self.decimal.value,
            answers.options.get(ROWS),
            self._repair if has_repair else None,
            self.skip_hidden.isChecked(),
            _CONTROLS,
            answers.options.get(ROLL_UPS),
            answers.options.get(SIMILAR_NAMES),
            answers.options.get(TEST_INTERVAL),
            tuple(each for each in answers.presumed if answers.holding(each, columns) == 0),
            keeps_life_units=True,
            asks_for_prices=True,
        )
        self._work = (
            self._merging(self._current, choices)
            if self._current and self.merges
            else self._importing(choices)
        )
        if len(self._sheet.rows) <= STEP:
            while self._work:
                self._step()
        else:
            # Import stays within reach, and finishes the reading itself.
            self.accept_button.setEnabled(True)
            self.outcome.title.setText("Reading…")
            self._timer.start(_PAUSE_MS)

    def _step(self) -> None:
        if self._work is None:
            return
        try:
            next(self._work)
            self._timer.start(0)
        except StopIteration:
            self._work = None
        except RapDeskError as error:
            self._work = None
            if isinstance(error, Unanswered) and not self._answers.has_answer(error.question):
                self._presume(error.question)
                return
            self._refuse(error)

    def _importing(self, choices: Choices) -> Steps[None]:
        imported = yield from importing(self._sheet, list(self.table.columns), choices)
        problem = imported.problem
        self.repair.setChecked(problem.repairable)
        self._mission_label.setText(capitalised(words_of(problem).period))
        is_stated = problem.mission_time != 1 or problem.time_unit
        usual = time_text(problem.mission_time, problem.time_unit) if is_stated else "optional"
        self.mission.setPlaceholderText("such as 5 years" if imported.needs_time else usual)
        self.outcome.show_system(problem, imported.account)
        self._show_questions(imported.account)
        if imported.needs_time:
            self._offer(None, "These lives depend on how long the mission is. Enter the mission time.")
            if not self.focusWidget():
                self.mission.setFocus()
        else:
            self._offer(problem)

    def _merging(self, system: Problem, choices: Choices) -> Steps[None]:
        table = (system, self._sheet, list(self.table.columns), choices)
        target = self.target.value
        merged = (
            yield from merging.adding(*table, self._into)
            if target == ADD
            else merging.updating(*table, target)
        )
        self.outcome.show_changes(merged.changes, merged.account)
        self._show_questions(merged.account)
        self._offer(merged.problem if merged.changes else None)

    def _show_questions(self, account: Account) -> None:
        self._asked = account.questions
        self.rows.choose(account.layout)
        self.questions.display(self._answers.standing(account.questions, self.table.columns))

    def _refuse(self, error: RapDeskError) -> None:
        """The questions stay, since another answer may be the remedy."""
        if columns := self.table.columns:
            asked = [*self._asked, *self._sheet.questions, *open_questions(columns)]
            self.questions.display(self._answers.standing(asked, columns))
        self.outcome.clear()
        self._offer(None, str(error))

    def _offer(self, problem: Problem | None, error: str = "") -> None:
        self.problem = problem
        self.errors.say(error)
        self.accept_button.setEnabled(problem is not None)
