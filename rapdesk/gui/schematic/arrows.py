"""The links of a network as curves with arrowheads."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from rapdesk.gui.schematic.shapes import Point, WireLine

_RADIUS, _HEAD_LENGTH, _HEAD_WIDTH = 6.0, 8.0, 3.6


def paint_lines(painter: QPainter, lines: Iterable[WireLine], colour: str | QColor, weight: float) -> None:
    curves, heads = QPainterPath(), []
    for line in lines:
        points = [QPointF(*point) for point in line.points]
        if line.arrows:
            for tip, tail in [(-1, -2), (0, 1)] if line.wire and line.wire.two_way else [(-1, -2)]:
                base = _towards(points[tip], points[tail], _HEAD_LENGTH)
                heads.append(_head(points[tip], base))
                points[tip] = base
        _add_curve(curves, points, _RADIUS if line.arrows else 0)
    painter.strokePath(curves, QPen(QColor(colour), weight))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    for head in heads:
        painter.drawPolygon(head)


def touches(points: Sequence[Point], left: float, top: float, right: float, bottom: float) -> bool:
    """Whether the rectangle around the points overlaps this one."""
    xs, ys = zip(*points, strict=True)
    return min(xs) <= right and max(xs) >= left and min(ys) <= bottom and max(ys) >= top


def _add_curve(path: QPainterPath, points: list[QPointF], radius: float) -> None:
    """Rounded corners show which way a link turns where it joins another."""
    path.moveTo(points[0])
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        reach = min(radius, QLineF(before, corner).length() / 2, QLineF(corner, after).length() / 2)
        path.lineTo(_towards(corner, before, reach))
        path.quadTo(corner, _towards(corner, after, reach))
    path.lineTo(points[-1])


def _towards(start: QPointF, end: QPointF, distance: float) -> QPointF:
    return start + (end - start) * (distance / (QLineF(start, end).length() or 1))


def _head(tip: QPointF, base: QPointF) -> QPolygonF:
    side = QPointF(base.y() - tip.y(), tip.x() - base.x()) * (_HEAD_WIDTH / _HEAD_LENGTH)
    return QPolygonF([tip, base + side, base - side])
