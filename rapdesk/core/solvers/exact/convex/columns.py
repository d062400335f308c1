"""The columns of all modules, in the terms of the relaxation."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, starts_of
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.log_loss import CERTAIN, unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.convex.tangents import LogUnreliability
from rapdesk.core.solvers.exact.merge import Tree
from rapdesk.core.solvers.exact.modules import Module, picks_of

# This many cells of the diagram take about as long in a step as one entry of a box.
_CELLS_AN_ENTRY = 20


class Columns:
    """The modules end to end. `features` is [column, feature]: its log chances, and then its `amounts`.

    The amounts are the criteria's `rows`. Each counts from its least, in units of its usual range, so that prices
    start near their true size: a total is `base` + `unit` × the sum of the amounts here.
    """

    def __init__(self, case: Case, rows: list[int]) -> None:
        self._subsystems = len(case.criteria.sizes)
        self._modules = case.tree.modules
        self.failure = LogUnreliability(case.tree.diagram, case.criteria.chance.weights)
        self.sizes = np.array([len(module) for module in self._modules])
        self._starts = starts_of(self.sizes)
        values = np.hstack([module.values for module in self._modules]).T
        self.scenarios = case.criteria.scenarios
        log_loss = values[:, : self.scenarios]
        amounts = values[:, rows] if rows else np.zeros((len(values), 1))
        least = np.minimum.reduceat(amounts, self._starts)
        spans = np.maximum.reduceat(amounts, self._starts) - least
        self.base = least.sum(axis=0)
        self.top = self.base + spans.sum(axis=0)
        self.unit = np.where(spans.any(axis=0), spans.mean(axis=0), 1)
        self.amounts = (amounts - np.repeat(least, self.sizes, axis=0)) / self.unit
        self.features = np.hstack(
            [-log_loss, np.log(np.maximum(unreliability_of(log_loss), 1e-300)), self.amounts]
        )
        self.is_down = log_loss.min(axis=1) >= CERTAIN
        self.train = _trains(case.tree, self._modules, case.criteria.scenarios)
        self.is_hopeless = log_loss.max(axis=1) > 1

    def split(self, features: Floats) -> tuple[Floats, Floats]:
        """The log chances and the amounts of an array that has the features on its first axis."""
        return features[: 2 * self.scenarios], features[2 * self.scenarios :]

    def held(self, features: Floats, peaks: Floats) -> Floats:
        """These columns, none more likely to fail than its peak. In a coherent structure that can only lower U."""
        held, up, down = features.copy(), slice(self.scenarios), slice(self.scenarios, 2 * self.scenarios)
        with np.errstate(divide="ignore"):
            held[:, up] = np.maximum(held[:, up], np.log1p(-peaks))
        held[:, down] = np.minimum(held[:, down], np.log(peaks))
        return held

    def work(self, entries: Ints) -> Ints:
        """What it takes to bound boxes with this many entries each, in entries. A wide diagram adds to it."""
        return entries + self.failure.cells // _CELLS_AN_ENTRY

    def picks(self, designs: Ints) -> Ints:
        """From a column of each module to a row of the table for each subsystem. A design is a row of both."""
        return picks_of(self._modules, (designs - self._starts).T, self._subsystems)


def _trains(tree: Tree, modules: list[Module], scenarios: int) -> Ints:
    """A number for each module, shared by those of one series that are best left out together or not at all.

    Once one module of a series is always down, the others do no good. So they may as well be left out, if that uses
    the least.
    """
    numbers = {id(module): number for number, module in enumerate(modules)}
    trains, pending = np.arange(len(modules)), [tree]
    while pending:
        tree = pending.pop()
        pending += [member for member in tree.members if isinstance(member, Tree)]
        if tree.gate.kind == "series":
            members = [each for each in tree.members if isinstance(each, Module)]
            together = [numbers[id(each)] for each in members if _is_cheapest_when_down(each, scenarios)]
            trains[together] = min(together, default=0)
    return trains


def _is_cheapest_when_down(module: Module, scenarios: int) -> bool:
    is_up = module.values[:scenarios].min(axis=0) < CERTAIN
    return not is_up.all() and not is_up[nondominated(np.vstack([module.values[scenarios:], is_up]))].any()
