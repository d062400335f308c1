"""The manual, read offline."""

import re

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QPainter, QTextBlockFormat, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from rapdesk.files.bundled import resource_path
from rapdesk.gui.widgets.basics import Chooser
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.gui.widgets.theme import THEME

_PICTURE_WIDTH = 820
# The pages in reading order. Any other in the folder follows them.
_ORDER = (
    *("tutorial", "window", "editing", "import", "drawing", "model", "safety", "analyses", "doubts"),
    *("sensitivity", "projects", "exports", "files", "command-line", "papers", "glossary"),
)


def manual_pages() -> dict[str, str]:
    """Each page's file name, and its title."""
    paths = {path.stem: path for path in sorted(resource_path("docs", "user").glob("*.md"))}
    ordered = (paths[name] for name in dict.fromkeys([*_ORDER, *paths]) if name in paths)
    return {path.name: path.read_text("utf-8").partition("\n")[0].strip("# ") for path in ordered}


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("RapDesk help")
        self.browser = QTextBrowser()
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        self._pages = Chooser("Page", self.show_page, manual_pages().items(), letters=20)
        self.setLayout(column(row(self._pages, STRETCH), self.browser, margin=8))
        self.resize(QSize(_PICTURE_WIDTH + 90, 660).boundedTo(self.screen().availableSize() - QSize(0, 40)))
        self.show_page("tutorial.md")

    def show_page(self, name: str) -> None:
        path = resource_path("docs", "user", name)
        if path.suffix == ".md" and path.is_file():
            self._pages.choose(name)
            self.browser.setSource(QUrl.fromLocalFile(path))
            self._tidy()

    def _follow(self, link: QUrl) -> None:
        """A link's fragment is a heading, in lower case with hyphens. Links to the web are left alone."""
        if link.scheme() not in ("", "file"):
            return
        if link.fileName():
            self.show_page(link.fileName())
        document = self.browser.document()
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            anchor = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and anchor == link.fragment():
                top = document.documentLayout().blockBoundingRect(block).top()
                self.browser.verticalScrollBar().setValue(int(top))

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
        name = QUrl(style.name()).fileName()
        # An absolute address, since the browser resolves any other against the page's folder.
        picture, address = self._fitted(name), f"fitted:{name}"
        self.browser.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(address), picture)
        style.setName(address)
        style.setWidth(picture.deviceIndependentSize().width())
        cursor.setCharFormat(style)

    def _fitted(self, name: str) -> QImage:
        """Scaled here, since the browser's own scaling is jagged, and framed so as not to pass for controls."""
        picture, ratio = QImage(str(resource_path("docs", "images", name))), self.devicePixelRatioF()
        width = round(min(picture.width(), _PICTURE_WIDTH) * ratio)
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        with QPainter(picture) as painter:
            painter.setPen(QColor(THEME.colours.muted))
            painter.drawRect(picture.rect().adjusted(0, 0, -1, -1))
        picture.setDevicePixelRatio(ratio)
        return picture
