import math

import pytest

from rapdesk.core.lives import LIVES
from tests.gui.user import cell_text, headings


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


def test_a_life_is_typed_in_any_unit_and_shown_as_an_mtbf_or_a_rate(user):
    user.click(user.window.gallery.new_button)
    parts, view = user.space.parts, user.space.parts.components.view
    for text, rate in (("50 000 h", 2e-5), ("120 FIT", 1.2e-7), ("5 years", 1 / 43800), ("80,000", 1.25e-5)):
        user.edit_cell(view, 0, 2, text)
        assert user.problem.subsystems[0].components[0].life.rate == pytest.approx(rate)
    assert (headings(view)[2], cell_text(view, 0, 2)) == ("MTBF (h)", "80,000")
    user.click(parts.as_mtbf)
    assert (headings(view)[2], cell_text(view, 0, 2)) == ("Rate (/h)", "1.25e-5")
    user.edit_cell(view, 0, 2, "1/50000")
    assert cell_text(view, 0, 2) == "2e-5"
    user.edit_cell(view, 0, 2, "50000")
    assert "almost sure to fail" in parts.advice.text()


def test_a_life_that_wears_takes_an_mtbf_and_keeps_its_shape(user):
    user.open_example("unrepaired-pumps", solve=False)
    parts = user.space.parts
    user.click_cell(parts.subsystems.view, 2, 0)
    user.click(parts.more.toggle)
    user.type(parts.extras.fields["life.mean"], "5 years")
    life = user.problem.subsystems[2].components[0].life
    assert (life.shape, life.scale * math.gamma(1 + 1 / 1.7)) == (1.7, pytest.approx(43800))


def test_every_life_can_be_chosen_and_each_of_its_figures_typed(user):
    user.click(user.window.gallery.new_button)
    view = user.space.parts.components.view
    for model in LIVES.values():
        user.edit_cell(view, 0, "Life", model.title)
        for name, figure in model.figures.items():
            now = getattr(user.problem.subsystems[0].components[0].life, name)
            value = now * (0.99 if figure.dimension == "chance" else 2)
            user.edit_cell(view, 0, figure.label, f"{value:e}")
            life = user.problem.subsystems[0].components[0].life
            assert (type(life), getattr(life, name)) == (model, pytest.approx(value, rel=1e-5))
