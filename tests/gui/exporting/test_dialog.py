import json
from xml.etree import ElementTree

import openpyxl
from PySide6.QtWidgets import QApplication

from rapdesk.files.project import load_project
from rapdesk.files.review import Review
from tests.cases import CASES, example_path
from tests.gui.user import CONTROL, Key


def export_dialog(user):
    user.tool("export")
    return QApplication.activeModalWidget()


def test_the_reports_details_are_exported_saved_and_undone_even_after_cancel(user):
    user.open_example("four-stages")
    dialog = export_dialog(user)
    user.qtbot.keyClicks(dialog.details.fields["author"], "Plant office")
    user.qtbot.keyClicks(dialog.details.reason, "Fits the budget")
    user.qtbot.keyClick(dialog, Key.Key_Escape)
    assert ("Author", "Plant office") in list(
        openpyxl.load_workbook(user.export("a.xlsx", "xlsx"))["About"].values
    )
    user.path = user.folder / "a.rapdesk"
    user.press(Key.Key_S, CONTROL)
    assert load_project(user.path).review == Review(author="Plant office", reason="Fits the budget")
    user.tool("undo")
    assert user.document.review == Review()


def test_an_export_does_not_replace_the_open_problem_file(user):
    path, content = user.folder / "mine.json", example_path("four-stages").read_bytes()
    path.write_bytes(content)
    user.open(path)
    user.solve()
    dialog = export_dialog(user)
    user.click(dialog.formats["json"])
    user.click(dialog.save)
    assert ("own file" in dialog.errors.text(), path.read_bytes()) == (True, content)


def test_a_failed_report_says_why_and_can_be_tried_again(user):
    user.open_example("four-stages")
    user.path, dialog = user.folder / "missing" / "a.pdf", export_dialog(user)
    user.click(dialog.save)
    user.until(dialog.errors.isVisible)
    assert "Choose a folder that exists" in dialog.errors.text()
    user.path = user.folder / "a.pdf"
    user.click(dialog.save)
    user.until(user.path.exists)


def test_a_picture_is_copied(user):
    user.open_example("four-stages")
    QApplication.clipboard().clear()
    dialog = export_dialog(user)
    user.click(dialog.formats["schematic"])
    user.click(dialog.copy)
    user.until(lambda: QApplication.clipboard().image().width() > 1000)
    QApplication.clipboard().clear()


def test_every_export_from_the_window(user):
    user.open_example("unrepaired-pumps")
    user.click(user.space.keep_button)
    assert user.export("a.pdf", "pdf", "shortlist").read_bytes().startswith(b"%PDF")
    assert "Pumps" in user.export("a.svg", "schematic").read_text()
    assert "Reliability" in user.export("b.svg", "front").read_text()
    assert user.export("b.png", "front").read_bytes().startswith(b"\x89PNG")
    designs = openpyxl.load_workbook(user.export("a.xlsx", "xlsx", "front"))["Designs"]
    assert designs.max_row == len(user.document.run) + 1


def test_a_cancelled_report_writes_nothing(user):
    user.open_example("four-stages")
    user.path, dialog = user.folder / "a.pdf", export_dialog(user)
    user.click(dialog.save)
    user.qtbot.keyClick(dialog, Key.Key_Escape)
    user.export("b.pdf", "pdf")
    assert [path.name for path in user.folder.glob("*.pdf")] == ["b.pdf"]


def test_a_fault_tree_is_exported_after_a_word_on_what_one_tree_cannot_hold(user):
    user.open(CASES / "maintenance/stock/small-01.json")
    user.solve()
    user.path, dialog = user.folder / "tree.xml", export_dialog(user)
    assert not dialog.caveat.isVisible()
    user.click(dialog.formats["tree"])
    assert (dialog.caveat.isVisible(), "load profile" in dialog.caveat.text()) == (True, True)
    user.click(dialog.save)
    user.until(user.path.exists)
    assert len(ElementTree.parse(user.path).findall("define-fault-tree")) == 2


def test_an_answer_that_arrives_behind_the_dialog_is_the_one_exported(user):
    user.open_example("two-trains")
    user.qtbot.keyClick(user.space.what_if.sliders["limit", "cost"], Key.Key_PageUp)
    dialog = export_dialog(user)
    user.settle()
    user.path = user.folder / "a.json"
    for control in (dialog.scopes["front"], dialog.formats["json"], dialog.save):
        user.click(control)
    user.until(lambda: QApplication.activeModalWidget() is None)
    designs = json.loads(user.path.read_text())["designs"]
    assert len(designs) == len(user.document.current_run) > len(user.document.runs[0])


def test_kept_designs_are_lettered_and_named_by_their_size(user):
    user.open_example("four-stages")
    names = []
    for letter, key in zip("AB", (Key.Key_Home, Key.Key_End), strict=True):
        user.qtbot.keyClick(user.space.tradeoffs.front.plot, key)
        user.click(user.space.keep_button)
        names.append(f"Design {letter} ({sum(each.count for each in user.design.design.subsystems)} units)")
    assert [kept.name for kept in user.document.shortlist] == names
