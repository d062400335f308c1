"""The designs met so far, feasible or not, from which the next prices are chosen."""

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.solvers.exact.multipliers import best_prices

# A design further than this many times beyond a limit would only upset the simplex.
_FURTHEST = 1e3
# Designs are taken to tie if their values differ by less than this share.
_TIE = 1e-6


class Pool:
    """`values` is [form, design], for the linear forms of the totals that are priced. `designs` is [layer, design]."""

    def __init__(self, values: Floats, designs: Ints) -> None:
        self._values, self._designs = values, designs

    def __len__(self) -> int:
        return self._values.shape[1]

    def add(self, values: Floats, designs: Ints) -> None:
        kept = nondominated(values)
        self._values = np.hstack([self._values, values[:, kept]])
        self._designs = np.hstack([self._designs, designs[:, kept]])

    def within(self, is_allowed: Bools) -> "Pool":
        """The designs that have only allowed columns."""
        kept = np.flatnonzero(is_allowed[self._designs].all(axis=0))
        return Pool(self._values.take(kept, axis=1), self._designs.take(kept, axis=1))

    def least(self, multipliers: Floats) -> float:
        return float((multipliers @ self._values).min())

    def best_designs(self, multipliers: Floats) -> Ints:
        return self._designs[:, multipliers @ self._values <= self.least(multipliers) * (1 + _TIE)]

    def multipliers(self, goal: int, sides: Floats) -> Steps[Floats]:
        """Those that would bound one form best, given the others' `sides`, if there were no other designs.

        This is the cutting-plane method (Kelley, 1960).
        """
        limited = np.isfinite(sides) & (np.arange(len(sides)) != goal)
        scale = np.where(np.isfinite(sides), sides, self._values.max(axis=1))
        scale[scale <= 0] = 1
        shares = np.minimum(self._values, _FURTHEST * scale[:, None]) / scale[:, None]
        multipliers = 1.0 * (np.arange(len(sides)) == goal)
        one_module = np.zeros(1, dtype=np.intp), np.array([shares.shape[1]])
        multipliers[limited] = yield from best_prices(
            shares[goal], shares[limited], (sides / scale)[limited], *one_module
        )
        return multipliers / scale
