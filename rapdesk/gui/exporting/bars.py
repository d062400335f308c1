"""A report's bar chart as strips of a page."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from rapdesk.files.report.blocks import Bar, Bars
from rapdesk.gui.exporting.pages import WIDTH, Strip
from rapdesk.gui.exporting.typesetting import CELL, SMALL
from rapdesk.gui.plots.cost_bar import COST_COLOURS
from rapdesk.gui.widgets.theme import LIGHT, faded

_LABELS, _LONGEST, _GAP = 215.0, 235.0, 8.0
_PITCH, _THICKNESS, _SWATCH = 30.0, 16.0, 9.0
# A bar over this many times the design's own is drawn broken, or the others could not be told apart.
_MOST_RATIO, _ROOM_TO_BREAK = 4, 1.25


def bar_strips(chart: Bars) -> Iterator[Strip]:
    own = next(sum(bar.lengths) for bar in chart.bars if bar.is_own)
    sizes = [sum(bar.lengths) for bar in chart.bars]
    whole = max(size for size in sizes if size <= _MOST_RATIO * own)
    full = min(max(sizes), _ROOM_TO_BREAK * whole) or max(sizes) or 1
    colours = [LIGHT.series[COST_COLOURS[name]] for name in chart.parts] or [LIGHT.series[0]]
    for bar in chart.bars:
        yield Strip(_PITCH, partial(_paint_bar, bar, colours, full, own), tied=True)
    if chart.parts:
        yield Strip(SMALL.height, partial(_paint_key, chart, colours), tied=True, space=2)


def _paint_bar(bar: Bar, colours: list[str], full: float, own: float, painter: QPainter) -> None:
    face, top = replace(CELL, bold=bar.is_own), (_PITCH - _THICKNESS) / 2
    if bar.is_own:
        painter.fillRect(QRectF(0, 0, WIDTH, _PITCH), QColor(LIGHT.accent_wash))
    first, *rest = face.lines(bar.label, _LABELS - 2 * _GAP) or [""]
    lines = [first, face.elided(" ".join(rest), _LABELS - 2 * _GAP)] if rest else [first]
    for number, line in enumerate(lines):
        face.draw(painter, _GAP, (_PITCH - len(lines) * 13 - 2) / 2 + number * 13, line)
    left, scale = _LABELS, _LONGEST / max(full, sum(bar.lengths))
    for length, colour in zip(bar.lengths, colours, strict=True):
        painter.fillRect(
            QRectF(left, top, length * scale, _THICKNESS), faded(colour, 1 if bar.fits else 0.35)
        )
        left += length * scale
    if sum(bar.lengths) > full:
        painter.setPen(QPen(QColor(LIGHT.base), 4))
        painter.drawLine(QLineF(left - 24, top + _THICKNESS + 1, left - 18, top - 1))
    painter.setPen(QPen(QColor(LIGHT.text), 0.6))
    mark = _LABELS + own * _LONGEST / full
    painter.drawLine(QLineF(mark, 0, mark, _PITCH))
    left = _LABELS + _LONGEST + _GAP
    face.draw(painter, left, 1 if bar.remark else top, bar.figure)
    remark = SMALL if bar.fits else replace(SMALL, colour=LIGHT.bad)
    remark.draw(painter, left, _PITCH / 2, remark.elided(bar.remark, WIDTH - left))


def _paint_key(chart: Bars, colours: list[str], painter: QPainter) -> None:
    left = _LABELS
    for place, (name, colour) in enumerate(zip(chart.parts, colours, strict=True)):
        if any(bar.lengths[place] for bar in chart.bars):
            painter.fillRect(QRectF(left, 2, _SWATCH, _SWATCH), QColor(colour))
            SMALL.draw(painter, left + _SWATCH + 3, 0, name)
            left += _SWATCH + SMALL.width(name) + 12
