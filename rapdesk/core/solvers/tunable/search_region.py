"""What the designs found so far leave open."""

from collections.abc import Sequence

import numpy as np

from rapdesk.core.arrays import Floats, batches, starts_of
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.problem import ENTROPY, RELIABILITY
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.gaps import point_gaps
from rapdesk.core.solvers.tunable.boxes import Box

_PAIRS_AT_ONCE = 200_000


class SearchRegion:
    """Compares the archive with points: rows of losses, one column for each of `measures`."""

    def __init__(self, archive: Archive) -> None:
        self._archive, problem = archive, archive.evaluator.problem
        self.evenness = [each for each in problem.objectives if each.startswith(ENTROPY)]
        self.measures = [RELIABILITY, *problem.resource_names, *self.evenness]
        self.goals = sorted(map(self.measures.index, problem.objectives))
        self.spending = [
            place for place, name in enumerate(problem.resource_names) if name in problem.objectives
        ]
        self._floor = float(unreliability_of(np.array(problem.log_loss_limit))) * (1 + EQUAL_TOLERANCE)

    def found(self) -> Floats:
        """The archive's losses, one row for each of `goals`."""
        figures = self._archive.figures
        if figures is None:
            return np.empty((len(self.goals), 0))
        return np.array([figures.loss(self.measures[goal]) for goal in self.goals])

    def gaps(self, points: Floats) -> Floats:
        return point_gaps(self.found(), points[:, self.goals].T)

    def box_gaps(self, boxes: Sequence[Box]) -> Floats:
        """For each box, the gap within which the archive matches all that it holds."""
        if not boxes:
            return np.empty(0)
        stairs = [np.maximum(box.stairs, box.low) for box in boxes]
        return np.maximum.reduceat(self.gaps(np.vstack(stairs)), starts_of(np.array(list(map(len, stairs)))))

    def ceilings(self, points: Floats) -> Floats:
        """A design no better than a point is infeasible or matched, unless its unreliability is at most this."""
        found = self.found()
        # Equal values match, so the ceiling lies just under that of the design found, even if that is 0.
        found -= EQUAL_TOLERANCE * np.abs(found) + 1e-300
        ours = found[0] if self.goals[0] == 0 else np.full(found.shape[1], -1.0)
        others = [(found[row], points[:, goal]) for row, goal in enumerate(self.goals) if goal]
        if len(others) == 1:
            [(values, wanted)] = others
            order = np.argsort(values)
            steps = np.minimum.accumulate(np.append(self._floor, ours[order]))
            return steps[np.searchsorted(values[order], wanted, side="right")]
        ceilings = np.empty(len(points))
        for rows in batches(len(points), _PAIRS_AT_ONCE // max(1, len(ours))):
            matched = np.ones((len(ceilings[rows]), len(ours)), dtype=bool)
            for values, wanted in others:
                matched &= values <= wanted[rows, None]
            ceilings[rows] = np.where(matched, ours, np.inf).min(axis=1, initial=self._floor)
        return ceilings
