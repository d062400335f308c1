def start_endless_run(user):
    user.open_example("erlang-14", solve=False)
    panel = user.space.solver_panel
    user.choose(panel.method, "Genetic")
    user.click(panel.more.toggle)
    user.type(panel.settings.fields["generations"], "1000000")
    user.tool("solve")
    user.until(lambda: user.window.solver.live is not None)


def test_stop_keeps_the_best_so_far(user):
    start_endless_run(user)
    assert user.space.convergence.isVisible()
    user.tool("stop")
    user.settle()
    assert (user.space.solver_panel.verdict.text(), user.design.feasible) == ("Best found", True)


def test_closing_during_a_run_is_safe(user):
    start_endless_run(user)
    user.answers = ["Discard"]
    assert user.window.close()
    assert not user.window.solver.busy
