"""Choosing what to vary, and over which values."""

from PySide6.QtWidgets import QLineEdit, QWidget

from rapdesk.core.analysis.dials import Dial
from rapdesk.core.analysis.sweeps import suggested_range, values_between
from rapdesk.core.model.problem import Problem
from rapdesk.gui.widgets.basics import Chooser, Label, shortened, spin_box
from rapdesk.gui.widgets.layouts import holding, row
from rapdesk.text.dials import Wording, offered_dials
from rapdesk.text.quantities import figure_text


class RangePicker(QWidget):
    """With `limits_only`, it also offers to vary nothing."""

    def __init__(self, steps: int, limits_only: bool = False) -> None:
        super().__init__()
        self._usual_steps, self._limits_only = steps, limits_only
        self._problem: Problem | None = None
        self._wordings: dict[Dial, Wording] = {}
        self._suggested_for: tuple[Dial | None, str] | None = None
        self.what = Chooser("What to vary", lambda _: self._suggest(), letters=14)
        self.first, self.last = QLineEdit(), QLineEdit()
        for field, name in ((self.first, "From"), (self.last, "To")):
            field.setAccessibleName(name)
            field.setFixedWidth(76)
        self.unit = Label(role="muted")
        self.steps = spin_box("Number of values", 2, 200, steps, " steps")
        self._span = holding(row("from", self.first, "to", self.last, self.unit, self.steps))
        self.setLayout(row(self.what, self._span))

    @property
    def dial(self) -> Dial | None:
        return self.what.value

    def values(self) -> list[float]:
        assert self.dial is not None
        first, last = (self._wordings[self.dial].read(field.text()) for field in (self.first, self.last))
        return values_between(self.dial, first, last, self.steps.value())

    def display(self, problem: Problem, afresh: bool = False) -> None:
        self._problem, self._wordings = problem, offered_dials(problem)
        items: list[tuple[Dial | None, str]] = [(dial, each.name) for dial, each in self._wordings.items()]
        if self._limits_only:
            items = [
                (None, "At today's limits"),
                *(each for each in items if each[0] and each[0].figure is None),
            ]
        self.what.offer(items, None if afresh else self.dial)
        if afresh or (self.dial, self._unit) != self._suggested_for:
            self._suggest()

    @property
    def _unit(self) -> str:
        return "" if self.dial is None else self._wordings[self.dial].unit

    def _suggest(self) -> None:
        self._suggested_for = self.dial, self._unit
        self._span.setVisible(self.dial is not None)
        if self._problem is None or self.dial is None:
            return
        wording = self._wordings[self.dial]
        *ends, steps = suggested_range(self._problem, self.dial, self._usual_steps, wording.scale)
        first, last = sorted(map(wording.number, ends))
        self.first.setText(figure_text(first))
        self.last.setText(figure_text(last))
        self.unit.say(shortened(wording.unit, 12))
        self.steps.setValue(steps)
