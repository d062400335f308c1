"""The figures of whole designs, many at a time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, batches
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.entropy import concentration, entropy_of
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.scenarios import scenario_weights
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.log_loss import crisp, reliability_of, unreliability_of
from rapdesk.core.model.problem import COST, COUNT, ENTROPY, GoalKind, Problem

_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Figures:
    """One row a design. `use` has a column for each of the problem's `summed_names`.

    `entropy` has the count's column, then each resource's; it is empty unless asked for.

    `corners` is the log loss in each scenario. With repair, log loss and unreliability are of the availability.
    """

    problem: Problem
    corners: Floats
    use: Floats
    entropy: Floats
    upkeep: Floats

    def __getitem__(self, rows: Ints | Bools | slice) -> "Figures":
        return Figures(
            self.problem, self.corners[rows], self.use[rows], self.entropy[rows], self.upkeep[rows]
        )

    def joined(self, other: "Figures") -> "Figures":
        pairs = (
            (self.corners, other.corners),
            (self.use, other.use),
            (self.entropy, other.entropy),
            (self.upkeep, other.upkeep),
        )
        return Figures(self.problem, *map(np.concatenate, pairs))

    @cached_property
    def log_loss(self) -> Floats:
        return crisp(self.corners, scenario_weights(self.problem))

    @cached_property
    def unreliability(self) -> Floats:
        return unreliability_of(self.log_loss)

    @cached_property
    def feasible(self) -> Bools:
        within = (self.use <= resource_limits(self.problem)).all(axis=1)
        return within & (self.log_loss <= self.problem.log_loss_limit)

    @property
    def purchase(self) -> Floats:
        return self.value(COST) if COST in self.problem.resource_names else np.zeros(len(self.use))

    @property
    def downtime(self) -> Floats:
        """What the time spent down costs over the service life."""
        return self.problem.downtime_price * self.unreliability

    def value(self, measure: str) -> Floats:
        """A measure as the user reads it."""
        match self.problem.kind_of(measure):
            case GoalKind.CHANCE:
                return reliability_of(self.log_loss)
            case GoalKind.LIFE_CYCLE:
                return self.purchase + self.upkeep + self.downtime
            case GoalKind.ENTROPY:
                return self.entropy[
                    :, [COUNT, *self.problem.resource_names].index(measure.removeprefix(ENTROPY))
                ]
        return self.use[:, self.problem.summed_names.index(measure)]

    def loss(self, measure: str) -> Floats:
        """A measure turned so that less is better, at full precision."""
        if measure == self.problem.main_measure:
            return self.unreliability
        return -self.value(measure) if measure.startswith(ENTROPY) else self.value(measure)

    def losses(self) -> Floats:
        """One row an objective."""
        return np.array([self.loss(objective) for objective in self.problem.objectives])


class Evaluator:
    """Evaluates `picks`: one row a design, holding a row of the option table for each subsystem.

    `levels`, of the same shape, gives the reliabilities of the adjustable options.
    """

    def __init__(self, catalogue: Catalogue, options: Options) -> None:
        self.catalogue, self.options, self.problem = catalogue, options, catalogue.problem
        self.system, self.weights = compile_system(self.problem), catalogue.weights

    @cached_property
    def _running(self) -> Ints:
        return self.options.running

    def parts(self, picks: Ints, levels: Floats | None = None) -> tuple[Floats, Floats]:
        """Log losses as [subsystem, design, scenario] and uses as [subsystem, design, resource]."""
        options, catalogue, picks = self.options, self.catalogue, picks.T
        log_loss, use = options.log_loss.take(picks, axis=0), options.use.take(picks, axis=0)
        if levels is not None and (tuned := options.adjustable[picks]).any():
            rows, level = picks[tuned], levels.T[tuned]
            kind, count, running = options.kind[rows], options.count[rows], self._running
            log_loss[tuned] = catalogue.log_loss(kind, options.strategy[rows], count, running[rows], level)
            tuned_use = catalogue.use(kind, count)
            tuned_use[:, catalogue.cost] += catalogue.crisp_tuning_cost(kind, count, level)
            use[tuned] = tuned_use
        return log_loss, use

    def figures(self, picks: Ints, levels: Floats | None = None, entropy: bool = False) -> Figures:
        size, resources = len(picks), self.options.use.shape[1]
        corners, total = np.empty((size, self.options.log_loss.shape[1])), np.empty((size, resources))
        entropies = np.empty((size, resources + 1 if entropy else 0))
        for batch in batches(size, _CELLS_AT_ONCE // (picks.shape[1] * (resources + 1))):
            log_loss, use = self.parts(picks[batch], None if levels is None else levels[batch])
            corners[batch], total[batch] = self.system.log_loss(log_loss), use.sum(axis=0)
            if entropy:
                amounts = np.concatenate([self.options.count[picks[batch].T][..., None], use], axis=-1)
                entropies[batch] = entropy_of(
                    amounts.sum(axis=0), concentration(amounts).sum(axis=0), self.problem.entropy_base
                )
        upkeep = self.options.upkeep[picks].sum(axis=1) if self.problem.repairable else np.zeros(size)
        return Figures(self.problem, corners, total, entropies, upkeep)
