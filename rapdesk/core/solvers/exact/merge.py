"""Merging modules, keeping the non-dominated combinations."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, evenly, segment_argmin
from rapdesk.core.evaluation.dominance import grid_cells
from rapdesk.core.evaluation.hazard import crisp, mirrored
from rapdesk.core.evaluation.system import Gate
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.modules import Module, joint_origin
from rapdesk.core.solvers.interface import Progress

_AT_ONCE = 50_000
_CHEAP_MERGE = 300_000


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
    def has_diagram(self) -> bool:
        return bool(self.gate.diagram) or any(
            isinstance(each, Tree) and each.has_diagram for each in self.members
        )


class Merger:
    """Keeps at most `capacity` columns a module. `whole` turns false once that has cost a useful one."""

    def __init__(self, criteria: Criteria, progress: Progress, capacity: int = _CHEAP_MERGE) -> None:
        self.criteria, self.progress, self.capacity = criteria, progress, capacity
        self.whole = True

    def reduced(self, gate: Gate, leaves: list[Module], merge_members: bool = True) -> Steps[Module | Tree]:
        """The gate with every part that is cheap to merge replaced by one module."""
        members: list[Module | Tree] = []
        for member in gate.members:
            members.append(
                (yield from self.reduced(member, leaves)) if isinstance(member, Gate) else leaves[member]
            )
        modules = [member for member in members if isinstance(member, Module)]
        if not merge_members or not all(map(len, modules)):
            return Tree(gate, members)
        if gate.diagram:
            cheap = len(modules) == len(members) and math.prod(map(len, modules)) <= _CHEAP_MERGE
            return (yield from self._enumerated(gate, modules)) if cheap else Tree(gate, members)
        members = [member for member in members if isinstance(member, Tree)]
        while len(modules) > 1:
            last = modules.pop()
            if len(last) * len(modules[-1]) <= _CHEAP_MERGE:
                modules[-1] = yield from self.merged(modules[-1], last, gate.kind)
            else:
                members.append(last)
        members += modules
        return members[0] if len(members) == 1 else Tree(gate, members)

    def folded(self, node: Module | Tree, is_root: bool = True) -> Steps[Module]:
        """A series-parallel tree as one module; at the root, as whole designs."""
        if isinstance(node, Module):
            return node
        modules = []
        for member in node.members:
            modules.append((yield from self.folded(member, is_root=False)))
        result = modules[0]
        chain = is_root and node.gate.kind == "series"
        still_to_come = np.cumsum(
            [m.values[: self.criteria.corners].min(axis=1, initial=np.inf) for m in modules[::-1]], axis=0
        )[::-1]
        for place in range(1, len(modules)):
            last = is_root and place == len(modules) - 1
            result = yield from self.merged(result, modules[place], node.gate.kind, last)
            if chain and not last and np.isfinite(self.criteria.hazard_limit):
                hope = crisp(result.values[: self.criteria.corners].T + still_to_come[place + 1])
                result = result[np.flatnonzero(hope <= self.criteria.hazard_limit * (1 + 1e-12))]
            if is_root:
                self.progress.fraction = (place / (len(modules) - 1)) ** 2
        return result

    def merged(self, left: Module, right: Module, kind: str, last: bool = False) -> Steps[Module]:
        criteria, hazards = self.criteria, slice(self.criteria.corners)
        first, second = left.values, right.values
        if kind == "parallel":
            first, second = first.copy(), second.copy()
            first[hazards], second[hazards] = mirrored(first[hazards]), mirrored(second[hazards])
        room = (left.least + right.least)[criteria.limited] + criteria.slack
        step = max(1, _AT_ONCE // max(len(right), 1))

        def candidates(rows: slice) -> tuple[Floats, Ints]:
            values = (first[:, rows, None] + second[:, None, :]).reshape(len(first), -1)
            if kind == "parallel":
                values[hazards] = mirrored(values[hazards])
            return values, np.arange(rows.start * len(right), rows.stop * len(right))

        values, pairs = yield from self._survivors(candidates, list(batches(len(left), step)), room, last)
        return Module(
            values,
            left.least + right.least,
            joint_origin([left, right], np.divmod(pairs, max(len(right), 1))),
        )

    def _enumerated(self, gate: Gate, modules: list[Module]) -> Steps[Module]:
        corners, sizes = self.criteria.corners, [len(module) for module in modules]
        least = np.sum([module.least for module in modules], axis=0)

        def digits(numbers: Ints) -> list[Ints]:
            return [numbers // math.prod(sizes[place + 1 :]) % size for place, size in enumerate(sizes)]

        def candidates(rows: slice) -> tuple[Floats, Ints]:
            numbers = np.arange(rows.start, rows.stop)
            parts = np.array(
                [module.values[:, taken] for module, taken in zip(modules, digits(numbers), strict=True)]
            )
            return np.vstack([gate.combine(parts[:, :corners]), parts[:, corners:].sum(axis=0)]), numbers

        room = least[self.criteria.limited] + self.criteria.slack
        work = list(batches(math.prod(sizes), _AT_ONCE // len(sizes)))
        values, numbers = yield from self._survivors(candidates, work, room, last=False)
        return Module(values, least, joint_origin(modules, digits(numbers)))

    def _survivors(
        self,
        candidates: Callable[[slice], tuple[Floats, Ints]],
        work: Sequence[slice],
        room: Floats,
        last: bool,
    ) -> Steps[tuple[Floats, Ints]]:
        criteria = self.criteria
        held = [(np.empty((len(criteria.values), 0)), np.empty(0, dtype=np.intp))]
        settled = waiting = 0
        for rows in work:
            values, labels = candidates(rows)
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
        if len(kept) > self.capacity:
            self.whole = False
            kept = kept[self._spread(values[:, kept])]
        return values.take(kept, axis=1), labels[kept]

    def _spread(self, values: Floats) -> Ints:
        """The best of each cell of a grid over the amounts, and the extremes, which keep feasibility in reach."""
        amounts = values[self.criteria.corners :][:4]
        merit = self.criteria.losses(values)[0]
        kept = np.argsort(merit)
        for fineness in (1, 4, 16, 64) if len(amounts) else ():
            cells = grid_cells(amounts, max(2, int((self.capacity * fineness) ** (1 / len(amounts)))))
            order = np.argsort(cells)
            starts = np.flatnonzero(np.diff(cells[order], prepend=-1))
            if fineness > 1 and len(starts) > self.capacity:
                break
            kept = order[segment_argmin(merit[order], starts, np.diff(starts, append=len(order)))]
        return np.union1d(kept[evenly(len(kept), self.capacity)], values.argmin(axis=1))
