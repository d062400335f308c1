"""Boxes: sets of designs that allow some columns of every module, each with the blend that is being improved."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, starts_of

_FIRST_PEAK = 0.1


@dataclass(frozen=True)
class Boxes:
    """An *entry* is one column that a box allows, and a *slot* is one module of one box.

    `column` and `weight` have the entries end to end. All other arrays have one row a box.
    """

    column: Ints
    weight: Floats  # in the blend; 0 for all but a few
    sizes: Ints  # [module]: the number of entries
    peak: Floats  # [module, scenario]: the chance of failure at which its hopeless columns are held
    prices: Floats  # [amount]: where the descent stands
    # The best bound so far: ln U ≥ intercept − slope · amounts.
    intercept: Floats
    slope: Floats
    least: Floats  # a bound on the first goal
    # The window: the second goal, if there is one, is at least `low` and below `high`.
    low: Floats
    high: Floats

    @classmethod
    def whole(cls, sizes: Ints, scenarios: int, amounts: int, edges: Floats) -> "Boxes":
        """A box with all columns for each window between the `edges`."""
        windows = len(edges) - 1
        return cls(
            column=np.tile(np.arange(sizes.sum(), dtype=np.int32), windows),
            weight=np.zeros(windows * sizes.sum(), dtype=np.float32),
            sizes=np.tile(sizes, (windows, 1)),
            peak=np.full((windows, len(sizes), scenarios), _FIRST_PEAK),
            prices=np.ones((windows, amounts)),
            intercept=np.full(windows, -np.inf),
            slope=np.ones((windows, amounts)),
            least=np.zeros(windows),
            low=edges[:-1],
            high=edges[1:],
        )

    @classmethod
    def joined(cls, parts: list["Boxes"]) -> "Boxes":
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in cls.__match_args__))

    def __len__(self) -> int:
        return len(self.sizes)

    def __getitem__(self, places: Ints) -> "Boxes":
        counts = self.counts[places]
        entries = np.arange(counts.sum()) + np.repeat(
            starts_of(self.counts)[places] - starts_of(counts), counts
        )
        rows = (getattr(self, name)[places] for name in self.__match_args__[2:])
        return Boxes(self.column[entries], self.weight[entries], *rows)

    @cached_property
    def counts(self) -> Ints:
        """The number of entries in each box."""
        return self.sizes.sum(axis=1)

    @cached_property
    def starts(self) -> Ints:
        """The first entry of each slot."""
        return starts_of(self.sizes.ravel())

    @cached_property
    def slot(self) -> Ints:
        """The slot of each entry."""
        return np.repeat(np.arange(self.sizes.size, dtype=np.int32), self.sizes.ravel())

    @property
    def nbytes(self) -> int:
        return sum(getattr(self, name).nbytes for name in self.__match_args__)

    def spread(self, slots: Floats) -> Floats:
        """From [box, module, ...] to [entry, ...]."""
        return np.repeat(slots.reshape(self.sizes.size, *slots.shape[2:]), self.sizes.ravel(), axis=0)

    def reduced(self, operation: np.ufunc, entries: Floats) -> Floats:
        """From [entry, ...] to [box, module, ...]."""
        return operation.reduceat(entries, self.starts).reshape(*self.sizes.shape, *entries.shape[1:])

    def total(self, slots: Floats) -> Floats:
        """From [..., slot] to [..., box]."""
        return slots.reshape(*slots.shape[:-1], *self.sizes.shape) @ np.ones(self.sizes.shape[1])

    def keeping(self, entries: Bools) -> "Boxes":
        """With only these entries, and without the boxes in which that leaves a module no column."""
        kept = np.flatnonzero(entries)
        sizes = np.diff(np.searchsorted(kept, self.starts), append=len(kept)).reshape(self.sizes.shape)
        is_alive = sizes.all(axis=1)
        if not is_alive.all():
            kept = kept[np.repeat(is_alive, sizes.sum(axis=1))]
        rows = (getattr(self, name)[is_alive] for name in self.__match_args__[3:])
        return Boxes(self.column[kept], self.weight[kept], sizes[is_alive], *rows)
