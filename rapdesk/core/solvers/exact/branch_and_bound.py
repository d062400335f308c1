"""Depth-first branch and bound (Land and Doig, 1960) for any structure and any goals, many nodes at a time.

A node fixes the modules of the first layers of the decision diagram. Its bound is the chance of reaching each node of
the next layer, times the least chance of failing from there with the budget that is left (`budget_tables`).
"""

import math
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches
from rapdesk.core.evaluation.bdd import FAILS, ROOT, TooIntricateError
from rapdesk.core.log_loss import log_loss_of, reliability_of, unreliability_of
from rapdesk.core.solvers.exact.budget_regions import Regions, budget_rows, open_regions
from rapdesk.core.solvers.exact.budget_tables import BudgetTables, in_search_order
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.modules import joint_origin
from rapdesk.core.solvers.gaps import optimistic

# Each round: cells in the bound tables, width of the first dive, and nodes before finer tables pay off.
_ROUNDS = ((1_000, 100, 3e5), (12_000, 1_000, 1e7), (100_000, 5_000, math.inf))
# A search that does not end soon proves these gaps on its way. Each costs a fraction of the next.
_GAPS = (0.9, 0.3, 0.1, 0.03, 0.009, 0.002)
# Evenness has no bound, so a smaller gap than this would take as long as the proof.
_LEAST_GAP_OF_EVENNESS = 0.1
# The arrays of one step, which then takes some milliseconds.
_CELLS_AT_ONCE = 600_000


@dataclass(frozen=True)
class _Nodes:
    """Partial designs with the first `chosen.shape[1]` modules fixed."""

    reach: Floats  # [node, scenario, diagram node]: the chance of standing there
    sums: Floats  # [node, additive row of the criteria], above the least
    chosen: Ints
    bound: Floats
    promise: Floats  # the bound as a share of what it has to beat; 1 or more is hopeless

    def __len__(self) -> int:
        return len(self.bound)

    def __getitem__(self, rows: Ints | slice) -> "_Nodes":
        return _Nodes(*(column[rows] for column in vars(self).values()))


def solve_tree(case: Case) -> Steps[bool]:
    """Fill the archive, and return whether it is proved."""
    try:
        search = _Search(case)
    except TooIntricateError:
        return False
    if (search.budget < 0).any():
        return True
    nodes = sum(map(len, search.diagram.up)) * case.criteria.scenarios
    least = _LEAST_GAP_OF_EVENNESS if any(goal.wavering for goal in case.criteria.goals) else 0
    gaps = [gap for gap in _GAPS if gap >= least and not case.criteria.worst]
    for cells, width, allowance in _ROUNDS:
        yield from search.prepare(min(cells, case.memory // (40 * nodes)))
        yield from search.dive(width)
        # The first round is too short to need a gap. One of reliability alone has a bound in any case.
        while gaps and cells > _ROUNDS[search.has_bound][0]:
            if not (yield from search.exhaust(allowance / 30, gaps[0])):
                break
            if case.archive.figures is None:
                return True
            _report(case, gaps.pop(0))
        if (yield from search.exhaust(allowance)):
            return True
    return False


def _report(case: Case, gap: float) -> None:
    if len(case.criteria.goals) > 1:
        case.progress.narrow_gap(gap)
    else:
        case.progress.raise_bound(float(optimistic(case.archive.losses, gap).min()))


class _Search:
    def __init__(self, case: Case) -> None:
        criteria, memory = case.criteria, case.memory
        self.criteria, self.archive, self.progress = criteria, case.archive, case.progress
        self.modules, self.diagram = in_search_order(case.tree)
        scenarios = criteria.scenarios
        self.log_losses = [module.values[:scenarios] for module in self.modules]
        least = [module.values[scenarios:].min(axis=1) for module in self.modules]
        self.extras = [
            module.values[scenarios:].T - each for module, each in zip(self.modules, least, strict=True)
        ]
        self.offset = np.sum(least, axis=0)
        self.rows = budget_rows(criteria)
        self.columns = np.array(self.rows, dtype=np.intp) - scenarios
        most = np.sum([module.values.max(axis=1) for module in self.modules], axis=0) * (1 + 1e-12)
        most[criteria.limited] = np.minimum(most[criteria.limited], criteria.limits)
        self.most = most[self.rows]
        self.budget = self.most - self.offset[self.columns]
        self.has_bound = criteria.target.objectives == (criteria.chance.name,) and not criteria.worst
        depth = len(self.modules)
        # The stack holds one batch of children for each layer.
        self.cells_at_once = min(_CELLS_AT_ONCE, memory // (64 * depth))
        self.node_cells = self.diagram.width * scenarios + depth // 4 + len(self.offset)
        if max(map(len, self.modules)) * self.node_cells * depth * 16 > memory:
            raise TooIntricateError
        self.gap = 0.0
        self.regions = self._regions()

    def prepare(self, cells: int) -> Steps[None]:
        self.bounds = BudgetTables([extra.T[self.columns] for extra in self.extras], self.budget, cells)
        yield from self.bounds.fill(self.log_losses, self.criteria.chance.weights, self.diagram)
        if self.has_bound:
            least = self.bounds.tables[0][self.bounds.cells(self.budget[:, None])[0], :, ROOT].sum()
            self.progress.raise_bound(float(least))

    def dive(self, width: int) -> Steps[None]:
        """Follow only the most promising nodes, for a good design to prune with."""
        nodes = self._root()
        width = max(1, min(width, 4 * self.cells_at_once // self.node_cells, 12 * width // len(self.modules)))
        for layer in range(len(self.modules)):
            best = None
            for rows in batches(len(nodes), self._batch(layer)):
                children = self._children(nodes[rows], layer, width)
                if best is not None:
                    pairs = zip(vars(best).values(), vars(children).values(), strict=True)
                    children = _Nodes(*map(np.concatenate, pairs))
                best = children[np.argsort(children.promise)[:width]]
                yield None
            if not best:
                return
            nodes = best

    def exhaust(self, allowance: float, gap: float = 0.0) -> Steps[bool]:
        """Depth first, until the archive matches every design within `gap`. False if the allowance of nodes ran out."""
        self.gap = gap
        self.regions = self._regions()
        stack = [self._root()]
        stop = self.progress.evaluations + allowance
        while stack:
            if self.progress.evaluations > stop:
                return False
            if self.has_bound:
                least = min(float(nodes.bound.min()) for nodes in stack)
                self.progress.raise_bound(min(least, float(self.regions.unreliability[0])))
            nodes = stack.pop()
            layer = nodes.chosen.shape[1]
            size = self._batch(layer)
            if len(nodes) > size:
                stack.append(nodes[size:])
            nodes = nodes[:size]
            children = self._children(
                nodes[np.flatnonzero(nodes.bound < self.regions.unreliability.max())], layer
            )
            if len(children):
                stack.append(children)
            yield None
        return True

    def _regions(self) -> Regions:
        return open_regions(self.criteria, self.archive, self.offset[self.columns], self.most, self.gap)

    def _root(self) -> _Nodes:
        reach = np.zeros((1, self.criteria.scenarios, ROOT + 1))
        reach[..., ROOT] = 1
        return _Nodes(
            reach, np.zeros((1, len(self.offset))), np.zeros((1, 0), dtype=np.int32), np.zeros(1), np.zeros(1)
        )

    def _batch(self, layer: int) -> int:
        return max(1, self.cells_at_once // (len(self.modules[layer]) * self.node_cells))

    def _children(self, nodes: _Nodes, layer: int, most: int | None = None) -> _Nodes:
        """The children that may still improve the archive, best first. Whole designs go to the archive."""
        extra, table = self.extras[layer], self.bounds.tables[layer + 1]
        budgets = self.regions.totals - self.offset[self.columns, None]
        left = (budgets.max(axis=1) - nodes.sums[:, self.columns]).T
        fits = np.ones((len(nodes), len(extra)), dtype=bool)
        for row, column in enumerate(self.columns):
            fits &= extra[:, column] <= left[row, :, None]
        parent, option = np.divmod(np.flatnonzero(fits), len(extra))
        self.progress.evaluations += len(parent)
        onward = np.zeros((2, len(nodes), *table.shape[1:]))
        for outcome, links in enumerate((self.diagram.up[layer], self.diagram.down[layer])):
            for node, following in enumerate(links):
                onward[outcome, ..., following] += nodes.reach[..., node]
        works, fails = reliability_of(self.log_losses[layer].T), unreliability_of(self.log_losses[layer].T)
        left = left.take(parent, axis=1) - extra.T[self.columns].take(option, axis=1)
        least = table.take(self.bounds.cells(left), axis=0)
        bound = np.einsum(
            "kc,kc->k",
            works.take(option, axis=0),
            np.einsum("kcw,kcw->kc", onward[0].take(parent, axis=0), least),
        )
        bound += np.einsum(
            "kc,kc->k",
            fails.take(option, axis=0),
            np.einsum("kcw,kcw->kc", onward[1].take(parent, axis=0), least),
        )
        # Rounding may carry a sure failure past 1, where no floor at all would admit it.
        np.minimum(bound, 1, out=bound)
        to_beat = self.regions.unreliability.max()
        kept = np.flatnonzero(bound < to_beat)
        last = layer + 1 == len(self.modules)
        if most is not None and len(kept) > most and len(budgets.T) == 1 and not last:
            kept = kept[np.argpartition(bound[kept], most)[:most]]
        parent, option, bound = parent[kept], option[kept], bound[kept]
        reach = onward[0, parent] * works[option, :, None] + onward[1, parent] * fails[option, :, None]
        sums, chosen = (
            nodes.sums[parent] + extra[option],
            np.column_stack([nodes.chosen[parent], option.astype(np.int32)]),
        )
        if last:
            self._offer(reach, sums, chosen)
            return nodes[:0]
        promise = bound / to_beat if len(budgets.T) == 1 else self._promise(reach, sums, budgets, table)
        order = np.argsort(promise)
        return _Nodes(reach, sums, chosen, bound, promise)[order[promise[order] < 1]]

    def _promise(self, reach: Floats, sums: Floats, budgets: Floats, table: Floats) -> Floats:
        promise = np.full(len(reach), np.inf)
        spent = np.ascontiguousarray(sums[:, self.columns].T)
        for budget, to_beat in zip(budgets.T, self.regions.unreliability, strict=True):
            rows = np.flatnonzero((spent <= budget[:, None]).all(axis=0))
            if to_beat > 0 and len(rows):
                least = table.take(self.bounds.cells(budget[:, None] - spent.take(rows, axis=1)), axis=0)
                bound = np.minimum(np.einsum("kcw,kcw->k", reach.take(rows, axis=0), least), 1)
                promise[rows] = np.minimum(promise[rows], bound / to_beat)
        return promise

    def _offer(self, reach: Floats, sums: Floats, chosen: Ints) -> None:
        log_loss = log_loss_of(reach[..., 1], reach[..., FAILS])
        rows = self.criteria.finalists(np.hstack([log_loss, sums + self.offset]).T)
        before = self.archive.designs
        self.archive.offer_finalists(
            joint_origin(self.modules, chosen.T).picks(rows, len(self.criteria.sizes))
        )
        if self.archive.designs is not before:
            self.regions = self._regions()
