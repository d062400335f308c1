from PySide6.QtWidgets import QApplication

from rapdesk.core.model.edits import edit_resource
from rapdesk.files.project import load_project
from tests.gui.user import CONTROL, Key


def test_resources_are_renamed_everywhere_and_take_growth_and_discounts(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.tab(user.space.editor, "Goals")
    goals = user.space.goals
    user.edit_cell(goals.resources.view, 0, 0, "price")
    goals.bulk.toggle.setChecked(True)
    user.type(goals.pricing.fields["growth"], "n^1,5")
    user.type(goals.pricing.fields["discounts"], "2: 0,9; 20% off from 4")
    assert user.problem.objectives == ("reliability", "price")
    assert user.problem.subsystems[0].components[0].uses["price"] == 14
    resource = user.problem.resources[0]
    assert (resource.growth, [tier.factor for tier in resource.discounts]) == ("n^1.5", [0.9, 0.8])
    assert goals.pricing.fields["discounts"].text() == "10% off from 2; 20% off from 4"


def test_delete_clears_a_limit_and_keeps_the_resource(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.tab(user.space.editor, "Goals")
    view = user.space.goals.resources.view
    user.paste(view, 0, "Limit", "€1,250,000")
    assert user.problem.resources[0].limit == 1250
    user.press(Key.Key_Delete)
    assert (user.problem.resources[0].name, user.problem.resources[0].limit) == ("cost", None)


def test_a_formula_still_being_typed_in_its_list_is_saved(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.document.edit("Edit resource", edit_resource(user.problem, 0, growth="n^2"))
    user.tab(user.space.editor, "Goals")
    view, user.path = user.space.goals.resources.view, user.folder / "mine.rapdesk"
    user.go_to_cell(view, 0, "Use by")
    user.press(Key.Key_F2)
    user.qtbot.keyClicks(QApplication.focusWidget(), "n^1.5")
    user.press(Key.Key_S, CONTROL)
    assert (load_project(user.path).problem.resources[0].growth, view.hasFocus()) == ("n^1.5", True)
