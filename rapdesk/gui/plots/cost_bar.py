"""A total as one stacked bar, with its parts named beneath."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from rapdesk.gui.widgets.theme import THEME, Colours
from rapdesk.text.labels import amount_text

Parts = Sequence[tuple[str, float]]
# Places in the theme's series.
_COLOURS = (0, 2, 1)
_BAR_SHARE = 0.24


def paint_cost_bar(painter: QPainter, area: QRectF, parts: Parts, colours: Colours) -> None:
    """The area should be about three lines of the painter's font high."""
    total, left = sum(amount for _, amount in parts), area.left()
    bar, width = area.height() * _BAR_SHARE, area.width() / len(parts)
    line, align = (area.height() - bar) / 2, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
    painter.fillRect(QRectF(left, area.top(), area.width(), bar * 0.85), QColor(colours.line))
    for place, ((name, amount), shade) in enumerate(zip(parts, _COLOURS, strict=True)):
        colour, length = QColor(colours.series[shade]), area.width() * amount / (total or 1)
        painter.fillRect(QRectF(left, area.top(), length, bar * 0.85), colour)
        left += length
        label = QRectF(area.left() + place * width, area.top() + bar, width, line)
        painter.fillRect(QRectF(label.left(), label.top() + line * 0.25, line * 0.5, line * 0.5), colour)
        label.setLeft(label.left() + line * 0.7)
        painter.setPen(QColor(colours.muted))
        painter.drawText(label, align, name)
        painter.setPen(QColor(colours.text))
        painter.drawText(label.translated(0, line), align, amount_text(amount, 4))


class CostBar(QWidget):
    def __init__(self, scale: float = 1) -> None:
        super().__init__()
        self.parts: Parts = ()
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9 * scale)
        self.setFont(font)
        self.setFixedHeight(round(2 * self.fontMetrics().height() / (1 - _BAR_SHARE)) + 2)

    def display(self, parts: Parts) -> None:
        self.parts = parts
        self.setAccessibleName(", ".join(f"{name} {amount_text(amount)}" for name, amount in parts))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.parts:
            with QPainter(self) as painter:
                paint_cost_bar(painter, QRectF(self.rect()), self.parts, THEME.colours)
