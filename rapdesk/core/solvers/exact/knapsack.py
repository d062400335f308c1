"""The best design of a series under one linear goal: a multiple-choice knapsack problem with several limits.

Only the *core* is searched (Pisinger, 1995): the designs whose Lagrangian bound is within a gap of the least.
The gap widens until the best design found lies inside it.
"""

import numpy as np

from rapdesk.core.arrays import Steps
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.solvers.exact import reduced_cost_dp
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.goals import Amount, Chance
from rapdesk.core.solvers.exact.linear import Series
from rapdesk.core.solvers.exact.primal_heuristics import spend_up


def is_knapsack(case: Case) -> bool:
    """One goal, where the goal and any floor are sums over the modules."""
    criteria = case.criteria
    bent = len(criteria.goals[0].bends) or (criteria.has_floor and len(criteria.chance.bends))
    return case.is_series and len(criteria.goals) == 1 and not bent


def solve_knapsack(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether its design, or its emptiness, is proved.

    Each pass visits every design whose Lagrangian bound is within the gap, unless more than `width`
    partial designs compete. The gap widens, or the width grows, until the best found is inside.
    """
    criteria, archive, series = case.criteria, case.archive, Series(case.criteria, case.tree.modules)
    if series.is_hopeless:
        return True
    goal, limits, ceiling = criteria.goals[0], series.limits(), np.inf
    if isinstance(goal, Chance) and not criteria.worst:
        ceiling = criteria.log_loss_limit
    elif criteria.has_floor:
        limits.append((series.unit[0], criteria.log_loss_limit - series.offset[0]))
    line = goal.line(np.empty(0), np.empty(0), np.array([-np.inf, np.inf]))
    model, offset = (yield from series.priced(line.slope, limits)), series.at_offset(line)
    search = reduced_cost_dp.Passes(series, model, case.progress)

    # The most that can be spent is next to the limit, where no bound closes in; but prices in cents cannot get closer
    # than a cent. The least is not treated so, as among designs that cost the same the most reliable is wanted.
    grain = 0.99 * _grain(series, goal.row) if criteria.worst and isinstance(goal, Amount) else 0.0

    def needed() -> float:
        best = np.inf if archive.figures is None else goal.found(archive.figures, archive.target)[0]
        return min(best - grain, ceiling * (1 + EQUAL_TOLERANCE) + 1e-300) - offset

    widening, width, reached = 1.0, reduced_cost_dp.FIRST_WIDTH, search.base
    while True:
        case.progress.raise_bound(float(goal.shown(np.array(reached + offset))))
        reached = yield from search.run(
            min(search.base + search.first_gap * widening, needed()), width, archive
        )
        if grain:
            yield from spend_up(criteria, archive, goal.name)
        if reached + 0.1 * EQUAL_TOLERANCE * abs(reached + offset) >= needed():
            return True
        if search.was_cut:
            width *= 6
            if width > search.widest(case.memory):
                return False
        if not search.was_cut or archive.designs is None:
            widening *= 3
        yield None


def _grain(series: Series, row: int) -> float:
    """1, 0.1 or 0.01, if all amounts in this row are multiples of it but for rounding; otherwise 0."""
    amounts = series.values[row]
    for grain in (1.0, 0.1, 0.01):
        # The second limit keeps the rounding of thousands of amounts under a hundredth of the grain.
        if np.abs(amounts - grain * (amounts / grain).round()).max() <= min(
            1e-15 * series.top[row], 1e-7 * grain
        ):
            return grain
    return 0.0
