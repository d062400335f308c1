import math

import pytest

from rapdesk.core.lives import LIVES
from tests.gui.describing import group_fields, new_system
from tests.gui.user import Key, cell_text


def test_changing_the_time_unit_converts_and_leaves_the_answer(user):
    user.open_example("unrepaired-pumps")
    before, goals = user.design, user.space.goals
    user.tab(user.space.editor, "Goals")
    user.type(goals.time_unit, "yr")
    assert (goals.mission.text(), user.problem.mission_time) == ("1 year", pytest.approx(1))
    assert "converted from h to years" in goals.note.text()
    assert user.design.reliability == pytest.approx(before.reliability, rel=1e-12)
    user.type(goals.mission, "6 months")
    assert user.problem.mission_time == pytest.approx(0.5)


def test_a_label_that_is_no_time_converts_nothing_and_says_so(user):
    user.open_example("unrepaired-pumps", solve=False)
    before, goals = user.problem, user.space.goals
    user.tab(user.space.editor, "Goals")
    user.type(goals.time_unit, "cycles")
    assert (user.problem.subsystems, goals.mission.text()) == (before.subsystems, "8760 cycles")
    assert "Nothing was converted" in goals.note.text()
    user.type(goals.mission, "5 years")
    assert (user.problem.mission_time, "cycles" in goals.errors.text()) == (8760, True)


def test_a_life_is_shown_as_typed_and_a_bare_number_is_never_guessed(user):
    new_system(user)
    parts, view = user.space.parts, user.space.parts.components.view
    user.edit_cell(view, 0, 2, "2e-5")
    assert "needs its unit" in parts.components.errors.text()
    user.press(Key.Key_Escape)
    for text, shown in (
        ("80,000", "80,000 h"),
        ("120 FIT", "120 FIT"),
        ("90", "90 FIT"),
        ("95%", "95%"),
        ("0.9", "0.9"),
    ):
        user.edit_cell(view, 0, 2, text)
        assert cell_text(view, 0, 2) == shown
    user.edit_cell(view, 0, 2, "50000 /h")
    assert "almost sure to fail" in parts.advice.text()


def test_a_life_that_wears_takes_an_mtbf_and_keeps_its_shape(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.document.set_focus(user.problem.subsystem_names[2])
    user.type(group_fields(user, "Wear and other lives")["life.mean"], "5 years")
    life = user.problem.subsystems[2].components[0].life
    assert (life.shape, life.scale * math.gamma(1 + 1 / 1.7)) == (1.7, pytest.approx(43800))


def test_every_life_can_be_chosen_and_each_of_its_figures_must_be_typed(user):
    new_system(user)
    view, chooser = user.space.parts.components.view, group_fields(user, "Wear and other lives")["life.model"]
    for model in (each for each in LIVES.values() if len(each.figures) > 1):
        user.choose(chooser, model.title)
        for name, figure in model.figures.items():
            assert cell_text(view, 0, figure.label) == ""
            now = getattr(user.problem.subsystems[0].components[0].life, name)
            value = now * (0.99 if figure.dimension == "chance" else 2)
            user.edit_cell(view, 0, figure.label, f"{value:e}")
            life = user.problem.subsystems[0].components[0].life
            assert (type(life), getattr(life, name)) == (model, pytest.approx(value, rel=1e-5))
        assert user.problem.subsystems[0].components[0].blank == ("uses.cost",)
