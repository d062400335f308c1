"""The budgets, and the unreliability at each, within which a design could still improve on the archive."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, evenly
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.goals import Amount, Evenness, LifeCycle
from rapdesk.core.solvers.gaps import optimistic

# Each region costs a look-up for every node.
_MOST_REGIONS = 48


@dataclass(frozen=True)
class Regions:
    """A useful design lies, for some column, within its `totals` and below its `unreliability`."""

    totals: Floats
    unreliability: Floats


def budget_rows(criteria: Criteria) -> list[int]:
    """The criteria's rows that a goal or a limit wants small."""
    spent = {goal.row for goal in criteria.goals if isinstance(goal, Amount | LifeCycle)}
    return sorted(spent | set(criteria.limited.tolist()))


def open_regions(criteria: Criteria, archive: Archive, least: Floats, most: Floats, gap: float) -> Regions:
    """For designs that the archive does not match within `gap`. `least` and `most` are by `budget_rows`."""
    goals, rows = criteria.goals, budget_rows(criteria)
    floor = float(unreliability_of(np.array(criteria.log_loss_limit))) * (1 + EQUAL_TOLERANCE) + 1e-300
    if archive.figures is None or criteria.worst:
        return Regions(most[:, None], np.array([floor]))
    losses = optimistic(archive.losses, max(gap, EQUAL_TOLERANCE / 2))
    # Evenness has no bound here, so only a design that is as even as can be matches others.
    for place, goal in enumerate(goals):
        if isinstance(goal, Evenness):
            losses = losses[:, losses[place] <= -goal.most]
    if len(goals) == 1 and isinstance(goals[0], Amount) and not gap:
        # A cheaper design, or one as cheap and more reliable.
        totals = np.repeat(most[:, None], 2, axis=1)
        best = losses[0, 0]
        totals[rows.index(goals[0].row)] = (
            best * (1 - EQUAL_TOLERANCE) - 1e-300,
            best * (1 + 2 * EQUAL_TOLERANCE),
        )
        return Regions(
            totals, np.array([floor, archive.figures.unreliability[0] * (1 - EQUAL_TOLERANCE / 2)])
        )
    # A grid over the goals that add up; a cell must beat every design that matches its lower corner.
    axes = {
        place: rows.index(goal.row)
        for place, goal in enumerate(goals)
        if isinstance(goal, Amount | LifeCycle)
    }
    side, edges = int(_MOST_REGIONS ** (1 / max(len(axes), 1))), {}
    for place, row in axes.items():
        distinct = np.unique(losses[place])
        if isinstance(goals[place], LifeCycle):
            distinct = np.linspace(least[row], distinct.max(initial=least[row]), side + 1)[1:]
        edges[place] = np.concatenate([[least[row]], distinct[evenly(len(distinct), side)], [most[row]]])
    cells = np.indices([len(each) - 1 for each in edges.values()]).reshape(len(axes), -1 if axes else 1)
    totals = np.repeat(most[:, None], cells.shape[1], axis=1)
    # [cell, design]: the unreliability from which the design matches everything in the cell.
    matched_from = np.zeros((cells.shape[1], losses.shape[1]))
    for (place, row), cell in zip(axes.items(), cells, strict=True):
        totals[row] = np.minimum(edges[place][cell + 1], most[row])
        saving, goal = losses[place] - edges[place][cell, None], goals[place]
        price = goal.price if isinstance(goal, LifeCycle) else 0
        np.maximum(
            matched_from, saving / price if price else np.where(saving > 0, np.inf, 0), out=matched_from
        )
    if criteria.chance.name in criteria.target.objectives:
        np.maximum(
            matched_from, losses[criteria.target.objectives.index(criteria.chance.name)], out=matched_from
        )
    return Regions(totals, matched_from.min(axis=1, initial=floor))
