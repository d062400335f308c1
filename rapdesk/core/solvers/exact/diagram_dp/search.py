"""One or two goals on a long, narrow network, by Lagrangian relaxation (Geoffrion, 1974) of the limits alone.

Each pass is aimed at the corner of the search region with the widest gap. If the prices have settled and the corner
is still open, the slack grows. If that crowds the beam, the search branches on a module or widens the beam.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Steps
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.diagram_dp.cuts import ROUNDING, Cut, SearchRegion
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers
from rapdesk.core.solvers.exact.diagram_dp.passes import TIE, Aim, Passes

# A front is searched to each of these gaps in turn.
_GAPS = (0.0099, 0.002, 0.0)
# The first slack, as a share of what one module adds to the value, and on a front also of the whole value.
_SLACK, _FRONT_SLACK = 0.2, 0.01
# The prices have settled if a pass lowers the least value known by less than this share of its slack.
_SETTLED = 0.3
# How much wider, or how much slacker, the next pass is if settled prices did not close their corner.
_WIDER, _SLACKER = 4, 2.5
# Up to the first of these numbers of partial designs, a layer costs little more than NumPy's own overhead.
# Past the second a pass takes tenths of a second, and past the last some seconds.
_FIRST_WIDTH, _QUICK_WIDTH, _MOST_WIDTH = 100, 2000, 30_000
# With up to this many completions a layer, a pass takes some hundredths of a second.
_QUICK_CAPACITY = 300
# A branch is split only from this width on, and only if it has at most this share of the gap that it began with.
_BRANCHING_WIDTH, _FRUITFUL = 400, 0.7
# Prices settle in far fewer corrections than this, unless rounding makes them go round in circles.
_MOST_IN_VAIN = 40
# Nearer to 1 than this, U has too few digits left to tell reliabilities apart.
_HOPELESS = 0.999


@dataclass(eq=False)
class _Branch:
    """The designs that have only allowed columns. The `cuts` hold for those.

    `first_gap` is the gap that it was split off with. A wider beam makes that infinite, so that it may be split again.
    """

    is_allowed: Bools
    cuts: list[Cut]
    width: int
    first_gap: float


class DiagramSearch:
    """Each way to run it returns whether the archive is proved, and goes on from where the last one ended."""

    def __init__(self, case: Case) -> None:
        self._case, self._layers = case, Layers(case)
        self._region = SearchRegion(case, self._layers)
        self._passes = Passes(case, self._layers, self._region)
        everything = np.ones(len(self._layers.layer), dtype=bool)
        self._branches = [_Branch(everything, self._region.ideal_cuts(), _FIRST_WIDTH, np.inf)]
        self._capacity, self._is_stuck = _QUICK_CAPACITY, False

    def while_quick(self) -> Steps[bool]:
        return self._run(_QUICK_WIDTH)

    def to_the_end(self) -> Steps[bool]:
        self._capacity, self._is_stuck = max(self._capacity, self._passes.most_capacity), False
        return self._run(_MOST_WIDTH)

    def _run(self, widest: int) -> Steps[bool]:
        last: tuple[object, ...] = ()
        in_vain = 0
        while True:
            corners = self._region.corners()
            gaps = np.array([self._region.gaps(corners, branch.cuts) for branch in self._branches])
            worst, place = divmod(int(gaps.argmax()), len(corners))
            branch, corner, gap = self._branches[worst], corners[place], float(gaps.max())
            if gap <= 0:
                return self._has_enough_digits()
            if len(corner) > 1:
                self._case.progress.narrow_gap(gap)
            elif np.isfinite(corner[0]):
                self._case.progress.raise_bound(float(corner[0]) / (1 + gap) * (1 - 2 * ROUNDING))
            in_vain = in_vain + 1 if (branch, gap, *corner) == last else 0
            last = branch, gap, *corner
            if self._is_stuck or branch.width > widest or in_vain > _MOST_IN_VAIN:
                return False
            yield None
            yield from self._narrow(branch, corner, gap)

    def _has_enough_digits(self) -> bool:
        criteria, figures = self._case.criteria, self._case.archive.figures
        if criteria.has_floor and unreliability_of(np.array(criteria.log_loss_limit)) > _HOPELESS:
            return False
        is_chance = criteria.target.objectives == (criteria.chance.name,)
        return not (is_chance and figures is not None and figures.unreliability[0] > _HOPELESS)

    def _narrow(self, branch: _Branch, corner: Floats, gap: float) -> Steps[None]:
        """Make passes at one set of prices, until the corner is closed or changed, or the prices need correcting."""
        layers, region, scope = self._layers, self._region, self._passes.scope(corner)
        is_allowed = branch.is_allowed & (layers.least_with <= scope[:, None] * (1 + ROUNDING)).all(axis=0)
        if not np.logical_or.reduceat(is_allowed, layers.starts).all():
            branch.cuts.append(Cut(np.zeros(len(region.forms)), np.inf, scope))
            return
        wanted = next(each for each in _GAPS if each < gap) if len(corner) > 1 else 0.0
        aim = yield from self._passes.aim(corner, wanted, is_allowed)
        slack, capacity = self._first_slack(aim, corner, gap), _QUICK_CAPACITY
        while not self._is_stuck:
            outcome = yield from self._passes.run(aim, slack, capacity, branch.width)
            if outcome.cut:
                branch.cuts.append(outcome.cut)
            gap = float(region.gaps(corner[None], branch.cuts)[0])
            is_corner = (region.corners() == corner).all(axis=1).any()
            if gap <= wanted or not is_corner or outcome.best < aim.best - _SETTLED * slack:
                return
            if not outcome.cut:
                self._is_stuck = capacity == self._capacity
                capacity = self._capacity
            elif outcome.was_crowded:
                self._split_or_widen(branch, aim, gap)
                return
            else:
                self._is_stuck = not 0 < slack < 2 * aim.needed
                slack = max(1.5 * slack, min(_SLACKER * slack, aim.enough_slack))

    def _first_slack(self, aim: Aim, corner: Floats, gap: float) -> float:
        """More than the earlier cuts had at this corner, and some at least, so that designs that tie are compared."""
        slack = _SLACK * (aim.best - aim.prices @ self._layers.least) / len(self._layers)
        slack = max(slack, (_FRONT_SLACK if len(corner) > 1 else TIE) * aim.best)
        if not np.isfinite(gap):
            return slack
        reached = float(aim.multipliers @ self._region.sides(corner[None], gap)[0])
        return max(slack, min(_SLACKER * (reached - aim.best), aim.enough_slack))

    def _split_or_widen(self, branch: _Branch, aim: Aim, gap: float) -> None:
        """The bound is that of a mix of the designs that tie. Split the module in which they differ the most."""
        layers = self._layers
        charges = aim.prices[1:] @ layers.amounts
        least, most = charges[aim.tied].min(axis=1), charges[aim.tied].max(axis=1)
        layer = int(np.argmax(most - least))
        is_promising = branch.width >= _BRANCHING_WIDTH and gap < _FRUITFUL * branch.first_gap
        if self._region.goals > 1 or not is_promising or most[layer] == least[layer]:
            branch.width *= _WIDER
            branch.first_gap = np.inf
            return
        is_dear = charges > (least[layer] + most[layer]) / 2
        self._branches.remove(branch)
        for is_left_out in (is_dear, ~is_dear):
            is_allowed = branch.is_allowed & ~(is_left_out & (layers.layer == layer))
            self._branches.append(_Branch(is_allowed, list(branch.cuts), branch.width, gap))
