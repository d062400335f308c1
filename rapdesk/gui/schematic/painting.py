"""Painting a schematic on any device."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from rapdesk.gui.schematic.boxes import voter_width
from rapdesk.gui.schematic.layout import SWITCH_WIDTH, TEXT_HEIGHT
from rapdesk.gui.schematic.shapes import Card, Drawing, font
from rapdesk.gui.widgets.theme import Colours, faded

CENTRED = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip)
_READABLE_FROM = 0.42


@dataclass(frozen=True)
class Marks:
    """What is shown on top of the design, by subsystem. `tint` runs from 0 to 1."""

    changed: Collection[str] = ()
    locked: Collection[str] = ()
    focus: str | None = None
    tint: Mapping[str, float] = field(default_factory=dict)
    failed: Collection[tuple[str, int]] = ()
    down: Collection[str] = ()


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
    }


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
    detailed = scale >= _READABLE_FROM
    cards = [card for card in drawing.cards if visible is None or card.rect.intersects(visible)]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, detailed)
    _paint_backdrops(painter, cards, colours, marks)
    by_role: dict[str, list[QRectF]] = {}
    wires, hinges = list(drawing.wires), []
    for card in cards:
        roles = _roles(card, marks)
        wires += card.inside.wires
        for block, role in zip(card.inside.blocks, roles, strict=True):
            by_role.setdefault(role, []).append(block.rect)
        hinges += [(hinge, roles[unit] == "running") for hinge, unit in card.inside.switches]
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


def _roles(card: Card, marks: Marks) -> list[str]:
    """With units failed, spares step in until enough are running again."""
    roles = [block.role for block in card.inside.blocks]
    if marks.failed:
        roles = ["failed" if (card.name, unit) in marks.failed else role for unit, role in enumerate(roles)]
        for unit, role in enumerate(roles):
            if role in ("cold", "warm") and roles.count("running") < card.needed:
                roles[unit] = "running"
    return roles


def _paint_backdrops(painter: QPainter, cards: list[Card], colours: Colours, marks: Marks) -> None:
    for card in cards:
        tint = 0.7 if card.name in marks.down else marks.tint.get(card.name, 0)
        outline = (
            colours.accent if card.name == marks.focus else colours.good if card.name in marks.changed else ""
        )
        if tint or outline:
            painter.setPen(
                QPen(QColor(outline), 2 if card.name == marks.focus else 1.2)
                if outline
                else Qt.PenStyle.NoPen
            )
            painter.setBrush(faded(colours.bad, 0.3 * tint) if tint else faded(outline, 0.07))
            painter.drawRoundedRect(card.rect, 6, 6)
        if card.name in marks.locked:
            paint_lock(painter, card.rect.topRight() + QPointF(0, 1), colours)


def _paint_texts(
    painter: QPainter, drawing: Drawing, cards: list[Card], colours: Colours, marks: Marks
) -> None:
    painter.setPen(QColor(colours.text))
    painter.setFont(font(bold=True))
    for card in cards:
        painter.drawText(
            QRectF(card.rect.x(), card.rect.y() + 1, card.rect.width(), TEXT_HEIGHT), CENTRED, card.title
        )
    painter.setFont(font())
    painter.setBrush(QColor(colours.base))
    for card in cards:
        for block in card.inside.blocks:
            painter.drawText(block.rect, CENTRED, block.label)
    for centre, text in drawing.voters:
        rect = QRectF(centre.x() - voter_width(text) / 2, centre.y() - 11, voter_width(text), 22)
        painter.drawRoundedRect(rect, 11, 11)
        painter.drawText(rect, CENTRED, text)
    painter.setPen(QColor(colours.muted))
    for rect, text in drawing.notes:
        painter.drawText(rect, CENTRED, text)
    for card in cards:
        below = QRectF(card.rect.x(), card.rect.bottom() - TEXT_HEIGHT - 1, card.rect.width(), TEXT_HEIGHT)
        painter.drawText(below, CENTRED, "failed" if card.name in marks.down else card.caption)
