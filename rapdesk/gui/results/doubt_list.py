"""The doubts about the answer on show, each with its remedy and a way to accept it."""

from PySide6.QtWidgets import QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.gui.solving.controller import Solver
from rapdesk.gui.state.document import Document
from rapdesk.gui.widgets.basics import Label, button, message_label, shortened
from rapdesk.gui.widgets.entries import settle_entries
from rapdesk.gui.widgets.layouts import column, flow
from rapdesk.text.doubts import Doubt, doubts_about, open_doubts

# More than this would push the design's figures out of sight.
_SHOWN_AT_FIRST = 1


class DoubtLine(QWidget):
    def __init__(self, document: Document, solver: Solver, scale: float) -> None:
        super().__init__()
        self._document = document
        self._solver = solver
        self._doubt = Doubt("")
        self.text = Label(wrap=True, scale=0.92 * scale)
        self.remedy = button("", self._apply, "Make this change and solve again. Undo takes it back.")
        self.accept = button("", self._toggle, "The project remembers, and the report lists it as accepted.")
        self.refusal = message_label()
        self.setLayout(column(self.text, flow(self.remedy, self.accept), self.refusal))

    def display(self, doubt: Doubt) -> None:
        if doubt.text != self._doubt.text:
            self.refusal.say("")
        self._doubt = doubt
        text = shortened(doubt.text, 600)
        self.text.say(
            f"Accepted: {text}" if doubt.is_accepted else text, "muted" if doubt.is_accepted else ""
        )
        self.remedy.setText(doubt.remedy.label if doubt.remedy else "")
        self.remedy.setVisible(doubt.remedy is not None and not doubt.is_accepted)
        self.accept.setText("Raise again" if doubt.is_accepted else "Accept")
        for each in (self.remedy, self.accept):
            each.setAccessibleDescription(text)

    def _apply(self) -> None:
        remedy = self._doubt.remedy
        if remedy is None or not settle_entries(self):
            return
        try:
            self._document.edit(remedy.label, remedy.apply(self._document.entered))
        except RapDeskError as error:
            self.refusal.say(str(error))
        else:
            self._solver.solve()

    def _toggle(self) -> None:
        doubt = self._doubt
        if settle_entries(self):
            step = "Raise doubt again" if doubt.is_accepted else "Accept doubt"
            self._document.edit(step, doubt.toggled(self._document.entered))


class DoubtList(QWidget):
    """`count` is that of the doubts that are not accepted."""

    def __init__(self, document: Document, solver: Solver, scale: float) -> None:
        super().__init__()
        self._document = document
        self._solver = solver
        self._scale = scale
        self._is_unfolded = False
        self.count = 0
        self.lines: list[DoubtLine] = []
        self._lines = column()
        self.more = button("", self._fold, role="link")
        self.setLayout(column(self._lines, self.more))
        self.hide()

    def refresh(self) -> None:
        doubts = sorted(self._doubts(), key=lambda each: each.is_accepted)
        self.count = len(open_doubts(doubts))
        at_first = min(self.count, _SHOWN_AT_FIRST)
        shown = doubts if self._is_unfolded else doubts[:at_first]
        while len(self.lines) < len(shown):
            self.lines.append(DoubtLine(self._document, self._solver, self._scale))
            self._lines.addWidget(self.lines[-1])
        for place, line in enumerate(self.lines):
            if place < len(shown):
                line.display(shown[place])
            line.setVisible(place < len(shown))
        hidden = {"more": self.count - at_first, "accepted": len(doubts) - self.count}
        words = " and ".join(f"{count:,} {word}" for word, count in hidden.items() if count)
        self.more.setText("Show fewer" if self._is_unfolded else f"Doubts: show {words}")
        self.more.setVisible(bool(words))
        self.setVisible(bool(doubts))

    def _doubts(self) -> list[Doubt]:
        """Those of the whole result, unless the design was made by hand."""
        document = self._document
        run = document.current_run
        if run is not None and (document.row is not None or document.selected is None):
            return doubts_about(document.problem, run.found)
        return [] if document.selected is None else doubts_about(document.problem, document.selected.single)

    def _fold(self) -> None:
        self._is_unfolded = not self._is_unfolded
        self.refresh()
