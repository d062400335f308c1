"""The controls that edit one subsystem of the selected design."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from rapdesk.core.analysis.variations import (
    simplest_design,
    with_strategy,
    with_type,
    with_unit_added,
    with_unit_removed,
)
from rapdesk.core.model.completeness import blanks
from rapdesk.core.model.design import Choice, Design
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
    spin_box,
    without_mnemonics,
)
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import STRETCH, column, row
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
        self.part = Chooser(
            "Component type",
            lambda name: self._set(with_type(document.problem, *self._current(), name) if name else None),
        )
        self.strategy = Chooser(
            "Redundancy",
            lambda name: self._set(with_strategy(self.document.problem, *self._current(), name)),
            letters=9,
        )
        self.running = spin_box("Units that run from the start", 2, 2, 2, " run")
        self.running.valueChanged.connect(lambda count: self._set(self._current()[1].changed(running=count)))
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
        controls = row(
            self._name,
            self.fewer,
            self._count,
            self.more,
            self.part,
            self.strategy,
            self.running,
            self.level,
            self.lock,
            done,
            STRETCH,
        )
        self.setLayout(column(controls, errors))

    def refresh(self) -> None:
        if self.document.focus is None or blanks(self.document.problem):
            return
        subsystem, choice = self._current()
        self._name.setText(shortened(subsystem.name, 14))
        self._count.setText(str(choice.count))
        self.fewer.setEnabled(bool(self._removals()))
        self.more.setEnabled(bool(self._additions()))
        mixed = [("", "mixed")] * (len(choice.units) > 1)
        self.part.offer(
            mixed + [(part.name, part.name) for part in subsystem.components],
            "" if mixed else next(iter(choice.units)),
        )
        self.strategy.offer(
            [
                (name, each.title)
                for name, each in STRATEGIES.items()
                if with_strategy(self.document.problem, subsystem, choice, name)
            ],
            choice.strategy,
        )
        self.running.setVisible(choice.running is not None)
        with QSignalBlocker(self.running):
            self.running.setMaximum(max(2, choice.count - 1))
            self.running.setValue(choice.running or 2)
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
