"""Lower bounds on unreliability for branch and bound, tabulated over the budget that is left."""

from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.evaluation.bdd import FAILS, ROOT, WORKS, Diagram, paths_diagram
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.merge import Tree
from rapdesk.core.solvers.exact.modules import Module

_MOST_AXES = 3


def in_search_order(tree: Tree) -> tuple[list[Module], Diagram]:
    """The tree's modules, and one diagram over them."""
    modules, gate = tree.modules, tree.gate
    if not (tree.is_flat and gate.diagram and gate.paths) or len(modules) > 40:
        return modules, tree.diagram
    order = _search_order(gate.diagram)
    place = np.argsort(order).tolist()
    paths = [[place[member] for member in path] for path in gate.paths]
    return [modules[member] for member in order], paths_diagram(paths, len(modules))


def _search_order(diagram: Diagram) -> list[int]:
    """Important members first: once they are fixed, the bound has little left to be wrong about."""
    importance = diagram.importance(np.full((len(diagram.up), 1), 0.25))[:, 0]
    return np.argsort(-importance, kind="stable").tolist()


class BudgetTables:
    """For each node of the diagram and each budget, the least chance of failing from there.

    Each node may spend the budget as suits it best, and uses are rounded down to a grid. Both relax the
    problem, so the tables never overstate.
    """

    def __init__(self, extras: list[Floats], budget: Floats, cells: int) -> None:
        """`extras` is each module's use of each resource above its least; `budget` the most that is free."""
        appetite = np.sum([extra.max(axis=1) for extra in extras], axis=0)
        self.axes = np.argsort(budget / np.maximum(appetite, 1e-300))[:_MOST_AXES]
        side = max(1, min(int(cells ** (1 / max(len(self.axes), 1))), 2000))
        whole = np.all([(extra == extra.round()).all(axis=1) for extra in extras], axis=0)
        self.step = np.where(whole & (budget < side), 1, np.maximum(budget, 1e-290) / (side - 0.01))[
            self.axes
        ]
        self.shape = tuple((budget[self.axes] / self.step + 1e-7).astype(int) + 1)
        self._extras = extras
        self.tables: list[Floats] = []

    def cells(self, left: Floats) -> Ints:
        """The table row for budgets with one resource a row of `left`."""
        cells = np.zeros(left.shape[1:], dtype=np.intp)
        for axis, step, size in zip(self.axes, self.step, self.shape, strict=True):
            cells *= size
            cells += np.clip(left[axis] / step + 1e-7, 0, size - 1).astype(np.intp)
        return cells

    def fill(self, log_losses: list[Floats], weights: Floats, diagram: Diagram) -> Steps[None]:
        """`tables[v]` is indexed [cell, scenario, node of layer v], with the scenarios' weights included."""
        least = np.zeros((len(weights), 2, *self.shape))
        least[:, FAILS] = 1
        weights = weights[:, None, None]
        tables = []
        for layer in reversed(range(len(log_losses) + 1)):
            if layer < len(log_losses):
                least = yield from self._layer(least, log_losses[layer], self._extras[layer], diagram, layer)
            tables.append(
                np.ascontiguousarray((least.reshape(*least.shape[:2], -1) * weights).transpose(2, 0, 1))
            )
        self.tables = tables[::-1]

    def _layer(
        self, following: Floats, log_loss: Floats, extra: Floats, diagram: Diagram, layer: int
    ) -> Steps[Floats]:
        survives = following[:, diagram.up[layer][ROOT:]]
        penalty = following[:, diagram.down[layer][ROOT:]] - survives
        least = np.ones((len(following), len(diagram.up[layer]), *self.shape))
        least[:, WORKS] = 0
        steps = (extra[self.axes] / self.step[:, None]).astype(np.intp)
        fails = unreliability_of(log_loss).T.reshape(-1, len(log_loss), *(1,) * (len(self.shape) + 1))
        work = 0
        for option in nondominated(np.vstack([log_loss, steps])):
            if (steps[:, option] >= self.shape).any():
                continue
            before: Any = (
                ...,
                *(slice(size - step) for size, step in zip(self.shape, steps[:, option], strict=True)),
            )
            after = least[(slice(None), slice(ROOT, None), *(slice(step, None) for step in steps[:, option]))]
            chance = fails[option] * penalty[before]
            chance += survives[before]
            np.minimum(after, chance, out=after)
            work += after.size + 5000
            if work > 3_000_000:
                work = 0
                yield None
        return least
