from rapdesk.gui.widgets.layouts import reveal
from tests.builders import problem, repaired, subsystem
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


def test_verify_counts_spurious_trips(user):
    sensor = repaired(rate=0, repair_time=8, undetected_rate=1e-5, trip_rate=1e-5)
    sensors = subsystem("S", sensor, max=1, test_intervals=[8760])
    user.open_example("two-trains", solve=False)
    fields = {"repairable": True, "safety_function": True, "time_unit": "h", "mission_time": 87_600}
    user.document.edit("Replace", problem(sensors, version=3, **fields))
    user.solve()
    panel = user.space.verify
    reveal(panel)
    user.until(lambda: panel.missions.value == 100_000)
    user.choose(panel.missions, "10,000 ")
    user.click(panel.start)
    user.until(lambda: not panel.runner.busy)
    assert panel.verdict.text().startswith(("They agree", "Just outside"))
    assert [panel.table.text_at(2, column) for column in (0, 1)] == ["Spurious trips", "1 in 11.4 years"]
    assert panel.table.text_at(2, 2).startswith("1 in 11.")
