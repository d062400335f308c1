"""One goal on a large network: best-first branch and bound over boxes of designs."""

import bisect

import numpy as np

from rapdesk.core.arrays import Steps, batches
from rapdesk.core.evaluation.bdd import TooIntricateError
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.goals import Amount, LifeCycle
from rapdesk.core.solvers.exact.modules import subsystem_modules
from rapdesk.core.solvers.exact.network.boxes import Boxes
from rapdesk.core.solvers.exact.network.pair_exchange import exchange
from rapdesk.core.solvers.exact.network.relaxed import Relaxed, can_relax

# Waiting boxes are kept in bundles, since sorting them one by one would cost more than bounding them.
_BUNDLE = 32
_MOST_BYTES = 300 << 20


def suits_relaxation(case: Case) -> bool:
    return case.criteria.has_one_monotone_goal and can_relax(case)


def solve_network(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether it is proved."""
    criteria, archive, goal = case.criteria, case.archive, case.criteria.goals[0]
    leaves = yield from subsystem_modules(criteria)
    row = goal.row if isinstance(goal, Amount | LifeCycle) else None
    downtime = None if row is None else goal.price if isinstance(goal, LifeCycle) else 0.0
    try:
        relaxed = Relaxed(case, leaves, row, downtime)
    except TooIntricateError:
        return False
    spent = np.zeros(0) if row is None else criteria.values[row] / relaxed.unit
    box_bytes = sum(column.nbytes for column in vars(relaxed.whole).values())
    most_bundles = min(case.memory, _MOST_BYTES) // (box_bytes * _BUNDLE)
    # Each bundle is sorted by bound, and the most promising bundle is last.
    waiting, polished = [relaxed.whole], None
    while True:
        if archive.designs is not polished:
            yield from exchange(criteria, archive, relaxed.useful_rows, relaxed.aim, spent)
            polished = archive.designs
        to_beat = _to_beat(case, relaxed)
        del waiting[: bisect.bisect_left(waiting, -to_beat, key=_promise)]
        if not waiting:
            return True
        case.progress.raise_bound(relaxed.base + relaxed.unit * float(waiting[-1].bound[0]))
        # When memory runs short, the least promising go first, since they are soon done with.
        end = 0 if len(waiting) > most_bundles else -1
        halves = relaxed.branched(Boxes.taken(waiting, relaxed.batch, end), to_beat)
        order = np.argsort(halves.bound, kind="stable")
        for bundle in batches(len(order), min(_BUNDLE, relaxed.batch)):
            bisect.insort(waiting, halves[order[bundle]], key=_promise)
        yield None


def _to_beat(case: Case, relaxed: Relaxed) -> float:
    """Designs that equal the best are still looked at, since the archive prefers the most reliable of them."""
    if case.archive.designs is None:
        return 1 + (float(relaxed.whole.limits[0, 0]) + relaxed.aim.downtime if relaxed.aim.spends else 0)
    best = float(case.archive.losses[0, 0])
    return (best * (1 + EQUAL_TOLERANCE) - relaxed.base) / relaxed.unit


def _promise(bundle: Boxes) -> float:
    return -float(bundle.bound[0])
