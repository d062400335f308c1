"""The report as a PDF, in which text is text and pictures are vector drawings."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QMarginsF, QPointF, QRectF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from rapdesk import __version__
from rapdesk.core.arrays import Steps
from rapdesk.files.export.tradeoffs import TradeoffChart
from rapdesk.files.report.blocks import Bars, Block, Paragraph, Schematic, Table, Tiles
from rapdesk.files.report.contents import Report
from rapdesk.gui.exporting.bars import bar_strips
from rapdesk.gui.exporting.figures import tradeoff_picture
from rapdesk.gui.exporting.pages import HEIGHT, MARGIN, WIDTH, Page, Strip, paginate
from rapdesk.gui.exporting.schematic_pages import schematic_strips
from rapdesk.gui.exporting.typesetting import SMALL, table_strips, tile_strips, word_strips
from rapdesk.gui.plots.front import Axes
from rapdesk.gui.widgets.pictures import open_buffer

_STRIPS_A_STEP = 100
# Low enough to leave the first page room for the doubts.
_PLOT_HEIGHT = 250


def report_pages(blocks: Sequence[Block], axes: Axes | None = None) -> Steps[list[Page]]:
    strips: list[Strip] = []
    for block in blocks:
        for strip in _strips(block, axes):
            strips.append(strip)
            if len(strips) % _STRIPS_A_STEP == 0:
                yield None
        yield None
    return paginate(strips)


def report_bytes(report: Report, axes: Axes | None = None) -> Steps[bytes]:
    """Plots are widgets, so the steps must be taken in the window's thread."""
    pages, buffer = (yield from report_pages(report.blocks, axes)), open_buffer()
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(report.title)
    writer.setCreator(f"RapDesk {__version__}")
    with QPainter(writer) as painter:
        for number, page in enumerate(pages, start=1):
            if number > 1:
                writer.newPage()
            for top, strip in page:
                painter.save()
                painter.translate(MARGIN, MARGIN + top)
                strip.paint(painter)
                painter.restore()
            place, y = f"RapDesk {__version__}  ·  Page {number} of {len(pages)}", MARGIN + HEIGHT + 18
            SMALL.draw(painter, MARGIN, y, SMALL.elided(report.title, WIDTH - SMALL.width(place) - 30))
            SMALL.draw(painter, MARGIN + WIDTH - SMALL.width(place), y, place)
            yield None
    return bytes(buffer.data().data())


def _strips(block: Block, axes: Axes | None) -> Iterator[Strip]:
    match block:
        case Paragraph():
            yield from word_strips(block)
        case Tiles():
            yield from tile_strips(block)
        case Table():
            yield from table_strips(block)
        case Bars():
            yield from bar_strips(block)
        case Schematic():
            yield from schematic_strips(block.design)
        case TradeoffChart():
            picture = tradeoff_picture(block, axes, _PLOT_HEIGHT)
            area = QRectF(QPointF(), picture.size * (WIDTH / picture.size.width()))
            yield Strip(area.height(), lambda painter: picture.paint(painter, area), tied=True, space=4)
