"""Merging modules, keeping the non-dominated combinations."""

import itertools
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps, batches, segment_argmin
from rapdesk.core.evaluation.bdd import Diagram, k_of_n_diagram
from rapdesk.core.evaluation.dominance import grid_cells
from rapdesk.core.evaluation.gate import Gate
from rapdesk.core.log_loss import mirrored
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.modules import Module, joint_origin
from rapdesk.core.solvers.exact.sieve import sifted
from rapdesk.core.solvers.interface import Progress

# Candidates in one step, which then takes some milliseconds.
_AT_ONCE = 50_000
# Sifting a combination of a diagram's members costs about this share of a candidate.
_SIFTING = 1 / 20
# Fewer combinations than this are evaluated before a grid to sift them is even set up.
_FEW_COMBINATIONS = 3000
# Two modules this wide have so many more pairs than undominated ones that they too are sifted.
_WIDE = 500


@dataclass(frozen=True)
class Tree:
    """A gate whose members were too many to merge cheaply."""

    gate: Gate
    members: list["Module | Tree"]

    @property
    def modules(self) -> list[Module]:
        return [
            each
            for member in self.members
            for each in (member.modules if isinstance(member, Tree) else [member])
        ]

    @property
    def is_flat(self) -> bool:
        return all(isinstance(member, Module) for member in self.members)

    @property
    def has_diagram(self) -> bool:
        return bool(self.gate.diagram) or any(
            isinstance(each, Tree) and each.has_diagram for each in self.members
        )

    @cached_property
    def diagram(self) -> Diagram:
        """One diagram for all the gates, with a layer for each of `modules`."""
        if self.is_flat and self.gate.diagram:
            return self.gate.diagram
        return self._over(itertools.count()).layered()[0]

    def _over(self, numbers: Iterator[int]) -> Gate:
        """The same gates, with a number in place of each module."""
        members = (each._over(numbers) if isinstance(each, Tree) else next(numbers) for each in self.members)
        return Gate(self.gate.kind, tuple(members), self.gate.diagram)


class Merger:
    """Keeps at most `capacity` columns a module. `whole` turns false once that has cost a useful one.

    An `optimistic` one then keeps, for each group of columns, the least that any of them has in each row.
    Those are no designs, but they bound every design.
    """

    def __init__(
        self, criteria: Criteria, progress: Progress, capacity: int = sys.maxsize, optimistic: bool = False
    ) -> None:
        self.criteria, self.progress, self.capacity, self.optimistic = (
            criteria,
            progress,
            capacity,
            optimistic,
        )
        self.whole = True

    def reduced(self, gate: Gate, leaves: list[Module], effort: int) -> Steps[Module | Tree]:
        """The gate with every part that takes at most `effort` candidates to merge replaced by one module."""
        tree = yield from self.with_reduced_members(gate, leaves, effort)
        modules = [member for member in tree.members if isinstance(member, Module)]
        if not all(map(len, modules)):
            return tree
        if gate.diagram:
            most = effort / _SIFTING if self._can_sift else effort
            cheap = tree.is_flat and math.prod(map(len, modules)) <= most
            return (yield from self._enumerated(gate, modules)) if cheap else tree
        members: list[Module | Tree] = [member for member in tree.members if isinstance(member, Tree)]
        while len(modules) > 1:
            last = modules.pop()
            if len(last) * len(modules[-1]) <= effort:
                modules[-1] = yield from self.merged(modules[-1], last, gate.kind)
            else:
                members.append(last)
        members += modules
        return members[0] if len(members) == 1 else Tree(gate, members)

    def with_reduced_members(self, gate: Gate, leaves: list[Module], effort: int) -> Steps[Tree]:
        members: list[Module | Tree] = []
        for member in gate.members:
            members.append(
                (yield from self.reduced(member, leaves, effort))
                if isinstance(member, Gate)
                else leaves[member]
            )
        return Tree(gate, members)

    @property
    def _can_sift(self) -> bool:
        """With more than two amounts, the grid's steps would be too long to tell combinations apart."""
        criteria = self.criteria
        return criteria.scenarios == 1 and criteria.less_is_better and 2 <= len(criteria.values) <= 3

    def merged(
        self,
        left: Module,
        right: Module,
        kind: str,
        last: bool = False,
        admits: Callable[[Floats], Bools] | None = None,
    ) -> Steps[Module]:
        """`last` says that the combinations are whole designs. Any that `admits` refuses are dropped."""
        if admits is None and self._can_sift and min(len(left), len(right)) > _WIDE:
            pair = k_of_n_diagram(1 if kind == "parallel" else 2, 2)
            return (yield from self._enumerated(Gate("diagram", (0, 1), pair), [left, right], last))
        criteria, log_losses = self.criteria, slice(self.criteria.scenarios)
        first, second = left.values, right.values
        if kind == "parallel":
            first, second = first.copy(), second.copy()
            first[log_losses], second[log_losses] = mirrored(first[log_losses]), mirrored(second[log_losses])
        room = (left.least + right.least)[criteria.limited] + criteria.slack
        step = max(1, _AT_ONCE // max(len(right), 1))

        def candidates(rows: slice) -> tuple[Floats, Ints]:
            values = (first[:, rows, None] + second[:, None, :]).reshape(len(first), -1)
            if kind == "parallel":
                values[log_losses] = mirrored(values[log_losses])
            if admits is None:
                return values, np.arange(rows.start * len(right), rows.stop * len(right))
            admitted = np.flatnonzero(admits(values))
            return values.take(admitted, axis=1), admitted + rows.start * len(right)

        values, pairs = yield from self._survivors(map(candidates, batches(len(left), step)), room, last)
        return Module(
            values,
            left.least + right.least,
            joint_origin([left, right], np.divmod(pairs, max(len(right), 1))),
        )

    def within_capacity(self, module: Module) -> Module:
        if len(module) <= self.capacity:
            return module
        values, columns = self._settled([(module.values, np.arange(len(module)))], last=False)
        return Module(values, module.least, joint_origin([module], [columns]))

    def _enumerated(self, gate: Gate, modules: list[Module], last: bool = False) -> Steps[Module]:
        criteria, sizes = self.criteria, [len(module) for module in modules]
        least = np.sum([module.least for module in modules], axis=0)
        room = least[criteria.limited] + criteria.slack
        if gate.diagram and self._can_sift and math.prod(sizes) > _FEW_COMBINATIONS:
            most = np.full(len(least), np.inf)
            most[criteria.limited] = room
            work = sifted(gate.diagram, modules, most[1:])
        else:
            work = (
                np.arange(some.start, some.stop) for some in batches(math.prod(sizes), _AT_ONCE // len(sizes))
            )

        def digits(numbers: Ints) -> list[Ints]:
            return [numbers // math.prod(sizes[place + 1 :]) % size for place, size in enumerate(sizes)]

        def candidates(numbers: Ints) -> tuple[Floats, Ints]:
            taken = zip(modules, digits(numbers), strict=True)
            parts = np.array([module.values.take(columns, axis=1) for module, columns in taken])
            log_losses, amounts = np.split(parts, [criteria.scenarios], axis=1)
            return np.vstack([gate.combine(log_losses), amounts.sum(axis=0)]), numbers

        values, kept = yield from self._survivors(map(candidates, work), room, last)
        return Module(values, least, joint_origin(modules, digits(kept)))

    def _survivors(
        self, candidates: Iterable[tuple[Floats, Ints]], room: Floats, last: bool
    ) -> Steps[tuple[Floats, Ints]]:
        criteria = self.criteria
        held = [(np.empty((len(criteria.values), 0)), np.empty(0, dtype=np.intp))]
        settled = waiting = 0
        for values, labels in candidates:
            self.progress.evaluations += len(labels)
            if len(room):
                fits = np.flatnonzero((values[criteria.limited] <= room[:, None]).all(axis=0))
                if len(fits) < len(labels):
                    values, labels = values.take(fits, axis=1), labels[fits]
            kept = criteria.likely_undominated(values)
            held.append((values.take(kept, axis=1), labels[kept]))
            waiting += len(kept)
            if waiting > max(settled, _AT_ONCE):
                held = [self._settled(held, last)]
                settled, waiting = len(held[0][1]), 0
            yield None
        return self._settled(held, last)

    def _settled(self, held: list[tuple[Floats, Ints]], last: bool) -> tuple[Floats, Ints]:
        values, labels = np.hstack([each[0] for each in held]), np.concatenate([each[1] for each in held])
        kept = self.criteria.finalists(values) if last else self.criteria.undominated(values)
        values, labels = values.take(kept, axis=1), labels[kept]
        if len(kept) <= self.capacity:
            return values, labels
        self.whole = False
        order, starts = self._cells(values)
        if self.optimistic:
            return np.minimum.reduceat(values[:, order], starts, axis=1), labels[order[starts]]
        merit = self.criteria.losses(values[:, order])[0]
        best = order[segment_argmin(merit, starts, np.diff(starts, append=len(order)))]
        # The extremes keep feasibility in reach.
        kept = np.union1d(best, values.argmin(axis=1))
        return values.take(kept, axis=1), labels[kept]

    def _cells(self, values: Floats) -> tuple[Ints, Ints]:
        """The columns in order of their cell in the finest grid that fits the capacity, and where each cell starts."""
        amounts = (
            values[self.criteria.scenarios :][:4] if len(values) > self.criteria.scenarios else values[:1]
        )
        # A front fills only a part of a grid, so one with more cells than the capacity may do.
        for fineness in (1, 4, 16, 64):
            cells = grid_cells(amounts, max(2, int((self.capacity * fineness) ** (1 / len(amounts)))))
            order = np.argsort(cells)
            starts = np.flatnonzero(np.diff(cells[order], prepend=-1))
            if fineness > 1 and len(starts) > self.capacity:
                break
            finest = order, starts
        return finest
