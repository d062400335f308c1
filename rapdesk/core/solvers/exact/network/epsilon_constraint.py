"""The gap of a front of reliability against one resource, from a ladder of budgets on a large network.

For a gap ε, the rungs are a factor 1 + ε/2 apart. A design between two rungs is matched in the resource by any found
one within 1 + ε of the lower rung. So it is enough to prove that nothing under the upper rung is 1 + ε times
less likely to fail than the best of those.
"""

import numpy as np

from rapdesk.core.arrays import Floats, Steps, batches
from rapdesk.core.evaluation.bdd import TooIntricateError
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.goals import Amount, Chance
from rapdesk.core.solvers.exact.modules import subsystem_modules
from rapdesk.core.solvers.exact.network.boxes import Boxes
from rapdesk.core.solvers.exact.network.relaxed import Relaxed, can_relax

# Each starts afresh and costs several times the one before, so little is lost by going through them.
_GAPS = (0.3, 0.1, 0.03, 0.0099, 0.005, 0.002)
# Below this gap a proof is worth more than a smaller one, so the search that runs beside this gets ten turns to one.
_SMALL_GAP, _TURNS = 0.009, 10


def suits_epsilon_constraint(case: Case) -> bool:
    amount = _traded(case)
    return amount is not None and case.criteria.least[amount.row].sum() > 0 and can_relax(case)


def _traded(case: Case) -> Amount | None:
    goals = case.criteria.goals
    if len(goals) == 2 and any(isinstance(goal, Chance) for goal in goals):
        return next((goal for goal in goals if isinstance(goal, Amount)), None)
    return None


def narrow_front(case: Case) -> Steps[bool]:
    """Fill the archive and narrow its gap. The only proof that this gives is that nothing is feasible."""
    amount = _traded(case)
    assert amount is not None
    leaves = yield from subsystem_modules(case.criteria)
    try:
        relaxed = Relaxed(case, leaves, amount.row, downtime=None)
    except TooIntricateError:
        return False
    top = max(relaxed.base + relaxed.unit * float(relaxed.whole.limits[0, 0]), relaxed.base)
    for gap in _GAPS:
        rise = 1 + gap / 2
        rungs = top / rise ** np.arange(int(np.log(top / relaxed.base) / np.log(rise)) + 1)
        for some in batches(len(rungs), relaxed.batch):
            waiting = [relaxed.whole[np.zeros(len(rungs[some]), dtype=np.intp)]]
            waiting[0].limits[0] = (rungs[some] - relaxed.base) / relaxed.unit
            while waiting:
                boxes = Boxes.taken(waiting, relaxed.batch // 2)
                lower = (relaxed.base + relaxed.unit * boxes.limits[0]) / rise
                to_beat = _least_failing(case, amount, lower * (1 + gap)) / (1 + gap)
                halves = relaxed.branched(boxes, to_beat)
                order = np.argsort(-halves.bound / halves.to_beat)
                waiting += [halves[order[part]] for part in batches(len(order), relaxed.batch // 2)]
                for _ in range(_TURNS if gap < _SMALL_GAP else 1):
                    yield None
        if case.archive.figures is None:
            return True
        case.progress.narrow_gap(gap)
    return False


def _least_failing(case: Case, amount: Amount, budgets: Floats) -> Floats:
    """The least unreliability found within each budget; far above 1 where nothing has been."""
    figures = case.archive.figures
    if figures is None:
        return np.full(len(budgets), 10.0)
    used = figures.value(amount.name)
    order = np.argsort(used)
    least = np.append(10.0, np.minimum.accumulate(figures.unreliability[order]))
    return least[np.searchsorted(used[order], budgets, side="right")]
