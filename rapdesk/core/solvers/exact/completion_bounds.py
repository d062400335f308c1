"""Completion bounds for a fold: how much log loss a partial design may have and still lead to a new point of the front.

They serve a front of reliability, one resource, and the evenness of something whole, such as the unit count. Evenness
keeps partial designs apart, so a plain fold drowns in them. But the pairs of a total and its Σ x ln x, the
*tallies*, are few, and each has one evenness. So the log loss allowed can be tabulated backwards, by tally and by
the resource spent.
"""

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps
from rapdesk.core.evaluation.dominance import tolerant_ranks
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.goals import Amount, Chance, Evenness
from rapdesk.core.solvers.exact.linear import Series
from rapdesk.core.solvers.exact.search_region import Incumbents

# Tallies over all stages, and steps of the resource: at most 50 MB and a tenth of a second a table.
_MOST_TALLIES, _STEPS = 12_000, 1000
# Other limits are priced: a whole limit at these multiples of the least log loss found. Each gives a table.
_PRICES = (0, 1, 4)


def suits_allowances(case: Case) -> bool:
    criteria, kinds = case.criteria, {type(goal): goal for goal in case.criteria.goals}
    if criteria.scenarios > 1 or len(criteria.goals) != 3:
        return False
    if kinds.keys() != {Chance, Amount, Evenness}:
        return False
    totals = criteria.values[kinds[Evenness].wavering]
    return bool((totals == totals.round()).all())


class _Tallies:
    """The distinct `pairs` of a total and its Σ x ln x, one a column, among those given."""

    def __init__(self, pairs: Floats) -> None:
        self._levels = []
        for row in pairs:
            ordered = np.sort(row)
            self._levels.append(ordered[np.unique(tolerant_ranks(ordered), return_index=True)[1]])
        self._codes, first = np.unique(self._coded(pairs), return_index=True)
        self.pairs = pairs[:, first]

    def __len__(self) -> int:
        return len(self._codes)

    def numbers(self, pairs: Floats) -> Ints:
        """The column of each of these pairs, which may have been added up in another order."""
        return np.searchsorted(self._codes, self._coded(pairs))

    def _coded(self, pairs: Floats) -> Ints:
        total, concentration = (
            np.searchsorted(levels, row * (1 + 1e-13), side="right")
            for levels, row in zip(self._levels, pairs, strict=True)
        )
        return total * len(self._levels[1]) + concentration


class Allowances:
    """Stage k is after the first k modules. With too many tallies there are no tables, and `is_usable` is false."""

    def __init__(self, case: Case) -> None:
        criteria, self._series = case.criteria, Series(case.criteria, case.tree.modules)
        self._even = next(goal for goal in criteria.goals if isinstance(goal, Evenness))
        amount = next(goal for goal in criteria.goals if isinstance(goal, Amount))
        self._incumbents, self._row = (
            Incumbents([criteria.chance, amount, self._even], case.archive),
            amount.row,
        )
        self._least = np.cumsum([0, *(module.values[self._row].min() for module in self._series.modules)])
        self._step = max(self._series.most[self._row] - self._least[-1], 1e-290) / (_STEPS - 0.01)
        self._tallied = [self._even.total, self._even.row]
        self._tallies = [_Tallies(np.zeros((2, 1)))]
        self._moves: list[Ints] = []
        self._tables: list[tuple[Floats, list[Floats]]] = []
        for module in self._series.modules:
            if not self.is_usable:
                break
            sums = (self._tallies[-1].pairs[..., None] + module.values[self._tallied, None]).reshape(2, -1)
            self._tallies.append(_Tallies(sums))
            self._moves.append(self._tallies[-1].numbers(sums).reshape(-1, len(module)))

    @property
    def is_usable(self) -> bool:
        return sum(map(len, self._tallies)) <= _MOST_TALLIES

    def refresh(self) -> Steps[None]:
        """Tabulate against the archive as it now is."""
        series, limited = self._series, self._series.criteria.limited
        final, others = self._final(), limited[limited != self._row]
        least_log_loss = self._incumbents.losses[0].min(initial=series.top[0])
        self._tables = []
        for factor in _PRICES if len(others) else _PRICES[:1]:
            prices = series.unit[0].copy()
            prices[others] = factor * least_log_loss / np.maximum(series.most[others], 1e-100)
            # Single precision halves the time. The margin covers its rounding at every stage, and its underflow.
            table = (final + prices[others] @ series.most[others]) * (
                1 + 3e-7 * (len(self._moves) + 2)
            ) + 1e-36
            tables = [table.astype(np.float32)]
            for module, moves in zip(series.modules[::-1], self._moves[::-1], strict=True):
                tables.append(self._before(tables[-1], module.values, moves, prices))
                if len(moves) * len(module) > 1000:
                    yield None
            self._tables.append((prices, tables[::-1]))

    def admits(self, stage: int, values: Floats) -> Bools:
        """Which partial designs may still lead to a feasible one that the archive did not match."""
        cell = np.clip((values[self._row] - self._least[stage]) / self._step, 0, _STEPS - 1).astype(np.intp)
        cell += self._tallies[stage].numbers(values[self._tallied]) * _STEPS
        return np.all(
            [prices @ values <= tables[stage].take(cell) for prices, tables in self._tables], axis=0
        )

    def _final(self) -> Floats:
        """[tally, step]: the least log loss among the archive's designs that are as even and spend no more."""
        series, (log_loss, amount, evenness) = self._series, self._incumbents.losses
        totals = np.zeros((len(series.values), len(self._tallies[-1])))
        totals[self._tallied] = self._tallies[-1].pairs
        levels, level = np.unique(self._even.loss(totals), return_inverse=True)
        table = np.full((len(levels) + 1, _STEPS + 1), min(series.criteria.log_loss_limit, series.top[0]))
        step = np.clip(np.ceil((amount - self._least[-1]) / self._step), 0, _STEPS).astype(np.intp)
        np.minimum.at(table, (np.searchsorted(levels, evenness), step), log_loss)
        for axis in (0, 1):
            np.minimum.accumulate(table, axis=axis, out=table)
        return table[level, :-1]

    def _before(self, after: Floats, values: Floats, moves: Ints, prices: Floats) -> Floats:
        """The table one module earlier. Spending is rounded down, which only allows more."""
        shifts = ((values[self._row] - values[self._row].min()) / self._step).clip(0, _STEPS).astype(np.intp)
        table = np.full((len(moves), _STEPS), -np.inf, dtype=np.float32)
        for onward, shift, priced in zip(
            moves.T, shifts, np.minimum(prices @ values, 1e30).astype(np.float32), strict=True
        ):
            reachable = table[:, : _STEPS - shift]
            np.maximum(reachable, after[onward, shift:] - priced, out=reachable)
        return table
