"""The controls that edit one subsystem of the selected design."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from rapdesk.core.analysis.variations import (
    alternatives,
    simplest_design,
    with_strategy,
    with_type,
    with_unit_added,
    with_unit_removed,
)
from rapdesk.core.model.completeness import blanks
from rapdesk.core.model.decisions import DECISIONS, VOTE
from rapdesk.core.model.design import Choice, Design, left_out
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import (
    Chooser,
    IconButton,
    Label,
    message_label,
    shortened,
    tip,
    without_mnemonics,
)
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import column, flow, row
from rapdesk.text.blocks import decision_caption
from rapdesk.text.numbers import parse_typed


class ChoiceBar(Panel):
    """With no design yet, editing starts from the simplest one. `left` hands the keyboard back."""

    left = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.FOCUS | Aspect.LOCKS)
        self._name, self._count, errors = Label(role="heading"), Label(), message_label()
        self.fewer = IconButton(
            "remove", "Remove a unit (−)", lambda: self._recount(self._removals(), self.fewer)
        )
        self.more = IconButton("add", "Add a unit (+)", lambda: self._recount(self._additions(), self.more))
        self.part = Chooser("Component type", self._set, letters=10)
        self.strategy = Chooser("Redundancy", self._set, letters=9)
        self.decisions = {each: Chooser(each.label, self._set) for each in DECISIONS}
        for decision, chooser in self.decisions.items():
            chooser.setToolTip(tip(decision.help))
            chooser.setSizeAdjustPolicy(Chooser.SizeAdjustPolicy.AdjustToContents)
        self.level = Field(
            "Unit reliability",
            lambda text: self._set(self._current()[1].changed(unit_reliability=parse_typed(text))),
            errors,
            "Reliability of one unit",
        )
        self.level.setFixedWidth(80)
        self.lock = IconButton(
            "lock", "Lock this choice, so that Solve optimises only the rest (L)", self._toggle_lock
        )
        self.lock.setCheckable(True)
        done = IconButton("close", "Stop editing (Esc)", self._close)
        controls = flow(
            row(self._name, self.fewer, self._count, self.more),
            self.part,
            self.strategy,
            *self.decisions.values(),
            self.level,
            row(self.lock, done),
            spacing=4,
        )
        self.setLayout(column(controls, errors))

    def refresh(self) -> None:
        problem = self.document.problem
        if self.document.focus is None or blanks(problem):
            return
        subsystem, choice = self._current()
        self._name.setText(shortened(subsystem.name, 14))
        self._count.setText(str(choice.count))
        self.fewer.setEnabled(bool(self._removals()))
        self.more.setEnabled(bool(self._additions()))
        self.part.offer(_types(problem, subsystem, choice), choice)
        strategies = [
            (choice if name == choice.strategy else changed, each.title)
            for name, each in STRATEGIES.items()
            if (changed := with_strategy(problem, subsystem, choice, name))
        ]
        self.strategy.offer(strategies, choice)
        # A vote settles the strategy.
        self.strategy.setVisible(len(strategies) > 1 and VOTE not in choice.decided)
        others = alternatives(problem, subsystem, choice)
        for decision, chooser in self.decisions.items():
            choices = others.get(decision, {}).values()
            chooser.offer([(each, decision_caption(problem, each, decision)) for each in choices], choice)
            chooser.setVisible(bool(choices))
        self.level.setVisible(choice.unit_reliability is not None)
        self.level.display(f"{choice.unit_reliability or 0:.7g}")
        self.lock.setChecked(subsystem.name in self.document.locks)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def _close(self) -> None:
        self.left.emit()
        self.document.set_focus(None)

    def _design(self) -> Design:
        return (
            self.document.selected.design
            if self.document.selected
            else simplest_design(self.document.problem)
        )

    def _current(self) -> tuple[Subsystem, Choice]:
        problem = self.document.problem
        place = problem.subsystem_names.index(self.document.focus or "")
        return problem.subsystems[place], self._design().subsystems[place]

    def _additions(self) -> dict[str, Choice]:
        return self._variants(with_unit_added, [part.name for part in self._current()[0].components])

    def _removals(self) -> dict[str, Choice]:
        return self._variants(with_unit_removed, list(self._current()[1].units))

    def _variants(
        self, change: Callable[[Problem, Subsystem, Choice, str], Choice | None], parts: list[str]
    ) -> dict[str, Choice]:
        subsystem, choice = self._current()
        return {
            part: changed
            for part in parts
            if (changed := change(self.document.problem, subsystem, choice, part))
        }

    def _recount(self, variants: dict[str, Choice], source: IconButton) -> None:
        if len(variants) < 2:
            self._set(next(iter(variants.values()), None))
            return
        menu = QMenu(self)
        for part, choice in variants.items():
            menu.addAction(without_mnemonics(part), partial(self._set, choice))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(source.mapToGlobal(source.rect().bottomLeft()))

    def _set(self, choice: Choice | None) -> None:
        if (
            choice is not None
            and self.document.focus
            and (choice != self._current()[1] or self.document.selected is None)
        ):
            self.document.edit_design(self._design().with_choice(choice))

    def _toggle_lock(self) -> None:
        subsystem, choice = self._current()
        self.document.set_lock(subsystem.name, None if subsystem.name in self.document.locks else choice)


def _types(problem: Problem, subsystem: Subsystem, choice: Choice) -> list[tuple[Choice, str]]:
    """The present choice, one of each other type that can be built, and none at all if that is allowed."""
    types = [(choice, "mixed")] if len(choice.units) > 1 else []
    for part in subsystem.components:
        if list(choice.units) == [part.name]:
            types.append((choice, part.name))
        elif (retyped := with_type(problem, subsystem, choice, part.name)) != choice:
            types.append((retyped, part.name))
    if subsystem.optional:
        types.append((left_out(subsystem), "left out"))
    return types
