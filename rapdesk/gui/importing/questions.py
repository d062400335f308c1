"""The questions that a table leaves open, each with an answer selected and its effect beside it."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from rapdesk.files.table.questions import Question
from rapdesk.gui.widgets.basics import Chooser, Label, tip
from rapdesk.gui.widgets.layouts import column, holding, scrolling

# Any more are scrolled to, so that the table keeps its room.
_MOST_SHOWN = 3
# A longer answer is whole only in the open list, so that its effect keeps some room.
_MOST_LETTERS = 42


class QuestionList(QWidget):
    """`answered` gives a question and the place of the answer that the user chose, or confirmed."""

    answered = Signal(object, int)

    def __init__(self) -> None:
        super().__init__()
        self.choosers: dict[str, Chooser] = {}
        self.effects: dict[str, Label] = {}
        self._shown: list[Question] = []
        self._area = scrolling(QWidget())
        heading = Label("The table leaves this open. The likely answers are selected", "heading")
        self.setLayout(column(heading, self._area))
        self.hide()

    def display(self, selected: dict[Question, int | None]) -> None:
        """None means that the controls below have given another answer than those on offer."""
        if list(selected) != self._shown:
            self._build(list(selected))
        for question, place in selected.items():
            self.choosers[question.text].setCurrentIndex(-1 if place is None else place)
            self.effects[question.text].setText("" if place is None else question.answers[place].effect)
        self.setVisible(bool(selected))

    def _build(self, questions: list[Question]) -> None:
        self._shown, self.choosers, self.effects = questions, {}, {}
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        height = 2 * self.fontMetrics().lineSpacing() + 2
        for line, question in enumerate(questions):
            answers = list(enumerate(answer.text for answer in question.answers))
            letters = min(max(len(text) for _, text in answers), _MOST_LETTERS)
            chooser = Chooser(question.text, partial(self.answered.emit, question), answers, letters)
            chooser.setToolTip(
                tip(f"{question.doubt} Choosing an answer, even the same one, clears that warning.")
            )
            self.choosers[question.text] = chooser
            self.effects[question.text] = effect = Label(role="muted", wrap=True)
            for place, widget in enumerate((Label(question.text, wrap=True), chooser, effect)):
                grid.addWidget(widget, line, place)
            grid.setRowMinimumHeight(line, height)
        for place, share in enumerate((3, 3, 4)):
            grid.setColumnStretch(place, share)
        # The old list may hold the box whose signal is being handled, so it must outlive this call.
        if old := self._area.takeWidget():
            old.setParent(self)
            old.hide()
            old.deleteLater()
        self._area.setWidget(holding(grid))
        self._area.setMinimumHeight(height + 4)
        self._area.setMaximumHeight((height + 2) * min(len(questions), _MOST_SHOWN) + 2)
