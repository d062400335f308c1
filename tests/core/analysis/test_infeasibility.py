import pytest

from rapdesk.core.analysis.infeasibility import remedies
from rapdesk.core.arrays import complete
from tests.builders import part, plant, problem, repaired, subsystem


def test_each_blocking_limit_gets_its_least_value():
    floored = problem(resources=[{"name": "cost", "limit": 2}], min_reliability=0.999)
    assert [each.needed for each in complete(remedies(floored, {}))] == [
        {"cost": 3},
        {"reliability": pytest.approx(0.99)},
    ]
    limits = [{"name": "cost", "limit": 1}, {"name": "weight", "limit": 1}]
    both = problem(subsystem("S", part(cost=5, weight=7)), resources=limits)
    assert [each.needed for each in complete(remedies(both, {}))] == [{"cost": 5, "weight": 7}]


def test_with_repair_the_floor_is_on_availability():
    limit, down = [{"name": "cost", "limit": 1}], 0.05 / 1.05
    floored = plant(subsystem("S", repaired()), repairable=True, resources=limit, min_availability=0.99)
    assert [each.needed for each in complete(remedies(floored, {}))] == [
        {"cost": 2},
        {"availability": pytest.approx(1 - down)},
    ]
