from rapdesk.gui.results.goal_curve import GoalCurve


def test_one_goal_is_traded_against_its_tightest_limit(user):
    user.open_example("erlang-14")
    best, curve = user.design, GoalCurve(user.document)
    user.qtbot.addWidget(curve)
    curve.show()
    user.until(lambda: curve.result)
    weight, fails = (curve.result.found.figures.loss(name) for name in ("weight", "reliability"))
    assert weight.max() > 170
    assert fails[weight <= 170].min() == best.unreliability
    user.click_point(curve.plot, 0)
    assert not user.design.feasible
    assert user.design.unreliability < best.unreliability
