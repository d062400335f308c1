from tests.gui.user import Key


def studied(user):
    panel = user.space.margins
    user.tab(user.space.results, "How sure?")
    user.until(lambda: panel.study and not panel.runner.busy)
    return panel


def test_clicking_an_edge_shows_the_design_that_takes_over(user):
    user.open_example("shared-load-6")
    panel, best = studied(user), user.design.design
    study = panel.study
    assert panel.rows == sorted(panel.rows, key=lambda each: -each.stake.share)
    assert panel.swings.count == len(panel.tornado.swings) > 5
    user.choose(panel.kind, "Reliability data")
    margin = panel.rows[0]
    user.click_point(panel.chart.plot, int(margin.nearest is margin.high))
    assert user.design.design == study.successor(margin.nearest) != best
    assert panel.sentence.text().startswith("Stays best until")
    user.qtbot.keyClick(panel.chart.plot, Key.Key_Down)
    assert user.design.design == study.successor(panel.rows[1].nearest)
    user.click(panel.back)
    assert (user.design.design, panel.study, panel.back.isVisible()) == (best, study, False)


def test_a_point_on_a_front_does_not_lead_with_the_cost_that_is_held(user):
    user.open_example("pump-station")
    panel = studied(user)
    assert panel.study.margins[0].width < 1.01 < panel.rows[0].width
    assert "is not counted" in panel.summary.text()


def test_an_edit_starts_afresh_and_a_beaten_design_offers_the_better_one(user):
    user.open_example("shared-load-6")
    panel = studied(user)
    wider = [each.changed(limit=each.limit * 2) for each in user.problem.resources]
    user.document.edit("Widen", user.problem.changed(resources=wider))
    user.until(panel.better.isVisible)
    assert (panel.chart.count, "already better" in panel.summary.text()) == (0, True)
    user.click(panel.better)
    user.until(lambda: panel.chart.count)
    assert panel.study.is_best
