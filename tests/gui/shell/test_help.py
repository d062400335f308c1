from PySide6.QtCore import QUrl

from rapdesk.files.bundled import resource_path
from rapdesk.gui.shell.help_window import HelpWindow, manual_pages
from tests.gui.user import Key


def test_help_lists_every_page_for_users_under_its_title(user):
    pages = manual_pages()
    assert {path.name for path in resource_path("docs").glob("*.md")} - pages.keys() == {"architecture.md"}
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
