"""The report's author, revision, date and reason, which are saved in the project."""

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from rapdesk.files.review import Review
from rapdesk.gui.widgets.layouts import form


class ReviewForm(QWidget):
    def __init__(self, review: Review) -> None:
        super().__init__()
        self._given = review
        self.fields = {name: QLineEdit(getattr(review, name)) for name in ("author", "revision", "date")}
        for name, field in self.fields.items():
            field.setAccessibleName(name.title())
        self.fields["date"].setPlaceholderText("The day of the export")
        self.reason = QPlainTextEdit()
        self.reason.setPlainText(review.reason)
        self.reason.setAccessibleName("Reason for the choice")
        self.reason.setPlaceholderText("Why this design was chosen")
        self.reason.setTabChangesFocus(True)
        self.setLayout(
            form(*((name.title(), field) for name, field in self.fields.items()), ("Reason", self.reason))
        )

    @property
    def review(self) -> Review:
        lines = {name: field.text() for name, field in self.fields.items()}
        return self._given.changed(**lines, reason=self.reason.toPlainText())
