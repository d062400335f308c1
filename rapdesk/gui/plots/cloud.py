"""Many points drawn quickly, and the key to their colours."""

import math
import sys
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, wraps
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPaintEngine, QPainter, QPen, QPixmap, QTransform
from shiboken6 import wrapInstance

from rapdesk.core.arrays import Floats, Ints
from rapdesk.gui.widgets.theme import Colours

_SHADES = 24
# A dot on screen is placed to this fraction of a pixel.
_PHASES = 2


class Look(NamedTuple):
    """Sizes are in pixels, and an empty colour is none."""

    symbol: str
    size: float
    outline: str = ""
    weight: float = 1
    fill: str = ""


def reporting_errors(paint: Callable[..., None]) -> Callable[..., None]:
    """PySide6 can crash on an exception that leaves a graphics item's `paint`, so it is reported from inside."""

    @wraps(paint)
    def guarded(*arguments: Any) -> None:
        try:
            paint(*arguments)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)

    return guarded


def shades(values: Floats) -> tuple[list[str], Ints]:
    """A colour-blind-safe ramp, and each value's place in it."""
    return _ramp(), ((values - values.min()) / (np.ptp(values) or 1) * (_SHADES - 1)).round().astype(np.intp)


@cache
def _ramp() -> list[str]:
    colours = pg.colormap.get("viridis").map(np.linspace(0.12, 0.94, _SHADES), "qcolor")
    return [colour.name() for colour in colours]


class _Points(pg.GraphicsObject):
    """Marks of a size in pixels. They can be moved, which is far quicker than making a new item."""

    def __init__(self) -> None:
        super().__init__()
        self._x = self._y = np.empty(0)
        self.hide()

    def dataBounds(self, ax: int, frac: float = 1.0, orthoRange: Any = None) -> tuple[float, float] | None:
        values = self._y if ax else self._x
        return (float(values.min()), float(values.max())) if len(values) else None

    def pixelPadding(self) -> int:
        return 10

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    @reporting_errors
    def paint(self, painter: QPainter, *_: Any) -> None:
        transform = painter.worldTransform()
        # The scene's scale is 1 on screen, and that of the page or picture in an export.
        zoom = abs(transform.m11() / (self.sceneTransform().m11() or 1))
        x, y = self._x * transform.m11() + transform.dx(), self._y * transform.m22() + transform.dy()
        area = transform.mapRect(self.boundingRect())
        inside = np.flatnonzero(
            (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())
        )
        painter.save()
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw(painter, x, y, inside, zoom)
        painter.restore()

    def clear(self) -> None:
        if len(self._x):
            self._move(np.empty(0), np.empty(0))

    def _move(self, x: Floats, y: Floats) -> None:
        self._x, self._y = x, y
        # An item with nothing to show is spared the calls of a repaint.
        self.setVisible(len(x) > 0)
        self.informViewBoundsChanged()
        self.update()

    def _draw(self, painter: QPainter, x: Floats, y: Floats, inside: Ints, zoom: float) -> None:
        """At these places on the device, those of the rows `inside` the view."""
        raise NotImplementedError


class Markers(_Points):
    """A few points, each as one of pyqtgraph's symbols."""

    def display(self, x: Floats, y: Floats, look: Look) -> None:
        self._look = look
        self._move(x, y)

    def _draw(self, painter: QPainter, x: Floats, y: Floats, inside: Ints, zoom: float) -> None:
        symbol, size, outline, weight, fill = self._look
        shape = QTransform.fromScale(size * zoom, size * zoom).map(Symbols[symbol])
        painter.setPen(QPen(QColor(outline), weight * zoom) if outline else Qt.PenStyle.NoPen)
        painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        for row in inside:
            painter.drawPath(shape.translated(x[row], y[row]))


class Cloud(_Points):
    """Points in a few colours. Those that would land on the same spot are drawn once."""

    def display(self, x: Floats, y: Floats, shade: Ints, colours: Sequence[QColor], size: int = 0) -> None:
        self._shade, self._colours = shade, colours
        self._size = size or (8 if len(x) < 150 else 6 if len(x) < 1500 else 4)
        self._move(x, y)

    def _draw(self, painter: QPainter, x: Floats, y: Floats, inside: Ints, zoom: float) -> None:
        if not len(inside):
            return
        size = self._size * zoom
        grain = size / (2 if len(inside) > 1500 else 8)
        spots = (x[inside] // grain * 100_003 + y[inside] // grain) * 2 + (self._shade[inside] > 0)
        drawn = inside[np.unique(spots, return_index=True)[1]]
        drawn = drawn[np.argsort(self._shade[drawn], kind="stable")]
        if painter.paintEngine().type() == QPaintEngine.Type.Raster:
            _stamp(painter, x[drawn], y[drawn], self._shade[drawn], self._colours, size)
            return
        for shade in np.unique(self._shade[drawn]):
            rows = drawn[self._shade[drawn] == shade]
            painter.setPen(QPen(self._colours[shade], size, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
            painter.drawPointsNp(x[rows], y[rows])


def _stamp(
    painter: QPainter, x: Floats, y: Floats, shade: Ints, colours: Sequence[QColor], size: float
) -> None:
    """Copies ready-made dots, which is ten times as quick as drawing each."""
    ratio = painter.device().devicePixelRatioF()
    dots = _dots(tuple(colour.rgba() for colour in colours), round(size * ratio, 1))
    side = dots.height() // _PHASES**2
    left, across = np.divmod(np.round((x * ratio - side / 2) * _PHASES), _PHASES)
    top, down = np.divmod(np.round((y * ratio - side / 2) * _PHASES), _PHASES)
    # Rows of Qt's PixmapFragment: a centre, the corner and size of the source, two scales, an angle, an opacity.
    table = np.empty((len(x), 10))
    table[:, :2] = (np.column_stack([left, top]) + side / 2) / ratio
    table[:, 2:4] = np.column_stack([shade, down * _PHASES + across]) * side
    table[:, 4:] = side, side, 1 / ratio, 1 / ratio, 0, 1
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    fragments: Any = wrapInstance(table.ctypes.data, QPainter.PixmapFragment)
    painter.drawPixmapFragments(fragments, len(table), dots)


@lru_cache(maxsize=16)
def _dots(colours: tuple[int, ...], size: float) -> QPixmap:
    """A column for each colour, and a row for each shift by a part of a pixel."""
    side = math.ceil(size) + 2
    sheet = QPixmap(side * len(colours), side * _PHASES**2)
    sheet.fill(Qt.GlobalColor.transparent)
    with QPainter(sheet) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for place, colour in enumerate(colours):
            painter.setPen(
                QPen(QColor.fromRgba(colour), size, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)
            )
            for row in range(_PHASES**2):
                down, across = divmod(row, _PHASES)
                painter.drawPoint(
                    QPointF((place + 0.5) * side + across / _PHASES, (row + 0.5) * side + down / _PHASES)
                )
    return sheet


class ColourKey(pg.GraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        # Sized in pixels, so that the text keeps its width on paper.
        self._font = QFont()
        self._font.setPixelSize(12)
        self.clear()

    def clear(self) -> None:
        self._key: tuple[str, Sequence[str], str, str, Colours] | None = None
        self.setFixedWidth(0)

    def display(self, title: str, palette: Sequence[str], least: str, most: str, colours: Colours) -> None:
        self._key = title, palette, least, most, colours
        self.setFixedWidth(
            max(40, *(QFontMetricsF(self._font).horizontalAdvance(text) + 8 for text in (least, most)))
        )
        self.update()

    @reporting_errors
    def paint(self, painter: QPainter, *_: Any) -> None:
        if self._key is None:
            return
        title, palette, least, most, colours = self._key
        width, height, centred = self.width(), self.height(), Qt.AlignmentFlag.AlignCenter
        step = (height - 40) / len(palette)
        for place, colour in enumerate(reversed(palette)):
            painter.fillRect(QRectF(width / 2 - 11, 20 + place * step, 10, step + 0.6), QColor(colour))
        painter.setFont(self._font)
        painter.setPen(QColor(colours.muted))
        painter.drawText(QRectF(4, 0, width - 4, 18), centred, most)
        painter.drawText(QRectF(4, height - 18, width - 4, 18), centred, least)
        painter.setPen(QColor(colours.text))
        painter.translate(width / 2 + 1, height)
        painter.rotate(-90)
        painter.drawText(QRectF(0, 0, height, 18), centred, title)
