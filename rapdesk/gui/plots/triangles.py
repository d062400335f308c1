"""A fuzzy design's low, middle and high figures, drawn as triangles."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.problem import COST, RELIABILITY
from rapdesk.gui.widgets.basics import tip
from rapdesk.gui.widgets.theme import THEME
from rapdesk.text.labels import amount_text, measure_name
from rapdesk.text.readings import percent_text

_HEIGHT = 50


class Triangles(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[str, list[float], list[str]]] = []
        self.setToolTip(
            tip(
                "With every unit at the low, middle and high end of its uncertainty. "
                "The figures above are (low + 2 × middle + high) / 4."
            )
        )

    def display(self, design: Evaluation) -> None:
        by_load = unreliability_of(design.single.figures.corners[0]).reshape(3, -1)
        triangles, fails = design.single.triangles(0), by_load @ list(design.problem.loads.values())
        self.rows = [(RELIABILITY, triangles[RELIABILITY], [percent_text(each, 2) for each in fails])]
        if design.problem.is_tunable:
            self.rows.append((COST, triangles[COST], [amount_text(each, 4) for each in triangles[COST]]))
        self.setAccessibleName("; ".join(f"{name} {', '.join(texts)}" for name, _, texts in self.rows))
        self.setFixedHeight(_HEIGHT * len(self.rows))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, width, align = THEME.colours, self.width() - 2, Qt.AlignmentFlag
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            painter.setFont(font)
            for place, (name, (low, middle, high), texts) in enumerate(self.rows):
                top, peak = place * _HEIGHT + 4, (middle - low) / (high - low) if high > low else 0.5
                painter.setPen(QPen(QColor(colours.accent), 1.3))
                painter.setBrush(QColor(colours.accent_wash))
                painter.drawPolygon(
                    [QPointF(1, top + 28), QPointF(1 + peak * width, top + 1), QPointF(1 + width, top + 28)]
                )
                painter.setPen(QColor(colours.text))
                painter.drawText(QRectF(0, top + 12, width, 16), align.AlignCenter, measure_name(name))
                painter.setPen(QColor(colours.muted))
                for text, side in zip(
                    texts, (align.AlignLeft, align.AlignHCenter, align.AlignRight), strict=True
                ):
                    painter.drawText(QRectF(0, top + 30, width + 2, 16), side, text)
