"""Making Qt's SVG look the same in every viewer."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QTransform
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem

from rapdesk.files.export.xml_text import fit_for_xml

_SVG = "http://www.w3.org/2000/svg"
_NUMBER = r"-?[\d.]+(?:e[-+]?\d+)?"
_POINT = re.compile(f"({_NUMBER}),({_NUMBER})")
# The colour of the two marks between which shapes are clipped.
_MARK = "#010203"


@contextmanager
def clipping(painter: QPainter, frame: QGraphicsItem) -> Iterator[None]:
    """While this holds, an SVG of the scene gets the children of `frame` clipped to it.

    Qt's SVG Tiny has no clipping, and its SVG 1.1 keeps stale clip regions that hide a plot's axes and marks.
    So a mark is painted before and after the children, and `portable` clips what lies between the two.
    """
    marks = []
    if painter.paintEngine().type() == QPaintEngine.Type.SVG:
        for depth in (-math.inf, math.inf):
            mark = QGraphicsRectItem(frame.boundingRect(), frame)
            mark.setPen(Qt.PenStyle.NoPen)
            mark.setBrush(QColor(_MARK))
            mark.setZValue(depth)
            marks.append(mark)
    try:
        yield
    finally:
        for mark in marks:
            frame.scene().removeItem(mark)


def portable(drawing: bytes) -> bytes:
    ElementTree.register_namespace("", _SVG)
    root = ElementTree.fromstring(fit_for_xml(drawing.decode()))
    _clip_between_marks(root)
    _make_strokes_plain(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _clip_between_marks(root: ElementTree.Element) -> None:
    page = root.findall(f"{{{_SVG}}}g")[-1]
    marks = [place for place, group in enumerate(page) if group.get("fill") == _MARK and len(group)]
    if not marks:
        return
    first, last = marks
    area = _matrix(page[first]).mapRect(
        QRectF(*(float(page[first][0].attrib[name]) for name in ("x", "y", "width", "height")))
    )
    frame = (
        f"M{area.left():.2f},{area.top():.2f} H{area.right():.2f} V{area.bottom():.2f} H{area.left():.2f} Z"
    )
    outline = ElementTree.SubElement(root.findall(f"{{{_SVG}}}defs")[0], f"{{{_SVG}}}clipPath", id="axes")
    ElementTree.SubElement(outline, f"{{{_SVG}}}path", d=frame)
    inside = ElementTree.Element(f"{{{_SVG}}}g", {"clip-path": "url(#axes)"})
    inside.extend(page[first + 1 : last])
    # Viewers built on Qt ignore the clip, so the margin is also painted over, before the axes are drawn on it.
    _, _, width, height = root.attrib["viewBox"].split()
    paper = next(group for group in page if len(group)).attrib["fill"]
    margin = {"d": f"M0,0 H{width} V{height} H0 Z {frame}", "fill": paper, "stroke": "none"}
    page[first : last + 1] = [inside, ElementTree.Element(f"{{{_SVG}}}path", margin)]
    root.set("version", "1.1")
    root.attrib.pop("baseProfile", None)


def _make_strokes_plain(root: ElementTree.Element) -> None:
    """Moves each shape whose line keeps its width under scaling into page coordinates.

    Qt marks such lines with `vector-effect`. A viewer that ignores it draws them as thick as the plot's scale.
    """
    for group in root.iterfind(f".//{{{_SVG}}}g[@transform]"):
        if all(_is_hairline(shape) for shape in group):
            matrix = _matrix(group)
            del group.attrib["transform"]
            for shape in group:
                outline = "d" if "d" in shape.attrib else "points"
                shape.set(outline, _mapped(shape.attrib[outline], matrix))
                del shape.attrib["vector-effect"]


def _matrix(group: ElementTree.Element) -> QTransform:
    return QTransform(*map(float, re.findall(_NUMBER, group.attrib["transform"])))


def _is_hairline(shape: ElementTree.Element) -> bool:
    return shape.get("vector-effect") == "non-scaling-stroke" and bool({"d", "points"} & shape.attrib.keys())


def _mapped(outline: str, matrix: QTransform) -> str:
    """Qt writes outlines with absolute points only."""

    def moved(point: re.Match[str]) -> str:
        place = matrix.map(QPointF(float(point[1]), float(point[2])))
        return f"{place.x():.2f},{place.y():.2f}"

    return _POINT.sub(moved, outline)
