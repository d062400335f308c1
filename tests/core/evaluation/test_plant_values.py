"""Closed forms and specified values for repair, common cause, capacity and backup."""

import json
import math

import pytest
from scipy import integrate, stats

import rapdesk
from rapdesk.core.analysis.importance import importance
from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, exponential, fixed, part, plant, repaired, subsystem

JAMS = {"switch": {"reliability": 0.95}}
DIESEL = repaired("B", rate=0.003, repair_time=20)


def built(strategy, units, *parts, whole=None, **rules):
    rules = {"strategies": [strategy], "max": sum(units.values()), **rules}
    return evaluate(plant(subsystem("S", *parts, **rules), **(whole or {})), design(("S", strategy, units)))


def kept_up(strategy, units, *parts, **rules):
    return built(strategy, units, *(parts or [repaired()]), whole={"repairable": True}, **rules)


@pytest.mark.parametrize(
    ("strategy", "units", "rules", "expected"),
    [
        ("none", {"A": 1}, {}, (0.0476190476, 9.52380952e-4, 0.0952380952)),
        ("active", {"A": 2}, {}, (0.0022675737, 9.07029478e-5, 0.190476190)),
        ("active", {"A": 2}, {"crews": 1}, (0.00452488688, 9.04977376e-5, 0.190045249)),
        ("active", {"A": 2}, {"common_cause": 0.1}, (0.00443232185, 1.77292874e-4, 0.190476190)),
        ("cold", {"A": 2}, JAMS, (0.00350793745, 9.27522445e-5, 0.0996492063)),
        (
            "warm",
            {"A": 3},
            {"required": 2, "dormancy": 0.2, **JAMS},
            (0.00916501046, 2.78390957e-4, 0.217089032),
        ),
        ("backup", {"A": 1, "B": 1}, JAMS, (0.00424833638, 1.78427556e-4, 0.108249309)),
    ],
)
def test_specified_long_run_values(strategy, units, rules, expected):
    result = kept_up(strategy, units, repaired(), DIESEL, **rules)
    found = result.unreliability, result.repair.failure_frequency, result.repair.upkeep
    assert found == pytest.approx(expected, rel=1e-8)


def test_specified_mission_values():
    struck = built("active", {"A": 3}, part("A", fixed(0.99)), common_cause=0.05)
    assert struck.unreliability == pytest.approx(5.03248142e-4, rel=1e-8)
    by_shocks = importance(struck).common_cause * struck.unreliability
    assert by_shocks == pytest.approx([5.03248142e-4 - (1 - 0.99**0.95) ** 3], rel=1e-8)
    backed = built(
        "backup",
        {"A": 1, "B": 1},
        repaired(),
        DIESEL,
        switch={"reliability": 0.98},
        whole={"mission_time": 1000},
    )
    assert backed.reliability == pytest.approx(0.523744704, rel=1e-8)


@pytest.mark.parametrize(("count", "required"), [(12, 1), (60, 1), (200, 190), (878, 875)])
def test_unavailability_keeps_its_digits_however_small(count, required):
    result = kept_up("active", {"A": count}, repaired(rate=1e-6, repair_time=10), required=required)
    assert result.unreliability == pytest.approx(
        stats.binom.sf(count - required, count, 1 / 100_001), rel=1e-10, abs=0
    )


@pytest.mark.parametrize("strategy", ["active", "cold", "warm", "backup"])
@pytest.mark.parametrize("switch", [0, 0.5])
@pytest.mark.parametrize("common_cause", [0, 1])
def test_units_that_never_fail_are_never_down_and_the_reverse(strategy, switch, common_cause):
    units = {"A": 2, "B": 1} if strategy == "backup" else {"A": 3}
    rules = {"switch": {"reliability": switch}, "common_cause": common_cause, "dormancy": 0.5}
    sure = kept_up(
        strategy, units, *(repaired(name, rate=0, repair_time=0) for name in "AB"), **rules
    ).to_data()
    assert (sure["unavailability"], sure["failure_frequency"], sure["mean_down_time"]) == (0, 0, None)
    dead = kept_up(strategy, units, *(repaired(name, life=fixed(0)) for name in "AB"), **rules)
    assert dead.unreliability == pytest.approx(1)


def test_only_the_mean_of_an_ageing_life_matters_with_repair():
    worn = repaired(life={"model": "weibull", "scale": 1000 / math.gamma(1.5), "shape": 2})
    assert kept_up("active", {"A": 2}, worn).unreliability == pytest.approx(0.0022675737)


def test_a_repaired_system_prints_its_own_figures_and_they_read_back():
    both = plant(
        subsystem("S", repaired()),
        subsystem("T", DIESEL),
        repairable=True,
        mission_time=1000,
        downtime_cost=7,
    )
    chosen = design(("S", "none", {"A": 1}), ("T", "none", {"B": 1})).to_data()
    figures, up = rapdesk.evaluate(both, chosen), 1 / 1.05 / 1.06
    repairs = 100 * (0.001 / 1.05 + 0.003 / 1.06)
    expected = {
        "availability": up,
        "unavailability": 1 - up,
        "failure_frequency": up * 0.004,
        "mean_down_time": (1 - up) / (up * 0.004),
        "life_cycle_cost": 2 + 1000 * (repairs + 7 * (1 - up)),
    }
    assert set(figures) == {*expected, "feasible", "resources", "entropy", "subsystems"}
    assert {name: figures[name] for name in expected} == pytest.approx(expected)
    assert rapdesk.evaluate(both, json.loads(json.dumps(figures))) == figures


def test_each_load_is_evaluated_for_the_whole_system_before_averaging():
    halves = [subsystem(name, part() | {"capacity": 0.1}, demand=0.3) for name in "ST"]
    profile = [{"load": 1, "share": 1}, {"load": 1 / 3, "share": 2}, {"load": 0, "share": 1}]
    sized = plant(*halves, load_profile=profile, fuzzy_spread=0.05)
    result = evaluate(sized, design(*((name, "active", {"A": 3}) for name in "ST")))
    corners = [(r**6 + 2 * (1 - (1 - r) ** 3) ** 2 + 1) / 4 for r in (0.85, 0.9, 0.95)]
    assert result.to_data()["triangles"]["reliability"] == pytest.approx(corners)
    assert [choice.strategy for choice in result.design.subsystems] == ["none", "none"]


@pytest.mark.parametrize(
    "life", [{"model": "erlang", "rate": 1, "shape": 3}, {"model": "lognormal", "median": 2, "sigma": 0.6}]
)
def test_a_common_cause_leaves_one_unit_as_it_was(life):
    alone, struck = (built("none", {"A": 1}, part("A", life), common_cause=share) for share in (0, 0.3))
    assert struck.unreliability == pytest.approx(alone.unreliability, rel=1e-12)


def test_a_backup_of_ageing_types_equals_quadrature():
    first, second = stats.weibull_min(2.5, scale=3), stats.lognorm(0.4, scale=0.8)
    parts = (
        part("A", {"model": "weibull", "scale": 3, "shape": 2.5}),
        part("B", {"model": "lognormal", "median": 0.8, "sigma": 0.4}),
    )
    both_end = integrate.quad(lambda t: first.pdf(t) * second.cdf(1 - t), 0, 1, epsabs=0)[0]
    expected = 0.95 * both_end + 0.05 * first.cdf(1)
    assert built("backup", {"A": 1, "B": 1}, *parts, **JAMS).unreliability == pytest.approx(
        expected, rel=1e-7
    )


def test_a_backup_of_equal_rates_is_cold_standby():
    parts = [part(name, exponential(1e-4)) for name in "ABC"]
    result = built("backup", {"A": 3, "B": 2, "C": 4}, *parts)
    assert result.unreliability == pytest.approx(stats.poisson.sf(8, 1e-4), rel=1e-10, abs=0)
