"""Checking every claim of a run against enumeration, and sending small problems down the routes of large ones."""

import numpy as np

from rapdesk.core.solvers.exact import (
    branch_and_bound,
    merge,
    objective_space,
    pareto_dp,
    plans,
    reduced_cost_dp,
    series,
)
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from tests.brute_force import assert_is_front, feasible_losses


def act_large(monkeypatch):
    """No merged groups, no heuristic start, and first passes, folds and rounds too small to end the search."""
    for module, name, value in [
        (plans, "_LIGHT_MERGE", 0),
        (plans, "_THOROUGH_MERGE", 0),
        (series, "_LONG_FOLD", 0),
        (series, "_SHORT_FOLD", 0),
        (plans, "_SHALLOW_TREE", 2),
        (plans, "priced_designs", lambda *_: iter(())),
        (reduced_cost_dp, "FIRST_WIDTH", 1),
        (objective_space, "_FIRST_WIDTH", 1),
        (pareto_dp, "_FIRST_ALLOWED", 2),
        (series, "_OPENING_STEPS", 2),
        (pareto_dp, "_FIRST_CAPACITY", 2),
        (branch_and_bound, "_ROUNDS", ((10, 1, 0), (30, 1, 0), (1000, 1, np.inf))),
    ]:
        monkeypatch.setattr(module, name, value)


def act_wide(monkeypatch):
    """Groups are merged, by the sieve that wide ones get."""
    monkeypatch.setattr(merge, "_FEW_COMBINATIONS", 1)
    monkeypatch.setattr(merge, "_WIDE", 1)
    monkeypatch.setattr(series, "_LONG_FOLD", 0)
    monkeypatch.setattr(series, "_SHORT_FOLD", 0)


def assert_gap_holds(found, gap, everything):
    """By the definition, point by point. Rows are designs."""
    allowed = np.where(everything < 0, everything * (1 - gap), everything * (1 + gap))
    allowed += 1e-11 * np.abs(everything) + 1e-14 * (everything <= 0)
    for point in found:
        allowed = allowed[~(point <= allowed).all(axis=1)]
    assert not len(allowed)


def claims_of(run):
    """Run to the end. Return each bound, and each gap of a front with the losses that it was first claimed for."""
    bounds, gaps = set(), {}
    for snapshot in run:
        if snapshot.bound is not None:
            bounds.add(snapshot.bound)
        if snapshot.front_gap is not None and snapshot.front_gap not in gaps:
            gaps[snapshot.front_gap] = snapshot.designs.figures.losses().T
    return bounds, gaps


def check_against_brute_force(problem, locks=None):
    """Return the gaps that were claimed on the way."""
    run, everything = (
        Run(problem, Settings(), locks),
        feasible_losses(problem, locks),
    )
    bounds, gaps = claims_of(run)
    best, result = everything[:, 0].min(initial=np.inf), run.result()
    assert max(bounds, default=-np.inf) <= best + 1e-9 * abs(best) + 1e-14 * (best <= 0)
    for gap, found in gaps.items():
        assert_gap_holds(found, gap, everything)
    assert result.status == ("optimal" if len(everything) else "infeasible")
    if len(everything):
        assert result.found.figures.feasible.all()
        assert_is_front(result.found.figures.losses().T, everything)
    return list(gaps)
