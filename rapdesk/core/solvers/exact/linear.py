"""Modules in series, and linear models of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, starts_of
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.goals import Line
from rapdesk.core.solvers.exact.modules import Module, picks_of
from rapdesk.core.solvers.exact.multipliers import best_prices


@dataclass(frozen=True)
class Model:
    """Minimise `gain`·v with `loads`·v ≤ `capacity`, for v the sum of one column of each module.

    Each of `rises` is a change of `prices` that tightens the bound for designs that drift to one side,
    and the same row of `falls` does so for the other side.
    """

    gain: Floats
    loads: Floats
    capacity: Floats
    prices: Floats
    rises: Floats
    falls: Floats


class Series:
    """Modules in series, side by side in one array. Each is shifted to start at 0, against cancellation.

    The totals of every design lie between `offset` and `top`; those of a feasible one are at most `most`.
    """

    def __init__(self, criteria: Criteria, modules: list[Module]) -> None:
        self.criteria, self.modules = criteria, modules
        self.sizes = np.array([len(module) for module in modules])
        self.starts = starts_of(self.sizes)
        values = np.hstack([module.values for module in modules])
        least = np.minimum.reduceat(values, self.starts, axis=1)
        self.values = values - np.repeat(least, self.sizes, axis=1)
        self.offset = least.sum(axis=1)
        self.top = self.offset + np.maximum.reduceat(self.values, self.starts, axis=1).sum(axis=1)
        self.most = self.top.copy()
        self.most[criteria.limited] = np.minimum(self.top[criteria.limited], criteria.limits)
        self.unit = np.eye(len(values))

    @property
    def is_hopeless(self) -> bool:
        return not len(self.criteria.feasible(self.offset[:, None]))

    def at_offset(self, line: Line) -> float:
        """What to add to `line.slope` · v, for shifted v, to get the line's value."""
        return float(line.slope @ self.offset + line.intercept)

    def within(self, line: Line, most: float) -> tuple[Floats, float]:
        """The load, and its capacity, that hold a line at or below `most`, with room for the line's rounding."""
        rounding = 1e-14 * (np.abs(line.slope) @ np.abs(self.offset) + abs(line.intercept))
        return line.slope, most - self.at_offset(line) + rounding

    def limits(self) -> list[tuple[Floats, float]]:
        """The load and capacity of each limit."""
        rows, limits = self.criteria.limited, self.criteria.limits
        return list(zip(self.unit[rows], limits - self.offset[rows], strict=True))

    def priced(self, gain: Floats, limits: Sequence[tuple[Floats, float]]) -> Steps[Model]:
        """The model with the prices that give the best Lagrangian bound."""
        loads = np.array([load for load, _ in limits]).reshape(len(limits), len(gain))
        capacity = np.array([most for _, most in limits])
        prices = yield from best_prices(
            gain @ self.values, loads @ self.values, capacity, self.starts, self.sizes
        )
        rises = np.diag(prices)[prices > 0]
        return Model(gain, loads, capacity, prices, rises, -rises)

    def picks(self, columns: Ints) -> Ints:
        """The designs, one a row, that take these columns: one row a module."""
        return picks_of(self.modules, columns - self.starts[:, None], len(self.criteria.sizes))
