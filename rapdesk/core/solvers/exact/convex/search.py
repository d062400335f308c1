"""One or two goals on a large structure: best-first branch and bound (Land and Doig, 1960) over boxes of designs.

A box is bounded by a convex relaxation (see `tangents`). It is then cut in two, between the columns of one module or
within its window of the second goal. The more subsystems a module holds, the closer its blends are to real designs.
"""

import bisect
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.bdd import TooIntricateError
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.convex.blends import Blends
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.branching import halves
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Objectives
from rapdesk.core.solvers.exact.convex.frank_wolfe import descend
from rapdesk.core.solvers.exact.convex.local_search import LocalSearch
from rapdesk.core.solvers.exact.criteria import Criteria

# A front is first searched only to this gap, which takes a fraction of the time of its proof.
_FIRST_GAP = 0.0099
# Entries in one batch, and in one bundle of waiting boxes: sorting them one by one would cost more than bounding them.
_BATCH, _FRONT_BATCH, _BUNDLE = 40_000, 150_000, 4000
# A step of descent costs about the same for any fewer entries than this, so those are cut up to three times at once.
_FEW_ENTRIES, _MOST_CUTS = 3000, 3
# A box of a front waits if its gap is less than this share of the widest: better designs may yet close it.
_URGENT = 0.2
_MOST_BYTES = 200 << 20


def can_relax(criteria: Criteria) -> bool:
    """One or two goals that only rise with the totals, and a U that cannot underflow."""
    if criteria.worst or len(criteria.goals) > 2 or any(goal.wavering for goal in criteria.goals):
        return False
    return (
        criteria.log_loss_matters
        and criteria.log_loss_limit > 0
        and criteria.ideal[: criteria.scenarios].min() > 1e-150
    )


def solve_relaxed(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether it is proved."""
    try:
        objectives = Objectives(case)
    except TooIntricateError:
        return False
    for gap in [_FIRST_GAP, 0.0] if objectives.is_front else [0.0]:
        yield from _Search(case, objectives, gap).run()
        if not gap or case.archive.designs is None:
            break
        case.progress.narrow_gap(gap)
        yield None
    return True


class _Bundle(NamedTuple):
    """`rank` is the least of its boxes': their bound on the one goal, or minus their gap on a front."""

    rank: float
    boxes: Boxes


class _Search:
    """Every feasible design is in a waiting box, or is matched within `gap` by one in the archive."""

    def __init__(self, case: Case, objectives: Objectives, gap: float) -> None:
        self._case, self._objectives = case, objectives
        objectives.gap = gap
        self._waiting: list[_Bundle] = []
        self._bytes = 0
        self._local_search = LocalSearch(case, objectives)

    def run(self) -> Steps[None]:
        objectives, progress = self._objectives, self._case.progress
        self._push(objectives.whole())
        while self._waiting:
            rank = self._waiting[0].rank
            if objectives.is_front:
                progress.narrow_gap(max(-rank, objectives.gap))
            else:
                progress.raise_bound(float(self._case.archive.losses.min(initial=rank)))
            boxes = self._pop()
            yield None
            progress.evaluations += len(boxes)
            if bounded := (yield from descend(objectives, boxes)):
                yield from self._round(bounded)
                parts = self._halves(bounded)
                for _ in range(_MOST_CUTS - 1):
                    if 0 < self._work(parts) < _FEW_ENTRIES:
                        parts = self._halves(parts)
                self._push(parts)

    def _work(self, boxes: Boxes) -> int:
        return int(self._objectives.columns.work(boxes.counts).sum())

    def _ranks(self, boxes: Boxes) -> Floats:
        return -self._objectives.gaps(boxes) if self._objectives.is_front else boxes.least

    def _push(self, boxes: Boxes) -> None:
        if not len(boxes):
            return
        ranks = self._ranks(boxes)
        order = np.argsort(ranks, kind="stable")
        bundle = np.cumsum(self._objectives.columns.work(boxes.counts[order])) // _BUNDLE
        for places in np.split(order, np.flatnonzero(np.diff(bundle)) + 1):
            some = boxes[places]
            self._bytes += some.nbytes
            bisect.insort(self._waiting, _Bundle(float(ranks[places[0]]), some), key=lambda each: each.rank)

    def _pop(self) -> Boxes:
        """The first boxes, less what the designs found since they were pushed have ruled out."""
        # When memory runs short the last go first, since they are soon done with.
        end = -1 if self._bytes > min(self._case.memory // 2, _MOST_BYTES) else 0
        last = _URGENT * self._waiting[0].rank if self._objectives.is_front and not end else np.inf
        room = _FRONT_BATCH if self._objectives.is_front else _BATCH
        parts: list[Boxes] = []
        while self._waiting and self._waiting[end].rank <= last and room > 0:
            parts.append(self._waiting.pop(end).boxes)
            room -= self._work(parts[-1])
        self._bytes -= sum(each.nbytes for each in parts)
        boxes = self._narrowed(Boxes.joined(parts))
        if last == np.inf or not (len(boxes) and self._waiting):
            return boxes
        is_urgent = self._ranks(boxes) <= _URGENT * self._waiting[0].rank
        self._push(boxes[np.flatnonzero(~is_urgent)])
        return boxes[np.flatnonzero(is_urgent)]

    def _narrowed(self, boxes: Boxes) -> Boxes:
        """Each window shrinks to its open corners, and each module loses the columns that fit in none of those."""
        staircase = self._objectives.staircase(boxes)
        is_open = staircase.room(boxes.intercept, boxes.slope) >= 0
        low = -staircase.most(np.where(is_open, -staircase.low, -np.inf))
        high = staircase.most(np.where(is_open, staircase.high, -np.inf))
        limits = staircase.most(np.where(is_open[:, None], staircase.corners.limits, -np.inf))
        amounts = self._objectives.columns.amounts.take(boxes.column, axis=0)
        least = boxes.reduced(np.minimum, amounts)
        most = boxes.spread(least + (limits - least.sum(axis=1) + 1e-10)[:, None])
        fits = np.logical_and.reduce(list((amounts <= most).T))
        return replace(boxes, low=low, high=high).keeping(fits)

    def _round(self, boxes: Boxes) -> Steps[None]:
        """Search for designs near the boxes' blends."""
        columns = self._objectives.columns
        # Modules that are each fine to leave out may stop the system together. A front's cheap end needs them.
        favourites = Blends(columns, boxes).favourites(None if self._objectives.is_front else columns.is_down)
        yield from self._local_search.improve(
            columns.picks(boxes.column[favourites]), boxes.slope / columns.unit
        )

    def _halves(self, boxes: Boxes) -> Boxes:
        """Each box cut in two. One that holds a single design goes to the archive instead."""
        is_single = boxes.counts == boxes.sizes.shape[1]
        if is_single.any():
            designs = boxes[np.flatnonzero(is_single)].column.reshape(-1, boxes.sizes.shape[1])
            self._case.archive.offer(self._objectives.columns.picks(designs))
            boxes = boxes[np.flatnonzero(~is_single)]
        return halves(self._objectives, boxes) if len(boxes) else boxes
