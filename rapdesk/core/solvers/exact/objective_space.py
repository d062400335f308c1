"""A front of a series system, or one goal that is not linear, by branch and bound over windows.

A window is a range of each goal, and of each total in which some goal is bent. Inside it every goal is close to a
line, and the front is close to a plane. A pass finds all designs below a threshold parallel to that plane, so it
both fills in the front and bounds what is left. The window with the widest gap is always the next to be worked on.
"""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.lagrangian import Relaxation, Space
from rapdesk.core.solvers.exact.linear import Series
from rapdesk.core.solvers.exact.search_region import Cells, Incumbents

# Setting a window up costs as much as a pass that reaches this many first gaps with this many partial designs.
_FIRST_WIDENING, _FIRST_WIDTH = 4, 2500
# A pass's cost grows steeply with its reach and only in step with its width, so the last pass outweighs the rest.
_WIDENING_STEP, _WIDTH_STEP = 3, 4
# Halves that are still open after many splits are hard, and their passes start larger.
_WIDENING_A_SPLIT, _WIDTH_A_SPLIT = 1.1, 1.3
# A window that could be closed within this many times the next reach is closed at once.
_LEAP = 2
# A window is halved when its length along one axis costs more than this many reaches. Once its pass takes
# so many candidates that they outweigh the set-up, much less will do.
_TOO_LONG, _TOO_LONG_IF_BUSY, _BUSY = 4, 0.5, 3000
# A window that is to be halved gets only a narrow pass, for some designs to prune its halves with.
_PROBE_WIDTH = 100
# Lines lose with the square of a range, so they are drawn anew once one has halved; but not for ever in one visit.
_STALE, _MOST_REDRAWS = 0.5, 3
# By now a range is down to a double's precision.
_MOST_SPLITS = 60
# The window's own fan, and those of its nearest ancestors.
_MOST_PLANES = 48
# Keeps a pass within about 200 MB.
_MOST_WIDTH = 150_000


@dataclass
class _Window:
    """The designs in a box. Each that the archive does not match lies above all of the `planes`.

    The next pass reaches `widening` first gaps above the Lagrangian bound, with `width` partial designs.
    """

    box: Floats
    planes: Floats
    widening: float
    width: int
    relaxation: Relaxation | None = None
    gap: float = np.inf
    splits: int = 0
    is_stuck: bool = False

    def add_planes(self, planes: Floats) -> None:
        self.planes = np.vstack([self.planes[-_MOST_PLANES:], planes])

    @property
    def spans(self) -> Floats:
        """Along every axis but the first."""
        return (self.box[1] - self.box[0])[1:]

    @property
    def is_stale(self) -> bool:
        return self.relaxation is None or bool((self.spans < _STALE * self.relaxation.spans).any())

    def halves(self, axis: int) -> list["_Window"]:
        lower, upper = (
            replace(self, box=self.box.copy(), relaxation=None, splits=self.splits + 1) for _ in range(2)
        )
        lower.box[1, axis] = upper.box[0, axis] = self.box[:, axis].mean()
        return [lower, upper]


def solve_windows(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether it is proved."""
    series = Series(case.criteria, case.tree.modules)
    return series.is_hopeless or (yield from _Search(case, Space(series)).run())


class _Search:
    def __init__(self, case: Case, space: Space) -> None:
        self.case, self.space, self.incumbents = case, space, Incumbents(space.goals, case.archive)
        self.is_front = len(space.goals) > 1
        # With more goals a pass finds far more designs, so a window must be shorter to be worth one.
        self.too_long = _TOO_LONG / max(1, len(space.goals) - 1) ** 2

    def run(self) -> Steps[bool]:
        progress, goals, numbers = self.case.progress, self.space.goals, itertools.count()
        whole = _Window(self.space.whole(), np.empty((0, len(goals))), _FIRST_WIDENING, _FIRST_WIDTH)
        queue = [(0.0, next(numbers), whole)]
        while queue:
            window = heapq.heappop(queue)[2]
            if window.is_stuck or self._archive_is_full():
                return False
            for part in (yield from self._visit(window)):
                heapq.heappush(queue, (-part.gap if self.is_front else part.box[0, 0], next(numbers), part))
            if queue and self.is_front:
                progress.narrow_gap(queue[0][2].gap)
            elif queue:
                least = self.incumbents.losses[0].min(initial=queue[0][0])
                progress.raise_bound(float(goals[0].shown(least)))
            yield None
        return True

    def _archive_is_full(self) -> bool:
        """Each offer, and then the result, makes several copies of the designs."""
        designs = self.case.archive.designs
        return designs is not None and 16 * designs.picks.nbytes > self.case.memory

    def _visit(self, window: _Window) -> Steps[list[_Window]]:
        """One pass over the window; return what is left of it."""
        cells = self._survey(window)
        for _ in range(_MOST_REDRAWS):
            if cells and window.is_stale:
                window.relaxation = yield from self.space.relaxed(window.box, self.case.progress)
                window.add_planes(window.relaxation.planes)
                cells = self._survey(window)
        if not cells or (relaxation := window.relaxation) is None:
            return []
        passes, closing, spans = relaxation.passes, relaxation.closing(cells), window.spans
        reach, width = passes.first_gap * window.widening, window.width
        if closing - passes.base <= _LEAP * reach:
            reach = closing - passes.base + passes.noise
        may_split = window.splits < _MOST_SPLITS
        blame = may_split * relaxation.losses_by_axis(window.box, cells) / max(reach, 1e-100)
        # A bend's range shrinks by itself as better designs are found, so only a busy pass splits one.
        traded = slice(len(relaxation.tilt))
        if is_probe := blame[traded].max(initial=0) > self.too_long:
            reach, width = min(reach, passes.first_gap), min(width, _PROBE_WIDTH)
            self.case.archive.offer(relaxation.cheapest_designs())
        reached = yield from passes.run(passes.base + reach, width, self.case.archive)
        window.add_planes(relaxation.plane(reached))
        if reached >= closing or not (cells := self._survey(window)):
            return []
        if self.is_front:
            window.gap = min(window.gap, self.incumbents.gap(cells, window.gap))
        blame *= (window.spans / np.maximum(spans, 1e-300)) ** 2
        if is_probe:
            window.widening *= _WIDENING_A_SPLIT
            axis = int(blame[traded].argmax())
            return window.halves(1 + axis) if blame[axis] > self.too_long else [window]
        return self._after_full_pass(window, relaxation, cells, blame)

    def _after_full_pass(
        self, window: _Window, relaxation: Relaxation, cells: Cells, blame: Floats
    ) -> list[_Window]:
        """Split the window if that would lighten a busy pass; otherwise make the next pass wider, or reach further."""
        was_cut, widest = (
            relaxation.passes.was_cut,
            min(_MOST_WIDTH, relaxation.passes.widest(self.case.memory)),
        )
        if (was_cut or relaxation.passes.work > _BUSY) and window.splits < _MOST_SPLITS:
            blame = np.maximum(blame, relaxation.blur_by_axis(window.box))
            if was_cut:
                blame = np.maximum(blame, relaxation.holes_by_axis(window.box, cells))
            # The wider a pass, the more a slightly shorter reach saves.
            if blame.max(initial=0) > _TOO_LONG_IF_BUSY * math.sqrt(_FIRST_WIDTH / window.width):
                window.width = min(math.ceil(window.width * _WIDTH_A_SPLIT**was_cut), widest)
                window.widening = min(window.widening, _FIRST_WIDENING * _WIDENING_STEP)
                return window.halves(1 + int(blame.argmax()))
        if was_cut:
            window.is_stuck = window.width >= widest
            window.width, window.relaxation = min(window.width * _WIDTH_STEP, widest), None
        if not was_cut or self.case.archive.designs is None:
            window.widening *= _WIDENING_STEP
        return [window]

    def _survey(self, window: _Window) -> Cells | None:
        """The cells in which a design could still improve the archive, if any. The window shrinks to those."""
        losses = window.box[:, : len(self.space.goals)]
        cells = self.incumbents.open_cells(losses[0], losses[1], window.planes)
        if cells:
            losses[:] = cells.low.min(axis=1), cells.high.max(axis=1)
            if window.relaxation:
                window.relaxation.narrow(window.box, window.relaxation.closing(cells))
        return cells if cells and (window.spans >= 0).all() else None
