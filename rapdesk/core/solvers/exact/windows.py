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
from rapdesk.core.solvers.exact import passes
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.cells import Cells, Incumbents
from rapdesk.core.solvers.exact.goals import Chance, LifeCycle, Line
from rapdesk.core.solvers.exact.linear import Chain, Model

_SPLIT_SHARE = 0.5
_STALE = 0.5
_WIDEN = 3
_GROW = 4
_FIRST = 1
_JUMP = 2
_FIRST_WIDTH = 1200
_SPLIT_GROW = 1.3
_SPLIT_WIDEN = 1.4
_MOST_SPLITS = 60
_MOST_PLANES = 48
_FAN = np.array([0, 0.25, 0.5, 0.7, 0.85, 1.18, 1.4, 2, 4, 16, 256])
_AHEAD = 8
_BUSY = 3
_MOST_WIDTH = 150_000
_EXCHANGE_RATES = np.array([0.0, 0.03, 0.1, 0.3, 1.0])


@dataclass(frozen=True)
class _Relaxation:
    """For designs in the window, first goal + `tilt` · other goals ≥ the gain of `search` + `offset`.

    `error` is how far below it may be on account of each row; `spans` are the window's when this was made.
    """

    search: passes.Passes
    tilt: Floats
    offset: float
    error: Floats
    blur: Floats
    spans: Floats


@dataclass
class _Window:
    """The designs with goals, then totals, from `low` to `high`.

    Each of `planes` is a tilt and then a level: first goal + tilt · other goals is at least that level for
    every design here that the archive does not match.
    """

    low: Floats
    high: Floats
    planes: Floats
    relaxation: _Relaxation | None = None
    gap: float = np.inf
    widening: float = _FIRST
    width: int = 0
    splits: int = 0


def solve_windows(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether it is proved."""
    chain = Chain(case.criteria, case.tree.modules)
    return chain.is_hopeless or (yield from _Search(case, chain).run())


class _Search:
    def __init__(self, case: Case, chain: Chain) -> None:
        self.case, self.chain, self.criteria = case, chain, case.criteria
        # The goal that varies most smoothly goes first: it is minimised, and the others are cut into ranges.
        self.goals = sorted(
            self.criteria.goals,
            key=lambda goal: (not isinstance(goal, Chance), not isinstance(goal, LifeCycle)),
        )
        self.incumbents = Incumbents(self.goals, case.archive)
        # A floor on the first goal is that goal's ceiling. Otherwise it is a load.
        capped = isinstance(self.goals[0], Chance) and not self.criteria.worst
        self.floor = self.criteria.chance if self.criteria.has_floor and not capped else None
        self.ceiling = self.criteria.hazard_limit if capped else np.inf
        self.bent = sorted({row for goal in (*self.goals, self.floor) if goal for row in goal.bent})
        self.totals = slice(len(self.goals), None)
        self.axes = np.array([*range(1, len(self.goals)), *(len(self.goals) + row for row in self.bent)], int)

    def run(self) -> Steps[bool]:
        progress, numbers = self.case.progress, itertools.count()
        queue = [(0.0, next(numbers), self._whole())]
        while queue:
            window = heapq.heappop(queue)[2]
            if window.width > _MOST_WIDTH:
                return False
            for part in (yield from self._visit(window)):
                urgency = part.gap if len(self.goals) > 1 else -part.low[0]
                heapq.heappush(queue, (-urgency, next(numbers), part))
            if queue and len(self.goals) > 1:
                progress.narrow_gap(queue[0][2].gap)
            elif queue:
                least = min(queue[0][2].low[0], self.incumbents.losses[0].min(initial=np.inf))
                progress.raise_bound(float(self.goals[0].shown(np.array(least))))
            yield None
        return True

    def _whole(self) -> _Window:
        criteria, low, high = self.criteria, self.chain.offset, self.chain.top * 1.0
        high[criteria.limited] = np.minimum(high[criteria.limited], criteria.limits)
        least, most = np.array([goal.span(low, high) for goal in self.goals]).T
        most[0] = min(most[0], self.ceiling)
        # The ceiling itself is not in a window, so it is raised past the worst design.
        most += 1e-11 * np.abs(most) + 1e-300
        planes = np.append(np.zeros(len(least) - 1), least[0])[None]
        return _Window(np.append(least, low), np.append(most, high), planes, width=_FIRST_WIDTH)

    def _visit(self, window: _Window) -> Steps[list[_Window]]:
        """One pass over the window; return what is left of it."""
        if not (cells := self._survey(window)):
            return []
        relaxation = window.relaxation
        if relaxation is None or (self._spans(window) < _STALE * relaxation.spans).any():
            relaxation = window.relaxation = yield from self._relaxed(window)
            if not (cells := self._survey(window)):
                return []
        search = relaxation.search
        closing = float(cells.levels(relaxation.tilt).max())
        enough = closing - relaxation.offset
        reach = search.first_gap * window.widening
        threshold = enough if enough - search.base <= _JUMP * reach else search.base + reach
        bends = self._bends(window, relaxation, cells)
        reached = yield from search.run(threshold, window.width, self.case.archive)
        if reached >= enough:
            return []
        self._add_planes(window, np.append(relaxation.tilt, reached + relaxation.offset))
        if not (cells := self._survey(window)):
            return []
        if len(self.goals) > 1:
            window.gap = min(window.gap, self.incumbents.gap(cells, window.gap))
        excess = cells.levels(relaxation.tilt) - relaxation.offset - search.base
        if self.bent:
            self._tighten(window, search, float(excess.max()))
        spans = self._spans(window)
        if len(spans) and window.splits < _MOST_SPLITS:
            shrunk = spans / np.maximum(relaxation.spans, 1e-300)
            blame = (
                np.append(bends, relaxation.error[self.bent])
                * shrunk**2
                / max(threshold - search.base, 1e-300)
            )
            if search.was_cut:
                blame = np.maximum(blame, np.append(0 * bends, relaxation.blur[self.bent]) * shrunk**2)
            if blame.max() > (_SPLIT_SHARE if search.was_cut else _AHEAD):
                if search.was_cut:
                    window.width = math.ceil(window.width * _SPLIT_GROW)
                else:
                    window.widening *= _SPLIT_WIDEN
                return self._halves(window, self.axes[blame.argmax()])
        if search.was_cut:
            window.width = int(window.width * _GROW)
        if not search.was_cut or self.case.archive.designs is None:
            window.widening *= _WIDEN
        return [window]

    def _survey(self, window: _Window) -> Cells:
        """The cells in which a design could still improve the archive. The window shrinks to hold just those."""
        goals = slice(len(self.goals))
        cells = self.incumbents.open_cells(window.low[goals], window.high[goals], window.planes)
        if cells:
            window.low[goals], window.high[goals] = cells.low.min(axis=1), cells.high.max(axis=1)
        return cells

    def _spans(self, window: _Window) -> Floats:
        return (window.high - window.low)[self.axes]

    def _add_planes(self, window: _Window, planes: Floats) -> None:
        window.planes = np.vstack([window.planes[-_MOST_PLANES:], planes])

    def _relaxed(self, window: _Window) -> Steps[_Relaxation]:
        """Lines for the goals, and the tilt and prices that give the best bound at the window's centre."""
        chain, low, high = self.chain, window.low[self.totals], window.high[self.totals]
        for goal, ceiling in zip(self.goals, window.high, strict=False):
            high[:] = np.maximum(low, goal.highest(low, high, ceiling))
        limits, errors = chain.limits(), []
        if self.floor:
            floor = self.criteria.hazard_limit
            high[:] = np.maximum(low, self.floor.highest(low, high, floor))
            line = self.floor.line(low, high, (floor, floor))
            limits.insert(0, chain.within(line, floor))
            errors.append(line.error)
        for row in self.bent:
            margin = 1e-12 * abs(high[row])
            limits.append((chain.unit[row], high[row] - chain.offset[row] + margin))
            limits.append((-chain.unit[row], chain.offset[row] - low[row] + margin))
        first, *others = (
            goal.line(low, high, (window.low[place], window.high[place]))
            for place, goal in enumerate(self.goals)
        )
        traded = len(others)
        ends = np.array([window.low, window.high])[:, 1 : traded + 1]
        centre = [chain.within(line, middle) for line, middle in zip(others, ends.mean(axis=0), strict=True)]
        model = yield from chain.priced(first.slope, [*centre, *limits])
        tilt, prices = model.prices[:traded], model.prices[traded:]
        lines = [first, *others]
        self._add_planes(window, self._fan(window, model, lines))
        # From here the other goals are part of the gain, and are limited only by the window's edges.
        edges = [chain.within(line, end) for line, end in zip(others, ends[1], strict=True)]
        for goal, line, start in zip(self.goals[1:], others, ends[0], strict=True):
            # A line says nothing of how low a bent goal is.
            slope, least = chain.within(line, start - 1e-12 * abs(start))
            edges.append((0 * slope, 0.0) if goal.bent else (-slope, -least))
        loads, capacity = map(np.array, zip(*edges, *limits, (0 * first.slope, 0.0), strict=True))
        moves = np.diag(np.concatenate([tilt, tilt, prices, [0]]))
        priced = 2 * traded + np.flatnonzero(prices)
        model = replace(
            model,
            gain=first.slope + tilt @ model.loads[:traded],
            loads=loads,
            capacity=capacity,
            prices=np.concatenate([0 * tilt, 0 * tilt, prices, [0]]),
            rises=np.vstack([moves[:traded], moves[priced]]),
            falls=np.vstack([moves[traded : 2 * traded], -moves[priced]]),
        )
        weights = np.append(1, tilt)
        offset = float(weights @ [chain.at_offset(line) for line in lines])
        error = np.append(weights, prices[: len(errors)]) @ [*(line.error for line in lines), *errors]
        search = passes.Passes(chain, model, self.case.progress)
        self._add_planes(window, np.append(tilt, search.base + offset))
        spans = np.maximum(window.high - window.low, 1e-300)
        blur = np.max([line.error / span for line, span in zip(lines, spans, strict=False)], axis=0)
        return _Relaxation(search, tilt, offset, error, blur, self._spans(window))

    def _fan(self, window: _Window, model: Model, lines: list[Line]) -> Floats:
        """Lagrangian planes steeper and flatter than the best at the centre, which bound the window's sides."""
        chain, traded, spans = self.chain, len(lines) - 1, window.high - window.low
        fans = [np.empty((0, len(model.prices)))]
        for axis in range(traded):
            slope = model.prices[axis] or spans[0] / max(spans[axis + 1], 1e-100) / 16
            for others in (np.ones_like(_FAN), np.minimum(_FAN, 16)):
                fans.append(others[:, None] * model.prices)
                fans[-1][:, axis] = slope * _FAN
        prices = np.vstack(fans)
        cheapest = np.minimum.reduceat(
            (model.gain + prices @ model.loads) @ chain.values, chain.starts, axis=1
        )
        tilts = prices[:, :traded]
        offsets = np.array([chain.at_offset(line) for line in lines])
        terms = np.column_stack(
            [cheapest, -prices[:, traded:] * model.capacity[traded:], tilts * offsets[1:]]
        )
        return np.column_stack([tilts, offsets[0] + terms.sum(axis=1) - 1e-14 * np.abs(terms).sum(axis=1)])

    def _tighten(self, window: _Window, search: passes.Passes, gap: float) -> None:
        """Narrow each bent total to what designs with reduced costs up to `gap` can reach.

        At any rate of exchange r ≥ 0, such a total is at most r × gap + Σ max(value - r × reduced cost).
        """
        chain, gap = self.chain, gap + search.noise
        if not 0 < gap < np.inf:
            return
        allowed = np.flatnonzero(search.reduced <= gap)
        first, places = np.searchsorted(allowed, chain.starts), len(self.goals) + np.array(self.bent)
        values = chain.values[self.bent][:, allowed]
        rates = (window.high - window.low)[places, None] * _EXCHANGE_RATES
        spent = rates[..., None] * (search.reduced[allowed] / gap)
        most, least = (
            (np.maximum.reduceat(way * values[:, None] - spent, first, axis=2).sum(axis=2) + rates).min(
                axis=1
            )
            for way in (1, -1)
        )
        offset, margin = chain.offset[self.bent], 1e-13 * np.abs(window.high[places])
        window.low[places] = np.maximum(window.low[places], offset - least - margin)
        window.high[places] = np.maximum(
            window.low[places], np.minimum(window.high[places], offset + most + margin)
        )

    def _bends(self, window: _Window, relaxation: _Relaxation, cells: Cells) -> Floats:
        """For each goal but the first, how much further above the plane the bound is at its ends than in its middle."""
        above = cells.low[0] + relaxation.tilt @ cells.high[1:] - relaxation.offset - relaxation.search.base
        bends = []
        for goal in range(1, len(self.goals)):
            off_centre = np.abs(cells.high[goal] - (window.low[goal] + window.high[goal]) / 2)
            central = off_centre <= (window.high[goal] - window.low[goal]) / 4
            bends.append(above.max() - above[central].max(initial=0))
        return np.array(bends)

    def _halves(self, window: _Window, axis: int) -> list[_Window]:
        lower, upper = (
            replace(
                window,
                low=window.low.copy(),
                high=window.high.copy(),
                relaxation=None,
                splits=window.splits + 1,
            )
            for _ in range(2)
        )
        lower.high[axis] = upper.low[axis] = (window.low[axis] + window.high[axis]) / 2
        return [lower, upper]
