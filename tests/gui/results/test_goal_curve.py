from rapdesk.gui.results.goal_curve import GoalCurve
from tests.gui.user import Key


def test_one_goal_is_traded_against_its_tightest_limit(user):
    user.open_example("erlang-14")
    best, curve = user.design, GoalCurve(user.document, user.window.solver)
    user.qtbot.addWidget(curve)
    curve.show()
    user.until(lambda: curve.result)
    weight, fails = (curve.result.found.figures.loss(name) for name in ("weight", "reliability"))
    assert weight.max() > 170
    assert fails[weight <= 170].min() == best.unreliability
    user.click_point(curve.plot, 0)
    assert not user.design.feasible
    assert user.design.unreliability < best.unreliability


def test_the_curve_is_grey_while_it_is_of_other_data(user):
    user.open_example("erlang-14")
    curve, sliders = user.space.goal_curve, user.look_at(user.space.what_if).sliders
    user.until(lambda: curve.result)
    for setting, is_grey in ((("limit", "weight"), False), (("mission_time", ""), True)):
        old = curve.result
        with user.qtbot.waitSignal(curve.plot.displayed):
            user.qtbot.keyClick(sliders[setting], Key.Key_Left)
        assert (curve.result, curve.plot.is_outdated) == (old, is_grey)
        user.until(lambda old=old: curve.result is not old)
        assert not curve.plot.is_outdated
