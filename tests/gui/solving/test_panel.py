def test_a_method_that_does_not_apply_says_why(user):
    user.open_example("four-stages", solve=False)
    user.choose(user.space.solver_panel.method, "Simulated")
    user.solve()
    assert ("one objective" in user.space.solver_panel.objection.text(), user.document.runs) == (True, ())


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
