"""The questions that start a new system."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QDialog, QRadioButton, QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import edits
from rapdesk.core.model.kinds import Kind, new_system, with_fitting_goal
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.fields.subsystems import SUBSYSTEM_ROWS
from rapdesk.gui.editor.fields.system import SYSTEM_ROWS
from rapdesk.gui.widgets.basics import Chooser, Label, button, message_label, set_role, tip
from rapdesk.gui.widgets.fields import TextField
from rapdesk.gui.widgets.layouts import STRETCH, column, form, row
from rapdesk.text.labels import goal_text
from rapdesk.text.measures import WORDS, capitalised
from rapdesk.text.quantities import parse_stated_time, stated_currency, stated_time_unit
from rapdesk.text.refusals import reason_of
from rapdesk.text.units import HOUR, time_factor

_TIME, _CURRENCY = "mission_time", "currency"
# The fields that each kind is asked for, after its name, its time and its currency.
_ASKED = {
    Kind.MISSION: (),
    Kind.PLANT: ("downtime_cost", "crews", "switch.manual_time"),
    Kind.SAFETY: ("target_sil", "trip_cost", "test_intervals", "crews"),
}
# Left empty, these would flatter redundancy or leave nothing to choose. So they start filled in, in plain sight.
_PROPOSED = {"crews": "1", "switch.manual_time": "1", "test_intervals": "6 months; 1 year; 2 years"}
_EXAMPLES = {
    "downtime_cost": "such as 5,000 /h, if known",
    "trip_cost": "if known",
    _CURRENCY: "such as $ or €",
}


class NewSystemDialog(QDialog):
    """After `exec`, `problem` is the new system."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New system")
        self.problem: Problem | None = None
        self.radios = {kind: QRadioButton(words.kind) for kind, words in WORDS.items()}
        choices = column(Label("What kind of system is it?", "heading", scale=1.15))
        for kind, radio in self.radios.items():
            meaning = Label(WORDS[kind].kind_help, "muted")
            meaning.setIndent(20)
            radio.setAccessibleDescription(WORDS[kind].kind_help)
            radio.clicked.connect(self._choose_kind)
            choices.addWidget(radio)
            choices.addWidget(meaning)
        self.fields: dict[str, TextField | Chooser] = {}
        self._rows, self._labels = form(), dict[str, Label]()
        self._add("name", "Name", "The title of reports", TextField("Name"))
        self._add(
            _TIME, "Time", "With its unit. Any other word, such as cycles, will do too.", TextField("Time")
        )
        self._add(
            _CURRENCY,
            "Currency",
            "The unit of every price",
            TextField("Currency", ("$", "€", "£", "¥", "k$", "k€")),
        )
        columns = _columns(new_system(Kind.SAFETY, HOUR))
        for key in dict.fromkeys((*_ASKED[Kind.SAFETY][:-1], *_ASKED[Kind.PLANT])):
            each = columns[key]
            choice = Chooser(each.title, items=[(text, text) for text in each.choices])
            self._add(key, each.heading, each.help, choice if each.choices else TextField(each.title))
        self.goal, self.errors = Label(role="muted", wrap=True), message_label()
        self.start = button("Start", self.accept, role="primary")
        self.start.setDefault(True)
        ending = row(STRETCH, button("Cancel", self.reject), self.start)
        self.setLayout(
            column(choices, Label(), self._rows, self.errors, self.goal, STRETCH, ending, margin=14)
        )
        self.radios[Kind.MISSION].setChecked(True)
        self._choose_kind()

    def accept(self) -> None:
        try:
            self.problem = self._described()
        except RapDeskError as error:
            self.errors.say(str(error))
        else:
            super().accept()

    @property
    def _kind(self) -> Kind:
        return next(kind for kind, radio in self.radios.items() if radio.isChecked())

    def _add(self, key: str, title: str, help_text: str, field: TextField | Chooser) -> None:
        self.fields[key], self._labels[key] = field, Label(title)
        self._rows.addRow(self._labels[key], field)
        field.setToolTip(tip(help_text))
        if isinstance(field, TextField):
            field.setText(_PROPOSED.get(key, ""))
            field.setPlaceholderText(_EXAMPLES.get(key, ""))
            field.entered.connect(field.show_entry)
            field.escaped.connect(partial(field.show_entry, _PROPOSED.get(key, "")))

    def _choose_kind(self) -> None:
        words, time = WORDS[self._kind], self.fields[_TIME]
        assert isinstance(time, TextField)
        self._labels[_TIME].setText(capitalised(words.period))
        time.setAccessibleName(capitalised(words.period))
        time.setPlaceholderText(f"such as {words.period_example}")
        for key, field in self.fields.items():
            self._rows.setRowVisible(field, key in ("name", _TIME, _CURRENCY, *_ASKED[self._kind]))
        self.errors.say("")
        blank = new_system(self._kind, HOUR)
        goal = " against ".join(goal_text(each, blank) for each in blank.objectives)
        if self._kind is not Kind.MISSION:
            given = "a downtime cost" if self._kind is Kind.PLANT else "a target SIL"
            goal = f"least life-cycle cost if you give {given}, and otherwise {goal}"
        self.goal.setText(f"The goal will be {goal}. All of this can be changed later.")
        self.adjustSize()

    def _text(self, key: str) -> str:
        field = self.fields[key]
        return field.text().strip() if isinstance(field, TextField) else str(field.value)

    def _described(self) -> Problem:
        asked, unit = _ASKED[self._kind], stated_time_unit(self._text(_TIME))
        problem = new_system(self._kind, unit if unit and not time_factor(unit, HOUR) else HOUR)
        typed = (stated_currency(self._text(key)) for key in asked)
        currency = self._text(_CURRENCY) or next(filter(None, typed), "")
        problem = edits.with_currency(problem, currency).changed(name=self._text("name") or problem.name)
        problem = self._taking(_TIME, partial(_with_time, problem))
        for key in asked:
            problem = self._taking(key, partial(_with_entry, problem, key))
        return with_fitting_goal(problem)

    def _taking(self, key: str, enter: Callable[[str], Problem]) -> Problem:
        field = self.fields[key]
        set_role(field, "")
        try:
            return enter(self._text(key))
        except RapDeskError as error:
            set_role(field, "error")
            field.setFocus()
            raise RapDeskError(f"{field.accessibleName()}: {reason_of(error)}") from None


def ask_new_system(parent: QWidget) -> Problem | None:
    dialog = NewSystemDialog(parent)
    dialog.exec()
    dialog.deleteLater()
    return dialog.problem


def _columns(problem: Problem) -> dict[str, Column]:
    return {each.key: each for rows in (SUBSYSTEM_ROWS, SYSTEM_ROWS) for each in rows.columns(problem)}


def _with_time(problem: Problem, text: str) -> Problem:
    if not text:
        raise RapDeskError("type it with its unit, such as 1000 h or 20 years.")
    return problem.changed(mission_time=parse_stated_time(text, problem.time_unit))


def _with_entry(problem: Problem, key: str, text: str) -> Problem:
    """A subsystem's field is set in every subsystem."""
    field = _columns(problem)[key]
    if key in {each.key for each in SYSTEM_ROWS.columns(problem)}:
        return field.entered(problem, text)
    return problem.changed(subsystems=[field.entered(each, text) for each in problem.subsystems])
