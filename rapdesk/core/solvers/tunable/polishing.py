"""Making the most of the designs found, by sharing their budgets afresh."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, evenly, ragged_range
from rapdesk.core.model.problem import COST, RELIABILITY
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.tunable.allocation import Allocation

# Neighbours on a front lie no further apart than this in both cost and unreliability.
_SPACING = 0.007
_CELLS_AT_ONCE, _MOST_CELLS = 3000, 60_000


def polish(archive: Archive) -> Steps[None]:
    """Fill in a front of reliability and cost, or take any other answer to the edge of its limit or floor."""
    if archive.designs is None or archive.figures is None:
        return
    problem, cost = archive.evaluator.problem, archive.evaluator.catalogue.cost
    limit = problem.resources[cost].limit
    if set(problem.objectives) == {RELIABILITY, COST}:
        yield from _fill_in(archive, archive.figures.use[:, cost], archive.figures.unreliability)
    if problem.objectives == (COST,):
        for step in 0.1 ** np.arange(3, 9):
            budgets = archive.figures.use[0, cost] * (1 - step * np.arange(1, 12))
            yield from _share(archive, np.zeros(len(budgets), dtype=np.intp), budgets, steps=8)
    elif limit is not None:
        rows = np.argsort(archive.figures.log_loss)[evenly(len(archive.designs), 100)]
        yield from _share(archive, rows, np.full(len(rows), limit), steps=40)


def _fill_in(archive: Archive, cost: Floats, unreliability: Floats) -> Steps[None]:
    """Each hole gets a ladder of budgets, tried with the choices of the designs on either side."""
    order = np.argsort(cost)
    cost, unreliability = np.log(np.maximum([cost[order], unreliability[order]], 1e-300))
    holes = np.minimum(np.diff(cost), -np.diff(unreliability))
    rungs = np.maximum(np.ceil(holes / _SPACING).astype(np.intp) - 1, 0)
    hole, rung = ragged_range(rungs)
    some = evenly(len(hole), _MOST_CELLS // len(archive.evaluator.problem.subsystems))
    hole, rung = hole[some], rung[some]
    budgets = np.exp(cost[hole] + np.diff(cost)[hole] * (rung + 1) / (rungs[hole] + 1))
    assert archive.designs is not None
    differs = np.diff(archive.designs.picks[order], axis=0)[hole].any(axis=1)
    rows = np.append(order[hole], order[hole[differs] + 1])
    yield from _share(archive, rows, np.append(budgets, budgets[differs]), steps=6)


def _share(archive: Archive, rows: Ints, budgets: Floats, steps: int) -> Steps[None]:
    """Offer these rows of the archive, each tuned to its budget."""
    assert archive.designs is not None
    designs = archive.designs[rows]
    for part in batches(len(rows), _CELLS_AT_ONCE // designs.picks.shape[1]):
        some = designs[part]
        assert some.levels is not None
        allocation = Allocation(archive.evaluator, some.picks, budgets[part], some.levels)
        yield from allocation.improve(steps)
        archive.offer(some.picks, allocation.levels)
        yield None
