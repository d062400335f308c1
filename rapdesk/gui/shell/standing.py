"""The line beside the workspaces' tabs, which says in each of them what the result is worth."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.panel import standing_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import ElidedLabel, Label, button, tip
from rapdesk.gui.widgets.layouts import row
from rapdesk.text.trial import basis_text, changes_text


class Standing(Panel):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.RUNS | Aspect.LOCKS)
        self._solver = solver
        self.trial = ElidedLabel(role="trial")
        self.reset = button("Reset", solver.reset_trial, "Go back to the entered data", role="link")
        self.verdict = Label()
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.setLayout(row(self.trial, self.reset, self.verdict, margin=3, grow=self.verdict))
        solver.changed.connect(self.invalidate)

    def refresh(self) -> None:
        trial = self.document.trial
        self.trial.say(f"What if: {changes_text(trial)}" if trial else "")
        self.trial.setToolTip(tip(basis_text(trial)))
        self.reset.setVisible(bool(trial))
        self.verdict.say(*standing_of(self.document, self._solver))
        self.verdict.setToolTip(tip(self._solver.error))
