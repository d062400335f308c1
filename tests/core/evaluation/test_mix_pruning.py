import random

import numpy as np
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation import mixing, tabulate_mixes
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.evaluation.tabulate import tabulate
from tests.brute_force import every_choice, no_worse
from tests.builders import plant, repaired, solved, subsystem
from tests.core.solvers.exact.checks import check_against_brute_force

STYLES = {
    "running": {"mixing": True},
    "two needed": {"mixing": True, "required": 2},
    "sized": {"mixing": True, "demand": 100},
    "backup": {"strategies": ["backup"]},
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("repairable", [False, True])
def test_no_pruned_mix_is_better_than_those_kept(monkeypatch, repairable, style, seed):
    monkeypatch.setattr(mixing, "_PRUNE_FROM", 1)
    draw = random.Random(seed)
    parts = [
        repaired(f"C{n}", draw.uniform(0.001, 0.01), draw.uniform(2, 30), draw.uniform(0, 50))
        | {"uses": {"cost": draw.randint(1, 4)}, "capacity": draw.choice([40, 60, 100])}
        | draw.choice([{}, {}, {"max": 1}, {"min": int(n == 3)}])
        for n in range(5)
    ]
    problem = plant(
        subsystem("S", *parts, max=4, common_cause=draw.choice([0.02, 0.4]), **STYLES[style]),
        mission_time=100,
        repairable=repairable,
        objectives=["life_cycle_cost" if repairable else "reliability", "cost"],
    )
    catalogue = Catalogue(problem)
    table, everything = (
        complete(tabulate(catalogue, {})),
        options_of(catalogue, every_choice(problem.subsystems[0])),
    )
    kept, possible = (
        np.column_stack([each.log_loss, each.use, each.upkeep]) for each in (table.options, everything)
    )
    alike = table.options.count[:, None] == everything.count
    assert table.whole
    assert (no_worse(kept[:, None], possible) & alike).any(axis=0).all()
    assert (len(kept) < len(possible)) == (style == "running")


def test_a_subsystem_of_only_mixes_that_break_a_limit_is_proved_infeasible():
    pair = subsystem("S", repaired("A", min=1), repaired("B", min=1), strategies=["backup"])
    assert (
        solved(plant(pair, subsystem("T"), resources=[{"name": "cost", "limit": 1.5}])).status == "infeasible"
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("style", STYLES)
def test_mixes_that_are_priced_out_lose_no_least_life_cycle_cost(monkeypatch, style, seed):
    monkeypatch.setattr(tabulate_mixes, "_MANY_MIXES", 1)
    monkeypatch.setattr(tabulate_mixes, "_SMALL_MIX", 2)
    draw = random.Random(seed)
    parts = [
        repaired(f"C{n}", draw.uniform(0.001, 0.01), draw.uniform(2, 30), draw.uniform(0, 2))
        | {
            "uses": {"cost": draw.randint(2, 9), "weight": draw.randint(1, 5)},
            "capacity": draw.choice([60, 100]),
        }
        for n in range(3)
    ]
    problem = plant(
        *(subsystem(name, *parts, max=5, common_cause=0.3, **STYLES[style]) for name in "ST"),
        structure={draw.choice(["series", "parallel"]): ["S", "T"]},
        mission_time=100,
        repairable=True,
        downtime_cost=draw.choice([1, 3]),
        resources=[{"name": "cost"}, {"name": "weight", "limit": draw.choice([None, 22])}],
        objectives=["life_cycle_cost"],
    )
    pruned, whole = (complete(tabulate(Catalogue(problem), {}, may_prune=may)) for may in (True, False))
    assert pruned.whole and len(pruned.options) < len(whole.options)
    check_against_brute_force(problem)
