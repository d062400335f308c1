import json

import pytest
from PySide6.QtCore import QPoint

from rapdesk.core.model.edits import remove_resource
from rapdesk.core.solvers.registry import METHODS
from rapdesk.gui.plots.front import Axes
from tests.gui.user import Key


def test_filter_knee_and_sorting(user):
    user.open_example("large-front")
    panel, figures = user.space.tradeoffs, user.document.run.found.figures
    user.tab(panel.side, "Filter")
    user.type(panel.filter.fields["reliability"][0], "0,999")
    user.type(panel.filter.fields["cost"][1], "80")
    passing = (figures.value("reliability") >= 0.999) & (figures.value("cost") <= 80)
    user.click(panel.knee)
    assert passing[user.document.row]
    user.tab(panel.side, "Designs")
    header = panel.table.view.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(2) + 10, 8))
    assert figures.value("cost")[panel.table.model.order].tolist() == sorted(figures.value("cost")[passing])
    user.click_cell(panel.table.view, 0, 1)
    assert user.design.resources["cost"] == figures.value("cost")[passing].min()
    assert len(json.loads(user.export("a.json", "json", "front").read_bytes())["designs"]) == passing.sum()


def test_the_tab_key_meets_filters_and_weights_where_they_stand(user):
    user.open_example("unrepaired-pumps")
    panel = user.space.tradeoffs
    user.go("Trade-offs")
    panel.side.setCurrentIndex(1)
    user.until(panel.filter.fields["floor area"][1].isVisible)
    user.type(panel.filter.fields["floor area"][1], "99")
    panel.filter.clear.setFocus()
    user.press(Key.Key_Backtab)
    assert user.window.focusWidget() is panel.filter.fields["floor area"][1]
    panel.side.setCurrentIndex(2)
    user.until(panel.compromise.sliders["cost"].isVisible)
    panel.compromise.norm.setFocus()
    user.press(Key.Key_Backtab)
    assert user.window.focusWidget() is panel.compromise.sliders["cost"]


def test_the_axis_selectors_agree_with_the_chart_after_a_resource_is_deleted_and_restored(user):
    user.open_example("large-front")
    panel = user.space.tradeoffs

    def selected_axes():
        return Axes(panel.across.value, panel.up.value, panel.colour.value)

    user.choose(panel.across, "Weight")
    user.document.edit("Remove weight", remove_resource(user.problem, 1))
    user.solve()
    assert selected_axes() == panel.front.plot.axes == Axes("cost", "reliability")
    user.tool("undo")
    user.settle()
    assert selected_axes() == panel.front.plot.axes == Axes("cost", "reliability", "weight")


@pytest.mark.parametrize(
    ("name", "printed_cost"),
    [
        ("strategy-count", 32.126),
        ("strategy-weight", 37.243),
        ("fuzzy-bridge", 145.29),
        ("fuzzy-turbine", 105.92),
    ],
)
def test_a_paper_example_opens_beside_a_design_that_its_paper_prints(user, name, printed_cost):
    user.open_example(name, solve=False)
    if user.problem.is_tunable:
        # The paper's swarm ends after a set number of steps, where the proof would go on until the time limit.
        swarm = {"mopso": dict(METHODS["mopso"].presets["Paper (2012)"])}
        user.document.set_settings(user.document.settings.changed(solver="mopso", parameters=swarm))
    assert user.design.resources["cost"] == pytest.approx(printed_cost, rel=0.01)
    user.solve()
    assert user.document.row is not None
    assert user.design.resources["cost"] == pytest.approx(printed_cost, rel=0.3)
    assert user.document.run.found.figures.value("cost").max() < 5 * printed_cost


def test_log_scale_is_offered_only_while_the_chart_shows_reliability(user):
    user.open_example("strategy-weight")
    panel = user.space.tradeoffs
    user.go("Trade-offs")
    assert panel.nines.isEnabled()
    user.choose(panel.up, "Weight")
    user.until(lambda: not panel.nines.isEnabled())
    user.choose(panel.up, "Reliability")
    user.until(panel.nines.isEnabled)
