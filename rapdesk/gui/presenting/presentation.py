"""The full-screen view for an audience."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from rapdesk.core.analysis.operation import highest_load, operation
from rapdesk.core.model.design import differing
from rapdesk.gui.results.front_view import FrontView
from rapdesk.gui.results.goal_curve import GoalCurve
from rapdesk.gui.results.summary import Summary
from rapdesk.gui.schematic.legend import Legend
from rapdesk.gui.schematic.painting import Marks
from rapdesk.gui.schematic.view import SchematicView
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.what_if import WhatIf
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import ElidedLabel, IconButton, Label, button
from rapdesk.gui.widgets.layouts import STRETCH, card, column, holding, row, scrolling
from rapdesk.text.labels import counted
from rapdesk.text.trial import basis_text


class Presentation(Panel):
    def __init__(self, parent: QWidget, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.SELECTION | Aspect.SHORTLIST)
        self.setParent(parent, Qt.WindowType.Window)
        self.setWindowTitle("RapDesk presentation")
        self.setAutoFillBackground(True)
        self.failed: set[tuple[str, int]] = set()
        self._place = -1
        self._title, self.caption = (
            Label(role="heading", wrap=True, scale=1.8),
            Label(role="muted", wrap=True, scale=1.2),
        )
        self.trial = ElidedLabel(role="trial")
        self.state, self._repair = Label(wrap=True, scale=1.3), button("Repair all", self.refresh)
        self.view, self.front = SchematicView(largest=2.4), FrontView(document, solver)
        self.view.unit_clicked.connect(self._toggle)
        self.view.key_pressed.connect(self._key)
        self.what_if, self.curve = WhatIf(document, solver), GoalCurve(document, solver)
        plots = card(holding(column(self.front, self.curve)), margin=4)
        status = row(self.state, self._repair, margin=6, grow=self.state)
        sliders = scrolling(holding(column(self.what_if, STRETCH, margin=4)))
        sliders.setFixedWidth(290)
        stage = column(
            card(holding(column(self.view, Legend(self.view), status, grow=self.view)), margin=2),
            row(card(sliders, 6), plots, grow=plots),
        )
        stage.setStretch(0, 6)
        stage.setStretch(1, 5)
        answer = scrolling(holding(column(Summary(document, solver, scale=1.2), STRETCH, margin=4)))
        answer.setFixedWidth(330)
        titles = column(self._title, row(self.caption, self.trial, grow=self.caption))
        body = row(stage, card(answer, 8), grow=stage)
        self.setLayout(
            column(
                row(titles, IconButton("close", "Leave (Esc)", self.close), grow=titles),
                body,
                margin=14,
                grow=body,
            )
        )
        for keys, action in (
            ("Esc", self.close),
            ("F11", self.close),
            ("Left", lambda: self.step(-1)),
            ("Right", lambda: self.step(1)),
        ):
            QShortcut(QKeySequence(keys), self, action)

    def refresh(self) -> None:
        document, shortlist, wanted = self.document, self.document.shortlist, self.document.wanted
        self.failed = set()
        self.setProperty("basis", basis_text(document.trial))
        self.trial.say(basis_text(document.trial) if document.trial else "")
        self._title.setText(document.problem.name or "RapDesk")
        places = [
            place for place, kept in enumerate(shortlist) if wanted and not differing(kept.design, wanted)
        ]
        self._place = self._place if self._place in places else next(iter(places), -1)
        solved = 0 if document.run is None else len(document.run)
        has_curve = len(document.problem.objectives) == 1
        if self._place >= 0:
            kept = shortlist[self._place]
            text = f"{kept.name} ({self._place + 1} of {len(shortlist)})" + (
                f": {kept.notes}" if kept.notes else ""
            )
            self.caption.setText(text + " – no longer fits this problem" * (document.selected is None))
        else:
            self.caption.setText(
                "← → step through the shortlist"
                if shortlist
                else "← → step along the trade-offs" * (solved > 1 or has_curve)
            )
        self.curve.setVisible(has_curve)
        self.front.setVisible(self.curve.isHidden())
        self._show_failures()

    def step(self, by: int) -> None:
        shortlist = self.document.shortlist
        if shortlist:
            self._place = (self._place + by) % len(shortlist) if self._place >= 0 else 0
            self.document.select_design(shortlist[self._place].design)
        else:
            (self.front if self.curve.isHidden() else self.curve).plot.step(by)

    def _toggle(self, subsystem: str, unit: int) -> None:
        """A click on a subsystem that misses its units fails them all, as a common cause would."""
        design = self.document.selected
        if design is None or not subsystem:
            return
        count = design.design.subsystems[design.problem.subsystem_names.index(subsystem)].count
        units = {(subsystem, each) for each in (range(count) if unit < 0 else [unit])}
        self.failed = self.failed - units if units <= self.failed else self.failed | units
        self._show_failures()

    def _key(self, text: str) -> None:
        """Without a mouse, the digits 1 to 9 fail the next unit of that subsystem."""
        selected = self.document.selected
        if selected and text in list("123456789") and int(text) <= len(selected.design.subsystems):
            choice = selected.design.subsystems[int(text) - 1]
            sound = (unit for unit in range(choice.count) if (choice.name, unit) not in self.failed)
            self._toggle(choice.name, next(sound, -1))

    def _show_failures(self) -> None:
        selected, marks = self.document.selected, Marks(changed=self.document.highlighted)
        if selected is None or not self.failed:
            self.state.say("Click a unit to fail it, or a name to fail all its units.", "muted")
        else:
            works, down, roles = operation(selected, self.failed)
            marks = Marks(roles=roles, down=down)
            if works:
                outcome, role = "the system still works", "good"
            elif load := highest_load(selected, self.failed):
                outcome, role = f"the system still works at {load:.0%} load, but not at full load", "warning"
            else:
                outcome, role = "no working path is left", "bad"
            self.state.say(f"{counted(len(self.failed), 'unit')} failed: {outcome}.", role)
        self.view.display(self.document.problem, selected, marks)
        self._repair.setVisible(bool(self.failed))
