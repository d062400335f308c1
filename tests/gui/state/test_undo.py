from tests.gui.describing import group_fields
from tests.gui.user import CONTROL, Key


def test_an_edit_outdates_results_and_undo_restores_them(user):
    user.open_example("shared-load-6")
    form = user.space.inspector.subsystem
    user.click(mixing := form.fields["mixing"])
    assert ("Mix types" in form.errors.text(), mixing.isChecked()) == (True, False)
    user.click(group_fields(user, "Standby and switching")["warm"])
    user.go("Choose")
    assert "out of date" in user.space.solver_panel.verdict.text()
    assert "Proved" not in user.space.summary.standing.text()
    user.press(Key.Key_Z, CONTROL)
    assert user.space.solver_panel.verdict.text() == user.space.summary.standing.text() == "Proved best"


def test_the_report_details_are_undone_and_saved_with_the_project(user):
    user.open_example("four-stages", solve=False)
    user.document.set_review(user.document.review.changed(author="Plant office"))
    assert (user.document.project.review.author, user.window.isWindowModified()) == ("Plant office", True)
    user.tool("undo")
    assert (user.document.review.author, user.window.isWindowModified()) == ("", False)
