"""The key to a schematic."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from rapdesk.gui.schematic.painting import (
    CENTRED,
    NO_MARKS,
    Marks,
    block_styles,
    paint_junction,
    paint_lock,
    paint_mirror_badge,
    paint_switches,
    paint_warning,
    stray_style,
)
from rapdesk.gui.schematic.shapes import Drawing, FrameKind, fitted_text, font
from rapdesk.gui.schematic.view import SchematicView
from rapdesk.gui.widgets.theme import THEME, Colours, faded
from rapdesk.text.blocks import LEFT_OUT

_LINE = 20.0
Entries = list[tuple[str, str]]


def legend_entries(drawing: Drawing, marks: Marks = NO_MARKS) -> Entries:
    """The symbol and the words for everything that is in the picture."""
    shown = drawing.symbols
    entries = [
        ("open", "Still to be chosen", "open" in shown),
        ("running", "Running", "running" in shown),
        ("cold", "Cold spare", "cold" in shown),
        ("warm", "Warm spare", "warm" in shown),
        (LEFT_OUT, "Left out", LEFT_OUT in shown),
        ("switch", "Switch", bool(shown & {"cold", "warm"})),
        ("mirror", "Mirrored: the same hardware", "mirror" in shown),
        (
            "junction",
            "Junction: never fails",
            any(each.kind == FrameKind.JUNCTION for each in drawing.frames),
        ),
        ("stray", "On no route", bool(drawing.frames and drawing.sketch.off_route)),
        ("failed", "Failed", bool(marks.roles)),
        ("changed", "Changed", bool(marks.changed)),
        ("lock", "Locked", bool(marks.locked)),
        ("tint", "Weak link", bool(marks.tint)),
        ("single", "Single point of failure", bool(marks.single)),
        *(("", explanation, True) for explanation in drawing.explanations),
        ("", "k/n: k of the n branches must work", bool(drawing.voters)),
    ]
    return [(symbol, text) for symbol, text, present in entries if present]


def _places(entries: Entries, width: float) -> list[QRectF]:
    places: list[QRectF] = []
    x, y = 8.0, 0.0
    for symbol, text in entries:
        needed = fitted_text(text, 500)[1] + 23 * bool(symbol)
        if x + needed > width and places:
            x, y = 8, y + _LINE
        places.append(QRectF(x, y, needed, _LINE))
        x += needed + 12
    return places


def legend_height(entries: Entries, width: float) -> float:
    return max((place.bottom() for place in _places(entries, width)), default=_LINE)


def paint_legend(painter: QPainter, entries: Entries, width: float, colours: Colours) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(font())
    styles = block_styles(colours) | {
        "changed": (QPen(QColor(colours.good), 1.2), QBrush(faded(colours.good, 0.07))),
        "tint": (QPen(Qt.PenStyle.NoPen), QBrush(faded(colours.bad, 0.3))),
        "stray": stray_style(colours),
    }
    badges: dict[str, Callable[[QPainter, QPointF, Colours], None]] = {
        "lock": paint_lock,
        "mirror": paint_mirror_badge,
        "single": paint_warning,
        "junction": paint_junction,
    }
    for (symbol, text), place in zip(entries, _places(entries, width), strict=True):
        swatch = QRectF(place.x(), place.y() + 4, 18, 12)
        if symbol in styles:
            painter.setPen(styles[symbol][0])
            painter.setBrush(styles[symbol][1])
            painter.drawRoundedRect(swatch, 3, 3)
        elif symbol == "switch":
            paint_switches(painter, [(swatch.bottomLeft() + QPointF(2, -3), False)], colours)
        elif symbol in badges:
            badges[symbol](painter, swatch.center(), colours)
        painter.setPen(QColor(colours.muted))
        painter.drawText(place.adjusted(23 * bool(symbol), 0, 0, 0), CENTRED, text)


class Legend(QWidget):
    def __init__(self, view: SchematicView) -> None:
        super().__init__()
        self._view = view
        self.setAccessibleName("Key to the schematic")
        self.entries: Entries = []
        view.redrawn.connect(self._follow)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_legend(painter, self.entries, self.width(), THEME.colours)

    def _follow(self) -> None:
        entries = legend_entries(self._view.drawing, self._view.marks)
        if entries == self.entries:
            return
        self.entries = entries
        self.setAccessibleDescription("; ".join(text for _, text in self.entries))
        self._fit_height()
        self.update()

    def _fit_height(self) -> None:
        self.setFixedHeight(int(legend_height(self.entries, max(self.width(), 300))))
