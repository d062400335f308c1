"""Boxes: sets of designs that allow some columns of every module, each with the blend that is being improved."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, starts_of


@dataclass(frozen=True)
class Boxes:
    """An *entry* is one column that a box allows, and a *slot* is one module of one box.

    `column` and `preference` have the entries end to end. All other arrays have one row a box.
    """

    column: Ints
    preference: Floats  # ln of the entry's weight in the blend
    sizes: Ints  # [module]: the number of entries
    pace: Floats  # [module]: the size of its steps
    position: Floats  # [module]: its blended ln q
    move: Floats  # [module]: the last change of that
    prices: Floats  # [amount]: where the descent stands
    # The best bound so far: ln U ≥ intercept − slope · amounts.
    intercept: Floats
    slope: Floats
    least: Floats  # a bound on the first goal
    # The window: the second goal, if there is one, is at least `low` and below `high`.
    low: Floats
    high: Floats

    @classmethod
    def whole(cls, sizes: Ints, amounts: int, low: float, high: float) -> "Boxes":
        modules = 1, len(sizes)
        return cls(
            column=np.arange(sizes.sum(), dtype=np.int32),
            preference=np.zeros(sizes.sum()),
            sizes=sizes[None],
            pace=np.full(modules, 0.3),
            position=np.zeros(modules),
            move=np.zeros(modules),
            prices=np.ones((1, amounts)),
            intercept=np.full(1, -np.inf),
            slope=np.ones((1, amounts)),
            least=np.zeros(1),
            low=np.full(1, low),
            high=np.full(1, high),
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
        return Boxes(self.column[entries], self.preference[entries], *rows)

    @cached_property
    def counts(self) -> Ints:
        """The number of entries in each box."""
        return self.sizes.sum(axis=1)

    @cached_property
    def starts(self) -> Ints:
        """The first entry of each slot."""
        return starts_of(self.sizes.ravel())

    @property
    def nbytes(self) -> int:
        return sum(getattr(self, name).nbytes for name in self.__match_args__)

    def spread(self, slots: Floats) -> Floats:
        """From [box, module, ...] to [entry, ...]."""
        return np.repeat(slots.reshape(self.sizes.size, *slots.shape[2:]), self.sizes.ravel(), axis=0)

    def reduced(self, operation: np.ufunc, entries: Floats) -> Floats:
        """From [entry, ...] to [box, module, ...]."""
        return operation.reduceat(entries, self.starts).reshape(*self.sizes.shape, *entries.shape[1:])

    def keeping(self, entries: Bools) -> "Boxes":
        """With only these entries, and without the boxes in which that leaves a module no column."""
        sizes = self.reduced(np.add, entries.astype(np.intp))
        some = replace(self, column=self.column[entries], preference=self.preference[entries], sizes=sizes)
        return some[np.flatnonzero(sizes.all(axis=1))]
