import pytest

from rapdesk.core.solvers.registry import METHODS
from tests.builders import solved
from tests.gui.user import Key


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


def test_convergence_overlays_runs_and_the_proved_optimum(user):
    user.open_example("shared-load-6")
    optimum = user.design.unreliability
    user.choose(user.space.solver_panel.method, "Simulated")
    user.solve()
    assert user.space.convergence.optimum == optimum
    assert [label.text for _, label in user.space.convergence.plot._legend.items] == [
        "1. Exact",
        "2. Simulated annealing",
    ]


def test_weights_move_the_design_and_the_sweep_names_the_best(user):
    user.open_example("four-stages")
    page = user.space.tradeoffs.compromise
    user.tab(user.space.tradeoffs.side, "Compromise")
    user.until(lambda: page.tradeoffs)
    for key, counts in ((Key.Key_Home, [3, 3, 3, 3]), (Key.Key_End, [4, 3, 4, 3])):
        user.qtbot.keyClick(page.sliders["reliability"], key)
        user.qtbot.keyClick(page.sliders["entropy:count"], Key.Key_End)
        assert [each.count for each in user.design.design.subsystems] == counts
    user.click(page.tables_button)
    assert [row.distance for row in page.tables.rows[3:6]] == pytest.approx(
        [0.0270793556, 0.038295992, 0.0224135033]
    )
    assert "design 2" in page.tables.best.text()


def test_tuning_applies_the_fitted_settings(user):
    user.open_example("shared-load-6", solve=False)
    user.menu("tune")
    study = user.space.tune_study
    study.effort.setValue(1)
    study.replicates.setValue(2)
    user.click(study.start)
    user.until(lambda: study.tuning)
    assert "Lack of fit" in [line[0].text.strip() for line in study.anova.cells.rows]
    user.click(study.apply)
    assert (user.document.settings.solver, user.document.settings.parameters["ga"]) == (
        "ga",
        study.tuning.best,
    )


def test_comparing_methods_over_a_range_of_limits(user):
    user.open_example("shared-load-6", solve=False)
    user.menu("compare")
    study = user.space.compare_study
    user.choose(study.range.what, "Weight")
    for box, value in ((study.effort, 2), (study.seeds, 3), (study.range.steps, 2)):
        box.setValue(value)
    user.click(study.start)
    user.until(study.outcome.isVisible)
    assert [line[-1].text for line in study.table.cells.rows] == ["3 of 3"] * 4
    assert [line[1].text for line in study.anova.cells.rows] == ["1", "10", "11"]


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
    user.choose(sweep.range.what, "Uncertainty")
    sweep.range.steps.setValue(2)
    user.click(sweep.start)
    user.until(lambda: not sweep.runner.busy)
    assert [(line[0].text, 0 < int(line[1].text) <= 50) for line in sweep.table.cells.rows] == [
        ("0.01", True),
        ("0.1", True),
    ]


def test_a_drag_solves_again_and_is_one_undo_step(user):
    user.open_example("erlang-14")
    before = user.design
    user.drag(user.space.what_if.sliders["limit", "weight"], -10, -20, -30, -40)
    user.settle()
    assert user.design.unreliability == solved(user.problem).best_loss > before.unreliability
    changed = {
        a.name for a, b in zip(before.design.subsystems, user.design.design.subsystems, strict=True) if a != b
    }
    assert user.space.schematic.view.marks.changed == changed
    assert (user.document.undo_stack.count(), len(user.document.runs)) == (1, 2)
    user.tool("undo")
    assert (user.problem, user.design.design) == (before.problem, before.design)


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
