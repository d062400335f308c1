"""Sliders that try other values on top of the entered data, and solve again as they move."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QVBoxLayout

from rapdesk.core.analysis.dials import Dial
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.edits import Setting
from rapdesk.core.model.problem import Problem
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.slider_scale import SliderScale
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import ElidedLabel, Label, button, message_label, set_role, shortened, tip
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.layouts import STRETCH, Foldout, clear_layout, column, row, tab_after
from rapdesk.gui.widgets.turns import Turn, is_any_due
from rapdesk.text.dials import Wording, offered_dials

# The longest that a move in a drag waits for the answer to the one before.
_HOLD_MS = 150


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling the pane must not start a trial.
        event.ignore()


class WhatIf(Panel):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self._solver = solver
        self.sliders: dict[Setting, QSlider] = {}
        self.values: dict[Setting, Label] = {}
        self._dials: dict[Dial, Wording] = {}
        self._scales: dict[Dial, SliderScale] = {}
        # The value that each slider at rest stands at.
        self._shown: dict[Dial, float] = {}
        self._built_for: Problem | None = None
        self._gesture: object = None
        # A move in a drag that waits until the answer to the last one has been drawn.
        self._held: tuple[Dial, int] | None = None
        self._catching_up = Turn(self, self._catch_up)
        self._anchor: Evaluation | None = None
        self._main, self._others = column(), column()
        self.more = Foldout("More figures", self._others)
        self.state = Label()
        self._errors = message_label()
        self.reset = button("Reset", solver.reset_trial, "Go back to the entered data")
        self.keep = button("Keep these values", document.keep_trial, "Write them over the entered data")
        heading = row(Label("What if…", "heading"), STRETCH, self.state)
        self.setLayout(
            column(heading, row(self.reset, self.keep, grow=self.keep), self._main, self.more, self._errors)
        )

    def notice(self, aspects: Aspect) -> None:
        if self._held is None:
            return
        if self.document.entered is not self._built_for or Aspect.UNDONE in aspects:
            self._held = None
        elif Aspect.RUNS in aspects:
            self._catching_up.ask()

    def refresh(self) -> None:
        trial = self.document.trial
        if trial.entered is not self._built_for:
            self._build(trial.entered)
        for dial, wording in self._dials.items():
            scale, slider, label = self._scales[dial], self.sliders[dial.setting], self.values[dial.setting]
            value = trial.values.get(dial.setting, scale.entered)
            if self._held is not None and self._held[0] == dial:
                value = scale.value(self._held[1])
            if self._shown.get(dial) == value:
                continue
            if not slider.isSliderDown():
                self._shown[dial] = value
                with QSignalBlocker(slider):
                    slider.setRange(*scale.span(scale.position(value)))
                    slider.setValue(scale.position(value))
            label.setText(shortened(wording.text(value), 16) + scale.change_text(value))
            set_role(label, "warning" if dial.setting in trial.values else "")
        if trial:
            self.state.say("A trial, not saved", "warning")
        else:
            self.state.say("As entered", "muted")
        self.reset.setEnabled(bool(trial))
        self.keep.setEnabled(bool(trial))
        self._errors.say("")

    def _build(self, problem: Problem) -> None:
        self._shown = {}
        names = [(dial, wording.name) for dial, wording in self._dials.items()]
        self._built_for, self._dials = problem, offered_dials(problem)
        if names != [(dial, wording.name) for dial, wording in self._dials.items()]:
            self._make_sliders(problem)
        for dial, wording in self._dials.items():
            scale = self._scales[dial] = SliderScale.of(problem, dial, wording)
            self.sliders[dial.setting].setPageStep(max(1, scale.reach // 6))
            self.values[dial.setting].setToolTip(tip(f"Entered: {wording.text(scale.entered)}"))

    def _make_sliders(self, problem: Problem) -> None:
        self.sliders, self.values = {}, {}
        # A slider that goes while it is held is never released.
        self._gesture = None
        main = [dial for dial in self._dials if dial.is_often_asked(problem)]
        others = [dial for dial in self._dials if dial not in main]
        for layout, dials, anchor in (
            (self._main, main, self.keep),
            (self._others, others, self.more.toggle),
        ):
            clear_layout(layout)
            layout.setSpacing(1)
            tab_after(anchor, [self._add_slider(layout, dial) for dial in dials])
        self.more.setVisible(bool(others))

    def _add_slider(self, layout: QVBoxLayout, dial: Dial) -> QSlider:
        wording = self._dials[dial]
        slider = self.sliders[dial.setting] = _Slider(Qt.Orientation.Horizontal)
        slider.setAccessibleName(wording.name)
        slider.setToolTip(tip(wording.help))
        slider.sliderPressed.connect(self._grab)
        slider.sliderReleased.connect(self._release)
        slider.valueChanged.connect(partial(self._move, dial))
        name = ElidedLabel(wording.name, "muted")
        value = self.values[dial.setting] = Label()
        layout.addLayout(row(name, value, grow=name))
        layout.addWidget(slider)
        return slider

    def _grab(self) -> None:
        if settle_entries(self):
            self._gesture, self._anchor = object(), self.document.selected

    def _release(self) -> None:
        self._try_held()
        self._gesture = None
        self.refresh()

    def _move(self, dial: Dial, position: int) -> None:
        self._shown.pop(dial, None)
        if self._gesture is None and not settle_entries(self):
            self._errors.say("Correct the marked entry first.")
            return
        self._held = dial, position
        if self._gesture is None or not (self._solver.is_answering or is_any_due()):
            self._try_held()
            return
        # The panes would otherwise draw the last answer against the next value, as if it broke the limit.
        self._solver.ahead.step = None
        self.refresh()
        if not self._catching_up.is_waiting:
            self._catching_up.ask(_HOLD_MS if self._solver.is_answering else 0)

    def _catch_up(self) -> None:
        if is_any_due():
            self._catching_up.ask()
        else:
            self._try_held()

    def _try_held(self) -> None:
        self._catching_up.cancel()
        if self._held is None:
            return
        (dial, position), self._held = self._held, None
        anchor, scale = self._anchor if self._gesture else self.document.selected, self._scales[dial]
        step = position - scale.position(self.document.trial.values.get(dial.setting, scale.entered))
        try:
            self.document.try_value(dial.setting, scale.value(position), self._gesture)
        except RapDeskError as error:
            self._errors.say(str(error))
            return
        self.refresh()
        following = min(max(position + step, scale.least), scale.most)
        self._solver.ahead.step = dial.setting, scale.value(following)
        self._solver.what_if(anchor)
