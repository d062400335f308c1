"""Figures of one subsystem that were computed apart from the product."""

import math

import pytest

import rapdesk
from tests.cases import cases


def part(name="A", rate=0.001, **more):
    life = {"model": "exponential", "rate": rate}
    return {"name": name, "life": life, "repair_time": 50, "repair_cost": 100, **more}


def evaluated(parts, choice, rules=None, **whole):
    subsystem = {
        "name": "S",
        "max": 3,
        "strategies": ["active", "cold"],
        "components": parts,
        **(rules or {}),
    }
    header = {"format": "rapdesk", "version": 3, "repairable": True, "resources": [{"name": "cost"}]}
    problem = rapdesk.load_problem(header | {"subsystems": [subsystem], **whole})
    return rapdesk.evaluate(problem, {"subsystems": [{"name": "S", "strategy": "active", **choice}]})


def cold(count, **more):
    return {"strategy": "cold", "units": {"A": count}, **more}


ORDERED = part(lead_time=500, spare_share=0.2)
DIESEL = part("B", 0.003, repair_time=20, start_failure=0.02)


@pytest.mark.parametrize(
    ("parts", "choice", "rules", "expected"),
    [
        ([part(start_failure=0.02)], cold(2), {}, (0.00166389351, 6.65557404e-5, 0.101735203)),
        (
            [part(start_failure=0.02)],
            cold(3),
            {"common_cause": 0.1},
            (0.00177059283, 1.0623557e-4, 0.1212223),
        ),
        (
            [part()],
            cold(2),
            {"switch": {"reliability": 0, "manual_time": 1}},
            (0.00209839123, 9.97901609e-4, 0.0997901609),
        ),
        (
            [part(standby_rate=2e-5, test_cost=40)],
            cold(2, test_interval=730),
            {"test_intervals": [730]},
            (0.00138401436, 5.53605743e-5, 0.212041208),
        ),
        (
            [part(), DIESEL],
            {"strategy": "backup", "units": {"A": 1, "B": 2}},
            {"strategies": ["backup"], "crews": 1},
            (1.39028404e-4, 9.73198829e-6, 0.111696568),
        ),
        ([ORDERED], {"units": {"A": 1}}, {"max_stock": 1}, (0.130434783, 8.69565217e-4, 0.0869565217)),
        (
            [ORDERED],
            {"units": {"A": 1}, "stock": 1},
            {"max_stock": 1},
            (0.0512333966, 9.48766603e-4, 0.0948766603),
        ),
    ],
)
def test_spares_that_can_let_you_down(parts, choice, rules, expected):
    found = evaluated(parts, choice, rules)
    figures = found["unavailability"], found["failure_frequency"], found["life_cycle_cost"]
    assert figures == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("vote", "count", "coverage", "expected"),
    [
        (1, 1, 1, (0.00873251084, 4.99980001e-6)),
        (1, 2, 1, (9.58641723e-4, 9.49925904e-6)),
        (2, 3, 1, (0.00112161374, 5.01006215e-7)),
        (1, 2, 0.8, (0.0029964543, 9.49925904e-6)),
    ],
)
def test_votes_with_proof_tests(vote, count, coverage, expected):
    device = part(rate=1e-6, undetected_rate=2e-6, trip_rate=5e-6, repair_time=8, test_coverage=coverage)
    rules = {"strategies": ["active"], "votes": [1, 2], "common_cause": 0.1, "test_intervals": [8760]}
    choice = {"units": {"A": count}, "required": vote, "test_interval": 8760}
    found = evaluated([device], choice, rules, mission_time=87600)
    assert (found["unavailability"], found["spurious_trips"]) == pytest.approx(expected, rel=1e-8)


def test_a_tiny_chance_of_failure_on_demand_keeps_its_digits():
    """With repairs as good as instant, 1oo4 is down for a mean of x^4 / 5 of an interval."""
    device = part(rate=0, undetected_rate=1e-12, repair_time=1e-6)
    rules = {"strategies": ["active"], "max": 4, "test_intervals": [1000]}
    found = evaluated([device], {"units": {"A": 4}, "test_interval": 1000}, rules)
    assert found["unavailability"] == pytest.approx(1e-36 / 5, rel=1e-7, abs=0)


def test_failure_to_start_over_a_mission():
    found = evaluated([part(rate=1, start_failure=0.02)], cold(3), repairable=False)
    assert found["unreliability"] == pytest.approx(0.0877325618, rel=1e-8)


@pytest.mark.parametrize(("unit", "year"), [("h", 8760), ("years", 1), ("1000 hours", 8.76)])
def test_costs_count_at_their_present_value(unit, year):
    immortal = part(rate=0, running_cost=1 / year)
    found = evaluated(
        [immortal], {"units": {"A": 1}}, time_unit=unit, mission_time=25 * year, discount_rate=0.08
    )
    assert found["life_cycle_cost"] == pytest.approx(11.0962908, rel=1e-8)


def test_the_shelf_is_bought_without_growth_and_held_at_a_cost():
    stocked = part(rate=0, lead_time=10, holding_cost=3, uses={"cost": 100}, growth={"cost": "n^2"})
    found = evaluated([stocked], {"units": {"A": 2}, "stock": 2}, {"max_stock": 2}, mission_time=10)
    assert (found["resources"]["cost"], found["life_cycle_cost"]) == (600, 660)


@pytest.mark.parametrize("repairable", [False, True])
def test_a_subsystem_that_is_left_out_is_down_and_free(repairable):
    priced = part(uses={"cost": 5}, running_cost=1)
    found = evaluated([priced], {"strategy": "none", "units": {}}, {"optional": True}, repairable=repairable)
    assert found["unavailability" if repairable else "unreliability"] == 1
    assert found["resources"] == {"cost": 0} and not found.get("life_cycle_cost") and not found.get("mttf")


@pytest.mark.parametrize(
    ("path", "answer"), cases("standby", "stock", "optional", "safety", "large", folder="maintenance")
)
def test_reference_fronts_are_proved(path, answer):
    problem = rapdesk.load_problem(path)
    result = rapdesk.solve(problem)
    names = ["un" + name if name == problem.main_measure else name for name in problem.objectives]
    found = sorted([(design | design["resources"])[name] for name in names] for design in result["designs"])
    assert result["status"] == "optimal" and len(found) == len(answer["front"])
    for point in answer["front"]:
        assert any(
            all(math.isclose(*pair, rel_tol=1e-9) for pair in zip(point, each, strict=True)) for each in found
        )
