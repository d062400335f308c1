"""Starts, tests, orders and trips in the simulation: against values computed apart from RapDesk, and its chains."""

import math
import random

import pytest

from rapdesk.core.analysis.lifetime import mean_life
from rapdesk.core.analysis.simulation.monte_carlo import simulate
from rapdesk.core.analysis.variations import alternatives, simplest_design, with_strategy, with_unit_added
from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.design import Design, left_out
from tests.builders import design, exponential, part, problem, random_structure, repaired, subsystem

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
    built = design(("S", "none", {"A": 1}), ("Twin", "none", {}))
    *_, tally = simulate(system, built, 20_000)
    assert tally.covers(alone, 0.999)
    assert repairable or complete(mean_life(evaluate(system, built))) == pytest.approx(1000, rel=1e-4)


def random_subsystem(draw, name, repairable):
    """With figures so poor that each rule shows in the result."""
    is_tested = repairable and draw.random() < 0.3
    is_backup = not is_tested and draw.random() < 0.3

    def some(*values):
        return draw.choice([0, *values])

    def component(label):
        data = repaired(label, draw.uniform(0.002, 0.02), draw.choice([2, 10, 30]), draw.randint(1, 9))
        if is_tested:
            unseen = {"undetected_rate": some(0.002, 0.01), "test_coverage": draw.choice([1, 0.7, 0])}
            return data | unseen | {"trip_rate": some(0.01), "life": exponential(some(0.004))}
        parts = {"lead_time": 0 if is_backup else some(20, 60), "spare_share": draw.choice([1, 0.4])}
        waiting = {"start_failure": some(0.1, 0.4), "standby_rate": some(0.004) if repairable else 0}
        return data | parts | waiting | {"capacity": draw.choice([50, 100])}

    rules = {
        "common_cause": some(0.1, 0.5),
        "crews": draw.choice([None, 1, 2]),
        "test_intervals": [7, 30, 150],
        "optional": draw.random() < 0.3,
    }
    if is_tested:
        return subsystem(
            name, component("A"), **rules, **draw.choice([{"votes": [1, 2, 3]}, {"required": 2}])
        )
    rules |= {
        "strategies": ["backup"] if is_backup else [draw.choice(["cold", "warm", "cold", "active"])],
        "switch": {"reliability": draw.choice([0, 0.7, 1]), "manual_time": draw.choice([None, 1, 10])},
        "dormancy": 0.3,
        "max_stock": 2,
    }
    if not is_backup:
        rules |= draw.choice(
            [{}, {"required": 2}, {"demand": 100}, {"load_dependence": 0.5}, {"mixing": True}]
        )
    return subsystem(name, component("A"), component("B"), **rules)


def random_design(seed):
    draw = random.Random(seed)
    repairable, names = seed % 5 > 0, [f"S{number}" for number in range(draw.choice([1, 1, 2]))]
    while True:
        try:
            system = problem(
                *(random_subsystem(draw, name, repairable) for name in names),
                version=3,
                repairable=repairable,
                mission_time=100,
                structure=random_structure(draw, names),
                load_profile=draw.choice([[], [{"load": 1, "share": 1}, {"load": 0.5, "share": 1}]]),
            )
            break
        except RapDeskError:
            continue
    choices = []
    for each, choice in zip(system.subsystems, simplest_design(system).subsystems, strict=True):
        for _ in range(draw.randint(1, 3)):
            choice = with_unit_added(system, each, choice, draw.choice(each.components).name) or choice
        choice = with_strategy(system, each, choice, each.strategies[0]) or choice
        for decision in alternatives(system, each, choice):
            choice = draw.choice(list(alternatives(system, each, choice)[decision].values()))
        choices.append(left_out(each) if each.optional and draw.random() < 0.3 else choice)
    return evaluate(system, Design.of(choices))


def is_as_often(seen, expected):
    return abs(seen - expected) <= 4 * math.sqrt(expected) + 0.01 * expected + 1


@pytest.mark.parametrize("seed", range(24))
def test_the_chains_agree_with_the_simulation_of_random_plant(seed):
    computed = random_design(seed)
    *_, tally = simulate(computed.problem, computed.design, 5000 if computed.repair else 40_000, seed)
    low, high = tally.interval(0.9999)
    assert low - 1e-12 <= computed.unreliability <= high + 1e-12
    if computed.repair:
        assert is_as_often(tally.failures, computed.repair.failure_frequency * tally.time)
        assert is_as_often(tally.trips, (computed.spurious_trips or 0) * tally.time)
        assert is_as_often(tally.repair_cost / 9, computed.repair.repairs * tally.missions / 9)


def test_an_outage_is_no_longer_than_the_quickest_route_takes_to_come_back():
    subsystems = subsystem("Grid", repaired(repair_time=2)), subsystem("Set", SENSOR, test_intervals=[8760])
    fields = {"repairable": True, "mission_time": 87_600, "structure": {"parallel": ["Grid", "Set"]}}
    system = problem(*subsystems, version=3, **fields)
    *_, tally = simulate(system, simplest_design(system), 10)
    assert tally.longest_outage == pytest.approx(2)
