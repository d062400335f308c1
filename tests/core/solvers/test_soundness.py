"""Options are pruned, and claims are passed on, only where that is sound."""

import random

import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation import mixing
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.solvers.exact import search
from rapdesk.core.solvers.interface import Task
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from rapdesk.core.solvers.soundness import option_table
from tests.brute_force import feasible_losses
from tests.builders import design, fixed, part, problem, subsystem
from tests.core.solvers.exact.checks import check_against_brute_force, claims_of

GOALS = [
    ["reliability"],
    ["reliability", "cost"],
    ["reliability", "cost", "entropy:count"],
    ["reliability", "entropy:cost"],
    ["entropy:cost"],
]


def with_many_mixes(objectives, types=6, most=8):
    """Some 3,000 mixes in one subsystem: past the thresholds of the mixes' pruning and of the sieve."""
    draw = random.Random(0)
    parts = [
        part(f"C{n}", fixed(draw.uniform(0.3, 0.7)), cost=round(draw.uniform(1, 5), 2)) for n in range(types)
    ]
    return problem(
        subsystem("Mixed", *parts, max=most, mixing=True),
        subsystem("Plain", part(cost=9.5), max=3),
        objectives=objectives,
        resources=[{"name": "cost", "limit": 45}],
    )


@pytest.fixture(autouse=True)
def prune_early(monkeypatch):
    monkeypatch.setattr(mixing, "_PRUNE_FROM", 50)


@pytest.mark.parametrize("objectives", GOALS, ids=str)
@pytest.mark.parametrize("locked", [False, True])
def test_a_table_large_enough_to_be_pruned_keeps_every_useful_option(objectives, locked):
    locks = {"Plain": design(("Plain", "active", {"A": 2})).subsystems[0]} if locked else None
    check_against_brute_force(with_many_mixes(objectives), locks)


def test_mixes_are_pruned_unless_more_of_something_can_be_better():
    def rows(objectives, worst=False):
        task = Task(with_many_mixes(objectives), worst=worst)
        return len(complete(option_table(task, Catalogue(task.problem))).options)

    assert rows(["reliability", "entropy:count"]) < rows(["entropy:cost"]) / 2
    assert rows(["cost"], worst=True) == rows(["entropy:cost"])


@pytest.mark.parametrize("goal", ["reliability", "cost"])
def test_the_worst_value_sees_every_mix_and_claims_no_bound(goal):
    crowded = with_many_mixes([goal])
    run = Run(crowded, Settings(), worst=True)
    assert claims_of(run) == (set(), {})
    assert run.result().best_loss == pytest.approx(feasible_losses(crowded).max(), rel=1e-9)


@pytest.mark.parametrize("objectives", GOALS[:2], ids=str)
def test_a_sample_of_the_options_claims_nothing(objectives, monkeypatch):
    monkeypatch.setattr(search, "USUAL_ROWS", 5)
    monkeypatch.setattr(search, "_SAMPLE_ROWS", 0)
    run = Run(with_many_mixes(objectives), Settings())
    assert claims_of(run) == (set(), {})
    assert (run.result().status, run.result().gap) == ("best-found", None)
