def test_convergence_overlays_runs_and_the_proved_optimum(user):
    user.open_example("shared-load-6")
    optimum = user.design.unreliability
    user.choose(user.space.solver_panel.method, "Simulated")
    user.solve()
    user.until(lambda: not user.space.convergence.is_behind)
    assert user.space.convergence.optimum == optimum
    assert [label.text for _, label in user.space.convergence.plot._legend.items] == [
        "1. Exact",
        "2. Simulated annealing",
    ]
