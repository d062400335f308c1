"""Sliders that try other values on top of the entered data, and solve again as they move."""

import math
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.edits import Setting, setting_value
from rapdesk.core.model.problem import Problem
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, button, message_label, set_role, shortened, tip
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, row, tab_after
from rapdesk.text import trial
from rapdesk.text.labels import amount_text
from rapdesk.text.trial import Dial, dials_of

MISSION, SPREAD, DOWNTIME, REPAIR, BETA = (
    trial.MISSION,
    trial.SPREAD,
    trial.DOWNTIME,
    trial.REPAIR,
    trial.BETA,
)
_STEPS_A_DECADE = 20
_FURTHEST = 100_000


def settings_of(problem: Problem) -> dict[Setting, tuple[str, str]]:
    """With the unit in which the problem holds each."""
    return {
        setting: (dial.name, dial.unit if dial.scale == 1 else problem.time_unit if setting == REPAIR else "")
        for setting, dial in dials_of(problem).items()
    }


@dataclass(frozen=True)
class _Scale:
    """Position 0 is the `entered` value. Others are round steps from it or, with no `step`, round factors.

    The slider starts with `reach` positions on either side, and never passes `least` or `most`.
    """

    entered: float
    step: float | None
    reach: int
    least: int = -_FURTHEST
    most: int = _FURTHEST

    @classmethod
    def around(cls, setting: Setting, value: float) -> "_Scale":
        if setting == SPREAD:
            return cls(value, 0.001, 100, -int(1000 * value), int(1000 * (1 - value)))
        if setting in (DOWNTIME, REPAIR, BETA) and value:
            # These are seldom known to better than a factor of a few.
            decades = -math.log10(value) if setting == BETA else 6
            return cls(value, None, _STEPS_A_DECADE, -6 * _STEPS_A_DECADE, int(decades * _STEPS_A_DECADE))
        if not value:
            return cls(0, 1, 100, least=0)
        step = 10.0 ** math.floor(math.log10(max(value, 1e-290) / 40))
        return cls(value, step, max(1, int(0.6 * value / step)), least=min(0, 1 - round(value / step)))

    def value(self, position: int) -> float:
        if self.step is None:
            value = self.entered * float(f"{10 ** (position / _STEPS_A_DECADE):.2g}")
        else:
            value = self.step * round(self.entered / self.step + position, 9)
        return float(f"{value:.12g}") if position else self.entered

    def position(self, value: float) -> int:
        if self.step is not None:
            place = (value - self.entered) / self.step
        else:
            place = _STEPS_A_DECADE * math.log10(value / self.entered) if value else self.least
        return round(min(max(place, self.least), self.most))

    def span(self, position: int) -> tuple[int, int]:
        """Doubled until there is room to go on from this position."""
        reach = self.reach
        while reach <= abs(position):
            reach *= 2
        return max(-reach, self.least), min(reach, self.most)

    def change_text(self, value: float) -> str:
        if not self.entered or value == self.entered:
            return ""
        ratio = value / self.entered
        return f" ({ratio - 1:+.0%})" if self.step else f" (×{amount_text(ratio, 2)})"


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling the pane must not start a trial.
        event.ignore()


class WhatIf(Panel):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._solver, self._body, self._errors = solver, column(), message_label()
        self.sliders: dict[Setting, QSlider] = {}
        self.values: dict[Setting, Label] = {}
        self._gesture: object = None
        self._anchor: Evaluation | None = None
        self._body.setSpacing(1)
        self.state = Label()
        self.reset = button("Reset", solver.reset_trial, "Go back to the entered data")
        self.keep = button("Keep these values", document.keep_trial, "Write them over the entered data")
        heading = row(Label("What if…", "heading"), STRETCH, self.state)
        self.setLayout(column(heading, self._body, row(self.reset, self.keep, grow=self.keep), self._errors))

    def refresh(self) -> None:
        trial = self.document.trial
        dials = dials_of(trial.entered)
        if list(dials) != list(self.sliders):
            self._build(dials)
        for setting, slider in self.sliders.items():
            scale, dial, label = self._scale(setting), dials[setting], self.values[setting]
            value = trial.values.get(setting, scale.entered)
            if not slider.isSliderDown():
                with QSignalBlocker(slider):
                    slider.setRange(*scale.span(scale.position(value)))
                    slider.setPageStep(max(1, scale.reach // 6))
                    slider.setValue(scale.position(value))
            label.setText(shortened(dial.text(value), 20) + scale.change_text(value))
            label.setToolTip(tip(f"Entered: {dial.text(scale.entered)}"))
            set_role(label, "warning" if setting in trial.values else "")
        self.state.say(*(("A trial, not saved", "warning") if trial else ("As entered", "muted")))
        self.reset.setEnabled(bool(trial))
        self.keep.setEnabled(bool(trial))
        self._errors.say("")

    def _scale(self, setting: Setting) -> _Scale:
        return _Scale.around(setting, setting_value(self.document.entered, setting) or 0)

    def _build(self, dials: dict[Setting, Dial]) -> None:
        clear_layout(self._body)
        self.sliders, self.values = {}, {}
        for setting, dial in dials.items():
            slider = self.sliders[setting] = _Slider(Qt.Orientation.Horizontal)
            slider.setAccessibleName(dial.name)
            slider.setToolTip(tip(dial.help))
            slider.sliderPressed.connect(self._grab)
            slider.sliderReleased.connect(self._release)
            slider.valueChanged.connect(partial(self._move, setting))
            self.values[setting] = Label()
            self._body.addLayout(row(shortened(dial.name, 16), STRETCH, self.values[setting]))
            self._body.addWidget(slider)
        tab_after(self, self.sliders.values())

    def _grab(self) -> None:
        self._gesture, self._anchor = object(), self.document.selected

    def _release(self) -> None:
        self._gesture = None
        self.invalidate()

    def _move(self, setting: Setting, position: int) -> None:
        if not settle_entries(self):
            self._errors.say("Correct the marked entry first.")
            return
        anchor = self._anchor if self._gesture else self.document.selected
        try:
            self.document.try_value(setting, self._scale(setting).value(position), self._gesture)
        except RapDeskError as error:
            self._errors.say(str(error))
            return
        self.refresh()
        self._solver.what_if(anchor)
