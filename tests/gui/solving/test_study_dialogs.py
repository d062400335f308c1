from tests.builders import plant, problem, repaired, subsystem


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
    assert all(line[2].text.endswith("%") for line in study.table.cells.rows)
    assert "5% more unreliability than the proved best" in study.meaning.text()


def test_methods_that_cannot_run_are_greyed_out_with_the_reason(user):
    user.open_example("four-stages", solve=False)
    user.menu("tune")
    user.menu("compare")
    tune, compare = user.space.tune_study, user.space.compare_study
    assert [tune.method.model().item(place).isEnabled() for place in range(3)] == [False, False, True]
    assert tune.method.value == "mopso"
    assert [key for key, box in compare.methods.items() if box.isEnabled()] == ["exact", "mopso"]
    assert all("this problem has several" in each.greyed_out.text() for each in (tune, compare))
    user.document.edit("One goal", user.problem.changed(objectives=["reliability"]))
    assert all(box.isEnabled() for box in compare.methods.values())
    assert not tune.greyed_out.isVisible()


def test_methods_are_compared_on_life_cycle_cost(user):
    pumps = subsystem("Pumps", repaired(), strategies=["active", "cold"])
    user.open_example("four-stages", solve=False)
    user.document.edit(
        "Plant", plant(pumps, repairable=True, downtime_cost=900, objectives=["life_cycle_cost"])
    )
    user.menu("compare")
    study = user.space.compare_study
    for box, value in ((study.effort, 1), (study.seeds, 2)):
        box.setValue(value)
    user.click(study.start)
    user.until(study.outcome.isVisible)
    assert [line[-3].text for line in study.table.cells.rows] == ["0.00%"] * 2
    assert "more life-cycle cost" in study.meaning.text()


def test_no_contours_are_drawn_when_every_run_was_equal(user):
    user.open_example("shared-load-6", solve=False)
    user.document.edit("Simplify", problem(subsystem("Only", max=1)))
    user.menu("tune")
    study = user.space.tune_study
    study.effort.setValue(1)
    study.replicates.setValue(1)
    user.click(study.start)
    user.until(lambda: study.tuning)
    assert "same result" in study.conclusion.text()
    assert not any(each.isVisible() for each in (*study.maps, study.apply))
