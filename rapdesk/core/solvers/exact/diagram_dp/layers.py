"""The decision diagram and the columns of its modules, as arrays."""

from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Floats, Ints, starts_of
from rapdesk.core.evaluation.bdd import FAILS, ROOT
from rapdesk.core.log_loss import reliability_of, unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.modules import picks_of


class Layers:
    """One layer a module, each filled out to the same `width` with nodes that nothing reaches.

    The modules' columns lie end to end, along the last axis. A design's *totals* are U and then its `amounts`.
    An *outcome* is that the module is up or that it is down.
    """

    def __init__(self, case: Case) -> None:
        diagram = case.tree.diagram
        self._modules, self._subsystems = case.tree.modules, len(case.criteria.sizes)
        self.weights, self.width = case.criteria.chance.weights, diagram.width
        # [layer, outcome, node]: where it leads.
        self.ends = np.full((len(self._modules), 2, self.width), FAILS)
        for ends, up, down in zip(self.ends, diagram.up, diagram.down, strict=True):
            ends[:, : len(up)] = up, down
        # [layer, outcome, node of the next layer, node]: 1 where it leads there.
        self.arrivals = 1.0 * (self.ends[:, :, None] == np.arange(self.width)[:, None])
        sizes = np.array([len(module) for module in self._modules])
        self.starts, self.layer = starts_of(sizes), np.repeat(np.arange(len(sizes)), sizes)
        values = np.hstack([module.values for module in self._modules])
        self.log_loss, self.amounts = np.split(values, [len(self.weights)])
        # [scenario, column, outcome]
        self.chances = np.stack([reliability_of(self.log_loss), unreliability_of(self.log_loss)], axis=-1)
        self.least_amounts = np.minimum.reduceat(self.amounts, self.starts, axis=1)
        # [total, column]: the least of any design with that column.
        extra = self.amounts - self.least_amounts[:, self.layer]
        self.least_with = np.vstack([self._least_failing(), extra + self.least_amounts.sum(axis=1)[:, None]])
        self.least = np.minimum.reduceat(self.least_with, self.starts, axis=1).max(axis=1)
        self.most = np.append(1, np.maximum.reduceat(self.amounts, self.starts, axis=1).sum(axis=1))

    def __len__(self) -> int:
        return len(self.ends)

    @cached_property
    def set_sources(self) -> Ints:
        """[layer, outcome, set]: the set of the nodes that lead into a set of the next layer. A node is a bit."""
        sets = np.arange(1 << self.width)
        sources = np.zeros((len(self), 2, len(sets)), dtype=np.intp)
        for node in range(self.width):
            sources |= (sets >> self.ends[:, :, node, None] & 1) << node
        return sources

    @cached_property
    def pair_ends(self) -> Ints:
        """[layer, outcome, pair]: where two nodes lead. A pair's number is first × width + second."""
        return (self.ends[..., None] * self.width + self.ends[:, :, None]).reshape(len(self), 2, -1)

    def starts_in(self, columns: Ints) -> Ints:
        """Where each layer starts among some columns, which are in order."""
        return np.searchsorted(columns, self.starts)

    def by_layer(self, columns: Ints) -> list[Ints]:
        return np.split(columns, self.starts_in(columns)[1:])

    def chance_ranges(self, columns: Ints) -> Floats:
        """[layer, scenario, best or worst, outcome] among these columns."""
        log_loss, starts = self.log_loss[:, columns].T, self.starts_in(columns)
        extremes = np.stack(
            [np.minimum.reduceat(log_loss, starts), np.maximum.reduceat(log_loss, starts)], -1
        )
        return np.stack([reliability_of(extremes), unreliability_of(extremes)], axis=-1)

    def picks(self, designs: Ints) -> Ints:
        """From a column for each [layer, design] to a row of the option table for each [design, subsystem]."""
        return picks_of(self._modules, designs - self.starts[:, None], self._subsystems)

    def _least_failing(self) -> Floats:
        """U with each column, when all other modules are at their best in every scenario."""
        best = self.chance_ranges(np.arange(len(self.layer)))[:, :, 0, :, None]
        failing = np.zeros((len(self.weights), self.width))
        failing[:, FAILS] = 1
        by_outcome = []
        for ends, chances in zip(self.ends[::-1], best[::-1], strict=True):
            by_outcome.append(failing[:, ends])
            failing = (chances * by_outcome[-1]).sum(axis=1)
        reach = np.zeros_like(failing)
        reach[:, ROOT] = self.weights
        given = []
        for onward, arrivals, chances in zip(by_outcome[::-1], self.arrivals, best, strict=True):
            given.append(np.einsum("sn,son->so", reach, onward))
            reach = np.einsum("son,omn->sm", chances * reach[:, None], arrivals)
        return np.einsum("cso,sco->c", np.array(given)[self.layer], self.chances)
