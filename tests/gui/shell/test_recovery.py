import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from rapdesk.files.project import Project, load_project, save_project
from tests.cases import example_path
from tests.gui.user import CONTROL, Key

# A second process that edits the project, reports once its autosave exists, and then idles or hangs in a save.
VICTIM = """
import os, sys, threading
from pathlib import Path
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication
from rapdesk.gui.shell import autosave
from rapdesk.gui.shell.main_window import MainWindow
from rapdesk.gui.shell.preferences import Home
autosave.DELAY_MS = 20
application, folder = QApplication([]), Path(sys.argv[1])
window = MainWindow(Home(folder / "config", folder / "state"))
window.files.open_path(folder / "work.rapdesk")
window.document.edit("Edit", window.document.problem.changed(name="Unsaved name"))
loop = QEventLoop()
window.files.autosave.trouble.connect(loop.quit)
loop.exec()
assert window.files.autosave.backup.path.exists()
def hang(*_):
    print("ready", flush=True)
    threading.Event().wait()
os.fsync = hang
window.files.save() if sys.argv[2] == "saving" else hang()
"""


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


def rename(user, name):
    user.document.edit("Rename", user.problem.changed(name=name))


def crash(user, work):
    """Leaves unsaved work behind as a dead window does, and starts a new one. Returns the copy's path."""
    user.open(work)
    rename(user, "Unsaved name")
    autosave = user.window.files.autosave
    autosave.save_now()
    autosave.backup.lock.unlock()
    user.launch()
    return autosave.backup.path


def test_recovered_work_does_not_overwrite_what_another_window_saved_before_the_crash(user, work):
    user.open(work)
    theirs = Project(user.problem.changed(name="Their name"))
    save_project(theirs, work)
    os.utime(work, (1, 1))
    rename(user, "Unsaved name")
    user.window.files.autosave.save_now()
    user.window.files.autosave.backup.lock.unlock()
    user.launch()
    user.answers = ["Recover", "Cancel"]
    user.window.files.begin(None)
    user.press(Key.Key_S, CONTROL)
    assert ("has been changed" in user.messages[-1], load_project(work).problem.name) == (True, "Their name")


def test_recovering_opens_the_named_file_too(user, work):
    crash(user, work)
    user.answers = ["Recover"]
    user.window.files.begin(example_path("four-stages"))
    (second,) = user.window.neighbours
    user.windows.append(second)
    assert (user.problem.name, second.document.path, second.isVisible()) == (
        "Unsaved name",
        example_path("four-stages"),
        True,
    )


def test_the_named_file_is_not_opened_twice_when_it_is_the_recovered_one(user, work):
    crash(user, work)
    (link := user.folder / "link.rapdesk").hardlink_to(work)
    user.answers = ["Recover"]
    user.window.files.begin(link)
    assert (user.problem.name, user.window.neighbours) == ("Unsaved name", [])


@pytest.mark.parametrize(
    ("lock", "words"),
    [("", "cannot be checked"), ("1\nrapdesk\nelsewhere\nabc\ndef\n", "on the computer “elsewhere”")],
    ids=["empty", "foreign"],
)
def test_work_behind_a_doubtful_lock_is_offered_with_the_doubt(user, work, lock, words):
    crash(user, work).with_suffix(".lock").write_text(lock)
    user.answers = ["Recover"]
    user.window.files.begin(None)
    assert (words in user.messages[0], user.problem.name) == (True, "Unsaved name")
    user.press(Key.Key_S, CONTROL)
    assert not list(user.home.recovery.iterdir())


def test_a_recovery_folder_that_cannot_be_read_is_reported_and_the_named_file_opens(user, work, monkeypatch):
    def denied(_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "iterdir", denied)
    user.answers = ["OK"]
    user.window.files.begin(work)
    assert ("cannot look for unsaved work" in user.messages[0], user.document.path) == (True, work)


def test_a_warning_stays_in_sight_for_as_long_as_no_copy_can_be_written(user, work, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    user.open(work)
    rename(user, "Unsaved name")
    warning, autosave = user.window.no_copy, user.window.files.autosave
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        autosave.save()
        user.until(warning.isVisible)
    assert "no space left" in warning.toolTip()
    autosave.save()
    user.until(warning.isHidden)
    assert load_project(autosave.backup.path).problem.name == "Unsaved name"


@pytest.mark.skipif(sys.platform == "win32", reason="needs modes")
def test_a_recovery_copy_is_for_its_owner_alone(user, work):
    crash(user, work)
    assert {stat.S_IMODE(path.stat().st_mode) for path in user.home.recovery.iterdir()} == {0o600}
