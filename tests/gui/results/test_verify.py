from tests.gui.user import Key


def test_verify_agrees_or_says_that_it_cannot_tell(user):
    user.open_example("large-front")
    panel = user.space.verify
    for key, words in ((Key.Key_Home, "They agree"), (Key.Key_End, "Too few failures")):
        user.tab(user.space.results, "Trade-offs")
        user.qtbot.keyClick(user.space.tradeoffs.front.plot, key)
        user.tab(user.space.results, "Verify")
        user.choose(panel.missions, "100,000 ")
        user.click(panel.start)
        user.until(lambda: not panel.runner.busy)
        assert panel.verdict.text().startswith(words)
