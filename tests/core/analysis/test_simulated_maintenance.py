"""Starts, tests, orders and trips in the simulation, against values that were computed apart from RapDesk."""

import pytest

from rapdesk.core.analysis.simulation import simulate
from tests.builders import design, exponential, part, problem, repaired, subsystem

COLD = {"strategies": ["cold"]}
SENSOR = repaired(rate=1e-6, repair_time=8, undetected_rate=2e-6, trip_rate=5e-6)
VOTED = {"common_cause": 0.1, "votes": [1, 2], "test_intervals": [8760]}
DIESEL = repaired("B", 0.003, 20, start_failure=0.02)
ORDERED = repaired(lead_time=500, spare_share=0.2)


def tally_of(data, strategy, units, missions, decided=None, **fields):
    system = problem(data, version=3, **fields)
    *_, tally = simulate(system, design(("S", strategy, units, decided or {})), missions)
    return tally


@pytest.mark.parametrize(
    ("data", "choice", "unavailability", "outages", "spending"),
    [
        (
            subsystem("S", repaired(start_failure=0.02), **COLD),
            ("cold", {"A": 2}, {}),
            0.00166389351,
            6.65557404e-5,
            0.101735203,
        ),
        (
            subsystem("S", repaired(start_failure=0.02), common_cause=0.1, **COLD),
            ("cold", {"A": 3}, {}),
            0.00177059283,
            1.06235570e-4,
            0.121222300,
        ),
        (
            subsystem("S", repaired(), switch={"reliability": 0, "manual_time": 1}, **COLD),
            ("cold", {"A": 2}, {}),
            0.00209839123,
            9.97901609e-4,
            0.0997901609,
        ),
        (
            subsystem("S", repaired(standby_rate=2e-5), test_intervals=[730], **COLD),
            ("cold", {"A": 2}, {"test_interval": 730}),
            0.00138401436,
            5.53605743e-5,
            0.212041208 - 2 * 40 / 730,
        ),
        (
            subsystem("S", repaired(), DIESEL, strategies=["backup"], crews=1),
            ("backup", {"A": 1, "B": 2}, {}),
            1.39028404e-4,
            9.73198829e-6,
            0.111696568,
        ),
        (subsystem("S", ORDERED), ("none", {"A": 1}, {"stock": 0}), 0.130434783, 8.69565217e-4, 0.0869565217),
        (
            subsystem("S", ORDERED, max_stock=1),
            ("none", {"A": 1}, {"stock": 1}),
            0.0512333966,
            9.48766603e-4,
            0.0948766603,
        ),
    ],
    ids=["start", "common start", "by hand", "hidden", "backup", "no stock", "stock"],
)
def test_spares_and_parts(data, choice, unavailability, outages, spending):
    strategy, units, decided = choice
    tally = tally_of(data, strategy, units, 1000, decided, repairable=True, mission_time=100_000)
    assert tally.covers(unavailability, 0.999)
    assert abs(tally.failures - outages * tally.time) < 4 * tally.failures**0.5
    assert tally.repair_cost / tally.time == pytest.approx(spending, rel=0.012)


@pytest.mark.parametrize(
    ("vote", "count", "coverage", "unavailability", "trips"),
    [
        (1, 1, 1, 0.00873251084, 4.99980001e-6),
        (1, 2, 1, 9.58641723e-4, 9.49925904e-6),
        (2, 3, 1, 0.00112161374, 5.01006215e-7),
        (1, 2, 0.8, 0.00299645430, 9.49925904e-6),
    ],
)
def test_votes_proof_tests_and_trips(vote, count, coverage, unavailability, trips):
    data = subsystem("S", SENSOR | {"test_coverage": coverage}, **VOTED)
    decided, strategy = {"required": vote, "test_interval": 8760}, "active" if count > vote else "none"
    tally = tally_of(data, strategy, {"A": count}, 100_000, decided, repairable=True, mission_time=87_600)
    low, high = tally.interval(0.999)
    assert 0.7 * unavailability < low < unavailability < high < 1.3 * unavailability
    low, high = tally.trip_interval(0.999)
    assert low < trips < high


def test_spares_that_may_not_start_without_repair():
    data = subsystem("S", part("A", exponential(1)) | {"start_failure": 0.02}, **COLD)
    assert tally_of(data, "cold", {"A": 3}, 200_000, mission_time=1).covers(0.0877325618, 0.999)


@pytest.mark.parametrize(("repairable", "alone"), [(True, 0.05 / 1.05), (False, 0.6321205588)])
def test_a_subsystem_that_is_left_out_is_always_down(repairable, alone):
    both = subsystem("S", repaired()), subsystem("Twin", repaired(), optional=True)
    system = problem(
        *both, version=3, structure={"parallel": ["S", "Twin"]}, repairable=repairable, mission_time=1000
    )
    *_, tally = simulate(system, design(("S", "none", {"A": 1}), ("Twin", "none", {})), 20_000)
    assert tally.covers(alone, 0.999)
