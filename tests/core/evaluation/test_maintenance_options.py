import itertools
import math

import numpy as np
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.evaluation.repair.rates import remembered
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.model.design import fitted_choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.registry import method_for
from tests.brute_force import every_choice, feasible_losses
from tests.builders import design, problem, repaired, solved, subsystem
from tests.core.solvers.exact.checks import check_against_brute_force
from tests.maintained_plant import random_maintained_plant
from tests.unit_chain import UnitChain


def choices_of(system):
    return [(each, choice) for each in system.subsystems for choice in every_choice(each, system.repairable)]


@pytest.mark.parametrize("seed", range(30))
def test_the_table_lists_every_allowed_choice_once(seed):
    system = random_maintained_plant(seed)
    system = system.changed(resources=[{"name": "cost"}, {"name": "weight"}])
    catalogue, allowed = Catalogue(system), choices_of(system)
    options = complete(tabulate(catalogue, {}, may_prune=False)).options
    listed = [options.choice(catalogue, row).model_dump_json() for row in range(len(options))]
    assert sorted(listed) == sorted(choice.model_dump_json() for _, choice in allowed)
    assert all(fitted_choice(system, each, choice) == choice for each, choice in allowed)
    assert Problem.from_data(system.to_data()) == system


@pytest.mark.parametrize("seed", range(40))
def test_proofs_equal_enumeration(seed):
    check_against_brute_force(random_maintained_plant(seed))


@pytest.mark.parametrize("solver", ["ga", "sa", "mopso"])
def test_the_searches_reach_every_decision(solver):
    device = repaired(rate=1e-5, undetected_rate=1e-4, trip_rate=1e-3, test_cost=30)
    system = problem(
        subsystem("Voted", device, max=3, votes=[1, 2], test_intervals=[100, 1000, 5000]),
        subsystem("Stocked", repaired(lead_time=2000, spare_cost=0.1), max=1, max_stock=3),
        subsystem("Needless", repaired(running_cost=1e3), optional=True),
        structure={"series": ["Voted", {"parallel": ["Stocked", "Needless"]}]},
        version=3,
        repairable=True,
        downtime_cost=100,
        trip_cost=1e4,
        objectives=["life_cycle_cost"],
    )
    brief = {solver: {method_for(system, solver).effort: 8}}
    found = solved(system, solver=solver, parameters=brief).found.evaluation(0)
    assert found.value("life_cycle_cost") == pytest.approx(feasible_losses(system).min(), rel=1e-12)
    voted, stocked, needless = found.design.subsystems
    assert (voted.required, stocked.stock, needless.is_left_out) == (2, 3, True)


def unreliability_by_good_spares(system, owner, choice, load):
    """Each spare is there or not, with the chances of the model; the rest is a chain of the units."""
    units = [part for part in owner.components for _ in range(choice.units.get(part.name, 0))]
    started = choice.running or UnitChain(system, owner, choice, load).places
    total = 0
    for good in itertools.product([False, True], repeat=len(units) - started):
        chance, left = 1, {}
        for part in owner.components:
            outcomes = [is_good for unit, is_good in zip(units[started:], good, strict=True) if unit is part]
            together = owner.common_cause * part.start_failure
            alone = part.start_failure * (1 - owner.common_cause) / (1 - together)
            separately = math.prod(1 - alone if is_good else alone for is_good in outcomes)
            chance *= together * (not any(outcomes)) + (1 - together) * separately
            left[part.name] = units[:started].count(part) + sum(outcomes)
        fewer = choice.model_copy(update={"units": {name: count for name, count in left.items() if count}})
        total += chance * UnitChain(system, owner, fewer, load).unreliability()
    return total


@pytest.mark.parametrize("seed", range(12))
def test_a_spare_that_would_not_start_is_as_good_as_absent(seed):
    system = random_maintained_plant(seed, repairable=False)
    built = [(each, choice) for each, choice in choices_of(system) if choice.units]
    options = options_of(Catalogue(system), (choice for _, choice in built))
    expected = [
        [unreliability_by_good_spares(system, *pair, load) for load in system.loads] for pair in built
    ]
    assert -np.expm1(-options.log_loss) == pytest.approx(np.array(expected), rel=1e-9, abs=0)


def test_a_new_limit_or_cost_solves_no_chain_again():
    system = random_maintained_plant(3, repairable=True)
    solved(system)
    before = remembered.cache_info().misses
    solved(
        system.changed(
            downtime_cost=77, trip_cost=5, resources=[{"name": "cost", "limit": 900}, {"name": "weight"}]
        )
    )
    assert remembered.cache_info().misses == before


@pytest.mark.parametrize("coverage", [1, 0.6])
def test_the_sawtooth_has_the_unavailability_as_its_mean(coverage):
    device = repaired(rate=1e-6, undetected_rate=1e-5, test_coverage=coverage, repair_time=100)
    system = problem(
        subsystem("S", device, test_intervals=[2000]), version=3, repairable=True, mission_time=6000
    )
    found = evaluate(system, design(("S", "active", {"A": 2}, {"test_interval": 2000})))
    curve = found.unavailability_over_time(np.arange(0.5, 6000))
    assert curve.mean() == pytest.approx(found.unreliability, rel=1e-3)
    assert curve[1999] > 2 * curve[2500]


def test_waiting_for_parts_is_told_from_repairing():
    system = problem(subsystem("S", repaired(lead_time=500, spare_share=0.2)), version=3, repairable=True)
    found = evaluate(system, design(("S", "none", {"A": 1})))
    assert found.subsystem_waiting_for_parts == pytest.approx([150 / 1150 - 50 / 1050])


HIDDEN = repaired(undetected_rate=1e-5)
TESTED = {"test_intervals": [100]}


@pytest.mark.parametrize(
    ("parts", "rules", "whole", "words"),
    [
        ([HIDDEN], {}, {}, "test_intervals: is missing"),
        ([repaired(standby_rate=1e-5)], {"strategies": ["cold"]}, {}, "test_intervals: is missing"),
        (
            [HIDDEN],
            TESTED | {"strategies": ["cold"]},
            {},
            "undetected_rate is not modelled together with cold",
        ),
        ([HIDDEN, repaired("B")], TESTED | {"mixing": True}, {}, "together with mixing. Turn mixing off"),
        ([repaired(trip_rate=1, lead_time=5)], {}, {}, "trip_rate is not modelled together with a lead_time"),
        (
            [repaired()],
            {"votes": [1], "load_dependence": 0.5},
            {},
            "votes is not modelled together with load_",
        ),
        ([repaired()], {"votes": [1], "required": 2}, {}, "votes takes the place of required"),
        ([repaired()], {"votes": [5]}, {}, "votes: none can be met"),
        ([repaired()], {"tolerance": 4}, {}, "tolerance: no allowed design"),
        ([repaired(lead_time=5), repaired("B")], {"strategies": ["backup"]}, {}, "lead_time is not modelled"),
        (
            [repaired(lead_time=5)],
            {"max": 30, "max_stock": 30},
            {},
            "limit of 1,000 states. Lower max or max_stock",
        ),
        ([HIDDEN], TESTED | {"max": 40}, {}, "limit of 500 states"),
        ([HIDDEN], TESTED, {"repairable": False}, "undetected_rate: needs repair"),
        ([repaired(rate=0, undetected_rate=1, repair_time=None)], TESTED, {}, "repair_time: is missing"),
        (
            [repaired()],
            {},
            {"discount_rate": 0.08, "time_unit": "cycles"},
            "needs a time_unit that is a time",
        ),
        ([repaired(running_cost=1)], {}, {"version": 2}, "running_cost needs format version 3"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(parts, rules, whole, words):
    with pytest.raises(RapDeskError, match=words):
        problem(subsystem("S", *parts, **rules), **{"version": 3, "repairable": True, **whole})


def test_an_older_resource_named_spurious_trips_is_still_a_resource():
    unit = repaired() | {"uses": {"spurious_trips": 2}}
    named = {"resources": [{"name": "spurious_trips"}], "objectives": ["spurious_trips"]}
    system = problem(subsystem("S", unit), version=2, repairable=True, **named)
    (best,) = solved(system).to_data()["designs"]
    assert system.version == 2 and best["resources"] == {"spurious_trips": 2} and "spurious_trips" not in best
