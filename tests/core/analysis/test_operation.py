import pytest

from rapdesk.core.analysis.operation import highest_load, operation, stopped_by_a_shock, without_spares
from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design as design_of
from tests.builders import problem, repaired, subsystem
from tests.sized_plant import plant_design


@pytest.fixture(scope="module")
def design():
    return plant_design()


def test_backup_takes_over_in_the_order_of_the_types(design):
    assert operation(design, {("Power", 0)}) == (True, set(), {"Power": ["failed", "running", "cold"]})
    assert operation(design, {("Power", 1)}).roles == {"Power": ["running", "failed", "cold"]}
    assert operation(design, {("Power", unit) for unit in range(3)})[:2] == (False, {"Power"})


def test_capacity_counts_sizes_and_not_units(design):
    assert operation(design, {("Fans", 1)}).works
    assert not operation(design, {("Fans", 0)}).works
    assert operation(design, {("Pumps", 0)}).roles == {"Pumps": ["failed", "running", "running"]}


def test_part_load_is_carried_by_fewer_units(design):
    assert [highest_load(design, {("Pumps", unit) for unit in range(lost)}) for lost in range(4)] == [
        1,
        1,
        0.5,
        0,
    ]


def test_a_spare_too_small_to_stand_in_for_the_largest_unit_is_no_spare(design):
    assert without_spares(design) == {"Fans"}


def test_like_units_with_a_common_cause_are_stopped_by_one_shock(design):
    assert stopped_by_a_shock(design) == {"Pumps"}


def test_a_vote_needs_its_own_number_of_units_and_a_left_out_twin_is_no_help():
    voted = subsystem("S", repaired(), votes=[1, 2, 3])
    twin = subsystem("Twin", repaired(), optional=True)
    system = problem(voted, twin, version=3, repairable=True, structure={"parallel": ["S", "Twin"]})
    built = evaluate(system, design_of(("S", "active", {"A": 3}, {"required": 2}), ("Twin", "none", {})))
    assert operation(built, [("S", 0), ("Twin", 0)])[:2] == (True, set())
    assert operation(built, [("S", 0), ("S", 1)])[:2] == (False, {"S"})
    all_needed = evaluate(system, design_of(("S", "none", {"A": 3}, {"required": 3}), ("Twin", "none", {})))
    assert (without_spares(built), without_spares(all_needed)) == (set(), {"S"})
