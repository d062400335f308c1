"""The line beside the workspaces' tabs, which says in each of them what the result is worth."""

from PySide6.QtCore import Qt

from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.solving.panel import standing_of
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import ElidedLabel, button, tip
from rapdesk.gui.widgets.layouts import STRETCH, row
from rapdesk.text.trial import basis_text, changes_text
from rapdesk.text.verdicts import standing_text


class Standing(Panel):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.RUNS | Aspect.SELECTION | Aspect.LOCKS)
        self._solver = solver
        self.trial = ElidedLabel(role="trial")
        self.reset = button("Reset", solver.reset_trial, "Go back to the entered data", role="link")
        self.verdict = ElidedLabel()
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        # Where room is short, the trial's note gives way first.
        self.verdict.setMinimumWidth(170)
        self.setLayout(row(self.trial, self.reset, STRETCH, self.verdict, margin=3))
        solver.changed.connect(self.invalidate)

    def refresh(self) -> None:
        trial = self.document.trial
        self.trial.say(f"What if: {changes_text(trial)}" if trial else "")
        self.trial.setToolTip(tip(basis_text(trial)))
        self.reset.setVisible(bool(trial))
        text, role = self._verdict()
        self.verdict.say(text, role)
        self.verdict.setToolTip(tip(text))

    def _verdict(self) -> tuple[str, str]:
        """A proof is not to be read as one of a design that was made by hand."""
        document, solver = self.document, self._solver
        run = document.current_run
        if solver.error:
            return f"Not solved. {' '.join(solver.error.split())}", "bad"
        if run is not None and not solver.busy and document.row is None and (design := document.selected):
            return f"Selected design: {standing_text(design, run)}", "warning" if design.feasible else "bad"
        return standing_of(document, solver)
