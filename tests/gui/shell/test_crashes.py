import sys

import pytest

from rapdesk.files.project import load_project
from rapdesk.gui.shell.crashes import CrashReporter
from rapdesk.gui.solving import controller
from tests.gui.user import CONTROL, Key


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("place", ["Run", "outcome_of", "_live_figures"])
def test_an_unexpected_exception_is_shown_and_logged_and_the_project_saves(user, monkeypatch, place):
    """In the slot that starts a solve, in the one that receives it, and in the worker."""
    user.open_example("fuzzy-turbine" if place == "_live_figures" else "four-stages", solve=False)
    if place == "_live_figures":
        user.document.set_settings(user.document.settings.changed(solver="mopso"))
    monkeypatch.setattr(sys, "excepthook", CrashReporter(user.home.log, user.window).report)
    monkeypatch.setattr(controller, place, lambda *_, **__: 1 / 0)
    user.answers = ["OK"]
    user.solve()
    user.until(lambda: user.messages)
    assert "ZeroDivisionError" in user.home.log.read_text()
    user.path = user.folder / "after.rapdesk"
    user.press(Key.Key_S, CONTROL)
    assert load_project(user.path).problem == user.problem
