"""A schematic on as many pages as it needs to stay legible."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.files.report.blocks import Paragraph
from rapdesk.gui.exporting.pages import HEIGHT, WIDTH, Strip
from rapdesk.gui.exporting.typesetting import word_strips
from rapdesk.gui.schematic.layout import lay_out, texts_of
from rapdesk.gui.schematic.legend import legend_entries, legend_height, paint_legend
from rapdesk.gui.schematic.painting import paint_drawing
from rapdesk.gui.schematic.shapes import Drawing, FrameKind
from rapdesk.gui.widgets.theme import LIGHT

# At these scales the schematic's text is 7 pt and 6 pt.
_USUAL, _SMALLEST = 0.78, 0.67
_KEY_SCALE, _WRAP_SLACK, _TALLEST_WHOLE = 0.85, 90, 0.42 * HEIGHT


def schematic_strips(design: Evaluation) -> Iterator[Strip]:
    """Chains wrap at the page's width. What is still too wide is cut into parts, between subsystems."""
    fails = design.subsystem_unreliability.tolist()
    drawing = lay_out(
        design.problem, texts_of(design.problem, design.design, fails), wrap_at=WIDTH / _USUAL - _WRAP_SLACK
    )
    scale = min(1, max(_SMALLEST, min(WIDTH / drawing.width, max(_USUAL, _TALLEST_WHOLE / drawing.height))))
    blocks = [card.rect for card in drawing.cards] + [
        each.rect for each in drawing.frames if each.kind != FrameKind.GROUP
    ]
    rects = [rect.translated(-drawing.rect.topLeft()) for rect in blocks]
    parts = cuts([(rect.left(), rect.right()) for rect in rects], drawing.width, WIDTH / scale)
    for number, (left, right) in enumerate(parts, start=1):
        if len(parts) > 1:
            caption = Paragraph(f"Part {number} of {len(parts)}, from left to right", "muted")
            yield from (replace(strip, tied=True, space=10) for strip in word_strips(caption))
        spans = [(rect.top(), rect.bottom()) for rect in rects if left <= rect.center().x() < right]
        tallest = (
            drawing.height if drawing.height * scale <= _TALLEST_WHOLE + 1 else _TALLEST_WHOLE / scale / 2
        )
        for top, bottom in cuts(spans, drawing.height, tallest):
            ends = number == len(parts) and bottom == drawing.height
            area = QRectF(left, top, right - left, bottom - top).translated(drawing.rect.topLeft())
            yield replace(_part(drawing, area, scale), tied=ends, space=0 if top else 6)
    entries = legend_entries(drawing)

    def paint_key(painter: QPainter) -> None:
        painter.scale(_KEY_SCALE, _KEY_SCALE)
        paint_legend(painter, entries, WIDTH / _KEY_SCALE, LIGHT)

    yield Strip(legend_height(entries, WIDTH / _KEY_SCALE) * _KEY_SCALE, paint_key, space=4)


def cuts(spans: Sequence[tuple[float, float]], length: float, longest: float) -> list[tuple[float, float]]:
    """Pieces of 0..`length`, none longer than `longest`, that end between the `spans` wherever they can."""
    gaps, reach = [], 0.0
    for start, end in sorted(spans):
        if start >= reach > 0:
            gaps.append((reach + start) / 2)
        reach = max(reach, end)
    ends = [0.0]
    while length - ends[-1] > longest + 1e-6:
        farthest = ends[-1] + longest
        ends.append(max((gap for gap in gaps if ends[-1] + longest / 8 < gap <= farthest), default=farthest))
    return list(pairwise([*ends, length]))


def _part(drawing: Drawing, area: QRectF, scale: float) -> Strip:
    def paint(painter: QPainter) -> None:
        painter.translate((WIDTH - area.width() * scale) / 2, 0)
        painter.scale(scale, scale)
        painter.translate(-area.topLeft())
        painter.setClipRect(area.adjusted(0, -0.5, 0, 0.5))
        paint_drawing(painter, drawing, LIGHT, visible=area)

    return Strip(area.height() * scale, paint)
