"""The designs met so far, feasible or not, from which the next prices are chosen."""

import numpy as np

from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.solvers.exact.multipliers import best_prices

# A design further than this many times beyond a limit would only upset the simplex.
_FURTHEST = 1e3


class Pool:
    """`forms` are the linear functions of the totals that are to be priced."""

    def __init__(self, forms: Floats) -> None:
        self._forms = forms
        self._values, self._scopes = np.empty((len(forms), 0)), np.empty((forms.shape[1], 0))

    def add(self, totals: Floats, scopes: Floats) -> None:
        """`scopes` has, for each design, the least scope that allows all its columns."""
        values = self._forms @ totals
        kept = nondominated(values)
        self._values = np.hstack([self._values, values[:, kept]])
        self._scopes = np.hstack([self._scopes, scopes[:, kept]])

    def multipliers(self, scope: Floats, goal: int, sides: Floats) -> Steps[tuple[Floats, float]]:
        """Those that would bound one form best, given the others' `sides`, if there were no other designs.

        This is the cutting-plane method (Kelley, 1960). Also returns the least value of a design at these multipliers.
        """
        is_allowed = (self._scopes <= scope[:, None]).all(axis=0)
        values = self._values.compress(is_allowed, axis=1) if is_allowed.any() else self._values
        limited = np.isfinite(sides) & (np.arange(len(sides)) != goal)
        scale = np.where(np.isfinite(sides), sides, values.max(axis=1))
        scale[scale <= 0] = 1
        shares = np.minimum(values, _FURTHEST * scale[:, None]) / scale[:, None]
        multipliers = 1.0 * (np.arange(len(sides)) == goal)
        one_module = np.zeros(1, dtype=np.intp), np.array([values.shape[1]])
        multipliers[limited] = yield from best_prices(
            shares[goal], shares[limited], (sides / scale)[limited], *one_module
        )
        multipliers /= scale
        return multipliers, float((multipliers @ values).min())
