"""Something that can be painted, saved as SVG or PNG, or copied."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from rapdesk.files.disk import write_atomically
from rapdesk.files.export.formats import format_of
from rapdesk.gui.widgets.svg import portable
from rapdesk.gui.widgets.theme import LIGHT

PICTURE_KINDS = {".png": "PNG picture", ".svg": "SVG drawing"}
_PNG_SCALE, _PNG_LONGEST = 2.5, 8000


def open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


@dataclass(frozen=True)
class Picture:
    """`paint` fills an area that has the proportions of `size`."""

    size: QSizeF
    paint: Callable[[QPainter, QRectF], None]

    def captioned(self, text: str) -> "Picture":
        if not text:
            return self
        font, wrap, width = QFont(), Qt.TextFlag.TextWordWrap, self.size.width()
        font.setPixelSize(11)
        room = QRectF(6, self.size.height() + 2, width - 12, 0)
        room.setHeight(QFontMetricsF(font).boundingRect(room, wrap, text).height() + 4)
        size = QSizeF(width, room.bottom())

        def paint(painter: QPainter, area: QRectF) -> None:
            scale = area.width() / width
            painter.fillRect(area, QColor(LIGHT.base))
            self.paint(painter, QRectF(area.topLeft(), self.size * scale))
            painter.save()
            painter.translate(area.topLeft())
            painter.scale(scale, scale)
            painter.setFont(font)
            painter.setPen(QColor(LIGHT.muted))
            painter.drawText(room, wrap, text)
            painter.restore()

        return Picture(size, paint)

    def image(self) -> QImage:
        scale = min(_PNG_SCALE, _PNG_LONGEST / max(self.size.width(), self.size.height()))
        image = QImage((self.size * scale).toSize(), QImage.Format.Format_RGB32)
        # As a pixel ratio, the scale also reaches markers, which are sized in screen pixels.
        image.setDevicePixelRatio(max(scale, 1))
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter, QRectF(QPointF(), image.deviceIndependentSize()))
        image.setDevicePixelRatio(1)
        return image

    def copy(self) -> None:
        QGuiApplication.clipboard().setImage(self.image())

    def save(self, path: Path) -> None:
        write_atomically(path, self._png() if format_of(path, PICTURE_KINDS) == ".png" else self._svg())

    def _png(self) -> bytes:
        buffer = open_buffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def _svg(self) -> bytes:
        buffer, area = open_buffer(), QRectF(QPointF(), self.size)
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setSize(self.size.toSize())
        generator.setViewBox(area)
        generator.setResolution(96)
        generator.setTitle("RapDesk")
        generator.setDescription("")
        with QPainter(generator) as painter:
            self.paint(painter, area)
        return portable(bytes(buffer.data().data()))
