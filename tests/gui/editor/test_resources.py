from tests.gui.user import Key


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
