"""Pareto dynamic programming (Nemhauser and Ullmann, 1969) over series and parallel groups.

A *fold* joins the modules one at a time, and keeps only the partial designs that no other dominates. If they outgrow
its capacity it thins them, and a second, optimistic fold bounds what was lost.
"""

from functools import partial

import numpy as np

from rapdesk.core.arrays import Steps, batches
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.completion_bounds import Allowances
from rapdesk.core.solvers.exact.merge import Merger, Tree
from rapdesk.core.solvers.exact.modules import Module
from rapdesk.core.solvers.gaps import front_gap

# Two halves of this many partial designs are merged in some hundredths of a second.
_FIRST_CAPACITY = 1000
# With this capacity a pass takes about as long as tabulating its allowances.
_FIRST_ALLOWED = 4000
# Earlier passes then add at most a third to the time of the last.
_GROWTH = 4
# The memory that a fold may take even where more is allowed: a larger one would not end in useful time.
_MOST_BYTES = 400 << 20


class Fold:
    """One fold, with at most `capacity` partial designs at a time. `work` is the least that it will have taken."""

    def __init__(self, case: Case, capacity: int | None = None, optimistic: bool = False) -> None:
        self.case = case
        self.merger = Merger(case.criteria, case.progress, capacity or most_capacity(case), optimistic)
        self.work = 0

    def complete(self) -> Steps[bool]:
        """Fill the archive and return True, or return False as soon as a useful partial design is lost."""
        steps = self.designs()
        while self.merger.whole:
            try:
                yield next(steps)
            except StopIteration as end:
                if self.merger.whole:
                    yield from self.offer(end.value)
                break
        return self.merger.whole

    def designs(self, allowances: Allowances | None = None) -> Steps[Module]:
        """The whole designs that may be best."""
        criteria, root = self.case.criteria, self.case.tree
        modules = []
        for member in root.members:
            modules.append((yield from self._folded(member)))
        result, done = modules[0], 0
        least = [each.values[: criteria.scenarios].min(axis=1, initial=np.inf) for each in modules]
        least_from = np.cumsum(least[::-1], axis=0)[::-1]
        columns_from = np.cumsum([len(each) for each in modules[::-1]])[::-1]
        for place in range(1, len(modules)):
            if criteria.has_floor and root.gate.kind == "series":
                hope = criteria.chance.log_loss(
                    result.values[: criteria.scenarios] + least_from[place, :, None]
                )
                result = result[np.flatnonzero(hope <= criteria.log_loss_limit * (1 + 1e-12))]
            self.work = done + len(result) * int(columns_from[place])
            done += len(result) * len(modules[place])
            yield None
            last = place == len(modules) - 1
            admits = partial(allowances.admits, place + 1) if allowances else None
            result = yield from self.merger.merged(result, modules[place], root.gate.kind, last, admits)
        return result[criteria.finalists(result.values)]

    def offer(self, designs: Module) -> Steps[None]:
        subsystems = len(self.case.criteria.sizes)
        for rows in batches(len(designs), max(len(designs) // 8, 500_000 // subsystems)):
            self.case.archive.offer_finalists(
                designs.origin.picks(np.arange(rows.start, rows.stop), subsystems)
            )
            yield None

    def _folded(self, node: Module | Tree) -> Steps[Module]:
        if isinstance(node, Module):
            return self.merger.within_capacity(node)
        result = yield from self._folded(node.members[0])
        for member in node.members[1:]:
            result = yield from self.merger.merged(result, (yield from self._folded(member)), node.gate.kind)
        return result


def most_capacity(case: Case) -> int:
    """Each partial design holds two indices a subsystem, and its values with their candidates' copies."""
    return min(case.memory, _MOST_BYTES) // (20 * len(case.criteria.sizes) + 150 * len(case.criteria.values))


def fold_in_passes(case: Case) -> Steps[bool]:
    """Fold with room for more partial designs each time, until none is lost."""
    criteria, most = case.criteria, most_capacity(case)
    capacity = min(most, _FIRST_CAPACITY)
    while True:
        fold = Fold(case, capacity)
        yield from fold.offer((yield from fold.designs()))
        if fold.merger.whole:
            return True
        if not len(criteria.matched) and not criteria.worst:
            ideal = yield from Fold(case, capacity, optimistic=True).designs()
            if not len(ideal):
                return True
            _report(case, ideal)
        if capacity == most:
            return False
        capacity = min(most, capacity * _GROWTH)


def fold_within_allowances(case: Case) -> Steps[bool]:
    """The same for a series with tallies. The designs of each pass tighten the allowances of the next."""
    allowances, capacity = Allowances(case), _FIRST_ALLOWED
    while allowances.is_usable and capacity <= most_capacity(case):
        yield from allowances.refresh()
        fold = Fold(case, capacity)
        yield from fold.offer((yield from fold.designs(allowances)))
        if fold.merger.whole:
            return True
        capacity *= _GROWTH
    return False


def _report(case: Case, ideal: Module) -> None:
    """Every feasible design is no better than one of these."""
    bounds = np.array([goal.shown(goal.loss(ideal.values)) for goal in case.criteria.goals])
    if len(bounds) == 1:
        case.progress.raise_bound(float(bounds.min()))
    elif case.archive.figures is not None:
        case.progress.narrow_gap(front_gap(case.archive.losses, bounds))
