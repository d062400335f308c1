from PySide6.QtWidgets import QApplication

from tests.gui.user import Key


def presented(user, example):
    user.open_example(example)
    show = user.space.presentation
    show.resize(1366, 768)
    show.show()
    QApplication.processEvents()
    return show


def fail_whole(user, show, name, place=0):
    card = [card for card in show.view.drawing.cards if card.name == name][place]
    title = card.rect.center()
    title.setY(card.rect.top() + 8)
    user.click(show.view.viewport(), show.view.mapFromScene(title))


def test_fourteen_subsystems_fill_the_stage_above_a_curve_for_their_one_goal(user):
    show = presented(user, "erlang-14")
    shown, stage = show.view.mapFromScene(show.view.drawing.rect).boundingRect(), show.view.viewport().rect()
    assert shown.width() * shown.height() > 0.6 * stage.width() * stage.height()
    user.until(lambda: show.curve.result)
    assert (show.curve.isVisible(), show.front.isVisible()) == (True, False)
    assert len(show.curve.result) > 5


def test_a_mirrored_supply_fails_in_both_places_and_the_cross_tie_carries_on(user):
    show = presented(user, "two-trains")
    fail_whole(user, show, "Switchboard", 1)
    assert (show.view.marks.down, "still works" in show.state.text()) == ({"Switchboard"}, True)
    fail_whole(user, show, "Cross-tie")
    assert "no working path" in show.state.text()
    fail_whole(user, show, "Switchboard", 0)
    assert (show.view.marks.down, "still works" in show.state.text()) == ({"Cross-tie"}, True)


def test_presenting_steps_through_the_shortlist_and_fails_units(user):
    user.open_example("satellite-power")
    first = user.design.design
    user.click(user.space.keep_button)
    user.click_unit(user.space.schematic.view, "Batteries")
    user.click(user.space.schematic.bar.fewer)
    user.click(user.space.keep_button)
    user.tool("present")
    show = user.space.presentation
    user.activate(show)
    user.qtbot.keyClick(show.view, Key.Key_Right)
    assert (user.design.design, "1 of 2" in show.caption.text()) == (first, True)
    for subsystem, words in (("Shunt regulator", "still works"), ("Peak tracker", "no working path")):
        user.click_unit(show.view, subsystem, 0)
        user.click_unit(show.view, subsystem, 1)
        assert words in show.state.text()
    user.qtbot.keyClick(show.view, Key.Key_Escape)
    assert not show.isVisible()
