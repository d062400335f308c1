import random

import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation import tabulate_mixes
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.solvers.exact import relaxed_table, search
from rapdesk.core.solvers.interface import Task
from tests.builders import exponential, part, problem, solved, subsystem
from tests.core.solvers.exact.checks import act_large, check_against_brute_force
from tests.many_types import many_types


@pytest.fixture
def few_are_many(monkeypatch):
    """Every mix of more than two units waits with its bounds, and hardly any is evaluated before a search."""
    monkeypatch.setattr(tabulate_mixes, "_MANY_MIXES", 1)
    monkeypatch.setattr(tabulate_mixes, "_SMALL_MIX", 2)
    monkeypatch.setattr(tabulate_mixes, "_LONG_EFFORT", 0)
    monkeypatch.setattr(search, "_FIRST_EFFORT", 1)
    monkeypatch.setattr(relaxed_table, "_DESIGNS_AT_ONCE", 1)


def random_backups(seed):
    draw = random.Random(seed)
    repairable = seed % 3 > 0

    def some_subsystem(name, **rules):
        parts = [
            part(
                kind,
                exponential(draw.uniform(0.002, 0.02)),
                cost=draw.randint(2, 9),
                weight=draw.randint(1, 5),
            )
            | {"repair_time": draw.choice([1, 4, 15]), "repair_cost": draw.uniform(0, 2)}
            | {"start_failure": draw.choice([0, 0.05]), "capacity": draw.choice([40, 60, 100])}
            | ({"standby_rate": 0.001, "test_cost": 0.1} if repairable and kind == "B" else {})
            for kind in "ABC"
        ]
        rules |= {"common_cause": draw.choice([0, 0.2]), "optional": draw.random() < 0.3}
        switch = {"reliability": draw.choice([0.95, 1]), "model": "each"}
        return subsystem(name, *parts, max=4, switch=switch, test_intervals=[10, 50], **rules)

    main, price = ("availability", "life_cycle_cost") if repairable else ("reliability", "weight")
    goals = [
        [main],
        ["cost"],
        [price],
        [main, "cost"],
        [price, "cost"],
        [main, "entropy:count"],
        [main, price],
    ]
    return problem(
        some_subsystem("S", strategies=["backup"]),
        some_subsystem("T", **draw.choice([{"strategies": ["backup"]}, {"mixing": True, "demand": 100}])),
        version=3,
        mission_time=100,
        repairable=repairable,
        downtime_cost=draw.choice([3, 100]),
        structure={draw.choice(["series", "series", "parallel"]): ["S", "T"]},
        load_profile=draw.choice([[], [{"load": 1, "share": 1}, {"load": 0.5, "share": 2}]]),
        resources=[{"name": "cost"}, {"name": "weight", "limit": draw.choice([None, 16, 22])}],
        objectives=goals[seed % len(goals)],
        **{"min_" + main: draw.choice([0, 0.99, 0.998] if repairable else [0, 0.6, 0.8])},
    )


@pytest.mark.parametrize("seed", range(21))
def test_every_claim_holds_while_backups_wait(few_are_many, monkeypatch, seed):
    if seed % 2:
        act_large(monkeypatch)
    check_against_brute_force(random_backups(seed))


def test_a_table_is_whole_only_once_no_backup_waits(few_are_many):
    catalogue = Catalogue(random_backups(7))
    hurried, patient = (complete(tabulate(catalogue, {}, effort=effort)) for effort in (1, None))
    assert not hurried.whole and len(hurried.pending)
    assert patient.whole and patient.pending is None


def test_nothing_is_claimed_while_a_reliability_is_left_to_tune(few_are_many):
    life = {"model": "tunable", "min": 0.5, "max": 0.99, "alpha": 1e-5, "beta": 1.5}
    spares = [part(name, exponential(0.1 * n), cost=2 ** (3 - n)) for n, name in enumerate("ABC", start=1)]
    tunable = problem(
        subsystem("S", *spares, strategies=["backup"], max=6),
        subsystem("T", part("A", life, cost=1)),
        version=3,
        objectives=["reliability", "cost"],
    )
    *_, last = search.EXACT.snapshots(Task(tunable))
    assert last.designs is not None and not last.proved and last.front_gap is None


def test_backups_of_seven_types_are_proved_under_a_floor():
    data = many_types("least cost", types=7, units=7)
    assert solved(problem(*data.pop("subsystems"), **data)).status == "optimal"
