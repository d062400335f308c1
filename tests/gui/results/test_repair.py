"""The window's figures for a repaired plant, against closed forms for like units in parallel."""

import json

import pytest

from rapdesk.gui.results.filter_page import DOWNTIME
from tests.builders import plant, repaired, subsystem
from tests.gui.user import Key

# One unit fails every 1,000 h and takes 50 h to mend.
DOWN = 50 / 1050


def open_plant(user, *, beta=0.0, most=2, **fields):
    pumps = subsystem("Pumps", repaired(), max=most, common_cause=beta)
    settings = {"repairable": True, "time_unit": "h", "mission_time": 87_600, "resources": [{"name": "cost"}]}
    path = user.folder / "plant.json"
    path.write_text(json.dumps(plant(pumps, **settings | fields).to_data()))
    user.open(path)
    user.solve()


def test_the_headline_has_downtime_outages_and_the_parts_of_the_cost(user):
    open_plant(user, downtime_cost=10)
    summary = user.space.summary
    assert (summary.title.text(), summary.headline.text()) == ("Downtime", "19.9 h a year")
    assert f"Availability {1 - DOWN**2:.10f}" in summary.headline.toolTip()
    texts = {name: label.text() for name, label in summary.figures.labels.items()}
    assert (texts["Outages"], texts["Mean outage"]) == ("0.795 a year", "25 h")
    user.until(summary.decision.sentence.text)
    assert "from 417 to 19.9 h a year" in summary.decision.sentence.text()
    assert dict(summary.cost_bar.parts) == pytest.approx(
        {"Purchase": 2, "Repair": 87_600 * 2 * 100 / 1050, "Downtime": 87_600 * 10 * DOWN**2}
    )
    assert summary.cost_bar.isVisible()


def test_sliders_are_offered_only_where_they_apply(user):
    open_plant(user)
    assert [field for field, _ in user.space.what_if.sliders] == [
        "downtime_cost",
        "discount_rate",
        "repair_time",
        "mission_time",
        "repair_cost",
    ]
    user.document.edit("No repair", user.problem.with_repair(False))
    assert [field for field, _ in user.space.what_if.sliders] == ["mission_time", "fuzzy_spread"]
    assert "Outages" not in user.space.summary.figures.labels


def test_dearer_downtime_buys_more_units_and_the_sweep_says_where(user):
    open_plant(user, most=3, downtime_cost=1, objectives=["life_cycle_cost"])
    assert user.design.design.subsystems[0].count == 1
    user.qtbot.keyClick(user.space.what_if.sliders["downtime_cost", ""], Key.Key_End)
    user.settle()
    assert (user.problem.downtime_cost, user.design.design.subsystems[0].count) == (10, 2)
    sweep = user.space.sweep
    user.tab(user.space.results, "Sweep")
    sweep.range.first.setText("1")
    sweep.range.last.setText("4")
    sweep.range.steps.setValue(4)
    user.click(sweep.start)
    user.until(lambda: not sweep.runner.busy)
    # The second pump pays once downtime costs more than (100 / 1050) / (DOWN - DOWN²) = 2.1 an hour.
    assert [line[-1].text for line in sweep.table.cells.rows] == ["", "", "Pumps +1 as active", ""]


def test_repair_times_and_common_cause_follow_their_sliders(user):
    open_plant(user, beta=0.1)
    for field in ("repair_time", "common_cause"):
        before = user.design.unreliability
        user.qtbot.keyClick(user.space.what_if.sliders[field, ""], Key.Key_Home)
        user.settle()
        assert user.design.unreliability < before
    (pumps,) = user.problem.subsystems
    assert (pumps.components[0].repair_time, pumps.common_cause) == (5, 0.01)


def test_weak_links_are_in_downtime_with_the_common_cause_apart(user):
    open_plant(user, beta=0.1)
    panel = user.space.weak_links
    user.go("Weak links")
    user.until(lambda: panel.ranking)
    alone, shocks = (bars.opts["width"][0] for bars in panel.plot.plotItem.items)
    independent = (0.9 * 50 / (1000 + 0.9 * 50)) ** 2
    assert (alone, shocks) == pytest.approx((8760 * independent, 8760 * (0.00443232185 - independent)))
    assert "cannot remove common cause" in panel.note.text()


def test_verify_simulates_repairs(user):
    open_plant(user, beta=0.1)
    panel = user.space.verify
    user.tab(user.space.results, "Verify")
    user.choose(panel.missions, "100 service")
    user.click(panel.start)
    user.until(lambda: not panel.runner.busy)
    assert panel.verdict.text().startswith(("They agree", "Just outside"))
    assert panel.table.text_at(0, 1) == "38.8 h a year"


def test_over_time_says_when_a_spare_pays_back(user):
    open_plant(user, downtime_cost=10, objectives=["availability", "cost"])
    for row in (1, 0):
        user.click_cell(user.space.tradeoffs.table.view, row, 1)
        user.click(user.space.keep_button)
    user.tab(user.space.results, "Over time")
    user.until(lambda: user.space.over_time.chart)
    hours = 1 / (10 * (DOWN - DOWN**2) - 100 / 1050)
    assert [line[2].text for line in user.space.over_time.table.cells.rows] == ["–", f"{hours:.2g} h"]
    user.tab(user.space.results, "Shortlist")
    rows = {line[0].text: [cell.text for cell in line[1:]] for line in user.space.shortlist.table.cells.rows}
    assert rows["Downtime"] == ["417 h a year", "19.9 h a year"]


def test_the_filter_takes_downtime(user):
    open_plant(user, most=3, objectives=["availability", "cost"])
    assert not user.space.remedy.advice.text()
    panel = user.space.tradeoffs
    user.tab(panel.side, "Filter")
    most = panel.filter.fields[DOWNTIME][1]
    # One, two and three units are down for 417, 19.9 and 0.95 hours a year.
    for typed, shown, passing in (("20", "20", 2), ("90 min a year", "1.5", 1), ("", "", 3)):
        user.type(most, typed)
        user.until(lambda: panel.filter.count.text().startswith(f"{passing} of 3"))  # noqa: B023
        assert most.text() == shown
