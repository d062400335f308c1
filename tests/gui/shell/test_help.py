import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

from rapdesk.files.bundled import resource_path
from rapdesk.gui.shell.help_window import HelpWindow, manual_pages
from tests.gui.user import Key


def test_help_lists_every_page_for_users_under_its_title(user):
    pages = manual_pages()
    assert {path.name for path in resource_path("docs", "user").glob("*.md")} == pages.keys()
    user.press(Key.Key_F1)
    window = user.window.findChild(HelpWindow)
    for name, title in pages.items():
        window.show_page(name)
        assert window.browser.toPlainText().startswith(title)


def test_a_link_to_a_heading_scrolls_to_it(user):
    user.press(Key.Key_F1)
    window = user.window.findChild(HelpWindow)
    window.resize(500, 200)
    window.browser.anchorClicked.emit(QUrl("projects.md#recovery"))
    top = window.browser.cursorForPosition(
        window.browser.viewport().rect().topLeft() + window.browser.rect().center() / 8
    )
    assert top.block().text() == "Recovery"


def test_help_opens_on_the_guide_with_its_pictures(user):
    user.press(Key.Key_F1)
    browser = user.window.findChild(HelpWindow).browser
    assert "parts list" in browser.toPlainText()
    pictures = re.findall(r'<img src="([^"]+)"', browser.toHtml())
    kind = QTextDocument.ResourceType.ImageResource
    assert pictures and all(browser.document().resource(kind, QUrl(name)).width() > 500 for name in pictures)
