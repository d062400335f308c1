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
