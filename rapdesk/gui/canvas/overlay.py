"""What is painted over the schematic while drawing: the selection, and what a drag would do."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from rapdesk.core.model.sketching.edits import Beside, Spot
from rapdesk.core.model.sketching.sketch import Tap, Wire
from rapdesk.gui.canvas.aiming import lines_of, middle_of
from rapdesk.gui.schematic.arrows import paint_lines
from rapdesk.gui.schematic.painting import CENTRED
from rapdesk.gui.schematic.shapes import Drawing, WireLine, fitted_text, font
from rapdesk.gui.widgets.theme import THEME, faded


def paint_outline(painter: QPainter, rect: QRectF, colour: str = "", dashed: bool = False) -> None:
    colour = colour or THEME.colours.accent
    painter.setPen(QPen(QColor(colour), 2, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine))
    painter.setBrush(faded(colour, 0.07))
    radius = 16 if rect.width() <= 32 else 6
    painter.drawRoundedRect(rect, radius, radius)


def paint_ghost(painter: QPainter, rect: QRectF) -> None:
    painter.setPen(QPen(QColor(THEME.colours.accent), 1.2, Qt.PenStyle.DashLine))
    painter.setBrush(faded(THEME.colours.accent, 0.12))
    painter.drawRoundedRect(rect, 6, 6)


def paint_wire(painter: QPainter, drawing: Drawing, wire: Wire) -> None:
    paint_lines(painter, lines_of(drawing, wire), THEME.colours.accent, 3)


def paint_spot(painter: QPainter, drawing: Drawing, spot: Spot) -> None:
    if isinstance(spot, Wire):
        paint_wire(painter, drawing, spot)
    elif isinstance(spot, Beside):
        rect = next(frame.rect for frame in drawing.frames if frame.block == spot.block)
        left, right, level = (
            rect.left() - 8,
            rect.right() + 8,
            rect.top() - 9 if spot.above else rect.bottom() + 9,
        )
        bypass = (left, rect.center().y()), (left, level), (right, level), (right, rect.center().y())
        paint_lines(painter, [WireLine(bypass, None)], THEME.colours.accent, 3)


def paint_handle(painter: QPainter, centre: QPointF, radius: float) -> None:
    painter.setPen(QPen(QColor(THEME.colours.base), radius / 4))
    painter.setBrush(QColor(THEME.colours.accent))
    painter.drawEllipse(centre, radius, radius)
    tip = QPointF(radius * 0.4, 0)
    painter.drawPolyline(
        [
            centre + QPointF(-tip.x() / 2, -radius / 2),
            centre + tip,
            centre + QPointF(-tip.x() / 2, radius / 2),
        ]
    )


def paint_new_link(painter: QPainter, source: QRectF, target: QRectF, two_way: bool) -> None:
    if target.width():
        paint_outline(painter, target)
    start, end = _edge_towards(source, target.center()), _edge_towards(target, source.center())
    line = WireLine(((start.x(), start.y()), (end.x(), end.y())), Wire(two_way=two_way), arrows=True)
    paint_lines(painter, [line], THEME.colours.accent, 2)


def paint_new_tie(painter: QPainter, drawing: Drawing, taps: list[Tap], end: QPointF | None = None) -> None:
    """From the first tap to the second; or, if there is only one, to `end`."""
    points = [middle_of(drawing, tap) for tap in taps]
    for tap in taps:
        if isinstance(tap, Wire):
            paint_wire(painter, drawing, tap)
    painter.setPen(QPen(QColor(THEME.colours.accent), 2, Qt.PenStyle.DashLine))
    painter.drawLine(points[0], points[-1] if len(points) > 1 or end is None else end)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(THEME.colours.accent))
    for point in points:
        painter.drawEllipse(point, 5, 5)


def paint_words(painter: QPainter, words: str, pointer: QPointF, area: QRectF) -> None:
    """Beside the pointer, and within the area."""
    rect = QRectF(pointer.x() + 16, pointer.y() + 18, fitted_text(words, 400)[1] + 14, 22)
    rect.translate(min(area.right() - rect.right(), 0), min(area.bottom() - rect.bottom(), 0))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(THEME.colours.accent))
    painter.drawRoundedRect(rect, 4, 4)
    painter.setPen(QColor(THEME.colours.on_accent))
    painter.setFont(font())
    painter.drawText(rect, CENTRED, words)


def _edge_towards(rect: QRectF, point: QPointF) -> QPointF:
    offset = point - rect.center()
    share = min(
        rect.width() / 2 / (abs(offset.x()) or 1e-9), rect.height() / 2 / (abs(offset.y()) or 1e-9), 1
    )
    return rect.center() + offset * share
