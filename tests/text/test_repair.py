import pytest

from rapdesk.core.evaluation.designs import evaluate
from rapdesk.text.figures import compared_figures
from tests.builders import design, fixed, part, plant, problem, repaired, subsystem

LONE = design(("S", "none", {"A": 1}))


@pytest.mark.parametrize(
    ("unit", "hours", "texts"),
    [
        ("h", 1, ["8.75 h a year", "0.875 a year", "10 h"]),
        ("years", 8760, ["8.75 h a year", "0.875 a year", "10 h"]),
        ("cycles", 1, ["0.0999%", "1 in 10,010 cycles", "10 cycles"]),
        ("", 1, ["0.0999%", "1 in 10,010 time units", "10 time units"]),
    ],
)
def test_figures_are_by_the_year_only_where_the_unit_is_a_time(unit, hours, texts):
    pump = repaired(rate=1e-4 * hours, repair_time=10 / hours)
    system = plant(subsystem("S", pump), repairable=True, time_unit=unit)
    assert [each.text for each in compared_figures([evaluate(system, LONE)])[0][1:4]] == texts


def test_without_repair_a_resource_may_be_named_availability():
    system = problem(
        subsystem("S", part("A", fixed(0.9), availability=1200)), resources=[{"name": "availability"}]
    )
    assert [each[:2] for each in compared_figures([evaluate(system, LONE)])[0]] == [
        ("Reliability", "90.0%"),
        ("Chance of failure", "1 in 10"),
        ("Availability", "1,200"),
    ]
