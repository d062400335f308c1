"""Sliders that change a limit or another figure of the problem, and solve again as they move."""

import math
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.edits import Setting, setting_value, with_setting
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, message_label, shortened, tip
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, row, tab_after
from rapdesk.text.labels import amount_text, has_life_cycle_cost, measure_name, measure_unit
from rapdesk.text.repair import ShortTimes
from rapdesk.text.units import per

MISSION, SPREAD = ("mission_time", ""), ("fuzzy_spread", "")
DOWNTIME, REPAIR, BETA = ("downtime_cost", ""), ("repair_time", ""), ("common_cause", "")
_HELP = {
    MISSION: "A unit given only a reliability keeps it, whatever the mission time",
    SPREAD: "Fuzzy spread I: a unit's reliability may be this much lower or higher",
    DOWNTIME: "What it costs while the system is down",
    REPAIR: "Scales every repair time alike. The longest is shown.",
    BETA: "Scales every β alike: the share of failures that take all units of a type. The largest is shown.",
}
_STEPS_A_DECADE = 20


def settings_of(problem: Problem) -> dict[Setting, tuple[str, str]]:
    """What can be varied and would make a difference, with its name and unit."""
    unit, settings = problem.time_unit, {}
    for each in problem.resources:
        if each.limit is not None:
            settings["limit", each.name] = f"{measure_name(each.name)} limit", each.unit
    if has_life_cycle_cost(problem):
        settings[DOWNTIME] = "Downtime cost", measure_unit(problem, LIFE_CYCLE_COST) + per(unit)
    if problem.repairable and setting_value(problem, REPAIR):
        settings[REPAIR] = "Longest repair", unit
    if setting_value(problem, BETA):
        settings[BETA] = "Common cause β", ""
    if not problem.repairable:
        settings |= {MISSION: ("Mission time", unit), SPREAD: ("Uncertainty ±", "")}
    return settings


def _value_text(problem: Problem, setting: Setting, value: float, unit: str) -> str:
    """In the unit that the editor shows."""
    times = ShortTimes.of(problem)
    if setting == REPAIR:
        value, unit = value * times.scale, times.unit
    elif setting == DOWNTIME:
        value, unit = value / times.scale, measure_unit(problem, LIFE_CYCLE_COST) + per(times.unit)
    if value == 1 and setting in (MISSION, REPAIR):
        unit = per(unit)[1:]
    return f"{amount_text(value, 6)} {shortened(unit, 8)}".strip()


@dataclass(frozen=True)
class _Scale:
    """Round steps on either side of the value that the slider started from; with no `step`, round factors."""

    centre: float
    step: float | None
    least: int
    most: int

    @classmethod
    def around(cls, setting: Setting, value: float) -> "_Scale":
        if setting == SPREAD:
            return cls(0, 0.001, 0, min(1000, max(100, round(2000 * value))))
        if setting in (DOWNTIME, REPAIR, BETA) and value:
            # These are seldom known to better than a factor of a few.
            decades = min(1, -math.log10(value)) if setting == BETA else 1
            return cls(value, None, -_STEPS_A_DECADE, int(decades * _STEPS_A_DECADE))
        step = 10.0 ** math.floor(math.log10(max(value, 1e-290) / 40)) if value else 1
        return cls(
            value,
            step,
            -int(value * 0.6 / step),
            int(value * (1 if setting == MISSION else 0.6) / step) or 100,
        )

    def value(self, position: int) -> float:
        if self.step is None:
            value = self.centre * float(f"{10 ** (position / _STEPS_A_DECADE):.2g}")
        else:
            value = self.centre + position * self.step
        return float(f"{value:.12g}") if position else self.centre

    def position(self, value: float) -> int | None:
        if self.step is not None:
            place = (value - self.centre) / self.step
        else:
            place = _STEPS_A_DECADE * math.log10(value / self.centre) if value else math.inf
        return round(place) if self.least - 0.5 < place < self.most + 0.5 else None

    def change_text(self, value: float) -> str:
        if not self.centre or value == self.centre:
            return ""
        return (
            f" ({value / self.centre - 1:+.0%})"
            if self.step
            else f" (×{amount_text(value / self.centre, 2)})"
        )


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling the pane must not change the problem.
        event.ignore()


class WhatIf(Panel):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._solver, self._body, self._errors = solver, column(), message_label()
        self.sliders: dict[Setting, QSlider] = {}
        self.values: dict[Setting, Label] = {}
        self._scales: dict[Setting, _Scale] = {}
        # The time unit of the scales; None if they are to be centred afresh.
        self._scaled_in: str | None = None
        self._gesture: object = None
        self._anchor: Evaluation | None = None
        self._body.setSpacing(1)
        self.setLayout(column(Label("What if…", "heading"), self._body, self._errors))

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects or (Aspect.UNDONE | Aspect.PROBLEM) in aspects:
            self._scaled_in = None

    def refresh(self) -> None:
        problem = self.document.problem
        settings = settings_of(problem)
        if problem.time_unit != self._scaled_in:
            self._scales, self._scaled_in = {}, problem.time_unit
        if list(settings) != list(self.sliders):
            self._build(settings)
        for setting, slider in self.sliders.items():
            value = setting_value(problem, setting) or 0
            scale = self._scales.get(setting)
            if scale is None or scale.position(value) is None:
                scale = self._scales[setting] = _Scale.around(setting, value)
            with QSignalBlocker(slider):
                slider.setRange(scale.least, scale.most)
                slider.setPageStep(max(1, (scale.most - scale.least) // 12))
                slider.setValue(scale.position(value) or 0)
            text = _value_text(problem, setting, value, settings[setting][1])
            self.values[setting].setText(text + scale.change_text(value))
        self._errors.say("")

    def _build(self, settings: dict[Setting, tuple[str, str]]) -> None:
        clear_layout(self._body)
        self.sliders, self.values = {}, {}
        for setting, (name, _) in settings.items():
            slider = self.sliders[setting] = _Slider(Qt.Orientation.Horizontal)
            slider.setAccessibleName(name)
            slider.setToolTip(tip(_HELP.get(setting, "Drag to solve again with another limit")))
            slider.sliderPressed.connect(self._grab)
            slider.sliderReleased.connect(partial(self._release, setting))
            slider.valueChanged.connect(partial(self._move, setting))
            self.values[setting] = Label()
            self._body.addLayout(row(shortened(name, 16), STRETCH, self.values[setting]))
            self._body.addWidget(slider)
        tab_after(self, self.sliders.values())

    def _grab(self) -> None:
        self._gesture, self._anchor = object(), self.document.selected

    def _release(self, setting: Setting) -> None:
        self._gesture, slider = None, self.sliders[setting]
        if slider.value() in (slider.minimum(), slider.maximum()):
            # Let go at an end, the slider makes room to go further.
            del self._scales[setting]
            self.invalidate()

    def _move(self, setting: Setting, position: int) -> None:
        if not settle_entries(self):
            self._errors.say("Correct the marked entry first.")
            return
        anchor = self._anchor if self._gesture else self.document.selected
        try:
            problem = with_setting(self.document.problem, setting, self._scales[setting].value(position))
        except RapDeskError as error:
            self._errors.say(str(error))
            return
        with self.document.expecting_result():
            self.document.edit("What if", problem, self._gesture)
        self.refresh()
        self._solver.what_if(anchor)
