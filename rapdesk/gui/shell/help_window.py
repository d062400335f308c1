"""The manual, read offline."""

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QPainter, QTextBlockFormat, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from rapdesk.files.bundled import resource_path
from rapdesk.gui.widgets.basics import Chooser
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.gui.widgets.theme import THEME

_PICTURE_WIDTH = 820
_PAGES = {
    "guide.md": "User guide",
    "import.md": "Importing parts lists",
    "model.md": "The model",
    "solving.md": "Exact solving",
    "searches.md": "Other methods",
    "analyses.md": "Analyses",
    "files.md": "Files and limits",
    "projects.md": "Projects",
    "exports.md": "Exports",
    "command-line.md": "Command line",
    "papers.md": "The papers' figures",
    "benchmarks.md": "Benchmarks",
}


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("RapDesk help")
        self.browser = QTextBrowser()
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(lambda link: self.show_page(link.fileName()))
        self._pages = Chooser("Page", self.show_page, _PAGES.items(), letters=20)
        self.setLayout(column(row(self._pages, STRETCH), self.browser, margin=8))
        self.resize(QSize(_PICTURE_WIDTH + 90, 660).boundedTo(self.screen().availableSize() - QSize(0, 40)))
        self.show_page("guide.md")

    def show_page(self, name: str) -> None:
        path = resource_path("docs", name)
        if path.suffix == ".md" and path.is_file():
            self._pages.choose(name)
            self.browser.setSource(QUrl.fromLocalFile(path))
            self._tidy()

    def _tidy(self) -> None:
        """Qt's Markdown leaves pictures at full size and everything cramped."""
        document = self.browser.document()
        document.setDocumentMargin(18)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                frame.setFormat(style)
        for number in range(document.blockCount()):
            block = document.findBlockByNumber(number)
            cursor = QTextCursor(block)
            if block.blockFormat().headingLevel():
                spacing = QTextBlockFormat()
                spacing.setTopMargin(16)
                spacing.setBottomMargin(6)
                cursor.mergeBlockFormat(spacing)
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            if cursor.charFormat().isImageFormat():
                self._fit_picture(cursor)

    def _fit_picture(self, cursor: QTextCursor) -> None:
        style = cursor.charFormat().toImageFormat()
        name = QUrl(style.name()).path()
        # An absolute address, since the browser resolves any other against the page's folder.
        picture, address = self._fitted(name), f"fitted:{name}"
        self.browser.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(address), picture)
        style.setName(address)
        style.setWidth(picture.deviceIndependentSize().width())
        cursor.setCharFormat(style)

    def _fitted(self, name: str) -> QImage:
        """Scaled here, since the browser's own scaling is jagged, and framed so as not to pass for controls."""
        picture, ratio = QImage(str(resource_path("docs", name))), self.devicePixelRatioF()
        width = round(min(picture.width(), _PICTURE_WIDTH) * ratio)
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        with QPainter(picture) as painter:
            painter.setPen(QColor(THEME.colours.muted))
            painter.drawRect(picture.rect().adjusted(0, 0, -1, -1))
        picture.setDevicePixelRatio(ratio)
        return picture
