import os

from rapdesk.files.project import load_project
from tests.gui.describing import subsystems_table
from tests.gui.user import CONTROL, Key


def rename(user, name):
    user.edit_cell(subsystems_table(user), 0, 0, name)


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


def test_a_file_that_was_only_touched_saves_without_a_question(user, work):
    user.open(work)
    rename(user, "Wings")
    os.utime(work, (1, 1))
    user.press(Key.Key_S, CONTROL)
    assert load_project(work).problem.subsystems[0].name == "Wings"


def test_a_file_under_two_names_is_listed_once(user, work):
    (link := user.folder / "link.rapdesk").hardlink_to(work)
    user.open(work)
    user.open(link)
    assert user.home.preferences.recent == (str(link),)


def test_save_stops_at_a_refused_entry(user, work):
    before = work.read_bytes()
    user.open(work)
    rename(user, "Wings")
    user.edit_cell(subsystems_table(user), 0, "Max units", "many")
    user.press(Key.Key_S, CONTROL)
    assert ("Not saved yet" in user.window.statusBar().currentMessage(), work.read_bytes()) == (True, before)
