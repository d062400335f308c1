import pyqtgraph as pg
import pytest

from rapdesk.gui.plots.named_band import BandName
from rapdesk.gui.results.filter_page import DOWNTIME


def test_a_safety_function_is_told_in_its_own_terms(user):
    user.open_example("high-pressure-trip")
    summary, pfd = user.space.summary, user.design.unreliability
    texts = {name: label.text() for name, label in summary.figures.labels.items()}
    assert float(texts["PFDavg"]) == pytest.approx(pfd, rel=0.005)
    assert texts["Spurious trips"] == f"1 in {1 / (8760 * user.design.spurious_trips):.3g} years"
    assert summary.remark.text().startswith("PFDavg is in the SIL 3 band. Systematic capability")
    assert [name for name, _ in summary.cost_bar.parts] == ["Purchase", "Tests", "Repair", "Trips"]
    panel = user.space.over_time
    user.go("Over time")
    user.until(lambda: panel.chart)
    (curve,) = panel.chart.curves
    assert 10 ** curve.heights.max() > pfd > 10 ** curve.heights.min()
    bands = [each.getRegion() for each in panel.plot.plotItem.items if isinstance(each, pg.LinearRegionItem)]
    assert bands == [(-2, -1), (-3, -2), (-4, -3), (-5, -4)]
    names = [each for each in panel.plot.plotItem.items if isinstance(each, BandName)]
    panel.plot.setYRange(-3.8, -3.2, padding=0)
    panel.plot.grab()
    assert [each.toPlainText() for each in names if each.textItem.isVisible()] == ["SIL 3"]


def test_the_filter_takes_pfd_and_years_between_trips(user):
    user.open_example("high-pressure-trip", solve=False)
    user.document.edit("Goals", user.problem.changed(objectives=["availability", "spurious_trips"]))
    user.solve()
    user.go("Trade-offs")
    panel, designs = user.space.tradeoffs, user.document.run.designs
    user.tab(panel.side, "Filter")
    user.type(panel.filter.fields[DOWNTIME][1], "3e-4")
    user.type(panel.filter.fields["spurious_trips"][0], "40")
    passing = sum(each.unreliability <= 3e-4 and each.spurious_trips * 8760 <= 1 / 40 for each in designs)
    assert 0 < passing < len(designs)
    user.until(lambda: panel.filter.count.text().startswith(f"{passing} of"))
    assert panel.filter.fields["spurious_trips"][0].text() == "40"
