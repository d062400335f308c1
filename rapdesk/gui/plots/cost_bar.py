"""A total as one stacked bar, with its parts named beneath."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from rapdesk.gui.widgets.basics import tip
from rapdesk.gui.widgets.theme import THEME
from rapdesk.text.money import unit_amount_text

# Places in the theme's series. A part keeps its colour whichever others are there.
COST_COLOURS = {"Purchase": 0, "Running": 5, "Tests": 4, "Repair": 2, "Trips": 3, "Downtime": 1}
_BAR_HEIGHT = 9


class CostBar(QWidget):
    def __init__(self, scale: float = 1) -> None:
        super().__init__()
        self.parts: Sequence[tuple[str, float]] = ()
        self._texts: list[str] = []
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9 * scale)
        self.setFont(font)
        self.setToolTip(
            tip("Purchase includes the spare parts on the shelf, and Running the cost of holding them.")
        )

    @property
    def _in_a_row(self) -> int:
        return 2 if len(self.parts) == 4 else 3

    def display(self, parts: Sequence[tuple[str, float]], unit: str) -> None:
        texts = [unit_amount_text(amount, unit, 4) for _, amount in parts]
        if (parts, texts) == (self.parts, self._texts):
            return
        self.parts, self._texts = parts, texts
        self.setAccessibleName(
            ", ".join(f"{name} {text}" for (name, _), text in zip(parts, self._texts, strict=True))
        )
        self.setFixedHeight(
            _BAR_HEIGHT + 2 + 2 * self.fontMetrics().height() * math.ceil(len(parts) / self._in_a_row)
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = THEME.colours, self.fontMetrics().height()
        total = sum(amount for _, amount in self.parts) or 1
        left, width = 0.0, self.width() / self._in_a_row
        align = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            painter.fillRect(QRectF(0, 0, self.width(), _BAR_HEIGHT), QColor(colours.line))
            for place, ((name, amount), text) in enumerate(zip(self.parts, self._texts, strict=True)):
                colour, length = QColor(colours.series[COST_COLOURS[name]]), self.width() * amount / total
                painter.fillRect(QRectF(left, 0, length, _BAR_HEIGHT), colour)
                left += length
                down, across = divmod(place, self._in_a_row)
                label = QRectF(across * width, _BAR_HEIGHT + 2 + 2 * down * line, width, line)
                painter.fillRect(QRectF(label.left(), label.top() + line / 4, line / 2, line / 2), colour)
                label.setLeft(label.left() + line * 0.7)
                painter.setPen(QColor(colours.muted))
                painter.drawText(label, align, name)
                painter.setPen(QColor(colours.text))
                painter.drawText(label.translated(0, line), align, text)
