import pytest

from tests.gui.user import Key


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
