"""A report's words and tables as strips of a page.

Qt's rich text is not used: it splits rows between pages, strands headings, and would read users' text as markup.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from rapdesk.files.export.xml_text import LEFT_TO_RIGHT_MARK, fit_for_xml
from rapdesk.files.report.blocks import Paragraph, Row, Table, Tile, Tiles
from rapdesk.gui.exporting.pages import WIDTH, Strip
from rapdesk.gui.widgets.theme import LIGHT

_SIDE, _ABOVE, _GAP = 5.0, 3.0, 8.0
_LONGEST_WORD, _LINES_TOGETHER, _TILES_ACROSS = 160.0, 14, 4


@dataclass(frozen=True)
class Face:
    """Sized in pixels and unhinted, so that text measured for the screen has that width on paper."""

    size: int
    colour: str = LIGHT.text
    bold: bool = False

    @cached_property
    def font(self) -> QFont:
        font = QFont()
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font

    @cached_property
    def _metrics(self) -> QFontMetricsF:
        return QFontMetricsF(self.font)

    @property
    def height(self) -> float:
        return 1.36 * self.size

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def elided(self, text: str, width: float) -> str:
        return self._metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width)

    def lines(self, text: str, width: float) -> list[str]:
        paragraphs = fit_for_xml(text).expandtabs(4).splitlines()
        return [line for paragraph in paragraphs for line in self._wrapped(paragraph, width)]

    def draw(self, painter: QPainter, x: float, y: float, line: str) -> None:
        painter.setFont(self.font)
        painter.setPen(QColor(self.colour))
        # Qt takes a line's direction from its first letter, which may belong to a right-to-left name.
        directions = set() if line.isascii() else set(map(unicodedata.bidirectional, line))
        if "L" in directions and directions & {"R", "AL"}:
            # A figure after the name's colon would join the name, too.
            line = LEFT_TO_RIGHT_MARK + line.replace(": ", f"{LEFT_TO_RIGHT_MARK}: ")
        painter.drawText(QPointF(x, y + 1.03 * self.size), line)

    def _wrapped(self, paragraph: str, width: float) -> Iterator[str]:
        if self.width(paragraph) <= width:
            yield paragraph
            return
        layout, option = QTextLayout(paragraph, self.font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        # Qt counts places in UTF-16.
        units = paragraph.encode("utf-16-le", "replace")
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start = 2 * line.textStart()
            yield units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace").rstrip()
        layout.endLayout()


CELL, SMALL = Face(11), Face(10, LIGHT.muted)
_BOLD, _LABEL, _FIGURE = replace(CELL, bold=True), replace(CELL, colour=LIGHT.muted), Face(21, bold=True)
# Each style's face, the space before it, and whether it stays with what follows.
_STYLES = {
    "title": (Face(24, bold=True), 0, True),
    "heading": (Face(15, LIGHT.accent, bold=True), 20, True),
    "subheading": (Face(12, bold=True), 13, True),
    "lead": (Face(14, bold=True), 4, True),
    "body": (Face(12), 6, False),
    "muted": (_LABEL, 5, False),
    "good": (Face(13, LIGHT.good, bold=True), 3, True),
    "bad": (Face(13, LIGHT.bad, bold=True), 3, True),
}


def word_strips(words: Paragraph) -> Iterator[Strip]:
    face, space, leads = _STYLES[words.style]
    lines = face.lines(words.text, WIDTH)
    for number, line in enumerate(lines):
        # No line of a paragraph stands alone at the foot or the head of a page.
        tied = leads or (len(lines) > 1 and number in (0, len(lines) - 2))
        yield Strip(face.height, partial(face.draw, x=0, y=0, line=line), tied, 0 if number else space)


def tile_strips(block: Tiles) -> Iterator[Strip]:
    across = min(len(block.tiles), _TILES_ACROSS)
    for start in range(0, len(block.tiles), across):
        yield _tile_strip(block.tiles[start : start + across], (WIDTH + _GAP) / across)


def _tile_strip(tiles: Sequence[Tile], pitch: float) -> Strip:
    room = pitch - 3 * _GAP
    widest = max(_FIGURE.width(tile.figure) for tile in tiles)
    large = replace(_FIGURE, size=int(max(CELL.size, min(1, room / max(widest, 1)) * _FIGURE.size)))
    stacks = [
        [
            (_LABEL, _LABEL.elided(tile.label, room)),
            *((large, line) for line in large.lines(tile.figure, room)),
            *((SMALL, line) for line in SMALL.lines(tile.detail, room)),
        ]
        for tile in tiles
    ]
    height = max(sum(face.height for face, _ in stack) for stack in stacks) + 2 * _GAP

    def paint(painter: QPainter) -> None:
        for place, stack in enumerate(stacks):
            painter.fillRect(QRectF(place * pitch, 0, pitch - _GAP, height), QColor(LIGHT.window))
            y = _GAP
            for face, line in stack:
                face.draw(painter, place * pitch + _GAP, y, line)
                y += face.height

    return Strip(height, paint, space=_GAP)


def table_strips(table: Table) -> Iterator[Strip]:
    """A row is broken only if it is very tall, and a page gets at least the first four rows, or the last two."""
    widths = _column_widths(table)
    header = []
    if table.header:
        strips = _row_strips(table, Row(table.header, bold=True), widths, LIGHT.accent_wash)
        header = [replace(strip, tied=True) for strip in strips]
    yield Strip(0, lambda _: None, tied=True, space=_GAP)
    yield from header
    above = header
    for number, row in enumerate(table.rows):
        is_band = len(row.cells) < len(widths)
        *lines, last = _row_strips(table, row, [WIDTH] if is_band else widths, LIGHT.window * is_band)
        is_end = number < len(table.rows) - 1 and number in (0, 1, 2, len(table.rows) - 2)
        repeated = header if is_band else above
        yield from (replace(line, header=repeated, tied=len(lines) < _LINES_TOGETHER) for line in lines)
        yield replace(last, header=repeated, tied=is_end or is_band)
        if is_band:
            again = Row([f"{row.cells[0]}, continued"], bold=True)
            above = [*header, *_row_strips(table, again, [WIDTH], LIGHT.window)]


def _face(table: Table, row: Row, place: int) -> Face:
    return _BOLD if row.bold else CELL if table.header or place else _LABEL


def _column_widths(table: Table) -> list[float]:
    """Narrow columns get all that they need, and the wide ones share the rest, wrapping."""
    least, whole, titled = [], [], []
    count = len(table.header or table.rows[0].cells)
    for place in range(count):
        cells = {
            (_face(table, row, place), row.cells[place][:400])
            for row in table.rows
            if len(row.cells) == count
        }
        title = table.header[place] if table.header else ""
        words = {(face, word) for face, text in (*cells, (_BOLD, title)) for word in text.split(" ")}
        least.append(min(_widest(words), _LONGEST_WORD))
        whole.append(max(least[-1], _widest(cells)))
        titled.append(max(whole[-1], _widest([(_BOLD, title)])))
    # Titles wrap before cells do.
    if sum(titled) <= WIDTH:
        whole = titled
    if not table.header and sum(whole) < WIDTH:
        return [*whole[:-1], WIDTH - sum(whole[:-1])]
    for cap in range(int(WIDTH), 0, -2):
        widths = [max(low, min(high, cap)) for low, high in zip(least, whole, strict=True)]
        if sum(widths) <= WIDTH:
            break
    return [width * WIDTH / sum(widths) for width in widths]


def _widest(texts: Iterable[tuple[Face, str]]) -> float:
    return max(face.width(text) for face, text in texts) + 2 * _SIDE + 1


def _row_strips(table: Table, row: Row, widths: Sequence[float], shade: str = "") -> list[Strip]:
    """A strip for each line of the row."""
    lines: list[list[tuple[Face, float, str]]] = [[]]
    fills, left = [(0.0, WIDTH, shade)] * bool(shade), 0.0
    for place, (cell, width) in enumerate(zip(row.cells, widths, strict=True)):
        face = _face(table, row, place)
        for number, line in enumerate(face.lines(cell, width - 2 * _SIDE)):
            x = left + width - _SIDE - face.width(line) if place in table.figures else left + _SIDE
            lines += [[]] if number == len(lines) else []
            lines[number].append((face, x, line))
        fills += [(left, width, LIGHT.standby_wash)] * (place in row.marked)
        left += width
    filled = [(line, fills) for line in lines]
    filled += [
        ([(SMALL, 3 * _SIDE, line)], fills[: bool(shade)])
        for line in SMALL.lines(row.note, WIDTH - 4 * _SIDE)
    ]
    return [_line_strip(*line, not number, number == len(filled) - 1) for number, line in enumerate(filled)]


def _line_strip(
    texts: Sequence[tuple[Face, float, str]],
    fills: Sequence[tuple[float, float, str]],
    first: bool,
    last: bool,
) -> Strip:
    height = CELL.height + _ABOVE * (first + last)

    def paint(painter: QPainter) -> None:
        for left, width, colour in fills:
            # A little too tall, or viewers show a seam between the lines.
            painter.fillRect(QRectF(left, 0, width, height + (not last)), QColor(colour))
        for face, x, line in texts:
            face.draw(painter, x, _ABOVE * first, line)
        if last:
            painter.setPen(QPen(QColor(LIGHT.line), 0.7))
            painter.drawLine(QLineF(0, height, WIDTH, height))

    return Strip(height, paint)
