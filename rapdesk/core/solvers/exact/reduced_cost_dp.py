"""Dynamic programming over the designs of a series whose Lagrangian bound is within a threshold.

A column's reduced cost is what choosing it adds to the bound. A *pass* joins the modules one at a time, and drops the
partial designs that are dominated or whose reduced costs add up to too much. Most modules are left with one column.
"""

from functools import cache

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.linear import Model, Series
from rapdesk.core.solvers.interface import Progress

# Up to a few hundred partial designs, a stage costs little more than NumPy's own overhead.
FIRST_WIDTH = 300
# Candidates in one step, which then takes some milliseconds.
_AT_ONCE = 60_000
# Past this, one test of dominance would hold up Stop for a second or more.
_MOST_WIDTH = 2_000_000
# Testing dominance among fewer candidates than this costs more than carrying them all.
_FEW = 30
# A small shift of prices suits early stages, which have many modules left to make up a drift; a large one, late.
_PRICE_SHIFTS = np.array([0.004, 0.02, 0.08, 0.3, 1.0])

# For each candidate: its state, its column, its totals, and its bound less the threshold.
_Candidates = tuple[Ints, Ints, Floats, Floats]


class Passes:
    """Searches of one model. No design within its loads has a gain below `base`.

    A column's `reduced` cost is what choosing it adds to that lower bound.
    """

    def __init__(self, series: Series, model: Model, progress: Progress) -> None:
        self.series, self.model, self.progress = series, model, progress
        slope = model.gain + model.prices @ model.loads
        priced = slope @ series.values
        cheapest = np.minimum.reduceat(priced, series.starts)
        self.reduced = priced - np.repeat(cheapest, series.sizes)
        self.noise = 1e-13 * float(np.abs(cheapest).sum() + model.prices @ np.abs(model.capacity))
        self.base = float(cheapest.sum() - model.prices @ model.capacity) - 0.1 * self.noise
        self._highest = float(np.maximum.reduceat(model.gain @ series.values, series.starts).sum())
        self._highest += 1e-9 * float(np.abs(model.gain) @ (series.top - series.offset))
        # A gap that frees a handful of columns, not counting those that the prices make tie.
        steps = self.reduced[
            self.reduced > 1e3 * self.noise + 1e-7 * self.reduced.max() / len(self.reduced) ** 2
        ]
        nth = min(8, len(steps) - 1)
        self.first_gap = float(np.partition(steps, nth)[nth]) if len(steps) else np.inf
        self.was_cut, self.work, self._depth = False, 0, 0
        # Linear forms that, with their offsets, stay at or below 0 for any design within a threshold of 0.
        # The first are Lagrangian bounds at prices near the best, which see that a partial design has
        # drifted off the limits; the rest are the limits themselves.
        up, down = _shifts(len(model.rises))
        prices = model.prices + up @ model.rises + down @ model.falls
        self._bounding = len(prices)
        self._tests = np.vstack([model.gain + prices @ model.loads, model.loads])
        self._offsets = np.append(
            -prices @ model.capacity - 2 * self.noise, -model.capacity - 1e-13 * np.abs(model.capacity)
        )

    def widest(self, memory: int) -> int:
        """The most partial designs that fit in memory, at the depth of the last pass."""
        return min(_MOST_WIDTH, memory // 2 // (8 * self._depth + 100 * len(self.series.values)))

    def run(self, threshold: float, width: int, archive: Archive) -> Steps[float]:
        """Offer the best designs with a gain up to `threshold`; return the gain below which none was missed."""
        self.was_cut, self.work = False, 0
        capped = min(threshold, self._highest)
        shortfall = yield from self._sweep(capped, width, archive)
        return capped + shortfall if self.was_cut else np.inf if threshold >= self._highest else threshold

    def _sweep(self, threshold: float, width: int, archive: Archive) -> Steps[float]:
        """Return how far below the threshold the best bound among the partial designs that were cut is."""
        series, gap = self.series, threshold - self.base + self.noise
        if gap < 0:
            return 0.0
        allowed = np.flatnonzero(self.reduced <= gap)
        first = np.searchsorted(allowed, series.starts)
        counts = np.diff(first, append=len(allowed))
        # Modules with dear alternatives go first: they multiply the states least.
        by_cost = allowed[np.lexsort((self.reduced[allowed], np.repeat(first, counts)))]
        free = np.flatnonzero(counts > 1)
        free = free[np.argsort(-self.reduced[by_cost[first[free] + 1]], kind="stable")]
        self._depth = len(free)
        taken = allowed[first]
        states, spent = series.values[:, taken[counts == 1]].sum(axis=1, keepdims=True), np.zeros(1)
        offsets = self._offsets.copy()
        offsets[: self._bounding] -= threshold
        least = np.minimum.reduceat(self._tests @ series.values[:, allowed], first, axis=1)[:, free]
        to_come = np.cumsum(np.hstack([least, offsets[:, None]])[:, ::-1], axis=1)[:, ::-1]
        shortfall, work = 0.0, 0
        trail: list[tuple[Ints, Ints]] = []
        for stage, number in enumerate(free, start=1):
            columns = allowed[first[number] : first[number] + counts[number]]
            pieces: list[_Candidates] = []
            for some in batches(len(spent), _AT_ONCE // len(columns)):
                source, column = np.nonzero(spent[some, None] + self.reduced[columns] <= gap)
                pieces.append(self._hopeful(states, source + some.start, columns[column], to_come[:, stage]))
                if sum(len(piece[0]) for piece in pieces) > 4 * width + _AT_ONCE:
                    piece, cut = self._narrowed(pieces, width)
                    pieces, shortfall = [piece], min(shortfall, cut)
                # A stage's own overhead is worth some hundred candidates.
                if (work := work + len(source) + 400) > _AT_ONCE // 3:
                    work = 0
                    yield None
            (source, column, states, _), cut = self._narrowed(pieces, width)
            shortfall = min(shortfall, cut)
            if not len(source):
                return shortfall
            spent = spent[source] + self.reduced[column]
            trail.append((source.astype(np.int32), column.astype(np.int32)))
        rows = series.criteria.finalists(states + series.offset[:, None])
        columns = np.repeat(taken[:, None], len(rows), axis=1)
        for number, (source, column) in zip(free[::-1], trail[::-1], strict=True):
            columns[number], rows = column[rows], source[rows]
        archive.offer_finalists(series.picks(columns))
        return shortfall

    def _hopeful(self, states: Floats, source: Ints, column: Ints, to_come: Floats) -> _Candidates:
        self.progress.evaluations += len(source)
        self.work += len(source)
        values = states.take(source, axis=1) + self.series.values.take(column, axis=1)
        excess = self._tests @ values
        excess += to_come[:, None]
        bound = excess[: self._bounding].max(axis=0)
        kept = np.flatnonzero(np.maximum(bound, excess[self._bounding :].max(axis=0, initial=-np.inf)) <= 0)
        return source[kept], column[kept], values.take(kept, axis=1), bound[kept]

    def _narrowed(self, pieces: list[_Candidates], width: int) -> tuple[_Candidates, float]:
        """The undominated candidates, at most `width`, and how far below the threshold the best one cut was."""
        source, column, values, bound = (
            pieces[0] if len(pieces) == 1 else map(np.hstack, zip(*pieces, strict=True))
        )
        if len(source) <= min(_FEW, width):
            return (source, column, values, bound), 0.0
        kept, cut = self.series.criteria.mostly_undominated(values), 0.0
        if len(kept) > width:
            order = kept[np.argpartition(bound[kept], width)]
            kept, self.was_cut = order[:width], True
            cut = min(0.0, float(bound[order[width]]) + 2 * self.noise)
        return (source[kept], column[kept], values.take(kept, axis=1), bound[kept]), cut


@cache
def _shifts(axes: int) -> tuple[Floats, Floats]:
    """Shares of each rise, and of each fall, of prices: none, one axis, all of them, or two against each other."""
    ways = np.eye(axes)
    if axes > 1:
        ways = np.vstack(
            [ways, ways.sum(axis=0), (ways - np.roll(ways, 1, axis=0))[: 1 if axes == 2 else axes]]
        )
    shifts = np.vstack([np.zeros(axes), *(ways * shift for shift in (*_PRICE_SHIFTS, *-_PRICE_SHIFTS))])
    return np.maximum(shifts, 0), np.maximum(-shifts, 0)
