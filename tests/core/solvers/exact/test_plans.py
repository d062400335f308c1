from dataclasses import replace

import pytest

from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.exact import plans
from tests.benchmarks.ordinary import KINDS, TWO_GOALS, plant, repairable_plant
from tests.builders import solved
from tests.trains import train_plant

TRAINS = {"parallel": [{"series": [f"S{n}" for n in range(first, 7, 2)]} for first in (1, 2)]}
EXPECTED = [
    ("knapsack", plant(10, "bridge")),
    ("knapsack", repairable_plant(5)),
    ("series", plant(*KINDS["series-14-three-goals"])),
    ("series", plant(*KINDS["even-count-14"])),
    ("series", plant(*KINDS["pairs-30"])),
    ("series", repairable_plant(5, loads=True)),
    ("series", repairable_plant(5, objectives=["life_cycle_cost"])),
    ("Pareto dynamic programming", plant(6, fields={"objectives": TWO_GOALS}) | {"structure": TRAINS}),
    ("convex relaxation", train_plant("two trains", 24, "availability and cost", loads=True)),
    ("dynamic programming along the diagram", train_plant("ladder", 12, "life-cycle cost")),
    ("convex relaxation", train_plant("cross-tie", 8, "availability and cost", loads=True, spares=True)),
    ("branch and bound", plant(5, "bridge")),
]


@pytest.mark.parametrize(("name", "data"), EXPECTED, ids=[name for name, _ in EXPECTED])
def test_each_kind_of_problem_gets_its_plan(name, data, monkeypatch):
    followed = []

    def noting(plan):
        def run(case):
            followed.append(plan.name)
            yield None
            return True

        return replace(plan, run=run)

    monkeypatch.setattr(plans, "PLANS", [noting(plan) for plan in plans.PLANS])
    solved(Problem.from_data(data))
    assert followed == [name]
