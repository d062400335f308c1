"""Modules: the useful ways to build a part of the system, and how to trace them back to options."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, starts_of
from rapdesk.core.evaluation.dominance import nondominated_in_sets
from rapdesk.core.solvers.exact.criteria import Criteria

# Up to this many options, comparing all pairs takes less time than calling the filter at all.
_FEW_OPTIONS = 64


@dataclass(frozen=True)
class Origin:
    """Either one subsystem's option `rows`, or for each of `parts` the column taken from it."""

    subsystem: int = -1
    rows: Ints | None = None
    parts: tuple[tuple["Origin", Ints], ...] = ()

    def picks(self, columns: Ints, subsystems: int) -> Ints:
        picks = np.zeros((subsystems, len(columns)), dtype=np.int32)
        pending = [(self, columns)]
        while pending:
            origin, taken = pending.pop()
            if origin.rows is not None:
                picks[origin.subsystem] = origin.rows[taken]
            pending += [(part, source[taken]) for part, source in origin.parts]
        return picks.T


@dataclass(frozen=True)
class Module:
    """`values` as in Criteria. `least` is the least that its subsystems could add to each row."""

    values: Floats
    least: Floats
    origin: Origin

    def __len__(self) -> int:
        return self.values.shape[1]

    def __getitem__(self, columns: Ints) -> "Module":
        return Module(self.values[:, columns], self.least, Origin(parts=((self.origin, columns),)))


def joint_origin(modules: Sequence[Module], columns: Sequence[Ints] | Ints) -> Origin:
    return Origin(parts=tuple((module.origin, taken) for module, taken in zip(modules, columns, strict=True)))


def picks_of(modules: Sequence[Module], columns: Ints, subsystems: int) -> Ints:
    """From a column for each [module, design] to a row of the option table for each [design, subsystem]."""
    return joint_origin(modules, columns).picks(np.arange(columns.shape[1]), subsystems)


def subsystem_modules(criteria: Criteria) -> Steps[list[Module]]:
    """Each subsystem's options that fit the limits and are not dominated, the most reliable first."""
    least = np.repeat(criteria.least[criteria.limited], criteria.sizes, axis=1)
    fits = (criteria.values[criteria.limited] <= least + criteria.slack[:, None]).all(axis=0)
    owner = np.repeat(np.arange(len(criteria.sizes)), criteria.sizes)

    def by_log_loss(rows: Ints) -> Ints:
        return rows[np.lexsort((criteria.values[0, rows], owner[rows]))]

    # Of options equal in all that matters the first is kept, so the most reliable goes first.
    rows = np.flatnonzero(fits) if criteria.log_loss_matters else by_log_loss(np.flatnonzero(fits))
    sizes = np.bincount(owner[rows], minlength=len(criteria.sizes))
    starts, kept = starts_of(sizes), np.zeros(len(rows), dtype=bool)
    is_small = (sizes <= _FEW_OPTIONS) & (not len(criteria.matched))
    for size in set(sizes[is_small].tolist()):
        places = starts[sizes == size, None] + np.arange(size)
        keys = criteria.keys(criteria.values[:, rows[places.ravel()]])
        kept[places] = nondominated_in_sets(keys.reshape(len(keys), *places.shape))
    for count, subsystem in enumerate(np.flatnonzero(~is_small), start=1):
        places = starts[subsystem] + np.arange(sizes[subsystem])
        kept[places[criteria.undominated(criteria.values[:, rows[places]])]] = True
        if len(places) > 5000 or count % 200 == 0:
            yield None
    rows = by_log_loss(rows[kept])
    ends = np.searchsorted(owner[rows], np.arange(len(sizes) + 1)).tolist()
    values = criteria.values[:, rows]
    return [
        Module(values[:, start:end], criteria.least[:, subsystem], Origin(subsystem, rows[start:end]))
        for subsystem, (start, end) in enumerate(pairwise(ends))
    ]
