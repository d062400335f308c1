import itertools

import pytest

from rapdesk.core.evaluation.designs import DesignSet, evaluate
from rapdesk.core.limits import LIMIT_TOLERANCE
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from tests.benchmarks import ordinary
from tests.brute_force import feasible_losses
from tests.builders import design, exponential, fixed, part, problem, solved, subsystem
from tests.core.solvers.exact.checks import act_large, check_against_brute_force


def test_a_design_exactly_on_the_limit_fits():
    tight = problem(
        subsystem("A", part(cost=0.1)),
        subsystem("B", part(cost=0.2)),
        resources=[{"name": "cost", "limit": 0.3}],
    )
    assert solved(tight).designs[0].reliability == pytest.approx(0.81)


def test_tells_apart_designs_whose_reliability_rounds_to_one():
    result = solved(
        problem(subsystem("S", part("A", fixed(0.999999), cost=1)), objectives=["reliability", "cost"])
    )
    assert [each.unreliability for each in result.designs] == pytest.approx(
        [1e-24, 1e-18, 1e-12, 1e-6], rel=1e-9, abs=0
    )


def test_a_design_is_found_if_one_subsystem_must_have_all_of_a_resource(monkeypatch):
    act_large(monkeypatch)
    lopsided = problem(
        subsystem("S", part(weight=7.3), max=1),
        subsystem("T", part("A", fixed(0.8), weight=4.1), part("B", weight=0), max=1),
        resources=[{"name": "weight", "limit": 9}],
        objectives=["entropy:weight"],
    )
    check_against_brute_force(lopsided)


def test_a_discount_can_make_more_units_the_only_fit():
    resources = [{"name": "cost", "limit": 1.6, "discounts": [{"from": 3, "factor": 0.5}]}]
    assert solved(problem(subsystem(min=2), resources=resources)).designs[0].design.subsystems[0].count == 3


def test_a_lock_holds_while_the_rest_is_optimised():
    two = problem(subsystem("A"), subsystem("B"), resources=[{"name": "cost", "limit": 4}])
    lock = design(("A", "none", {"A": 1})).subsystems[0]
    assert [choice.count for choice in solved(two, {"A": lock}).designs[0].design.subsystems] == [1, 3]


def test_a_system_too_unreliable_for_a_double_is_still_optimised():
    many = [
        subsystem(f"S{n}", part("A", fixed(0.5), cost=1), part("B", fixed(0.6), cost=1)) for n in range(300)
    ]
    best = solved(problem(*many, resources=[{"name": "cost", "limit": 300}])).designs[0]
    assert best.reliability == pytest.approx(0.6**300, rel=1e-9, abs=0)


def test_more_mixes_than_memory_holds_still_give_a_design_and_no_false_proof():
    parts = [part(f"C{n}", fixed(0.3 + n / 100), cost=1 + n**1.1 / 7) for n in range(30)]
    crowded = problem(
        subsystem("S", *parts, max=60, required=3, mixing=True), resources=[{"name": "cost", "limit": 90}]
    )
    result = solved(crowded, memory_mb=64)
    assert result.status == "best-found"
    assert evaluate(crowded, result.designs[0].design).feasible


def test_a_stopped_search_gives_its_best_and_a_true_bound():
    parts = [part(f"C{n}", fixed(0.6 + n / 20), cost=1 + n * 0.37) for n in range(3)]
    names = [f"S{n}" for n in range(10)]
    network = problem(
        *(subsystem(name, *parts, mixing=True) for name in names),
        structure={"paths": [names[at : at + 3] for at in range(8)]},
        resources=[{"name": "cost", "limit": 20}],
    )
    run = Run(network, Settings())
    next(snapshot for snapshot in run if snapshot.bound and snapshot.designs)
    stopped = run.result()
    assert stopped.status == "best-found"
    assert stopped.bound <= solved(network).best_loss <= stopped.best_loss
    assert 0 <= stopped.gap < 1


def test_the_most_that_can_be_spent_is_proved_once_it_is_within_a_cent_of_the_limit():
    plant = Problem.from_data(ordinary.plant(40, fields={"objectives": ["cost"]}))
    result = solved(plant, worst=True)
    assert result.status == "optimal"
    assert result.best_loss == pytest.approx(plant.resources[0].limit, abs=1e-6)


def test_amounts_far_below_a_cent_are_not_taken_for_whole_ones(monkeypatch):
    act_large(monkeypatch)
    names = [f"S{n}" for n in range(3)]
    tiny = problem(
        *(subsystem(name, part(cost=(1 + 0.37 * n) * 1e-9)) for n, name in enumerate(names)),
        objectives=["cost"],
        resources=[{"name": "cost", "limit": 11e-9}],
    )
    assert solved(tiny, worst=True).best_loss == pytest.approx(feasible_losses(tiny).max(), rel=1e-9, abs=0)


def good_or_cheap(prices, limit, **fields):
    subsystems = [
        subsystem(
            f"S{n}", part("Good", fixed(0.99), cost=price), part("Cheap", fixed(0.8), cost=price / 2), max=1
        )
        for n, price in enumerate(prices)
    ]
    return problem(*subsystems, resources=[{"name": "cost", "limit": limit}], **fields)


def test_a_total_that_is_over_its_limit_by_just_the_tolerance_hides_no_design():
    result = solved(good_or_cheap([18_367_390.89, 10_292_958.63, 1_339_650.51], 30_000_000))
    assert result.designs[0].reliability == pytest.approx(0.99 * 0.99 * 0.8)


@pytest.mark.parametrize("objectives", [["reliability"], ["reliability", "cost"]])
@pytest.mark.parametrize("kind", ["series", "parallel", "bridge"])
def test_the_search_and_the_archive_agree_on_the_very_edge_of_a_limit(kind, objectives):
    """The dearest design is put within a few last bits of the edge, on both sides."""
    prices, statuses = [18.89, 10.63, 1.51, 7.07, 3.3], set()
    names = [f"S{n}" for n in range(5)]
    for bits in range(-4, 5):
        limit = sum(prices) / (1 + LIMIT_TOLERANCE) * (1 + bits * 2e-16)
        edge = good_or_cheap(prices, limit, structure={kind: names}, objectives=objectives)
        every = itertools.product(["Good", "Cheap"], repeat=5)
        designs = [
            design(*((name, "none", {one: 1}) for name, one in zip(names, each, strict=True)))
            for each in every
        ]
        figures = DesignSet.of(edge, designs).figures
        result = solved(edge)
        assert result.best_loss == pytest.approx(figures.unreliability[figures.feasible].min(), rel=1e-12)
        assert result.status == ("optimal" if figures.feasible.all() else "best-found")
        assert result.bound is None or result.bound <= result.best_loss
        statuses.add(result.status)
    assert len(statuses) == 2


@pytest.mark.parametrize("objectives", [["reliability"], ["reliability", "cost"], ["cost"]])
def test_a_design_that_is_always_down_is_still_feasible(objectives):
    pump = part(life=exponential(1e-4), cost=10) | {"capacity": 60}
    hopeless = problem(
        *(subsystem(name, pump, max=3, optional=True, demand=100) for name in "ABC"),
        version=3,
        load_profile=[{"load": 1, "share": 1}, {"load": 0.5, "share": 1}],
        resources=[{"name": "cost", "limit": 25}],
        objectives=objectives,
    )
    result = solved(hopeless)
    assert (result.status, result.designs[0].reliability) == ("optimal", 0)
