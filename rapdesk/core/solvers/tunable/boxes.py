"""Boxes: the sets of designs into which branch and bound divides a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rapdesk.core.arrays import Floats, Ints, ragged_range
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.solvers.tunable.levels import between


@dataclass(frozen=True)
class Box:
    """The designs that take one of `options` in each subsystem, within its range, and use at most `high`.

    Each of them that matters is no better than `low`, nor than some row of `stairs`. The last three fields
    only help the next bound along.
    """

    options: Ints  # rows of the option table, in order of subsystem
    ranges: Floats  # the least and the most unit reliability of each, in two rows
    low: Floats  # the unreliability, each resource, then minus each evenness goal
    high: Floats  # each resource
    stairs: Floats
    prices: Floats | None = None
    centre: Floats | None = None
    slack: float = np.inf

    def split_budget(self, resource: int) -> list["Box"]:
        low, high = self.low.copy(), self.high.copy()
        least = max(low[1 + resource], high[resource] * 1e-6)
        low[1 + resource] = high[resource] = np.sqrt(least) * np.sqrt(high[resource])
        within = self.stairs[:, 1 + resource] <= high[resource]
        stairs = np.where(within[:, None], self.stairs, self.stairs[0])
        return [replace(self, high=high, stairs=stairs), replace(self, low=low)]

    def split_options(self, start: int, middle: int, stop: int) -> list["Box"]:
        """One box without the entries from `middle` to `stop`, and one without those from `start` to `middle`."""
        places = np.arange(len(self.options))
        halves = (places < middle) | (places >= stop), (places < start) | (places >= middle)
        return [replace(self, options=self.options[kept], ranges=self.ranges[:, kept]) for kept in halves]

    def split_range(self, entry: int, spread: float) -> list["Box"]:
        lower, upper = self.ranges.copy(), self.ranges.copy()
        lower[1, entry] = upper[0, entry] = between(self.ranges[:, entry], 0.5, spread)
        return [replace(self, ranges=lower), replace(self, ranges=upper)]


class Batch:
    """Boxes end to end. An entry is one option of one box; a slot is one subsystem of one box."""

    def __init__(self, evaluator: Evaluator, boxes: Sequence[Box]) -> None:
        self.evaluator, self.boxes = evaluator, boxes
        self.subsystems = len(evaluator.problem.subsystems)
        self.options = np.concatenate([box.options for box in boxes])
        self.ranges = np.hstack([box.ranges for box in boxes])
        self.box = np.repeat(np.arange(len(boxes)), [len(box.options) for box in boxes])
        self.slot = self.box * self.subsystems + evaluator.options.subsystem[self.options]
        self.starts = np.searchsorted(self.slot, np.arange(len(boxes) * self.subsystems))
        self.low, self.high = np.array([box.low for box in boxes]), np.array([box.high for box in boxes])

    def __len__(self) -> int:
        return len(self.boxes)

    def figures(self, entries: Ints, levels: Floats) -> tuple[Floats, Floats]:
        """The log losses and the uses of these entries at these reliabilities, one row each."""
        log_loss, use = self.evaluator.parts(self.options[entries, None], levels[:, None])
        return log_loss[0], use[0]

    def spaced(self, ranges: Floats, pieces: int) -> tuple[Ints, Floats]:
        """The ends of equal pieces of each range, and the range of each. A range of one value has one end."""
        source, step = ragged_range(np.where(ranges[0] < ranges[1], pieces + 1, 1))
        return source, between(ranges[:, source], step / pieces, self.evaluator.problem.fuzzy_spread)

    def by_box(self, slots: Floats) -> Floats:
        """One row a slot, as [box, subsystem, ...]."""
        return slots.reshape(len(self), self.subsystems, *slots.shape[1:])

    def least(self, entries: Floats) -> Floats:
        return self.by_box(np.minimum.reduceat(entries, self.starts))

    def most(self, entries: Floats) -> Floats:
        return self.by_box(np.maximum.reduceat(entries, self.starts))


def by_slot(values: Floats) -> Floats:
    """From [box, subsystem, column] to [column, slot]."""
    return values.reshape(-1, values.shape[-1]).T
