from tests.gui.describing import fill_blanks, new_system


def test_a_method_that_cannot_run_is_greyed_out_with_the_reason(user):
    user.open_example("fuzzy-turbine", solve=False)
    method = user.look_at(user.space.solver_panel.method)
    items = [method.model().item(place) for place in range(method.count())]
    (greyed,) = [item.text() for item in items if not item.isEnabled() and item.text().startswith("Exact")]
    assert "tunable" in greyed
    user.choose(method, "Exact")
    assert user.document.settings.solver == "auto"


def test_automatic_stands_in_for_a_method_that_an_edit_rules_out(user):
    user.open_example("shared-load-6", solve=False)
    panel = user.space.solver_panel
    user.choose(panel.method, "Simulated")
    user.document.edit("Second goal", user.problem.changed(objectives=["reliability", "cost"]))
    assert panel.method.currentText() == "Automatic"
    assert "stands in for Simulated annealing – " in panel.objection.text()
    user.solve()
    assert user.document.run.status == "optimal"
    user.tool("undo")
    assert panel.method.currentText() == "Simulated annealing"


def test_no_feasible_design_names_the_limit_and_mends_it(user):
    user.open_example("erlang-14", solve=False)
    user.tab(user.space.editor, "Goals")
    user.edit_cell(user.space.goals.resources.view, 1, 1, "10")
    user.solve()
    user.until(user.space.remedy.apply.isVisible)
    least = sum(min(part.uses["weight"] for part in each.components) for each in user.problem.subsystems)
    assert f"weight limit from 10 to {least:g}" in user.space.remedy.text.text()
    user.click(user.space.remedy.apply)
    user.settle()
    assert user.design.resources["weight"] == least


def test_solve_says_what_a_drawing_lacks(user):
    user.open_example("four-stages", solve=False)
    chain = {"in": ["S1"], "out": ["S3"], "links": [["S1", "S2"], ["S2", "S3"], ["S2", "S4"]]}
    user.document.edit("Draw", user.problem.changed(structure={"network": chain}))
    user.solve()
    assert "S4" in user.space.solver_panel.objection.text()
    assert not user.document.runs


def test_a_design_that_nothing_limits_says_so_and_offers_the_trade_off(user):
    new_system(user)
    fill_blanks(user)
    user.click(user.look_at(user.space.goals).goals["cost"])
    user.solve()
    remedy = user.space.remedy
    assert remedy.advice.text().startswith("Nothing limits")
    user.click(remedy.weigh)
    user.settle()
    assert (len(user.document.run), remedy.advice.text()) == (user.problem.subsystems[0].max, "")
