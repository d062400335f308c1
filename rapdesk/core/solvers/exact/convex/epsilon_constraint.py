"""What a bound on ln U means for the goals.

The first goal is U, an amount, or an amount plus a price times U. A second goal, if there is one, is U or an amount.
Each box has a window of it, which acts as a limit: the ε-constraint method (Haimes, Lasdon and Wismer, 1971).
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, evenly, ragged_range, starts_of
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.columns import Columns
from rapdesk.core.solvers.exact.goals import Amount, Chance, LifeCycle
from rapdesk.core.solvers.gaps import point_gaps

# A box's gap is taken over this many slices of its window.
_SLICES = 24
_WINDOWS = 6
# These steer the local search. A design must improve on the front by this share of the gap that is sought.
_NEARLY = 0.1
_STRAYING, _GRID_BITS = 0.3, 12


@dataclass(frozen=True)
class Corners:
    """Each holds the designs with a U of at most `failing`, and amounts within `limits`.

    The first amount counts with `downtime` × U added.
    """

    limits: Floats
    failing: Floats
    downtime: float

    def best_log_failing(self, prices: Floats) -> Floats:
        """Where more spending stops paying for itself in downtime, or else the most that is allowed."""
        return -np.log(np.maximum(prices[:, 0] * self.downtime, 1 / self.failing))

    def highest_intercept(self, prices: Floats) -> Floats:
        """The most of ln U + prices · amounts in each corner. A bound with a higher intercept rules the corner out."""
        log_failing = self.best_log_failing(prices)
        charged = np.einsum("ca,ca->c", prices, self.limits)
        return log_failing + charged - prices[:, 0] * self.downtime * np.exp(log_failing)


@dataclass(frozen=True)
class Staircase:
    """The corners that hold every useful design of some boxes, box after box, and the window that each covers."""

    corners: Corners
    box: Ints
    starts: Ints
    middle: Ints  # the corner of each box that its bound is aimed at
    low: Floats
    high: Floats

    def room(self, intercept: Floats, prices: Floats) -> Floats:
        """How far each corner reaches above its box's bound."""
        return self.corners.highest_intercept(prices[self.box]) - intercept[self.box]

    def most(self, by_corner: Floats) -> Floats:
        return np.maximum.reduceat(by_corner, self.starts)


class Objectives:
    """If the first goal `spends`, it is the first amount. A second goal that is an amount is the last.

    A design is useful unless the archive matches it within `gap`.
    """

    def __init__(self, case: Case) -> None:
        criteria, self._archive = case.criteria, case.archive
        goals = sorted(criteria.goals, key=lambda goal: (LifeCycle, Chance, Amount).index(type(goal)))
        self._order = [criteria.goals.index(goal) for goal in goals]
        first, second = goals[0], goals[-1]
        self._figures: Figures | None = None
        self._losses = np.empty((len(goals), 0))
        self.gap = 0.0
        self.is_front = len(goals) > 1
        self.spends = not isinstance(first, Chance)
        self._trades_amount = self.is_front and isinstance(second, Amount)
        limits = dict(zip(criteria.limited.tolist(), criteria.limits, strict=True))
        spent = [first.row] if isinstance(first, Amount | LifeCycle) else []
        traded = [second.row] if self.is_front and isinstance(second, Amount) else []
        rows = [*spent, *(row for row in limits if row not in traded), *traded]
        self._rows, self.columns = rows, Columns(case, rows)
        self._price = first.price if isinstance(first, LifeCycle) else 0.0
        self._floor = float(unreliability_of(np.array(criteria.log_loss_limit)))
        self._least_failing = float(unreliability_of(criteria.chance.log_loss(criteria.ideal[:, None]))[0])
        self._limits = np.minimum(
            [limits.get(row, np.inf) for row in rows] or 0, self.columns.top * (1 + 1e-9)
        )
        self._limits[0] += self._price

    def whole(self) -> Boxes:
        """All designs. A front starts in a few windows, each with as many of the designs found so far."""
        columns = self.columns
        low, high = columns.base[-1], self._limits[-1]
        if not self._trades_amount:
            low, high = self._least_failing * (1 - 1e-9), self._floor
        high = high * (1 + 1e-9) + 1e-300
        steps = self._found()[-1] if self.is_front else np.empty(0)
        steps = steps[(steps > low) & (steps < high)]
        edges = np.concatenate([[low], steps[evenly(len(steps), _WINDOWS + 1)][1:-1], [high]])
        return Boxes.whole(columns.sizes, columns.scenarios, len(columns.base), edges)

    def staircase(self, boxes: Boxes) -> Staircase:
        """Designs that equal a found one are still looked at, since the archive prefers the most reliable of them."""
        found = self._found() / (1 + self.gap)
        to_beat = np.append(np.inf, found[0])
        steps = found[1] if self.is_front else np.full(found.shape[1], -np.inf)
        first = np.searchsorted(steps, boxes.low, side="right")
        counts = np.maximum(np.searchsorted(steps, boxes.high) - first, 0) + 1
        box, step = ragged_range(counts)
        step += first[box]
        edges = np.concatenate([[-np.inf], steps, [np.inf]])
        low, high = np.maximum(edges[step], boxes.low[box]), np.minimum(edges[step + 1], boxes.high[box])
        starts = starts_of(counts)
        return Staircase(
            self.corners(to_beat[step], high), box, starts, starts + (counts - 1) // 2, low, high
        )

    def corners(self, first: Floats, second: Floats) -> Corners:
        """The feasible designs that are no worse than these values of the two goals."""
        limits, failing = np.tile(self._limits, (len(first), 1)), np.full(len(first), self._floor)
        bounded = [(limits[:, 0] if self.spends else failing, first)]
        if self.is_front:
            bounded.append((limits[:, -1] if self._trades_amount else failing, second))
        for most, value in bounded:
            np.minimum(most, value * (1 + EQUAL_TOLERANCE), out=most)
        columns = self.columns
        np.minimum(limits[:, 0], (columns.top[0] + self._price * failing) * (1 + 1e-9), out=limits[:, 0])
        return Corners(
            (limits - columns.base) / columns.unit, np.maximum(failing, 1e-300), self._price / columns.unit[0]
        )

    def least_loss(self, intercept: Floats, prices: Floats, within: Corners) -> Floats:
        """The least of the first goal that a bound allows in each corner."""
        limited = slice(int(self.spends), None)
        level = intercept - np.einsum("ca,ca->c", prices[:, limited], within.limits[:, limited])
        if not self.spends:
            return np.exp(np.minimum(level, 0))
        log_failing = within.best_log_failing(prices)
        spending = (level - log_failing) / prices[:, 0] + within.downtime * np.exp(log_failing)
        return self.columns.base[0] + self.columns.unit[0] * np.maximum(spending, 0)

    def gaps(self, boxes: Boxes) -> Floats:
        """For each box, the gap within which the archive matches every design in it."""
        least = np.maximum(boxes.low, boxes.high * 1e-4)[:, None]
        edges = least * (boxes.high[:, None] / least) ** np.linspace(0, 1, _SLICES + 1)
        edges[:, 0], edges[:, -1] = boxes.low, boxes.high
        slices = self.corners(np.full(edges[:, 1:].size, np.inf), edges[:, 1:].ravel())
        intercept, slope = np.repeat(boxes.intercept, _SLICES), np.repeat(boxes.slope, _SLICES, axis=0)
        first = np.maximum(self.least_loss(intercept, slope, slices), np.repeat(boxes.least, _SLICES))
        gaps = point_gaps(self._found(), np.array([first, edges[:, :-1].ravel()]))
        gaps[slices.highest_intercept(slope) < intercept] = 0
        return gaps.reshape(len(boxes), _SLICES).max(axis=1) + 1e-11

    def totals_of(self, values: Floats) -> Floats:
        """The amounts among the criteria's values, in their own units."""
        return values[self._rows] if self._rows else np.zeros((1, values.shape[1]))

    def merits(self, failing: Floats, totals: Floats, prices: Floats) -> Floats:
        """For one goal: the Lagrangian of designs, and more the further they are from a priced limit."""
        overruns = [
            prices[row] * (totals[row] - self._limits[row]) for row in range(self.spends, len(totals))
        ]
        if self.spends:
            merits = prices[0] * (totals[0] + self._price * failing)
            overruns.append(max(0, 1 - prices[0] * self._price * self._floor) * np.log(failing / self._floor))
        else:
            merits = np.log(failing)
        for overrun in overruns:
            merits += overrun + _STRAYING * np.abs(overrun)
        return merits

    def useful(self, failing: Floats, totals: Floats) -> tuple[Ints, Floats]:
        """The feasible designs that the archive does not nearly match, and their goals. A design is a column."""
        first = totals[0] + self._price * failing if self.spends else failing
        second = totals[-1] if self._trades_amount else failing
        found = self._found() / (1 + 1e-11 + _NEARLY * self.gap)
        is_feasible = (failing <= self._floor) & (totals <= self._limits[:, None]).all(axis=0)
        if not self.is_front:
            some = np.flatnonzero(is_feasible & (first < found[0].min(initial=np.inf)))
            return some, first[None, some]
        to_beat = np.append(np.inf, found[0])
        cells, lowest = _ratio_grid(second)
        some = np.flatnonzero(
            is_feasible & (first < to_beat[np.searchsorted(found[1], lowest, "right")][cells])
        )
        some = some[first[some] < to_beat[np.searchsorted(found[1], second[some], "right")]]
        return some, np.array([first[some], second[some]])

    def _found(self) -> Floats:
        """The archive's losses, in rising order of the second goal."""
        if self._figures is not self._archive.figures:
            losses = self._archive.losses[self._order]
            self._figures, self._losses = self._archive.figures, losses[:, np.argsort(losses[-1])]
        return self._losses


def _ratio_grid(values: Floats) -> tuple[Ints, Floats]:
    """Each value's cell in a grid of about equal ratios, and where each cell starts. It spares a search for each.

    The bits of a positive double rise with it, so the first few number the cell.
    """
    bits = np.abs(values).view(np.int64)
    least = bits.min()
    shift = max(0, int(bits.max() - least).bit_length() - _GRID_BITS)
    cells = (bits - least) >> shift
    return cells, (least + (np.arange(cells.max() + 1) << shift)).view(np.float64)
