"""A bar that shows how much of a limit is used."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from rapdesk.gui.widgets.theme import THEME


class Meter(QWidget):
    """Not a QProgressBar, which repaints the whole window at once on every new value."""

    def __init__(self) -> None:
        super().__init__()
        self.share, self.is_over = 0.0, False
        self.setFixedHeight(6)

    def display(self, share: float, is_over: bool = False) -> None:
        if (min(share, 1), is_over) != (self.share, self.is_over):
            self.share, self.is_over = min(share, 1), is_over
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = THEME.colours
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for share, colour in (
                (1, colours.line),
                (self.share, colours.bad if self.is_over else colours.accent),
            ):
                painter.setBrush(QColor(colour))
                painter.drawRoundedRect(QRectF(0, 0, self.width() * share, self.height()), 3, 3)
