import itertools
import json

import openpyxl
import pytest

from rapdesk.core.arrays import complete
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.project import load_project
from rapdesk.files.report.contents import report_of
from rapdesk.gui.solving import ahead, what_if
from tests.builders import solved
from tests.cases import example_path
from tests.gui.user import PATIENCE_MS, Key

REPAIR = ("repair_time", "")


def repair_times(problem):
    return [part.repair_time for each in problem.subsystems for part in each.components]


def test_a_trial_in_present_is_not_saved_until_it_is_kept(user):
    user.open_example("pump-station")
    user.document.select_row(3)
    document, entered, best = user.document, user.problem, user.design.design
    user.tool("present")
    pane = user.space.presentation.what_if
    user.drag(pane.sliders[REPAIR], 30, 60)
    user.settle()
    factor = max(repair_times(user.problem)) / max(repair_times(entered))
    assert factor > 1.5
    assert repair_times(user.design.problem) == pytest.approx(
        [factor * each for each in repair_times(entered)]
    )
    assert (document.entered, document.modified, "trial" in pane.state.text()) == (entered, False, True)
    user.path = user.folder / "a.rapdesk"
    user.menu("save")
    saved = load_project(user.path)
    assert [saved.problem, *(run.problem for run in saved.runs)] == [entered, entered]
    assert saved.selected == best
    user.click(pane.reset)
    assert (user.problem, user.design.design, document.modified) == (entered, best, False)
    assert document.current_run is not None
    document.undo_stack.undo()
    tried = user.problem
    user.click(pane.keep)
    assert (document.entered, document.modified, pane.sliders[REPAIR].value()) == (tried, True, 0)
    assert document.current_run is document.project.current_run is not None


def test_every_export_says_which_data_it_used(user):
    user.open_example("erlang-14")
    assert json.loads(user.export("a.json", "json").read_text())["data"] == "Based on the entered data."
    user.drag(user.space.what_if.sliders["limit", "weight"], -20)
    user.settle()
    chosen = Chosen.of_run(user.document.run).within(user.document.project, user.document.trial)
    texts = [
        user.export(f"a.{suffix}", kind).read_text()
        for suffix, kind in (("json", "json"), ("csv", "csv"), ("svg", "schematic"))
    ]
    texts += [
        complete(report_of(chosen)).blocks[2].text,
        dict(openpyxl.load_workbook(user.export("a.xlsx", "xlsx"))["About"].values)["Data"],
    ]
    for text in texts:
        assert "Based on what-if values" in text
        assert f"(entered {user.document.entered.resources[1].limit:g}" in text


def test_the_tab_key_meets_the_sliders_where_they_stand(user):
    user.open_example("unrepaired-pumps")
    first, *others = (each for each in user.space.what_if.sliders.values() if each.isVisible())
    first.setFocus()
    for slider in others:
        user.press(Key.Key_Tab)
        assert user.window.focusWidget() is slider


def test_a_drag_solves_again_and_is_one_undo_step(user):
    user.open_example("erlang-14")
    before = user.design
    user.drag(user.space.what_if.sliders["limit", "weight"], -10, -20, -30, -40)
    user.settle()
    assert user.design.unreliability == solved(user.problem).best_loss > before.unreliability
    changed = {
        a.name for a, b in zip(before.design.subsystems, user.design.design.subsystems, strict=True) if a != b
    }
    assert user.space.schematic.view.marks.changed == changed
    assert (user.document.undo_stack.count(), len(user.document.runs)) == (1, 2)
    user.tool("undo")
    assert (user.problem, user.design.design) == (before.problem, before.design)


def test_sliders_tell_repairs_in_hours_and_a_new_unit_is_no_change(user):
    user.open_example("pump-station", solve=False)
    values = user.look_at(user.space.what_if).values
    before = {setting: label.text() for setting, label in values.items() if label.isVisible()}
    for unit in ("days", "weeks"):
        user.type(user.space.goals.time_unit, unit)
        user.go("Choose")
        assert {setting: label.text() for setting, label in values.items() if label.isVisible()} == before


def test_a_tighter_limit_is_answered_from_the_front_on_show_and_a_looser_one_is_searched(user):
    user.open_example("two-trains")
    slider = user.look_at(user.space.what_if).sliders["limit", "cost"]
    for keys, is_searched in (
        ([Key.Key_PageDown], False),
        ([Key.Key_PageUp] * 3, True),
        ([Key.Key_Left], False),
    ):
        for key in keys:
            user.qtbot.keyClick(slider, key)
        user.settle()
        run, afresh = user.document.current_run, solved(user.problem)
        assert (run.status, run.evaluations > 0) == ("optimal", is_searched)
        assert run.found.figures.losses() == pytest.approx(afresh.found.figures.losses())


def test_while_a_slow_search_runs_the_last_designs_stand_in_with_no_claim(user):
    user.open_example("fuzzy-bridge", solve=False)
    user.document.add_run(earlier := solved(user.problem, time_limit=0.2))
    user.qtbot.keyClick(user.look_at(user.space.what_if).sliders["mission_time", ""], Key.Key_Left)
    shown = []
    user.document.changed.connect(
        lambda: shown.append((user.document.current_run, user.space.summary.standing.text()))
    )
    user.until(lambda: shown)
    first, standing = shown[0]
    assert (first.problem, first.gap, standing) == (user.problem, None, "Best found, not proved")
    assert user.problem != earlier.problem
    assert all(earlier.found.row_of(each.design) is not None for each in first.designs)
    user.until(lambda: user.document.run.gap is not None)
    assert user.document.run.best_loss <= first.best_loss
    user.tool("stop")
    user.settle()


def test_the_next_step_is_searched_ahead_and_is_of_no_use_after_an_edit(user, monkeypatch):
    monkeypatch.setattr(ahead, "_MOST_SECONDS", 60)
    user.open_example("data-centre")
    slider, solver = user.look_at(user.space.what_if).sliders[REPAIR], user.window.solver
    searched = []
    for is_edited in (False, False, True):
        if is_edited:
            user.document.edit("Edit", user.document.entered.changed(downtime_cost=1))
        with user.qtbot.waitSignal(solver.ahead.ended, timeout=PATIENCE_MS):
            user.qtbot.keyClick(slider, Key.Key_Right)
        run = user.document.current_run
        assert run.best_loss == solved(user.problem).best_loss
        searched.append(run.evaluations > 0)
    assert searched == [True, False, True]


def test_in_a_drag_each_answer_is_drawn_before_the_next_value_is_tried(user, monkeypatch):
    monkeypatch.setattr(what_if, "_HOLD_MS", PATIENCE_MS)
    user.open_example("pump-station")
    slider, fitted = user.look_at(user.space.what_if).sliders["limit", "cost"], []
    user.space.tradeoffs.front.plot.displayed.connect(lambda: fitted.append(user.design.feasible))
    slider.setSliderDown(True)

    positions = itertools.cycle(range(-60, -150, -7))

    def drag_on():
        slider.setSliderPosition(next(positions))
        return len(fitted) > 2

    user.until(drag_on)
    slider.setSliderDown(False)
    user.settle()
    assert all(fitted[:3])
    assert user.document.current_run.problem.resources[0].limit == 260 + slider.value()
    assert user.document.undo_stack.count() == 1


def test_undo_and_redo_of_a_move_are_answered_like_the_move(user):
    user.open_example("erlang-14")
    slider = user.look_at(user.space.what_if).sliders["limit", "weight"]
    for _ in range(2):
        user.qtbot.keyClick(slider, Key.Key_PageUp)
        user.settle()
    for command in ("undo", "redo"):
        user.tool(command)
        user.settle()
        assert user.document.trial
        assert (
            user.document.current_run.best_loss == user.design.unreliability == solved(user.problem).best_loss
        )


def test_the_front_turns_grey_when_a_move_is_stopped_before_its_answer(user):
    user.open_example("two-trains")
    front = user.space.tradeoffs.front
    for _ in range(2):
        user.qtbot.keyClick(user.space.what_if.sliders["limit", "cost"], Key.Key_PageDown)
    # As when the answer is slow to come.
    front.refresh()
    assert not front.plot.is_outdated
    user.window.solver.stop()
    user.settle()
    assert (user.document.current_run, front.plot.is_outdated) == (None, True)


def test_a_drag_does_not_outlast_its_project(user):
    user.open_example("erlang-14")
    user.space.what_if.sliders["limit", "weight"].setSliderDown(True)
    user.open(example_path("two-trains"))
    slider = user.look_at(user.space.what_if).sliders["limit", "cost"]
    for _ in range(2):
        user.qtbot.keyClick(slider, Key.Key_Left)
        user.settle()
    assert user.document.undo_stack.count() == 2
