import pytest

import rapdesk
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.design import roles
from rapdesk.core.model.problem import GoalKind
from tests.builders import design, part, plant, problem, repaired, subsystem

WORN = repaired(life={"model": "weibull", "scale": 900, "shape": 2})
TUNABLE = repaired(life={"model": "tunable", "min": 0.5, "max": 0.99, "alpha": 1, "beta": 1.5})
TWO = [repaired("A", capacity=60), repaired("B", capacity=50)]
ON = {"repairable": True}


@pytest.mark.parametrize(
    ("parts", "rules", "whole", "words"),
    [
        ([part()], {}, ON, '"S" > component "A" > repair_time: is missing'),
        ([repaired(repair_time=0)], {}, ON, "repair_time: must be above 0"),
        (TWO, {"strategies": ["hybrid"]}, ON, "hybrid is not modelled with repair"),
        ([TUNABLE], {}, ON, "tunable is not modelled with repair"),
        (TWO, {}, ON | {"fuzzy_spread": 0.1}, "fuzzy_spread: is not modelled"),
        (TWO, {"crews": 1, "mixing": True}, ON, "crews together with .* needs format version 3"),
        (TWO, {"crews": 1, "strategies": ["backup"]}, ON, "crews together with .* needs format version 3"),
        ([WORN], {"strategies": ["cold"]}, ON, 'cold standby needs exponential lives, but "A" is weibull'),
        ([WORN], {"crews": 1}, ON, "crews needs exponential"),
        ([WORN], {"common_cause": 0.1}, ON, "common_cause needs exponential"),
        ([WORN], {"strategies": ["backup"]}, ON, "backup needs exponential"),
        ([WORN], {"strategies": ["backup"], "common_cause": 0.1}, {}, "backup with a common_cause needs"),
        ([TUNABLE], {"strategies": ["backup"]}, {}, "backup is not defined for the tunable"),
        (TWO, {"strategies": ["backup"], "required": 2}, {}, "backup is defined only for required = 1"),
        (TWO, {"strategies": ["backup"], "demand": 50}, {}, "backup is not defined with a demand"),
        (TWO, {"strategies": ["backup"], "load_dependence": 0.5}, {}, "backup is not defined with load_dep"),
        (TWO, {"strategies": ["hybrid"], "demand": 55}, {}, "hybrid needs every type to meet the demand"),
        (TWO, {"demand": 100, "required": 2}, {}, "demand takes the place of required"),
        (TWO, {"demand": 250}, {}, "no allowed design delivers 250 with up to 4 units"),
        ([part()], {"demand": 5}, {}, '"A" > capacity: is missing'),
        ([repaired(min=3, max=2)], {}, {}, r"min \(3\) is above max \(2\)"),
        ([repaired(min=5)], {}, {}, r"max \(4\) is below the 5 units"),
        ([repaired(max=0)], {}, {}, "leave no design"),
        ([repaired(name, min=1) for name in "AB"], {}, {}, "Allow mixing or backup"),
        (TWO, {}, {"objectives": ["availability"]}, "availability needs repair"),
        (TWO, {}, {"min_availability": 0.9}, "min_availability: needs repair"),
        (TWO, {}, ON | {"objectives": ["reliability"]}, "Choose availability"),
        (TWO, {}, ON | {"min_reliability": 0.9}, "Use min_availability"),
        (TWO, {}, ON | {"resources": [{"name": "availability"}]}, '"availability" is an objective'),
        (TWO, {}, ON | {"resources": [], "objectives": ["life_cycle_cost"]}, 'resource named "cost"'),
        (TWO, {}, {"load_profile": [{"load": 1, "share": 0}]}, "every share is 0"),
        (TWO, {}, {"load_profile": [{"load": 60, "share": 1}]}, "load: must be 1 or less"),
        (TWO, {"max": 900, "required": 875, "mixing": True}, {}, "max: must be 200 or less"),
        (
            TWO,
            {"max": 200, "required": 100, "strategies": ["cold"], "switch": {"reliability": 0.9}},
            ON,
            "limit of 1,000 states",
        ),
        (
            [repaired(f"C{n}") for n in range(9)],
            {"max": 9, "strategies": ["backup"]},
            ON,
            "limit of 1,000 states",
        ),
        (
            [repaired(f"C{n}", capacity=n**0.5) for n in range(1, 20)],
            {"max": 20, "demand": 30, "mixing": True},
            {},
            "5,000 different totals",
        ),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(parts, rules, whole, words):
    with pytest.raises(RapDeskError, match=words):
        plant(subsystem("S", *parts, **rules), **whole)


@pytest.mark.parametrize(
    ("rules", "strategy", "units", "words"),
    [
        ({"demand": 120, "mixing": True}, "active", {"A": 1, "B": 1}, "less than the demand of 120"),
        ({"demand": 100}, "none", {"A": 3}, "none is not allowed with 3 units here. Use active"),
        ({"strategies": ["backup"]}, "backup", {"A": 2}, "backup is not allowed with 2 units of one type"),
        ({"strategies": ["backup", "cold"]}, "cold", {"A": 1, "B": 1}, "of several types here. Use backup"),
        ({"components": [repaired(max=1)]}, "active", {"A": 2}, '2 of "A" is outside the allowed 0 to 1'),
    ],
)
def test_a_design_that_breaks_a_rule_is_refused(rules, strategy, units, words):
    with pytest.raises(RapDeskError, match=words):
        evaluate(plant(subsystem("S", *TWO, **rules)), design(("S", strategy, units)))


def test_backup_takes_over_in_the_listed_order_and_standby_runs_what_the_load_needs():
    backed, sized = plant(
        subsystem("S", *TWO, strategies=["backup"]), subsystem("T", *TWO, demand=100, strategies=["warm"])
    ).subsystems
    first, second = design(("S", "backup", {"B": 1, "A": 2}), ("T", "warm", {"B": 3})).subsystems
    assert roles(backed, first) == [("A", "running"), ("A", "cold"), ("B", "cold")]
    assert [role for _, role in roles(sized, second)] == ["running", "running", "warm"]
    assert [role for _, role in roles(sized, second, 0.5)] == ["running", "warm", "warm"]


def test_switching_repair_carries_the_goals_and_the_floor_over():
    mission = plant(subsystem("S", *TWO), objectives=["reliability", "cost"], min_reliability=0.9)
    kept = mission.with_repair(True)
    assert (kept.objectives, kept.min_availability, kept.min_reliability) == (
        ("availability", "cost"),
        0.9,
        0,
    )
    assert kept.changed(objectives=["availability", "life_cycle_cost"]).with_repair(False) == mission
    assert plant(subsystem("S", *TWO), **ON).objectives == ("availability",)


@pytest.mark.parametrize("name", ["availability", "life_cycle_cost", "capacity", "mttf"])
def test_a_version_1_resource_may_have_a_name_that_version_2_uses(name):
    parts = part("A", **{name: 3}), part("B", **{name: 2})
    old = problem(subsystem("S", *parts), resources=[{"name": name}], objectives=[name])
    (best,) = rapdesk.solve(old)["designs"]
    assert (old.version, old.kind_of(name)) == (1, GoalKind.RESOURCE)
    assert (best["resources"], best["reliability"]) == ({name: 2}, 0.9)


@pytest.mark.parametrize(
    ("rules", "place"),
    [
        ({"common_cause": 0.1}, '"S" > common_cause'),
        ({"strategies": ["backup"]}, "strategies: backup"),
        ({"required": 875, "max": 878}, "max: more than 200 units"),
        ({"components": [repaired()]}, '"A" > repair_time'),
    ],
)
def test_new_content_and_only_that_makes_version_2(rules, place):
    with pytest.raises(RapDeskError, match=place + " needs format version 2"):
        problem(subsystem(**rules))
    old = problem()
    new = old.changed(subsystems=[subsystem(**rules)])
    assert (new.to_data()["version"], new.changed(subsystems=old.subsystems)) == (2, old)


def test_a_subsystem_whose_only_design_is_a_mix_with_no_spare_is_solved():
    parts = repaired("small", capacity=30, min=1), repaired("large", capacity=72)
    sized = plant(subsystem("S", *parts, demand=120, max=3, mixing=True, strategies=["cold"]))
    [found] = rapdesk.solve(sized)["designs"]
    assert found["subsystems"] == [{"name": "S", "strategy": "none", "units": {"small": 2, "large": 1}}]
