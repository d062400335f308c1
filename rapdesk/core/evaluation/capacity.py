"""What running units of several types deliver together, when the types fail independently."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.log_loss import log_loss_of


@dataclass(frozen=True)
class Delivery:
    """The `chances` [level, mix, column] of each total in `levels`. The last level gathers all that suffice."""

    levels: Ints
    chances: Floats

    @classmethod
    def of(cls, sound: Sequence[Floats], counts: Ints, sizes: Ints, need: int) -> "Delivery":
        """`sound[type][n, j, column]` is the chance that j of n units are sound; `counts` has one row a mix."""
        levels, chances = np.array([0, need]), np.zeros((2, 1, sound[0].shape[2]))
        chances[0] = 1
        # Mixes that agree in the types so far share a row. The rows are in order of the latest type's count.
        row = np.zeros(len(counts), dtype=np.intp)
        for kind in np.flatnonzero(counts.any(axis=0)).tolist():
            rows = chances.shape[1]
            distinct, row = np.unique(counts[:, kind].astype(np.intp) * rows + row, return_inverse=True)
            count, before = np.divmod(distinct, rows)
            chances = chances.take(before, axis=1)
            reached = np.minimum(levels + sizes[kind] * np.arange(count[-1] + 1)[:, None], need)
            levels = np.unique(reached)
            after = np.zeros((len(levels), *chances.shape[1:]))
            for units, places in enumerate(np.searchsorted(levels, reached)):
                having = slice(np.searchsorted(count, units), None)
                weighted = chances[:, having] * sound[kind][count[having], units]
                short = np.searchsorted(places, len(levels) - 1)
                after[places[:short], having] += weighted[:short]
                after[-1, having] += weighted[short:].sum(axis=0)
            possible = after.any(axis=(1, 2)) | (levels == need)
            levels, chances = levels[possible], after[possible]
        return cls(levels, chances.take(row, axis=1))

    def between(self, least: int, below: float) -> Floats:
        return self.chances[(self.levels >= least) & (self.levels < below)].sum(axis=0)

    def log_loss(self, needs: Ints) -> Floats:
        """[mix, column, need]"""
        return np.stack(
            [log_loss_of(self.between(need, np.inf), self.between(0, need)) for need in needs], axis=-1
        )
