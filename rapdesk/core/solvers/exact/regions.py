"""Where in objective space a design could still improve on the archive."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, evenly
from rapdesk.core.evaluation.hazard import unreliability_of
from rapdesk.core.model.limits import EQUAL_TOLERANCE
from rapdesk.core.model.problem import ENTROPY, RELIABILITY
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.criteria import Criteria

_MOST_REGIONS = 48


@dataclass(frozen=True)
class Regions:
    """A useful design lies, for some column, within its `totals` and below its `unreliability`."""

    totals: Floats
    unreliability: Floats


def open_regions(criteria: Criteria, archive: Archive, rows: list[int], most: Floats) -> Regions:
    """`rows` are the criteria's rows of the resources, and `most` the largest total allowed for each."""
    problem, figures = criteria.problem, archive.figures
    floor = float(unreliability_of(np.array(criteria.hazard_limit))) * (1 + EQUAL_TOLERANCE) + 1e-300
    if figures is None or criteria.worst or any(each.startswith(ENTROPY) for each in problem.objectives):
        return Regions(most[:, None], np.array([floor]))
    resources = [objective for objective in problem.objectives if objective != RELIABILITY]
    to_beat = figures.unreliability * (1 - EQUAL_TOLERANCE / 2)
    if not resources:
        return Regions(most[:, None], to_beat)
    if len(problem.objectives) == 1:
        totals = np.repeat(most[:, None], 2, axis=1)
        best = figures.value(resources[0])[0]
        totals[rows.index(criteria.row[resources[0]])] = (
            best * (1 - EQUAL_TOLERANCE) - 1e-300,
            best * (1 + EQUAL_TOLERANCE),
        )
        return Regions(totals, np.array([floor, to_beat[0]]))
    # A grid over the resource objectives; a cell must beat the best design at or below its lower corner.
    side = int(_MOST_REGIONS ** (1 / len(resources)))
    uses = [figures.value(name) for name in resources]
    edges = [distinct[evenly(len(distinct), side)] for distinct in map(np.unique, uses)]
    best_below = np.full([len(edge) + 1 for edge in edges], floor)
    cells = tuple(np.searchsorted(edge, use) + 1 for edge, use in zip(edges, uses, strict=True))
    np.minimum.at(best_below, cells, to_beat if RELIABILITY in problem.objectives else 0)
    totals = np.repeat(most[:, None], best_below.size, axis=1)
    places = np.indices(best_below.shape).reshape(len(resources), -1)
    for axis, name in enumerate(resources):
        np.minimum.accumulate(best_below, axis=axis, out=best_below)
        row = rows.index(criteria.row[name])
        totals[row] = np.append(edges[axis] * (1 - EQUAL_TOLERANCE / 2), most[row])[places[axis]]
    return Regions(totals, best_below.ravel())
