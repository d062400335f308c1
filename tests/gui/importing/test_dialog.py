import pytest
from PySide6.QtWidgets import QApplication

from rapdesk.gui.importing.dialog import ImportDialog
from tests.cases import answers
from tests.files.table.tables import CLEAN, imported
from tests.gui.user import CONTROL, Key, cell_text

REAL = [*answers(folder="real"), *answers("location", folder="misread")]


def import_text(user, content, work):
    user.path = user.folder / "parts.csv"
    user.path.write_text(content, encoding="utf-8")
    user.answers = [work]
    user.press(Key.Key_I, CONTROL)


def test_roles_and_units_are_corrected_and_the_mission_time_is_asked_for(user):
    def correct(dialog):
        assert dialog.table.roles[2].value == "MTBF"
        user.choose(dialog.table.roles[2], "notes")
        assert "no column gives the life" in dialog.errors.text()
        user.choose(dialog.table.roles[2], "MTBF")
        assert "No unit is stated" in dialog.outcome.account.toPlainText()
        user.choose(dialog.table.indexWidget(dialog.table.model().index(1, 2)), "days")
        assert '"Haltbarkeit" as MTBF in days' in dialog.outcome.account.toPlainText()
        assert not dialog.accept_button.isEnabled()
        user.type(dialog.mission, "2 weeks")

    import_text(user, "subsystem;component;Haltbarkeit;cost\nPump;A;50;3\n", correct)
    assert (user.problem.mission_time, user.problem.subsystems[0].components[0].life.rate) == (336, 1 / 1200)
    assert user.problem.subsystems[0].components[0].life_unit == "days"


@pytest.mark.parametrize(
    "content",
    [
        "Part;MTBF (h)\nA;1.234",
        "Part,Failure rate,MTTR,Beta\nA,100,4,0.1\nB,200,4,0.1",
        "Part,Reliability (%)\nA,0.9",
    ],
)
def test_messages_name_the_windows_controls(user, content):
    dialog = ImportDialog(user.window, content, None)
    text = dialog.errors.text() + dialog.outcome.account.toPlainText()
    assert "“" in text
    assert "--" not in text


def test_the_layout_and_repair_can_be_changed(user):
    def change(dialog):
        assert dialog.repair.isChecked()
        user.click(dialog.repair)
        user.choose(dialog.rows, "all needed")
        user.type(dialog.mission, "1 year")

    import_text(user, "Subsystem,Component,MTBF (h),MTTR (h)\nS,A,9e4,8\nS,B,9e4,8", change)
    assert (user.problem.subsystem_names, user.problem.repairable) == (["A", "B"], False)


def test_a_price_list_shows_its_changes_first_and_is_one_undo_step(user):
    import_text(user, CLEAN, lambda dialog: user.click(dialog.accept_button))
    before = user.problem

    def update(dialog):
        assert [dialog.outcome.grid.text_at(0, place) for place in range(5)] == [
            "Kühler",
            "B",
            "cost",
            "2100",
            "1999",
        ]
        assert user.problem == before
        user.click(dialog.accept_button)

    import_text(user, "Part,Price\nB,1999\nC,3", update)
    assert user.problem.subsystems[0].components[1].uses == {"cost": 1999}
    user.press(Key.Key_Z, CONTROL)
    assert user.problem == before


def test_nothing_is_offered_where_adding_would_only_overwrite(user):
    dialog = ImportDialog(user.window, CLEAN.replace("0.95", "0.5"), imported(CLEAN).problem)
    assert dialog.merges
    assert not dialog.accept_button.isEnabled()
    assert "has them already" in dialog.outcome.account.toPlainText()


def test_a_long_table_is_read_between_keys_and_imported_as_typed(user):
    def hurry(dialog):
        user.until(lambda: "Enter the mission time" in dialog.errors.text())
        user.qtbot.keyClicks(dialog.mission, "3 days")
        assert dialog.problem is None
        user.qtbot.keyClick(dialog.mission, Key.Key_Return)

    import_text(
        user, "Subsystem,Component,FIT\n" + "".join(f"S{n // 100},C{n},{n + 1}\n" for n in range(300)), hurry
    )
    assert user.problem.mission_time == 72


def test_the_dialog_fits_a_small_screen(user):
    dialog = ImportDialog(user.window, "Part,MTBF (h),MTTR (h)\nA,9e4,8", imported(CLEAN).problem)
    dialog.show()
    QApplication.processEvents()
    size = dialog.minimumSizeHint()
    dialog.reject()
    assert (size.width() <= 940, size.height() <= 470) == (True, True)


@pytest.mark.parametrize("path", REAL, ids=lambda path: path.stem)
def test_a_published_list_goes_from_import_to_a_proved_design(user, path):
    user.path, user.answers = path, [lambda dialog: user.type(dialog.mission, "1 year")]
    user.press(Key.Key_I, CONTROL)
    user.solve()
    assert user.document.run.status == "optimal"


def test_open_questions_come_first_and_an_answer_can_be_changed(user):
    def answer(dialog):
        life, rows = "Which column is the life?", "Are these rows alternatives?"
        boxes = dialog.questions.choosers
        assert list(boxes) == [life, rows]
        assert boxes[life].currentText() == '"prob_falha" as a failure probability'
        assert dialog.questions.effects[rows].text() == 'All of "Rotor", "Brake" must work.'
        assert len(dialog.problem.import_warnings) == 2
        user.choose(boxes[rows], "alternatives")
        assert dialog.questions.effects[rows].text().startswith("Only one")
        assert (dialog.rows.value, dialog.problem.subsystem_names) == ("alternatives", ["Unit"])
        user.choose(boxes[life], '"prob_falha" as a failure rate')
        assert dialog.table.roles[2].value == "failure rate"
        user.choose(dialog.questions.choosers[life], '"prob_falha" as a failure prob')
        user.choose(dialog.questions.choosers[rows], "parts in series")
        user.click(dialog.accept_button)

    import_text(user, "Type,Subtype,prob_falha\nUnit,Rotor,0.02\nUnit,Brake,0.01", answer)
    assert [each.components[0].life.reliability for each in user.problem.subsystems] == [0.98, 0.99]
    assert user.problem.import_warnings == ()


def test_another_table_can_be_chosen_and_an_unanswered_question_stays_as_a_warning(user):
    def answer(dialog):
        assert dialog.problem.subsystem_names == ["Pump", "Seal"]
        user.choose(dialog.questions.choosers["Which table?"], "the table at A1")
        assert dialog.questions.choosers["Which table?"].currentText() == "the table at A1"
        user.click(dialog.accept_button)

    import_text(user, "Model,Reliability\nX,0.9\nY,0.8\n\nPart,R\nPump,0.9\nSeal,0.8\nTotal,0.72", answer)
    assert user.problem.subsystem_names == ["X", "Y"]
    assert user.problem.import_warnings == ('Rows such as "X", "Y" were all taken to be needed, in series.',)


def test_an_empty_price_is_left_to_be_entered_and_does_not_make_a_part_free(user):
    def look(dialog):
        assert "left for you to fill in" in dialog.outcome.account.toPlainText()
        assert cell_text(dialog.outcome.grid, 1, "Price") == "missing"
        user.click(dialog.accept_button)

    import_text(user, "Subsystem,Part,Reliability,Price,Weight\nPump,A,0.9,30,\nPump,B,0.8,,2\n", look)
    assert [part.blank for part in user.problem.components] == [(), ("uses.price",)]
    user.solve()
    assert user.document.run is None
    user.edit_cell(user.space.parts.components.view, 1, "Price", "20")
    user.solve()
    user.click(user.space.remedy.weigh)
    user.settle()
    assert user.document.current_run.problem.objectives == ("reliability", "price")
