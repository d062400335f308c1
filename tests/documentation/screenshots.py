"""The manual's pictures. pytest runs this file only if it is named, as `python -m tests.documentation` does."""

from functools import partial

import pytest
from PySide6.QtCore import QEventLoop, QTimer

from rapdesk.gui.state.jobs import Runner
from tests.documentation.tables import DOCS
from tests.documentation.test_tutorial import follow_tutorial
from tests.gui.user import Key


def pause():
    """In an event loop of its own, since `QTest.qWait` would keep the workers waiting."""
    loop = QEventLoop()
    QTimer.singleShot(300, loop.quit)
    loop.exec()


def save_picture(window, name, widget):
    pause()
    while any(runner.busy for runner in window.findChildren(Runner)):
        pause()
    window.statusBar().clearMessage()
    pause()
    assert widget.grab().save(str(DOCS / "images" / f"{name}.png"))


@pytest.fixture
def shoot(user):
    return partial(save_picture, user.window)


def test_tutorial(user, shoot):
    follow_tutorial(user, shoot)
    user.click(user.space.keep_button)
    for page, name in (("Weak links", "weak-links"), ("How sure?", "how-sure"), ("Shortlist", "shortlist")):
        user.go(page)
        shoot(name, user.window)


def test_pump_station(user, shoot):
    user.open_example("pump-station")
    shoot("main", user.window)
    show = user.space.presentation
    show.resize(1200, 680)
    show.show()
    user.qtbot.keyClick(show.view, Key.Key_3)
    shoot("present", show)
    show.close()


def test_drawing(user, shoot):
    user.open_example("two-trains")
    user.click(user.space.schematic.draw)
    shoot("drawing", user.space.schematic)
