import json
import random
import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from rapdesk.files.bundled import example_path
from rapdesk.files.project import load_project
from rapdesk.gui.shell.crashes import CrashReporter
from rapdesk.gui.solving import controller
from rapdesk.gui.widgets.theme import DARK, THEME
from tests.builders import SAMPLES
from tests.gui.user import CONTROL, LEFT, PLAIN, Key

# A second process that edits the project, reports once its autosave exists, and then idles or hangs in a save.
VICTIM = """
import os, sys, threading
from pathlib import Path
from PySide6.QtWidgets import QApplication
from rapdesk.gui.shell.main_window import MainWindow
from rapdesk.gui.shell.preferences import Home
application, folder = QApplication([]), Path(sys.argv[1])
window = MainWindow(Home(folder / "config", folder / "state"))
window.files.open_path(folder / "work.rapdesk")
window.document.edit("Edit", window.document.problem.changed(name="Unsaved name"))
while not window.files.autosave.backup.path.exists():
    application.processEvents()
def hang(*_):
    print("ready", flush=True)
    threading.Event().wait()
os.fsync = hang
window.files.save() if sys.argv[2] == "saving" else hang()
"""


@pytest.fixture
def work(user):
    path = user.folder / "work.rapdesk"
    path.write_bytes((SAMPLES / "version-1.rapdesk").read_bytes())
    return path


def rename(user, name):
    user.edit_cell(user.space.parts.subsystems.view, 0, 0, name)


@pytest.mark.parametrize("moment", ["editing", "saving"])
def test_work_is_recovered_after_a_kill_but_not_taken_from_a_live_window(user, work, moment):
    saved = work.read_bytes()
    with subprocess.Popen(
        [sys.executable, "-c", VICTIM, user.folder, moment], stdout=subprocess.PIPE
    ) as victim:
        try:
            assert victim.stdout.readline().strip() == b"ready"
            user.window.files.begin(None)
            assert not user.messages
        finally:
            victim.kill()
    assert work.read_bytes() == saved
    user.answers = ["Recover"]
    user.window.files.begin(None)
    assert (user.problem.name, len(user.document.runs), user.window.isWindowModified()) == (
        "Unsaved name",
        3,
        True,
    )
    user.press(Key.Key_S, CONTROL)
    assert load_project(work).problem.name == "Unsaved name"
    assert not list((user.home.state / "recovery").iterdir())


def test_a_failed_open_and_a_cancelled_close_keep_the_project(user, work):
    user.open(work)
    rename(user, "Wings")
    (user.folder / "cut.rapdesk").write_bytes(work.read_bytes()[:500])
    user.answers = ["OK", "Cancel"]
    user.open(user.folder / "cut.rapdesk")
    assert not user.window.close()
    assert ("cut.rapdesk: line" in user.messages[0], user.problem.subsystems[0].name, user.document.path) == (
        True,
        "Wings",
        work,
    )


def test_saving_warns_of_a_change_on_disk_and_survives_a_read_only_file(user, work):
    user.open(work)
    rename(user, "Wings")
    work.write_text("someone else's")
    user.answers = ["Cancel"]
    user.press(Key.Key_S, CONTROL)
    work.chmod(0o444)
    user.answers = ["Overwrite", "OK"]
    user.press(Key.Key_S, CONTROL)
    assert (work.read_text(), "read-only" in user.messages[-1], user.document.modified) == (
        "someone else's",
        True,
        True,
    )


def test_a_dropped_file_opens_and_is_remembered_with_the_layout_and_theme(user, work):
    data, action = QMimeData(), Qt.DropAction.CopyAction
    data.setUrls([QUrl.fromLocalFile(work)])
    for event in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, event(QPointF(9, 9), action, data, LEFT, PLAIN))
    user.until(lambda: user.document.path == work)
    user.space.splitters["rows"].setSizes([450, 220])
    user.menu("dark")
    user.window.close()
    user.launch()
    user.open(work)
    assert (THEME.colours, user.home.preferences.recent) == (DARK, (str(work),))
    top, bottom = user.space.splitters["rows"].sizes()
    assert top > bottom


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


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("place", ["Run", "knee", "_live_figures"])
def test_an_unexpected_exception_is_shown_and_logged_and_the_project_saves(user, monkeypatch, place):
    """In the slot that starts a solve, in the one that receives it, and in the worker."""
    user.open_example("fuzzy-turbine" if place == "_live_figures" else "four-stages", solve=False)
    monkeypatch.setattr(sys, "excepthook", CrashReporter(user.home.log, user.window).report)
    monkeypatch.setattr(controller, place, lambda *_, **__: 1 / 0)
    user.answers = ["OK"]
    user.solve()
    user.until(lambda: user.messages)
    assert "ZeroDivisionError" in user.home.log.read_text()
    user.path = user.folder / "after.rapdesk"
    user.press(Key.Key_S, CONTROL)
    assert load_project(user.path).problem == user.problem


@pytest.mark.parametrize("seed", range(4))
def test_a_random_sequence_runs_clean_and_undoes_to_the_original(user, seed):
    draw = random.Random(seed)
    user.open_example("pump-station")
    space, stack, original = user.space, user.document.undo_stack, user.document.content
    parts, bar = space.parts, space.schematic.bar

    def any_of(*controls):
        if usable := [each for each in controls if each.isVisible() and each.isEnabled()]:
            user.click(draw.choice(usable))

    def edit_a_cell():
        sheets = [
            each for each in (parts.subsystems, parts.components, space.goals.resources) if each.isVisible()
        ]
        if sheets and (model := (view := draw.choice(sheets).view).model()).rowCount():
            index = model.index(draw.randrange(model.rowCount()), draw.randrange(model.columnCount()))
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                is_life = model.headers[index.column()].text == "Life"
                texts = (
                    ["Fixed", "Erlang", "Weibull", "Tunable"]
                    if is_life
                    else ["0", "1", "2", "3", "0,9", "150", "x", "-1", ""]
                )
                user.edit_cell(view, index.row(), index.column(), draw.choice(texts))

    def open_another():
        nonlocal original
        user.answers = ["Discard"] * user.document.modified
        user.open(example_path(draw.choice(["satellite-power", "strategy-count", "four-stages"])))
        original = user.document.content

    actions = [
        *[edit_a_cell] * 5,
        *[
            lambda: any_of(
                *parts.subsystems.buttons.values(),
                *parts.components.buttons.values(),
                *space.goals.resources.buttons.values(),
            )
        ]
        * 3,
        *[lambda: any_of(*parts.rules.strategies.values(), parts.rules.mixing, *space.goals.goals.values())]
        * 3,
        *[
            lambda: any_of(
                space.keep_button,
                bar.lock,
                space.shortlist.remove,
                space.sweep.start,
                space.verify.start,
                space.weak_links.add,
            )
        ]
        * 3,
        *[lambda: space.results.setCurrentIndex(draw.randrange(space.results.count()))] * 2,
        *[user.solve] * 2,
        lambda: space.editor.setCurrentIndex(draw.choice([0, 0, 1, 2])),
        lambda: space.tradeoffs.side.setCurrentIndex(draw.randrange(3)),
        lambda: (
            space.structure.isVisible()
            and user.choose(space.structure.kind, draw.choice(["Par", "k", "Bridge", "Paths"]))
        ),
        lambda: user.document.set_focus(draw.choice(user.problem.subsystem_names)),
        lambda: user.qtbot.keyClick(draw.choice(list(space.what_if.sliders.values())), Key.Key_PageDown),
        lambda: user.qtbot.keyClick(space.tradeoffs.front.plot, Key.Key_Right),
        lambda: (user.tool("solve"), user.window.solver.stop()),
        stack.undo,
        stack.undo,
        stack.redo,
    ]
    for step in range(150):
        open_another() if step == 50 else draw.choice(actions)()
        QApplication.processEvents()
    while stack.canUndo():
        user.tool("undo")
    assert user.document.content == original
