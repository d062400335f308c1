"""Spatial branch and bound (Falk and Soland, 1969) over options, unit reliabilities and budgets.

A box holds some options of each subsystem, each with a range of unit reliability. `narrowing` bounds a box and cuts
away what cannot matter. The box with the widest gap goes first.
"""

import heapq
import itertools

import numpy as np

from rapdesk.core.arrays import Floats, Steps, segment_argmin
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.model.problem import COST, ENTROPY, RELIABILITY, Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.interface import Progress
from rapdesk.core.solvers.tunable.allocation import Allocation
from rapdesk.core.solvers.tunable.boxes import Batch, Box
from rapdesk.core.solvers.tunable.levels import grade_of, option_ranges
from rapdesk.core.solvers.tunable.narrowing import Narrowed, Narrowing
from rapdesk.core.solvers.tunable.polishing import polish
from rapdesk.core.solvers.tunable.search_region import SearchRegion

# The gaps at which the search is content. A front's cannot be less than the spacing of its designs, and
# a goal that no unit reliability bears on takes few values, so it can be proved outright.
_ONE_GOAL_GAP, _FRONT_GAP, _STEPPED_GOAL_GAP = 1e-4, 1e-2, 1e-11
_ENTRIES_AT_ONCE, _BOXES_AT_ONCE = 1500, 200
_BYTES_A_BOX, _BYTES_AN_ENTRY = 2500, 50
# Work is counted in entries, some 40,000 a second, and reviewed each time it has doubled.
_FIRST_REVIEW, _FREE_WORK = 20_000, 150_000
_WORTHWHILE = 0.7


class BranchAndBound:
    """Every feasible design is in one of the open boxes, or is matched by a design in the archive."""

    def __init__(self, archive: Archive, progress: Progress, memory: int) -> None:
        self._archive, self._progress, self._memory = archive, progress, memory
        self._evaluator, self._cover = archive.evaluator, SearchRegion(archive)
        self._problem, options = self._evaluator.problem, self._evaluator.options
        self._enough = _enough_for(self._problem)
        self._open: list[tuple[float, int, Box]] = []
        self._serial, self._bytes, self._work = itertools.count(0, -1), 0, 0
        rows = np.lexsort((options.log_loss[:, 0], options.count, options.subsystem))
        low, ranges = np.full(len(self._cover.measures), -np.inf), option_ranges(self._evaluator)[:, rows]
        whole = Batch(self._evaluator, [Box(rows, ranges, low, resource_limits(self._problem), low[None])])
        Narrowing(whole, self._cover)
        self._push([Box(rows, ranges, whole.low[0], whole.high[0], whole.low)])

    @property
    def boxes(self) -> list[Box]:
        return [box for _, _, box in self._open]

    @property
    def is_content(self) -> bool:
        return self.gap <= self._enough

    @property
    def gap(self) -> float:
        return -self._open[0][0] if self._open else 0.0

    def close_gap(self) -> Steps[None]:
        """Until the gap is small, has all but stopped shrinking, or needs too much memory."""
        review, earlier = _FIRST_REVIEW, np.inf
        while not self.is_content and self._bytes < self._memory / 4:
            yield from self.advance()
            if self._work > review and self._archive.designs is not None:
                if review > _FREE_WORK and self.gap >= _WORTHWHILE * earlier:
                    return
                review, earlier = 2 * self._work, self.gap
                yield from polish(self._archive)

    def conclude(self) -> None:
        """Report on the archive as it now stands."""
        self._push(self._pop(beyond=-1)[0])
        self._report()
        self._progress.proved = not self._open

    def advance(self) -> Steps[None]:
        """Narrow one batch of the widest boxes, and split what is left of them."""
        boxes, gaps = self._pop(self._enough)
        if boxes:
            batch = Batch(self._evaluator, boxes)
            self._work += len(batch.options)
            self._progress.evaluations += len(batch.options)
            narrowed = yield from Narrowing(batch, self._cover).run(self._enough)
            if narrowed:
                yield from self._try(narrowed)
                after = self._cover.box_gaps([each.box for each in narrowed])
                parts = (
                    self._parts(each, gaps[each.origin], gap)
                    for each, gap in zip(narrowed, after, strict=True)
                )
                self._push(list(itertools.chain.from_iterable(parts)))
        self._report()
        yield None

    def _push(self, boxes: list[Box]) -> None:
        for box, gap in zip(boxes, self._cover.box_gaps(boxes).tolist(), strict=True):
            if gap > 0:
                heapq.heappush(self._open, (-gap, next(self._serial), box))
                self._bytes += _size(box)

    def _pop(self, beyond: float) -> tuple[list[Box], Floats]:
        """The first boxes with a gap `beyond` this, and their gaps, which may have narrowed in the queue."""
        boxes: list[Box] = []
        entries = 0
        while self._open and self.gap > beyond and entries < _ENTRIES_AT_ONCE and len(boxes) < _BOXES_AT_ONCE:
            boxes.append(heapq.heappop(self._open)[2])
            entries += len(boxes[-1].options)
            self._bytes -= _size(boxes[-1])
        gaps = self._cover.box_gaps(boxes)
        wide = gaps > beyond
        self._push(list(itertools.compress(boxes, ~wide)))
        return list(itertools.compress(boxes, wide)), gaps[wide]

    def _report(self) -> None:
        found, progress = self._cover.found(), self._progress
        if self._archive.designs is None:
            return
        if len(found) > 1:
            progress.narrow_gap(self.gap)
        elif self._open:
            # Queued gaps are of different ages, so the first box need not have the least bound.
            least = min(box.low[self._cover.goals[0]] for box in self.boxes)
            progress.raise_bound(float(found.min(initial=least)))

    def _try(self, narrowed: list[Narrowed]) -> Steps[None]:
        """Offer each box's favourite design, as it stands and with its budget shared at the best."""
        batch = Batch(self._evaluator, [each.box for each in narrowed])
        chances = np.concatenate([each.chances for each in narrowed])
        favourite = batch.by_box(segment_argmin(-chances, batch.starts, np.bincount(batch.slot)))
        picks, levels = (
            batch.options[favourite],
            np.concatenate([each.levels for each in narrowed])[favourite],
        )
        fits = (self._evaluator.options.use[picks].sum(axis=1) <= resource_limits(self._problem)).all(axis=1)
        if not fits.any():
            return
        allocation = Allocation(self._evaluator, picks[fits], self._budgets(batch)[fits], levels[fits])
        yield from allocation.improve(5)
        picks, levels = np.vstack([picks[fits]] * 2), np.vstack([allocation.levels, levels[fits]])
        figures = self._archive.evaluate(picks, levels)
        useful = figures.feasible
        if len(self._cover.goals) > 1:
            losses = np.array([figures.loss(measure) for measure in self._cover.measures]).T
            useful = useful & (self._cover.gaps(losses) > self._enough / 4)
        self._archive.offer(picks[useful], levels[useful], figures[useful])
        yield None

    def _budgets(self, batch: Batch) -> Floats:
        """The cost at which a design from each box would narrow its gap most."""
        cost = self._evaluator.catalogue.cost
        most = np.minimum(batch.high[:, cost], self._problem.resources[cost].limit or np.inf)
        if len(batch.boxes[0].stairs) == 1:
            return (most + batch.low[:, 1 + cost]) / 2 if cost in self._cover.spending else most
        stairs = np.array([np.maximum(box.stairs, box.low) for box in batch.boxes])
        widest = self._cover.gaps(np.concatenate(stairs)).reshape(len(batch), -1).argmax(axis=1)
        return np.minimum(stairs[np.arange(len(batch)), widest, 1 + cost] * (1 + self._enough / 4), most)

    def _parts(self, narrowed: Narrowed, before: float, gap: float) -> list[Box]:
        """The box split where that helps most, or whole if the last pass shows that another will do."""
        box, subsystem = narrowed.box, self._evaluator.options.subsystem[narrowed.box.options]
        if gap <= self._enough:
            return [box]
        spending, sizes = self._cover.spending, np.bincount(subsystem)
        if spending and len(self._cover.goals) > 1:
            widths = np.log(
                np.maximum(box.high[spending], 1e-150) / np.maximum(box.low[np.add(spending, 1)], 1e-150)
            )
            # Stairs follow the slope of the front, so a wide budget costs only its curvature.
            power = 0.4 if len(box.stairs) > 1 and sizes.max() > 1 else 1
            if widths.max() > 0.7 * min(np.log1p(gap), 1) ** power:
                return box.split_budget(spending[widths.argmax()])
        if gap < 0.5 * before < np.inf:
            return [box]
        if sizes.max() > 1:
            chosen = np.where(sizes > 1, narrowed.doubt, -1).argmax()
            start = int(sizes[:chosen].sum())
            chances = narrowed.chances[start : start + sizes[chosen]] + 1e-6
            middle = 1 + np.abs(np.cumsum(chances)[:-1] - chances.sum() / 2).argmin()
            return box.split_options(start, start + middle, start + sizes[chosen])
        widths = np.diff(grade_of(box.ranges + self._problem.fuzzy_spread), axis=0)[0]
        if ENTROPY + COST not in self._problem.objectives:
            widths = widths * np.sqrt(narrowed.doubt + 1e-30)
        return box.split_range(widths.argmax(), self._problem.fuzzy_spread)


def _enough_for(problem: Problem) -> float:
    if len(problem.objectives) > 1:
        return _FRONT_GAP
    return (
        _ONE_GOAL_GAP if problem.objectives[0] in (RELIABILITY, COST, ENTROPY + COST) else _STEPPED_GOAL_GAP
    )


def _size(box: Box) -> int:
    return _BYTES_A_BOX + _BYTES_AN_ENTRY * len(box.options)
