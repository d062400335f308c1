import json

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QWidget

from rapdesk.gui.widgets.layouts import split
from rapdesk.gui.widgets.theme import DARK, THEME
from tests.gui.user import LEFT, PLAIN


def test_a_dropped_file_opens_and_is_remembered_with_the_layout_and_theme(user, work):
    data, action = QMimeData(), Qt.DropAction.CopyAction
    data.setUrls([QUrl.fromLocalFile(work)])
    for event in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, event(QPointF(9, 9), action, data, LEFT, PLAIN))
    user.until(lambda: user.document.path == work)
    user.space.splitters["describe rows"].setSizes([310, 400])
    user.menu("dark")
    user.window.close()
    user.launch()
    user.open(work)
    assert (THEME.colours, user.home.preferences.recent) == (DARK, (str(work),))
    top, bottom = user.space.splitters["describe rows"].sizes()
    assert top < bottom


def test_the_layout_stored_by_release_1_1_squeezes_no_pane(user):
    def sizes():
        user.open_example("four-stages", solve=False)
        return {
            name: splitter.sizes() for _ in user.pages() for name, splitter in user.space.splitters.items()
        }

    usual = sizes()
    squeezed = split((QWidget(), 1), (QWidget(), 2000), (QWidget(), 1)).saveState()
    user.home.remember(layout=dict.fromkeys(("rows", "columns"), bytes(squeezed.data()).hex()))
    user.launch()
    assert sizes() == usual


@pytest.mark.parametrize(
    "content",
    ["\0\0\0", '{"recent": 5}', json.dumps({"layout": {"window": "zz01", "rows": "ff"}, "recent": ["gone"]})],
)
def test_damaged_preferences_do_not_stop_the_start(user, content):
    user.home.config.mkdir()
    (user.home.config / "preferences.json").write_text(content)
    user.launch()
    user.open_example("four-stages")
    assert len(user.document.run) == 3
