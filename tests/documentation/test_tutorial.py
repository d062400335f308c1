"""Follows docs/user/tutorial.md by clicks and keys, and checks the results that it quotes."""

import re

from PySide6.QtWidgets import QLabel

from tests.documentation.tables import DOCS
from tests.gui.describing import group_fields
from tests.gui.user import CONTROL, Key

PAGE = (DOCS / "user" / "tutorial.md").read_text("utf-8")


def follow_tutorial(user, shoot):
    """`shoot(name, widget)` is called where the page has a picture."""

    def assert_says(*quotes):
        user.settle()
        shown = "\n".join(each.text() for each in user.space.summary.findChildren(QLabel) if each.isVisible())
        assert [quote for quote in quotes if f"`{quote}`" not in PAGE or quote not in shown] == []

    def counts():
        return [choice.units for choice in user.design.design.subsystems]

    def answer(dialog):
        user.qtbot.keyClicks(dialog.mission, "20 years")
        shoot("import", dialog)
        user.click(dialog.accept_button)

    user.path, user.answers = user.folder / "Cooling water.csv", [answer]
    user.path.write_text("\n".join(re.findall(r"^    (.+,.+)", PAGE, re.M)), "utf-8")
    user.press(Key.Key_I, CONTROL)
    space = user.space
    user.type(space.goals.basics.fields["downtime_cost"], "2000")
    user.click(space.goals.goals["life_cycle_cost"])
    user.click(space.goals.goals["availability"])
    shoot("describe", user.window)

    user.solve()
    assert_says("$82,442", "Proved best, but with 1 doubt", "8.19 min a year")
    user.click(space.summary.doubts.lines[0].remedy)
    assert_says("1.16 h a year", "$123,502")
    assert counts() == [{"Bar screen": 2}, {"End-suction": 2}, {"Butterfly": 2}]
    user.menu("baseline")

    while user.problem.downtime_cost < 5000:
        user.qtbot.keyClick(space.what_if.sliders["downtime_cost", ""], Key.Key_PageUp)
        user.settle()
    assert (counts()[1], "crews" in space.summary.doubts.lines[0].text.text()) == ({"End-suction": 3}, True)
    user.click(space.what_if.reset)

    user.click_cell(space.parts.components.view, 2, 1)
    fields = group_fields(user, "Shelf stock")
    typed = re.findall(r"^\| [\w ]+ \| `(.+)` \|$", PAGE, re.M)
    for key, text in zip(("max_stock", "lead_time", "spare_share", "spare_cost"), typed, strict=True):
        user.type(fields[key], text)
    user.solve()
    assert_says("add 1 shelf spare for Pumps", "from 4.78 to 1.25 h a year", "pays back in 14 months")
    shoot("choose", user.window)


def test_the_tutorial_gives_the_results_that_it_quotes(user):
    follow_tutorial(user, lambda *_: None)
