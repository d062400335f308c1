"""A sure lower bound on each subsystem's share of the Lagrangian, over every reliability in its ranges."""

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps, batches
from rapdesk.core.solvers.tunable.boxes import by_slot
from rapdesk.core.solvers.tunable.cuts import log_failure
from rapdesk.core.solvers.tunable.dual_ascent import DualAscent

_FIRST_PIECES, _PIECES = 10, 4
_MOST_ROUNDS = 8
_AT_ONCE = 5_000
_MOST_CUT = 50_000


class Intervals:
    """The ranges of a batch's entries, cut into cells.

    A share is the cut's term, which falls as the unit reliability rises, and the priced use, which rises. In
    a cell it is at least the first at the top plus the second at the bottom. Nothing is assumed of its curvature.
    """

    def __init__(self, pricing: DualAscent) -> None:
        self._pricing, self._batch = pricing, pricing.batch
        self._attained = np.full(len(self._batch.starts), np.inf)

    def refine(self, tolerance: Floats) -> Steps[None]:
        """Cut on until no cell's bound is more than its box's `tolerance` below a value that is attained."""
        batch, settled = self._batch, []
        entry, ranges, pieces = np.arange(len(batch.options)), batch.ranges, _FIRST_PIECES
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            parts = []
            for rows in batches(len(entry), _AT_ONCE * _PIECES // pieces):
                parts.append(self._cut(entry[rows], ranges[:, rows], pieces))
                yield None
            cells = [np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)]
            entry, ranges, bound, _ = cells
            loose = bound < self._attained[batch.slot[entry]] - tolerance[batch.box[entry]]
            loose &= rounds_left > 0 and np.count_nonzero(loose) <= _MOST_CUT
            settled.append([column[..., ~loose] for column in cells])
            entry, ranges, pieces = entry[loose], ranges[:, loose], _PIECES
            if not len(entry):
                break
        columns = (np.concatenate(column, axis=-1) for column in zip(*settled, strict=True))
        self.entry, self.ranges, self.bound, self.use = columns
        self.least = np.full(len(batch.starts), np.inf)
        np.minimum.at(self.least, batch.slot[self.entry], self.bound)

    def hull(self, kept: Bools) -> Floats:
        """For each entry, the range that holds these cells: empty (from 1 down to 0) if it has none."""
        ranges = np.array([np.ones(len(self._batch.options)), np.zeros(len(self._batch.options))])
        np.minimum.at(ranges[0], self.entry[kept], self.ranges[0, kept])
        np.maximum.at(ranges[1], self.entry[kept], self.ranges[1, kept])
        return ranges

    def _cut(self, entry: Ints, ranges: Floats, pieces: int) -> tuple[Ints, Floats, Floats, Floats]:
        """The entry, range, bound and least use of each piece, with the pieces on the last axis."""
        batch, pricing = self._batch, self._pricing
        source, levels = batch.spaced(ranges, pieces)
        entry = entry[source]
        log_loss, use = batch.figures(entry, levels)
        slot, box = batch.slot[entry], batch.box[entry]
        falling = pricing.cut.terms(
            log_failure(log_loss.T), log_loss.T, lambda each: by_slot(each).take(slot, axis=1)
        )
        rising = np.einsum("sk,sk->s", pricing.prices[box], pricing.loads(use, box))
        np.minimum.at(self._attained, slot, falling + rising)
        has_next = np.append(source[1:] == source[:-1], False)
        bottom = np.flatnonzero(has_next | (ranges[0] >= ranges[1])[source])
        top = bottom + has_next[bottom]
        return (
            entry[bottom],
            np.array([levels[bottom], levels[top]]),
            falling[top] + rising[bottom],
            use[bottom].T,
        )
