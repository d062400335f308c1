"""Making Qt's SVG look the same in every viewer."""

import re
from xml.etree import ElementTree

from PySide6.QtCore import QPointF
from PySide6.QtGui import QTransform

from rapdesk.files.export.xml_text import fit_for_xml

_SVG = "http://www.w3.org/2000/svg"
_NUMBER = r"-?[\d.]+(?:e[-+]?\d+)?"
_POINT = re.compile(f"({_NUMBER}),({_NUMBER})")


def with_plain_strokes(drawing: bytes) -> bytes:
    """Moves each shape whose line keeps its width under scaling into page coordinates.

    Qt marks such lines with `vector-effect`. A viewer that ignores it draws them as thick as the plot's scale.
    """
    ElementTree.register_namespace("", _SVG)
    root = ElementTree.fromstring(fit_for_xml(drawing.decode()))
    for group in root.iterfind(f".//{{{_SVG}}}g[@transform]"):
        if all(_is_hairline(shape) for shape in group):
            matrix = QTransform(*map(float, re.findall(_NUMBER, group.attrib.pop("transform"))))
            for shape in group:
                outline = "d" if "d" in shape.attrib else "points"
                shape.set(outline, _mapped(shape.attrib[outline], matrix))
                del shape.attrib["vector-effect"]
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _is_hairline(shape: ElementTree.Element) -> bool:
    return shape.get("vector-effect") == "non-scaling-stroke" and bool({"d", "points"} & shape.attrib.keys())


def _mapped(outline: str, matrix: QTransform) -> str:
    """Qt writes outlines with absolute points only."""

    def moved(point: re.Match[str]) -> str:
        place = matrix.map(QPointF(float(point[1]), float(point[2])))
        return f"{place.x():.2f},{place.y():.2f}"

    return _POINT.sub(moved, outline)
