"""Setting the report on pages. Pictures are painted over blank placeholders, so they stay vector drawings."""

from collections.abc import Iterator

from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QImage,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from rapdesk import __version__
from rapdesk.files.export.chosen import Chosen
from rapdesk.gui.exporting.figures import schematic_picture, tradeoff_picture
from rapdesk.gui.exporting.report_text import STYLE, report_html
from rapdesk.gui.plots.front import Axes
from rapdesk.gui.widgets.pictures import open_buffer
from rapdesk.gui.widgets.theme import LIGHT

# In pixels at 96 to the inch, on A4.
_MARGIN, _PAGE = 68, QSizeF(658, 980)
_TALLEST_PICTURE, _ROOM_UNDER_HEADING = 880, 62


def report_bytes(chosen: Chosen, axes: Axes | None = None) -> bytes:
    lead = chosen.designs.evaluation(chosen.lead)
    plot, caption = tradeoff_picture(chosen, axes)
    pictures = {
        "schematic": schematic_picture(lead, aspect=1.8 if len(lead.design.subsystems) < 40 else 0.75),
        "tradeoffs": plot,
    }
    sizes = {
        name: each.size
        * min(1.1, (_PAGE.width() - 2) / each.size.width(), _TALLEST_PICTURE / each.size.height())
        for name, each in pictures.items()
    }
    buffer = open_buffer()
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(chosen.problem.name)
    writer.setCreator(f"RapDesk {__version__}")
    document, font = QTextDocument(), QFont()
    font.setPointSizeF(8.5)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(font)
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    document.setDefaultStyleSheet(STYLE)
    document.setHtml(report_html(chosen, caption))
    for name, size in sizes.items():
        blank = QImage(size.toSize(), QImage.Format.Format_Mono)
        blank.setColorTable([QColor(LIGHT.base).rgb()] * 2)
        blank.fill(0)
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), blank)
    document.setPageSize(_PAGE)
    _keep_headings_with_text(document, sizes)
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))  # type: ignore[attr-defined]
    places = {name: _top(document, block) for block in _blocks(document) if (name := _picture_in(block))}
    with QPainter(writer) as painter:
        for page in range(document.pageCount()):
            if page:
                writer.newPage()
            area = QRectF(QPointF(0, page * _PAGE.height()), _PAGE)
            painter.save()
            painter.translate(_MARGIN, _MARGIN - area.top())
            painter.setFont(font)
            painter.setPen(QColor(LIGHT.muted))
            footer = QRectF(0, area.bottom() + 12, area.width(), 20)
            painter.drawText(footer, Qt.AlignmentFlag.AlignLeft, f"RapDesk {__version__}")
            painter.drawText(
                footer, Qt.AlignmentFlag.AlignRight, f"Page {page + 1} of {document.pageCount()}"
            )
            painter.setClipRect(area)
            context.clip = area  # type: ignore[attr-defined]
            document.documentLayout().draw(painter, context)
            for name, top in places.items():
                if area.top() <= top < area.bottom():
                    pictures[name].paint(
                        painter, QRectF(QPointF((area.width() - sizes[name].width()) / 2, top), sizes[name])
                    )
            painter.restore()
    return bytes(buffer.data().data())


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def _picture_in(block: QTextBlock) -> str:
    return next(
        (each.format.toImageFormat().name() for each in block.textFormats() if each.format.isImageFormat()),
        "",
    )  # type: ignore[attr-defined]


def _top(document: QTextDocument, block: QTextBlock) -> float:
    return document.documentLayout().blockBoundingRect(block).top() + block.layout().lineAt(0).y()


def _keep_headings_with_text(document: QTextDocument, sizes: dict[str, QSizeF]) -> None:
    for block in _blocks(document):
        if block.blockFormat().headingLevel() == 2:
            picture = _picture_in(block.next())
            needed = sizes[picture].height() + 70 if picture else _ROOM_UNDER_HEADING
            if _top(document, block) % _PAGE.height() + needed > _PAGE.height():
                style = block.blockFormat()
                style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(style)
