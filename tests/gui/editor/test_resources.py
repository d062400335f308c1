from rapdesk.files.project import load_project
from tests.gui.describing import group_fields, in_sight
from tests.gui.user import CONTROL, Key, cell_text


def test_resources_are_renamed_everywhere_and_take_growth_and_discounts(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.tab(user.space.editor, "Goals")
    goals = user.space.goals
    user.edit_cell(goals.resources.view, 0, 0, "price")
    user.go_to_cell(goals.resources.view, 0, 0)
    pricing = group_fields(user, "Quantity discounts", goals)
    user.type(pricing["growth"], "n^1,5")
    user.type(pricing["discounts"], "2: 0,9; 20% off from 4")
    assert user.problem.objectives == ("reliability", "price")
    assert user.problem.subsystems[0].components[0].uses["price"] == 14
    resource = user.problem.resources[0]
    assert (resource.growth, [tier.factor for tier in resource.discounts]) == ("n^1.5", [0.9, 0.8])
    assert pricing["discounts"].text() == "10% off from 2; 20% off from 4"


def test_delete_clears_a_limit_and_keeps_the_resource(user):
    user.open_example("unrepaired-pumps", solve=False)
    user.tab(user.space.editor, "Goals")
    view = user.space.goals.resources.view
    user.paste(view, 0, "Limit", "€1,250,000")
    assert user.problem.resources[0].limit == 1250
    user.press(Key.Key_Delete)
    assert (user.problem.resources[0].name, user.problem.resources[0].limit) == ("cost", None)


def test_a_formula_still_being_typed_is_saved(user):
    user.open_example("unrepaired-pumps", solve=False)
    field, user.path = (
        group_fields(user, "Quantity discounts", user.space.goals)["growth"],
        user.folder / "a.rapdesk",
    )
    user.qtbot.keyClicks(field, "n^1.5")
    user.press(Key.Key_S, CONTROL)
    assert (load_project(user.path).problem.resources[0].growth, field.hasFocus()) == ("n^1.5", True)


def test_a_new_resource_starts_with_empty_cells(user):
    user.open_example("four-stages", solve=False)
    view = in_sight(user.space.goals.resources.view)
    user.edit_cell(view, len(user.problem.resources), 0, "power")
    user.solve()
    assert (user.document.run, cell_text(user.space.parts.components.view, 0, "Power")) == (None, "")
