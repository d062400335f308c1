"""Something that can be painted, saved as SVG or PNG, or copied."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRectF, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from rapdesk.files.disk import write_atomically
from rapdesk.files.export.formats import format_of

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

    def image(self) -> QImage:
        scale = min(_PNG_SCALE, _PNG_LONGEST / max(self.size.width(), self.size.height()))
        image = QImage((self.size * scale).toSize(), QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter, QRectF(image.rect()))
        return image

    def copy(self) -> None:
        QGuiApplication.clipboard().setImage(self.image())

    def save(self, path: Path) -> None:
        buffer, area = open_buffer(), QRectF(QPointF(), self.size)
        if format_of(path, PICTURE_KINDS) == ".png":
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        else:
            generator = QSvgGenerator()
            generator.setOutputDevice(buffer)
            generator.setSize(self.size.toSize())
            generator.setViewBox(area)
            generator.setResolution(96)
            generator.setTitle("RapDesk")
            generator.setDescription("")
            with QPainter(generator) as painter:
                self.paint(painter, area)
        write_atomically(path, bytes(buffer.data().data()))
