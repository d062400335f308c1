import gc

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from tests.gui.user import User


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    # As in the application, garbage is collected only in the window's thread.
    gc.disable()
    person = User(qtbot, tmp_path, monkeypatch)
    yield person
    unanswered = list(person.answers)
    for window in person.windows:
        person.answers = ["Discard"]
        window.close()
        window.deleteLater()
    person.stop_watching()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    assert not person.surprises
    assert not unanswered
