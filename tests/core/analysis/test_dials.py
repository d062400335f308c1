import pytest

from rapdesk.core.analysis.dials import Dial, dials_of
from rapdesk.core.analysis.sweeps import as_swept, suggested_range, sweep, values_between
from rapdesk.core.analysis.trial import Trial
from rapdesk.core.model.edits import new_problem
from rapdesk.core.model.kinds import Kind, as_kind
from rapdesk.core.solvers.settings import Settings
from rapdesk.gui.solving.slider_scale import SliderScale
from rapdesk.text.dials import offered_dials, wording_of
from rapdesk.text.trial import changes_text
from tests.builders import problem as built
from tests.builders import repaired, subsystem

LEAD_TIME, FLOOR, COVERAGE = (
    Dial((field, "")) for field in ("lead_time", "min_availability", "test_coverage")
)
MONEY = {"version": 3, "repairable": True, "resources": [{"name": "cost", "unit": "$", "limit": 50}]}


def stocked():
    """Counted in years, with lead times of 8 and 2 weeks."""
    parts = [{**repaired(), "repair_time": 0.01, "lead_time": weeks * 7 / 365} for weeks in (8, 2)]
    pumps = [subsystem(name, part, max=2, max_stock=1) for name, part in zip("AB", parts, strict=True)]
    return built(*pumps, **MONEY, time_unit="years", mission_time=20, downtime_cost=876_000)


def tripping():
    parts = [
        {**repaired(), "undetected_rate": 2e-6, "trip_rate": 5e-6, "test_coverage": share}
        for share in (0.8, 0.95)
    ]
    sensors = [
        subsystem(name, part, max=3, test_intervals=[8760]) for name, part in zip("AB", parts, strict=True)
    ]
    bounds = {"min_availability": 0.99, "max_spurious_trips": 1 / 8760, "trip_cost": 1000}
    return built(*sensors, **MONEY, **bounds, time_unit="h", mission_time=87_600, safety_function=True)


def texts_of(problem):
    return {
        wording.name: wording.text(dial.value(problem)) for dial, wording in offered_dials(problem).items()
    }


def test_figures_are_shown_in_the_units_of_the_editor():
    shown = {
        "Downtime cost": "$100/h",
        "Longest repair": "87.6 h",
        "Longest lead time": "8 weeks",
        "Discount rate": "0%",
    }
    assert shown.items() <= texts_of(stocked()).items()
    shown = {
        "Max PFDavg": "1e-2",
        "Max spurious trips": "1 /year",
        "Cost of a trip": "$1,000",
        "λDU": "2,000 FIT",
    }
    assert shown.items() <= texts_of(tripping()).items()
    assert not {"Cost of a trip", "Max spurious trips", "Min availability"} & texts_of(stocked()).keys()


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("downtime_cost", "200", 200 * 8760),
        ("downtime_cost", "$2,400 per day", 100 * 8760),
        ("lead_time", "4", 28 / 365),
        ("lead_time", "1 year", 1),
        ("discount_rate", "8", 0.08),
        ("discount_rate", "8%", 0.08),
    ],
)
def test_a_bare_number_is_in_the_unit_on_show_and_any_other_is_converted(field, text, value):
    assert wording_of(stocked(), Dial((field, ""))).read(text) == pytest.approx(value)


def test_a_figure_that_many_have_is_scaled_in_all():
    doubled = LEAD_TIME.turned(stocked(), 16 * 7 / 365)
    assert [each.components[0].lead_time * 365 / 7 for each in doubled.subsystems] == pytest.approx([16, 4])
    halved = COVERAGE.turned(tripping(), 0.9)
    assert [each.components[0].test_coverage for each in halved.subsystems] == [0.9, 0.975]


@pytest.mark.parametrize("problem", [stocked(), tripping()])
def test_every_slider_and_suggested_sweep_stays_within_what_the_model_allows(problem):
    for dial, wording in offered_dials(problem).items():
        scale = SliderScale.of(problem, dial, wording)
        ends = [scale.value(position) for position in scale.span(0)]
        assert [scale.position(value) for value in ends] == list(scale.span(0))
        assert wording.number(ends[0]) < wording.number(ends[1])
        first, last, _ = suggested_range(problem, dial, 21, wording.scale)
        for value in {*ends, first, last} - {dial.value(problem)}:
            trial = Trial(problem).with_value(dial.setting, value)
            assert dial.value(trial.problem) == pytest.approx(value)
            assert changes_text(trial).startswith(f"{wording.name} {wording.text(value)} (entered ")


def test_a_sweep_of_the_floor_gives_the_least_cost_that_meets_each():
    problem = built(subsystem("Pumps", repaired(), max=4), **MONEY, min_availability=0.99)
    floors = values_between(FLOOR, 0.9, 0.9999, 4)
    assert floors == [0.9, 0.99, 0.999, 0.9999]
    *_, points = sweep(as_swept(problem, FLOOR.setting), FLOOR.setting, floors, Settings(), {})
    # One pump is down for 1/21 of the time, and n of them for its nth power.
    assert [point.result.best_loss for point in points] == [1, 2, 3, 4]


def test_a_blank_repair_time_has_no_slider():
    assert "repair_time" not in [dial.setting[0] for dial in dials_of(as_kind(new_problem(), Kind.PLANT))]


def test_a_tried_value_ends_with_its_meaning():
    problem = stocked().changed(downtime_cost=0)
    trial = Trial(problem).with_value(("downtime_cost", ""), 5).with_value(("limit", "cost"), 40)
    assert trial.on(problem.changed(time_unit="h")).values == {("limit", "cost"): 40}
    assert trial.on(problem.with_repair(False)).values == {("limit", "cost"): 40}
