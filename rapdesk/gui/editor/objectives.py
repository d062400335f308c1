"""The tick boxes that choose the goals."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from rapdesk.core.limits import MAX_OBJECTIVES
from rapdesk.core.model.problem import ENTROPY
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Label, message_label, tick_box, tip, without_mnemonics
from rapdesk.gui.widgets.layouts import Foldout, clear_layout, column, tab_after
from rapdesk.text.labels import goal_text
from rapdesk.text.measures import capitalised

_EVENNESS = "Prefers designs that spread their units, or a resource, evenly over the subsystems (entropy)."


class Objectives(QWidget):
    """`evenness_options` is shown with the goals of evenness, which are folded away until one is chosen."""

    def __init__(self, document: Document, evenness_options: QWidget) -> None:
        super().__init__()
        self._document, self.errors = document, message_label()
        self.boxes: dict[str, QCheckBox] = {}
        self._main, self._even = QGridLayout(), QGridLayout()
        self.evenness = Foldout(
            "Evenness across subsystems",
            column(Label(_EVENNESS, "muted", wrap=True), self._even, evenness_options),
        )
        hint = Label("One goal gives the best design; several give the trade-offs.", "muted", wrap=True)
        self.setLayout(column(Label("Goals", "heading"), hint, self._main, self.evenness, self.errors))

    def display(self) -> None:
        problem = self._document.entered
        texts = {measure: goal_text(measure, problem) for measure in problem.measures}
        if list(self.boxes) != list(texts):
            self._build(texts)
        for measure, box in self.boxes.items():
            text = capitalised(texts[measure])
            box.setText(without_mnemonics(text, 22))
            box.setToolTip(tip(text))
            box.setChecked(measure in problem.objectives)
        if any(each.startswith(ENTROPY) for each in problem.objectives):
            self.evenness.toggle.setChecked(True)
        self.errors.say("")

    def _build(self, measures: dict[str, str]) -> None:
        clear_layout(self._main)
        clear_layout(self._even)
        self.boxes = {measure: tick_box("", partial(self._toggle, measure)) for measure in measures}
        for measure, box in self.boxes.items():
            grid = self._even if measure.startswith(ENTROPY) else self._main
            grid.addWidget(box, *divmod(grid.count(), 2))
        boxes, main = list(self.boxes.values()), self._main.count()
        tab_after(self, [*boxes[:main], self.evenness.toggle, *boxes[main:]])

    def _toggle(self, measure: str, on: bool) -> None:
        problem = self._document.entered
        objectives = [each for each in problem.objectives if each != measure]
        if on:
            objectives.append(measure)
        if 1 <= len(objectives) <= MAX_OBJECTIVES:
            self._document.edit("Change goals", problem.changed(objectives=objectives))
        else:
            self.boxes[measure].setChecked(not on)
            self.errors.say(
                f"Choose from one to {MAX_OBJECTIVES} goals: {'untick' if on else 'tick'} another first."
            )
