"""The search region (Klamroth, Lacour and Vanderpooten, 2015): where a design could still improve on the archive.

Within a range of the goals it is covered by the cells of a grid, whose lines run through the designs found.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, evenly
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.goals import Goal
from rapdesk.core.solvers.gaps import front_gap

# By the number of goals: equal steps along each but the first, and the most steps at the archive's own values.
# Both keep a grid to some thousand cells. A staircase needs no limit, as it has only one cell a step.
_STEPS = {1: (0, 0), 2: (32, 1_000_000), 3: (8, 32), 4: (4, 8)}


@dataclass(frozen=True)
class Cells:
    """Boxes, one a column, with a row for each goal. The first goal of a useful design is below `high`."""

    low: Floats
    high: Floats

    def __len__(self) -> int:
        return self.low.shape[1]


class Incumbents:
    """The archive's designs, on the scale and in the order of these goals."""

    def __init__(self, goals: list[Goal], archive: Archive) -> None:
        self._goals, self._archive = goals, archive
        self._figures: Figures | None = None
        self._losses = np.empty((len(goals), 0))

    @property
    def losses(self) -> Floats:
        """What a design has to be below, in some goal, not to be matched by each of them."""
        figures = self._archive.figures
        if figures is not None and figures is not self._figures:
            self._figures, self._losses = (
                figures,
                np.array([goal.to_beat(figures, self._archive.target) for goal in self._goals]),
            )
        return self._losses

    def open_cells(self, low: Floats, high: Floats, planes: Floats) -> Cells:
        """Cells that hold every design in this range that is above the planes and is not matched."""
        near = self._near(low, high)
        equal, own = _STEPS[len(low)]
        starts = []
        for first, last, values in zip(low[1:], high[1:], near[1:], strict=True):
            steps = first + (last - first) / equal * np.arange(equal)
            starts.append(np.unique(np.append(steps, np.sort(values)[evenly(len(values), own)])))
        # A cell has to beat every design at or below its lower corner.
        to_beat = np.full([1, *map(len, starts)], high[0])
        places = (np.searchsorted(each, values) for each, values in zip(starts, near[1:], strict=True))
        np.minimum.at(to_beat, (np.zeros(near.shape[1], dtype=np.intp), *places), near[0])
        lows, highs = np.empty((2, len(low), *to_beat.shape[1:]))
        for goal, each in enumerate(starts, start=1):
            np.minimum.accumulate(to_beat, axis=goal, out=to_beat)
            along = (-1, *(1,) * (len(starts) - goal))
            lows[goal], highs[goal] = each.reshape(along), np.append(each[1:], high[goal]).reshape(along)
        lows, highs = lows.reshape(len(low), -1), highs.reshape(len(low), -1)
        lows[0] = (planes[:, -1:] - planes[:, :-1] @ highs[1:]).max(axis=0, initial=low[0])
        highs[0] = to_beat.ravel()
        kept = np.flatnonzero(lows[0] < highs[0])
        return Cells(lows.take(kept, axis=1), highs.take(kept, axis=1))

    def gap(self, cells: Cells, known: float) -> float:
        """The gap of the archive over these cells, where it is less than one `known` already."""
        low, high = cells.low.min(axis=1), cells.high.max(axis=1)
        high[1:] += min(known, 1e9) * np.abs(high[1:])
        high[0] = np.inf
        found, bounds = (
            np.array([goal.shown(row) for goal, row in zip(self._goals, losses, strict=True)])
            for losses in (self._near(low, high), cells.low)
        )
        # The last term makes up for the tolerance that `losses` has taken off.
        return front_gap(found, bounds) * (1 + 1e-11) + 1e-11

    def _near(self, low: Floats, high: Floats) -> Floats:
        """The designs that match some point of this range, each moved into it."""
        losses = self.losses
        near = np.maximum(losses.compress((losses <= high[:, None]).all(axis=0), axis=1), low[:, None])
        return near[:, nondominated(near)] if len(near) > 2 else near
