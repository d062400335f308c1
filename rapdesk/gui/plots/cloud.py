"""Many points drawn quickly, and the key to their colours."""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from rapdesk.core.arrays import Floats, Ints
from rapdesk.gui.widgets.theme import Colours

_SHADES = 24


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
    palette = [
        colour.name() for colour in pg.colormap.get("viridis").map(np.linspace(0.12, 0.94, _SHADES), "qcolor")
    ]
    return palette, ((values - values.min()) / (np.ptp(values) or 1) * (_SHADES - 1)).round().astype(np.intp)


class Cloud(pg.GraphicsObject):
    """Points in a few colours. Those that would land on the same spot are drawn once."""

    def __init__(self, x: Floats, y: Floats, shade: Ints, colours: Sequence[QColor], size: int = 0) -> None:
        super().__init__()
        self._x, self._y, self._shade, self._colours = x, y, shade, colours
        self._size = size or (8 if len(x) < 150 else 6 if len(x) < 1500 else 4)

    def dataBounds(self, ax: int, frac: float = 1.0, orthoRange: Any = None) -> tuple[float, float]:
        values = self._y if ax else self._x
        return float(values.min()), float(values.max())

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
        grain = self._size * zoom / (2 if len(inside) > 1500 else 8)
        spots = (x[inside] // grain * 100_003 + y[inside] // grain) * 2 + (self._shade[inside] > 0)
        drawn = inside[np.unique(spots, return_index=True)[1]]
        painter.save()
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for shade in np.unique(self._shade[drawn]):
            rows = drawn[self._shade[drawn] == shade]
            painter.setPen(
                QPen(self._colours[shade], self._size * zoom, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)
            )
            painter.drawPointsNp(x[rows], y[rows])
        painter.restore()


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
