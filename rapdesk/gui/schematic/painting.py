"""Painting a schematic on any device."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from rapdesk.gui.schematic.arrows import paint_lines, touches
from rapdesk.gui.schematic.boxes import voter_width
from rapdesk.gui.schematic.faces import BADGE_WIDTH, CAPTION_HEIGHT, SHELF_WIDTH, SWITCH_WIDTH, TEXT_HEIGHT
from rapdesk.gui.schematic.network_box import JUNCTION_RADIUS
from rapdesk.gui.schematic.shapes import Card, Drawing, FrameKind, fitted_text, font
from rapdesk.gui.widgets.theme import Colours, faded
from rapdesk.text.blocks import LEFT_OUT

CENTRED = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip)
READABLE_FROM = 0.42


@dataclass(frozen=True)
class Marks:
    """What is shown on top of the design, by subsystem. `tint` runs from 0 to 1.

    `roles` replaces those of a subsystem's units, once some have failed. `lit` is a cut set, `single` holds
    the single points of failure, and `idle` the subsystems that make no difference.
    """

    changed: Collection[str] = ()
    locked: Collection[str] = ()
    focus: str | None = None
    tint: Mapping[str, float] = field(default_factory=dict)
    roles: Mapping[str, Sequence[str]] = field(default_factory=dict)
    down: Collection[str] = ()
    lit: Collection[str] = ()
    single: Collection[str] = ()
    idle: Collection[str] = ()


NO_MARKS = Marks()


def block_styles(colours: Colours) -> dict[str, tuple[QPen, QBrush]]:
    def style(outline: str, fill: str, dashed: bool = False) -> tuple[QPen, QBrush]:
        pen = QPen(QColor(outline), 1.2)
        if dashed:
            pen.setDashPattern([3, 2.5])
        return pen, QBrush(QColor(fill))

    return {
        "running": style(colours.accent, colours.accent_wash),
        "cold": style(colours.standby, colours.base, dashed=True),
        "warm": style(colours.standby, colours.standby_wash, dashed=True),
        "open": style(colours.muted, colours.window),
        "failed": style(colours.bad, colours.bad_wash),
        LEFT_OUT: (_ghost_pen(colours), QBrush(QColor(colours.base))),
    }


def _ghost_pen(colours: Colours) -> QPen:
    return QPen(faded(colours.muted, 0.8), 1.2, Qt.PenStyle.DotLine)


def paint_fitted(
    painter: QPainter, drawing: Drawing, area: QRectF, colours: Colours, largest: float = 1
) -> None:
    scale = min(area.width() / drawing.width, area.height() / drawing.height, largest)
    painter.save()
    painter.translate(area.center())
    painter.scale(scale, scale)
    painter.translate(-drawing.rect.center())
    paint_drawing(painter, drawing, colours)
    painter.restore()


def paint_drawing(
    painter: QPainter,
    drawing: Drawing,
    colours: Colours,
    marks: Marks = NO_MARKS,
    visible: QRectF | None = None,
    scale: float = 1,
) -> None:
    """Only what touches `visible` is painted, and text only at a `scale` where it can be read."""
    detailed = scale >= READABLE_FROM
    cards = [card for card in drawing.cards if visible is None or card.rect.intersects(visible)]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, detailed)
    area = drawing.rect if visible is None else visible
    _paint_frames(painter, drawing, area, colours)
    _paint_backdrops(painter, drawing, cards, colours, marks)
    edges = area.left(), area.top(), area.right(), area.bottom()
    links = [line for line in drawing.lines if line.arrows and touches(line.points, *edges)]
    for is_unused, colour in ((True, colours.line), (False, colours.muted)):
        some = [line for line in links if drawing.meets_left_out(line) == is_unused]
        paint_lines(painter, some, colour, 1.3 if detailed else 0)
    by_role: dict[str, list[QRectF]] = {}
    wires, hinges = list(drawing.wires), []
    for card in cards:
        roles = marks.roles.get(card.name) or [block.role for block in card.inside.blocks]
        if not card.face.is_left_out:
            wires += card.inside.wires
        for block, role in zip(card.inside.blocks, roles, strict=True):
            by_role.setdefault(role, []).append(block.rect)
        hinges += [(hinge, "running" in roles[first:stop]) for hinge, first, stop in card.inside.switches]
    painter.setPen(QPen(QColor(colours.muted), 1.2 if detailed else 0))
    painter.drawLines(wires)
    painter.setBrush(QColor(colours.muted))
    for dot in drawing.dots:
        painter.drawEllipse(dot, 2.2, 2.2)
    for role, (pen, brush) in block_styles(colours).items():
        painter.setPen(pen if detailed else QPen(pen.color(), 0))
        painter.setBrush(brush)
        if not detailed and role in by_role:
            painter.drawRects(by_role[role])
        for rect in by_role.get(role, []) if detailed else ():
            painter.drawRoundedRect(rect, 3, 3)
            if role == "failed":
                painter.drawLines(
                    [QLineF(rect.topLeft(), rect.bottomRight()), QLineF(rect.bottomLeft(), rect.topRight())]
                )
    if detailed:
        paint_switches(painter, hinges, colours)
        _paint_texts(painter, drawing, cards, colours, marks)


def paint_lock(painter: QPainter, centre: QPointF, colours: Colours) -> None:
    painter.setPen(QPen(QColor(colours.text), 1.4))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawArc(QRectF(centre.x() - 2.5, centre.y() - 6, 5, 9), 0, 180 * 16)
    painter.fillRect(QRectF(centre.x() - 4.5, centre.y() - 1.5, 9, 7), QColor(colours.text))


def paint_switches(painter: QPainter, hinges: list[tuple[QPointF, bool]], colours: Colours) -> None:
    """Each hinge comes with whether its switch is closed."""
    painter.setPen(QPen(QColor(colours.standby), 1.6))
    painter.setBrush(QColor(colours.standby))
    for hinge, closed in hinges:
        x, y = hinge.x(), hinge.y()
        painter.drawLine(QLineF(x, y, x + SWITCH_WIDTH - (0 if closed else 2), y - (0 if closed else 7)))
        painter.drawEllipse(hinge, 1.2, 1.2)
        painter.drawEllipse(QPointF(x + SWITCH_WIDTH, y), 1.2, 1.2)


def paint_mirror_badge(painter: QPainter, centre: QPointF, colours: Colours) -> None:
    """Two linked rings on a coloured pill."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colours.series[3]))
    painter.drawRoundedRect(QRectF(centre.x() - 8.5, centre.y() - 6, 17, 12), 6, 6)
    painter.setPen(QPen(QColor(colours.base), 1.3))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for side in (-2.1, 2.1):
        painter.drawEllipse(centre + QPointF(side, 0), 3.1, 3.1)


def paint_junction(painter: QPainter, centre: QPointF, colours: Colours, stray: bool = False) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colours.bad if stray else colours.text))
    painter.drawEllipse(centre, JUNCTION_RADIUS, JUNCTION_RADIUS)


def paint_shelf(painter: QPainter, centre: QPointF, colours: Colours, stock: int) -> None:
    """With up to three boxes on it."""
    left, level = centre.x() - 10, centre.y() + 4.5
    painter.setPen(QPen(QColor(colours.muted), 1.2))
    painter.drawPolyline([QPointF(left + x, level + y) for x, y in ((0, -3), (0, 0), (20, 0), (20, -3))])
    for place in range(min(stock, 3)):
        painter.fillRect(QRectF(left + 1.7 + 5.9 * place, level - 7.5, 4.8, 6.3), QColor(colours.standby))


def paint_warning(painter: QPainter, centre: QPointF, colours: Colours) -> None:
    painter.setPen(QPen(QColor(colours.bad), 2, j=Qt.PenJoinStyle.RoundJoin))
    painter.setBrush(QColor(colours.bad))
    painter.drawPolygon([centre + QPointF(*corner) for corner in ((0, -6), (6, 5), (-6, 5))])
    painter.setPen(QPen(QColor(colours.base), 1.6, c=Qt.PenCapStyle.RoundCap))
    painter.drawLine(centre + QPointF(0, -2.6), centre + QPointF(0, 0.8))
    painter.drawPoint(centre + QPointF(0, 3.5))


def stray_style(colours: Colours) -> tuple[QPen, QBrush]:
    return QPen(QColor(colours.bad), 1.3, Qt.PenStyle.DashLine), QBrush(faded(colours.bad, 0.06))


def _paint_frames(painter: QPainter, drawing: Drawing, area: QRectF, colours: Colours) -> None:
    outline = faded(colours.muted, 0.55)
    styles = {
        FrameKind.SUBSYSTEM: (QPen(outline, 1), QBrush(faded(colours.window, 0.6))),
        FrameKind.GROUP: (QPen(outline, 1, Qt.PenStyle.DashLine), QBrush(Qt.BrushStyle.NoBrush)),
    }
    terminal = QPen(QColor(colours.muted), 1.3), QBrush(QColor(colours.base))
    painter.setFont(font())
    for frame in drawing.frames:
        if frame.rect.intersects(area):
            stray = not frame.is_terminal and frame.block in drawing.sketch.off_route
            pen, brush = stray_style(colours) if stray else styles.get(frame.kind, terminal)
            if frame.block in drawing.left_out and not stray:
                pen, brush = block_styles(colours)[LEFT_OUT]
            painter.setPen(pen)
            painter.setBrush(brush)
            if frame.kind == FrameKind.JUNCTION:
                paint_junction(painter, frame.rect.center(), colours, stray)
                continue
            radius = 16 if frame.is_terminal else 6
            painter.drawRoundedRect(frame.rect, radius, radius)
            if frame.is_terminal:
                painter.drawText(frame.rect, CENTRED, frame.kind)


def _paint_backdrops(
    painter: QPainter, drawing: Drawing, cards: list[Card], colours: Colours, marks: Marks
) -> None:
    frames = {frame.block: frame.rect for frame in drawing.frames if frame.kind == FrameKind.SUBSYSTEM}
    for card in cards:
        name, rect = card.name, frames.get(card.block, card.rect)
        tint = 0.7 if name in marks.down or name in marks.lit else marks.tint.get(name, 0)
        outline, weight = (colours.good, 1.2) if name in marks.changed else ("", 0)
        if name == marks.focus or name in marks.lit:
            outline, weight = colours.bad if name in marks.lit else colours.accent, 2
        if tint or outline:
            painter.setPen(QPen(QColor(outline), weight) if outline else Qt.PenStyle.NoPen)
            painter.setBrush(faded(colours.bad, 0.3 * tint) if tint else faded(outline, 0.07))
            painter.drawRoundedRect(rect, 6, 6)
        if name in marks.locked:
            paint_lock(painter, rect.topRight() + QPointF(0, 1), colours)
        if name in marks.single:
            paint_warning(painter, QPointF(rect.center().x(), rect.top() - 3), colours)


def _paint_texts(
    painter: QPainter, drawing: Drawing, cards: list[Card], colours: Colours, marks: Marks
) -> None:
    painter.setFont(font(bold=True))
    for card in cards:
        above = QRectF(card.rect.x(), card.rect.y() + 1, card.rect.width(), TEXT_HEIGHT)
        if card.face.mirrored:
            above.setRight(above.right() - BADGE_WIDTH)
            reach = (fitted_text(card.face.title, 200, True)[1] + BADGE_WIDTH) / 2 + 1.5
            paint_mirror_badge(painter, above.center() + QPointF(reach, 0), colours)
        painter.setPen(QColor(colours.muted if card.face.is_left_out else colours.text))
        painter.drawText(above, CENTRED, card.face.title)
    painter.setFont(font())
    for card in cards:
        painter.setPen(QColor(colours.muted if card.face.is_left_out else colours.text))
        for block in card.inside.blocks:
            painter.drawText(block.rect, CENTRED, block.label)
    painter.setPen(QColor(colours.text))
    painter.setBrush(QColor(colours.base))
    for centre, text in drawing.voters:
        rect = QRectF(centre.x() - voter_width(text) / 2, centre.y() - 11, voter_width(text), 22)
        painter.drawRoundedRect(rect, 11, 11)
        painter.drawText(rect, CENTRED, text)
    painter.setPen(QColor(colours.muted))
    for rect, text in drawing.notes:
        painter.drawText(rect, CENTRED, text)
    for card in cards:
        captions, trouble = card.face.captions, _trouble(card, drawing, marks)
        top = card.rect.bottom() - 2.5 - CAPTION_HEIGHT * len(captions)
        for line, text in enumerate(captions):
            is_replaced = trouble and line == len(captions) - 1
            below = QRectF(card.rect.x(), top + line * CAPTION_HEIGHT, card.rect.width(), CAPTION_HEIGHT)
            if not line and card.face.stock is not None:
                below.setLeft(below.left() + SHELF_WIDTH)
                reach = (fitted_text(text, 200)[1] + SHELF_WIDTH) / 2 + 2
                paint_shelf(painter, below.center() - QPointF(reach, 0), colours, card.face.stock)
            painter.setPen(QColor(colours.bad if is_replaced else colours.muted))
            painter.drawText(below, CENTRED, trouble if is_replaced else text)


def _trouble(card: Card, drawing: Drawing, marks: Marks) -> str:
    if card.name in marks.down:
        return "failed"
    if drawing.frames and card.block in drawing.sketch.off_route:
        return "on no route"
    return "no effect" if card.name in marks.idle else ""
