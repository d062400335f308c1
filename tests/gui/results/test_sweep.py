from rapdesk.core.solvers.registry import METHODS
from tests.builders import solved


def test_the_paper_swarm_and_a_sweep_of_the_spread(user):
    user.open_example("fuzzy-turbine", solve=False)
    panel, sweep = user.space.solver_panel, user.space.sweep
    user.choose(panel.method, "Particle")
    user.click(panel.more.toggle)
    user.click(panel.settings.presets["Paper (2012)"])
    assert user.document.settings.parameters["mopso"] == METHODS["mopso"].presets["Paper (2012)"]
    user.solve()
    assert [name for name, _, _ in user.space.summary.triangles.rows] == ["reliability", "cost"]
    volumes = [each.best for each in user.document.run.history if each.best]
    assert 0 < volumes[0] < volumes[-1] < 1
    user.tab(user.space.results, "Sweep")
    user.choose(sweep.range.what, "Fuzzy")
    sweep.range.steps.setValue(2)
    user.click(sweep.start)
    user.until(lambda: not sweep.runner.busy)
    assert [(line[0].text, 0 < int(line[1].text) <= 50) for line in sweep.table.cells.rows] == [
        ("0.01", True),
        ("0.1", True),
    ]


def test_a_point_of_a_limit_sweep_is_clicked(user):
    user.open_example("erlang-14")
    sweep = user.space.sweep
    user.tab(user.space.results, "Sweep")
    user.choose(sweep.range.what, "Weight")
    user.click(sweep.start)
    user.until(lambda: not sweep.runner.busy)
    user.click_point(sweep.plot, 3)
    assert user.problem.resources[1].limit == sweep.points[3].value
    assert (user.design.unreliability, sweep.errors.isVisible()) == (solved(user.problem).best_loss, False)
