"""Choosing what to vary, and over which values."""

from PySide6.QtWidgets import QLineEdit, QWidget

from rapdesk.core.analysis.sweeps import sweep_values, usual_range
from rapdesk.core.model.edits import Setting, setting_value
from rapdesk.core.model.problem import Problem
from rapdesk.gui.solving.what_if import BETA, MISSION, REPAIR, SPREAD, settings_of
from rapdesk.gui.widgets.basics import Chooser, spin_box
from rapdesk.gui.widgets.layouts import holding, row
from rapdesk.text.labels import exact_text
from rapdesk.text.numbers import parse_typed
from rapdesk.text.quantities import parse_amount, parse_time


class RangePicker(QWidget):
    def __init__(self, steps: int, spread: bool, optional: bool = False) -> None:
        super().__init__()
        self._usual_steps, self._spread, self._optional = steps, spread, optional
        self._problem: Problem | None = None
        self.what = Chooser("What to vary", lambda _: self._suggest(), letters=11)
        self.first, self.last = QLineEdit(), QLineEdit()
        for field, name in ((self.first, "From"), (self.last, "To")):
            field.setAccessibleName(name)
            field.setFixedWidth(64)
        self.steps = spin_box("Number of values", 2, 200, steps, " steps")
        self._span = holding(row("from", self.first, "to", self.last, self.steps))
        self.setLayout(row(self.what, self._span))

    @property
    def setting(self) -> Setting | None:
        return self.what.value

    def values(self) -> list[float]:
        return sweep_values(self._read(self.first), self._read(self.last), self.steps.value())

    def display(self, problem: Problem, afresh: bool = False) -> None:
        afresh |= self._problem is not None and self._problem.time_unit != problem.time_unit
        before, self._problem = None if afresh else self.setting, problem
        items = [
            (each, name)
            for each, (name, _) in settings_of(problem).items()
            if self._spread or each[0] == "limit"
        ]
        self.what.offer([(None, "At today's limits")] * self._optional + items, before)
        if self.setting != before or self.setting is None:
            self._suggest()

    def _read(self, field: QLineEdit) -> float:
        assert self._problem is not None and self.setting is not None
        unit = settings_of(self._problem)[self.setting][1]
        if self.setting in (MISSION, REPAIR):
            return parse_time(field.text(), unit)
        return parse_amount(field.text(), unit) if self.setting[0] == "limit" else parse_typed(field.text())

    def _suggest(self) -> None:
        self._span.setVisible(self.setting is not None)
        if self._problem is not None and self.setting is not None:
            steps = 10 if self.setting == SPREAD else self._usual_steps
            first, last = (
                (0.01, 0.1)
                if self.setting == SPREAD
                else usual_range(setting_value(self._problem, self.setting) or 0, steps)
            )
            last = min(last, 1) if self.setting == BETA else last
            self.first.setText(exact_text(first))
            self.last.setText(exact_text(last))
            self.steps.setValue(steps)
