import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rapdesk.core.model.kinds import Kind
from rapdesk.files.project import load_project
from tests.gui.describing import in_sight, new_system
from tests.gui.user import CONTROL, LEFT, PLAIN, Key, cell_text, headings


def test_the_dialog_invents_no_time_and_marks_what_it_cannot_use(user):
    def answer(dialog):
        user.click(dialog.radios[Kind.PLANT])
        for key, text in (
            ("mission_time", "20"),
            ("mission_time", "20 years"),
            ("downtime_cost", "€48,000 a day"),
        ):
            user.click(dialog.start)
            assert dialog.fields[key].is_refused
            dialog.fields[key].setText(text)
            dialog.fields["downtime_cost"].setText(text if key == "downtime_cost" else "much")
        user.click(dialog.start)

    user.answers.append(answer)
    user.click(user.window.gallery.new_button)
    problem = user.problem
    assert (problem.mission_time, problem.downtime_cost, problem.resources[0].unit) == (175_200, 2000, "€")
    assert (problem.objectives, problem.resource_names) == (("life_cycle_cost",), ["cost"])


def test_a_currency_is_picked_from_the_list(user):
    def answer(dialog):
        dialog.fields["mission_time"].setText("500 cycles")
        user.qtbot.keyClick(dialog.fields["currency"], Key.Key_Down)
        menu = QApplication.activePopupWidget()
        user.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[2]).center())
        user.click(dialog.start)

    user.answers.append(answer)
    user.click(user.window.gallery.new_button)
    assert (user.problem.resources[0].unit, user.problem.time_unit) == ("£", "cycles")


def test_empty_cells_survive_saving_and_solve_points_at_each(user):
    new_system(user)
    parts, user.path = user.space.parts, user.folder / "mine.rapdesk"
    view = parts.components.view
    user.edit_cell(view, 0, "Cost", "$12,500.50")
    user.press(Key.Key_S, CONTROL)
    assert load_project(user.path).problem.subsystems[0].components[0].blank == ("life",)
    user.solve()
    assert (user.document.run, view.currentIndex().column(), cell_text(view, 0, 2)) == (None, 2, "")
    assert parts.advice.text().startswith("1 figure is missing")
    user.edit_cell(view, 0, 2, "0.9")
    user.solve()
    assert (len(user.document.run), headings(view)[3], cell_text(view, 0, 3)) == (4, "Cost ($)", "12,500.50")


def test_vendors_rows_go_into_the_selected_subsystem_and_replace_only_a_placeholder(user):
    new_system(user)
    parts = user.space.parts
    view = parts.components.view
    user.click(parts.add_subsystem)
    user.paste(view, 0, "Subsystem", "Acme\t50 000 h\t900\nBest\t120 FIT\t1500")
    user.paste(view, 0, "MTBF", "Cheap\t2 years\t300\nBest\t100 FIT\t1400")
    user.answers = [lambda dialog: user.click(dialog.accept_button)]
    user.paste(view, 3, "Part", "Part\tMTBF (h)\tCost\nGate\t9000\t80\nBall\t7000\t60")
    assert [
        [(part.name, part.uses["cost"]) for part in each.components] for each in user.problem.subsystems
    ] == [
        [("Acme", 900), ("Best", 1400), ("Cheap", 300)],
        [("Gate", 80), ("Ball", 60)],
    ]
    assert [cell_text(view, row, 2) for row in range(3)] == ["50,000 h", "100 FIT", "2 years"]


def test_rows_are_pasted_straight_after_tabbing_out_of_a_subsystems_name(user):
    new_system(user)
    user.go_to_cell(user.space.parts.components.view, 0, 0)
    QApplication.clipboard().setText("Acme\t95%\t900\nBest\t99%\t1500")
    for key, modifier in ((Key.Key_P, PLAIN), (Key.Key_Tab, PLAIN), (Key.Key_V, CONTROL)):
        QTest.keyClick(user.window.windowHandle(), key, modifier)
    (subsystem,) = user.problem.subsystems
    assert (subsystem.name, [part.name for part in subsystem.components]) == ("p", ["Acme", "Best"])


def test_a_target_sil_sets_the_floor_and_the_tolerances_which_stay_editable(user):
    new_system(user, Kind.SAFETY, mission_time="10 years", target_sil="SIL 3")
    view, problem = user.space.parts.components.view, user.problem
    assert problem.subsystem_names == ["Sensors", "Logic solver", "Final elements"]
    assert (problem.min_availability, {each.tolerance for each in problem.subsystems}) == (0.999, {1})
    assert headings(view)[2:6] == ["λDU (FIT)", "λDD (FIT)", "λS (FIT)", "Repair time (h)"]
    user.paste(view, 0, "λDU", "50\t300\t100\t8\t900\n10\t900\t200\t8\t9000\n400\t0\t500\t24\t7000")
    sensor = user.problem.subsystems[0].components[0]
    assert (sensor.undetected_rate, sensor.life.rate, sensor.trip_rate) == pytest.approx((5e-8, 3e-7, 1e-7))
    user.type(in_sight(user.space.parts.inspector).subsystem.fields["tolerance"], "0")
    fields = in_sight(user.space.goals).basics.fields
    assert fields["min_availability"].text() == "1e-3"
    user.type(fields["min_availability"], "5e-3")
    assert (fields["target_sil"].value, [each.tolerance for each in user.problem.subsystems]) == (
        "SIL 2",
        [0, 1, 1],
    )


def test_typing_in_the_last_row_adds_a_part_to_the_subsystem_that_it_names(user):
    new_system(user)
    view = user.space.parts.components.view
    user.edit_cell(view, 0, 0, "Pumps")
    user.edit_cell(view, 1, 0, "Valves")
    user.edit_cell(view, 2, 1, "Gate")
    user.edit_cell(view, 3, 0, "Pumps")
    QApplication.processEvents()
    names = {each.name: [part.name for part in each.components] for each in user.problem.subsystems}
    assert (names, view.currentIndex().row()) == (
        {"Pumps": ["Part 1", "Part 3"], "Valves": ["Part 1", "Gate"]},
        1,
    )
