"""Modules: the useful ways to build a part of the system, and how to trace them back to options."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.solvers.exact.criteria import Criteria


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


def subsystem_modules(criteria: Criteria) -> Steps[list[Module]]:
    """Each subsystem's options that fit the limits and are not dominated."""
    least = np.repeat(criteria.least[criteria.limited], criteria.sizes, axis=1)
    fits = (criteria.values[criteria.limited] <= least + criteria.slack[:, None]).all(axis=0)
    modules = []
    for subsystem, (start, size) in enumerate(zip(criteria.starts, criteria.sizes, strict=True)):
        rows = start + np.flatnonzero(fits[start : start + size])
        # Of equal options the first is kept, so the most reliable goes first.
        rows = rows[np.argsort(criteria.values[0, rows], kind="stable")]
        rows = rows[np.sort(criteria.undominated(criteria.values[:, rows]))]
        modules.append(
            Module(criteria.values[:, rows], criteria.least[:, subsystem], Origin(subsystem, rows))
        )
        if size > 5000 or subsystem % 200 == 199:
            yield None
    return modules
