"""What the two studies of methods share."""

from collections.abc import Iterator, Sequence
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from rapdesk.core.analysis.anova import AnovaRow
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.widgets.basics import Label, button, message_label, spin_box
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.text.labels import amount_text, chance_text
from rapdesk.text.studies import SIGNIFICANCE

_ANOVA_HEADERS = [
    Cell("Source"),
    Cell("DF", help="Degrees of freedom"),
    Cell("SS", help="Sum of squares"),
    Cell("MS", help="Mean square"),
    Cell("F", help="How large the effect is beside the scatter between runs"),
    Cell("p", help="The chance of an effect this large if there were none; below 0.05 is marked"),
]


def show_anova(grid: Grid, rows: Sequence[AnovaRow]) -> None:
    def cells(line: AnovaRow) -> list[str | Cell]:
        figures = [
            "" if value is None else amount_text(value, 3)
            for value in (line.squares, line.mean_square, line.f)
        ]
        return [
            line.source,
            str(line.freedom),
            *figures,
            "" if line.p is None else Cell(chance_text(line.p, 2), "best" * (line.p < SIGNIFICANCE)),
        ]

    grid.display(_ANOVA_HEADERS, [cells(line) for line in rows], widest=270)


class Study(QDialog):
    """A subclass gives `work`, which yields the share done, `show_outcome`, and `suit`."""

    def __init__(self, parent: QWidget, document: Document, title: str, introduction: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.document, self.runner, self._introduction = document, Runner(self), introduction
        self.effort = spin_box(
            "Length of each run, as a share of the method's own setting", 1, 100, 10, "% length"
        )
        self.start = button("Run study", self._toggle, role="primary")
        self.progress, self.errors = QProgressBar(textVisible=False, maximum=1000), message_label()
        self.conclusion = Label(introduction, wrap=True)
        self.outcome = QWidget()
        self.outcome.hide()
        self.runner.progressed.connect(self._advance)
        self.runner.finished.connect(self._finish)
        self.runner.refused.connect(self._refuse)
        self.runner.busy_changed.connect(self._show_state)
        self.finished.connect(lambda: self.runner.drop())
        document.changed.connect(self._notice)
        self.resize(820, 150)

    def work(self) -> Iterator[float]:
        raise NotImplementedError

    def show_outcome(self, outcome: Any) -> None:
        raise NotImplementedError

    def suit(self, problem: Problem) -> None:
        """Offer only what can run on this problem."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.suit(self.document.problem)
        super().showEvent(event)

    def _toggle(self) -> None:
        self.errors.say("")
        if self.runner.busy:
            self.runner.drop()
            return
        if not settle_entries(self.document):
            self.errors.say("An entry in the main window was refused. Correct it, or press Esc there.")
            return
        try:
            self.runner.start(self.work())
        except RapDeskError as error:
            self._refuse(error)

    def _advance(self, share: float) -> None:
        self.progress.setValue(int(1000 * share))

    def _finish(self, outcome: Any) -> None:
        if not self.outcome.isVisible():
            self.outcome.show()
            self.resize(QSize(1080, 640).boundedTo(self.screen().availableSize() * 0.92))
        self.show_outcome(outcome)

    def _refuse(self, error: RapDeskError) -> None:
        self.errors.say(str(error))

    def _show_state(self, busy: bool) -> None:
        self.start.setText("Stop" if busy else "Run study")
        self.progress.setValue(0)

    def _notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self.close()
            self.outcome.hide()
            self.conclusion.setText(self._introduction)
        elif Aspect.PROBLEM in aspects:
            if self.isVisible():
                self.suit(self.document.problem)
            if self.runner.busy or self.outcome.isVisibleTo(self):
                self.errors.say("The problem has changed since this study began.")
