"""The strategy, type and count genes that the genetic algorithm, annealing and the swarm share."""

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps, starts_of
from rapdesk.core.evaluation.builds import MIXED
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.dominance import nondominated
from rapdesk.core.evaluation.evaluator import Evaluator, Figures
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.limits import MAX_UNITS
from rapdesk.core.model.problem import COUNT as COUNTED
from rapdesk.core.model.problem import ENTROPY, Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.interface import Progress, Task
from rapdesk.core.solvers.soundness import less_is_better, option_table
from rapdesk.core.strategies import ACTIVE, NONE, STRATEGIES

STRATEGY, TYPE, COUNT, LEVEL = range(4)
_BELOW_ONE = 1 - 1e-12
_COUNTS = MAX_UNITS + 1


def needs_one_objective(problem: Problem) -> str | None:
    if len(problem.objectives) > 1:
        return (
            "Follows only one goal, and this problem has several. Keep one, or use Automatic (auto) or MOPSO."
        )
    return None


class Encoding:
    """Genes are [design, gene, subsystem], each a share in [0, 1) of that gene's allowed values.

    Where a strategy and count leave more to choose (a mix, or any of the decisions), the type gene covers it.
    A fourth gene, present only in tunable problems, is the unit reliability.
    """

    def __init__(self, catalogue: Catalogue, options: Options, progress: Progress) -> None:
        problem = catalogue.problem
        self.problem, self.progress = problem, progress
        self.subsystems = len(problem.subsystems)
        allowed = np.zeros((self.subsystems, len(STRATEGIES)), dtype=bool)
        allowed[options.subsystem, options.strategy] = True
        allowed[:, NONE] = False
        allowed[~allowed.any(axis=1), ACTIVE] = True
        # No gene says "no spare", so such options stand with those of the first strategy.
        strategy = np.where(
            options.strategy == NONE, allowed.argmax(axis=1)[options.subsystem], options.strategy
        )
        by_worth = options.log_loss[:, 0] * (options.kind == MIXED)
        order = np.lexsort((by_worth, options.kind, strategy, options.count, options.subsystem))
        options, strategy = options[order], strategy[order]
        self.archive = progress.archive = Archive(Evaluator(catalogue, options))
        self.genes = 4 if options.adjustable.any() else 3
        self._ranges = np.nan_to_num(catalogue.tuning[options.kind, :2], nan=0.5)
        # A slot is a subsystem's count; it has a block of rows for each strategy.
        slots, slot = np.unique(options.subsystem * _COUNTS + options.count, return_inverse=True)
        self.count_values = np.bincount(slots // _COUNTS)
        self._first_slot = starts_of(self.count_values)
        self._strategies, self._strategy_values = (
            np.argsort(~allowed, axis=1, kind="stable"),
            allowed.sum(axis=1),
        )
        sizes = np.zeros((len(slots), len(STRATEGIES)), dtype=np.intp)
        np.add.at(sizes, (slot, strategy), 1)
        starts = starts_of(sizes.ravel()).reshape(sizes.shape)
        # A strategy that does not apply at a count falls back on the first that does.
        usable = np.where(sizes > 0, np.arange(len(STRATEGIES)), (sizes > 0).argmax(axis=1)[:, None])
        self._starts, self._sizes = (
            np.take_along_axis(each, usable, axis=1).ravel() for each in (starts, sizes)
        )
        self._columns = np.arange(self.subsystems)
        self._limits, self._log_loss_limit = resource_limits(problem), problem.log_loss_limit

    @classmethod
    def build(cls, task: Task, progress: Progress) -> Steps["Encoding"]:
        catalogue = Catalogue(task.problem)
        options = (yield from option_table(task, catalogue)).options
        return cls(
            catalogue,
            options[_useful_rows(task.problem, options)] if less_is_better(task) else options,
            progress,
        )

    def random(self, random: np.random.Generator, size: int) -> Floats:
        """Designs from lean to lavish, so that some are likely to fit the limits."""
        genes = random.random((size, self.genes, self.subsystems))
        genes[:, COUNT] *= np.linspace(0, 1, size)[:, None]
        return genes

    def decode(self, genes: Floats) -> tuple[Ints, Floats | None]:
        slot = self._first_slot + (genes[:, COUNT] * self.count_values).astype(np.intp)
        strategy = self._strategies[
            self._columns, (genes[:, STRATEGY] * self._strategy_values).astype(np.intp)
        ]
        block = slot * len(STRATEGIES) + strategy
        picks = self._starts[block] + (genes[:, TYPE] * self._sizes[block]).astype(np.intp)
        if self.genes == 3:
            return picks, None
        least, most = self._ranges[picks, 0], self._ranges[picks, 1]
        return picks, np.minimum(least + genes[:, LEVEL] * (most - least), most)

    def mutate(self, random: np.random.Generator, genes: Floats, where: tuple[Ints, Ints]) -> None:
        """Change these (design, subsystem) columns: a unit more or fewer, another type or strategy, or several."""
        rows, columns = where
        draws = random.random((6, len(rows)))
        old = genes[rows, :, columns].T
        recount = draws[0] < 0.6
        old[COUNT] += recount * np.where(draws[0] < 0.3, 1, -1) / self.count_values[columns]
        old[TYPE] = np.where(draws[1] < np.where(recount, 0.3, 0.8), draws[2], old[TYPE])
        old[STRATEGY] = np.where(draws[3] < 0.3, draws[4], old[STRATEGY])
        if self.genes == 4:
            old[COUNT] = np.where(draws[5] < 0.6, genes[rows, COUNT, columns], old[COUNT])
            old[LEVEL] += random.normal(size=len(rows)) * 0.3 * 0.01 ** random.random(len(rows))
        genes[rows, :, columns] = self.clipped(old.T)

    def neighbours(self, random: np.random.Generator, genes: Floats, most_changes: float) -> Floats:
        """A copy of each design with from one to about `most_changes` subsystems mutated."""
        trial = genes.copy()
        rows = np.repeat(
            np.arange(len(genes)), 1 + (random.random(len(genes)) * most_changes).astype(np.intp)
        )
        self.mutate(random, trial, (rows, random.integers(self.subsystems, size=len(rows))))
        return trial

    @staticmethod
    def clipped(genes: Floats) -> Floats:
        return np.clip(genes, 0, _BELOW_ONE)

    def assess(self, genes: Floats) -> tuple[Figures, Floats]:
        """The figures and the violation. The archive sees every design."""
        picks, levels = self.decode(genes)
        figures = self.archive.evaluate(picks, levels)
        self.progress.evaluations += len(genes)
        held = self.archive.figures
        if held is None or self._improves(figures, held).any():
            self.archive.offer(picks, levels, figures)
        return figures, self.violation(figures)

    def violation(self, figures: Figures) -> Floats:
        """Roughly the share by which the limits are broken; 0 for a feasible design."""
        over = np.maximum(figures.use - self._limits, 0) / np.where(self._limits > 0, self._limits, 1)
        violation = np.log1p(over).sum(axis=1)
        if np.isfinite(self._log_loss_limit):
            violation += 0.2 * np.log(
                np.maximum((figures.log_loss + 1e-300) / (self._log_loss_limit + 1e-300), 1)
            )
        return violation

    def energy(self, figures: Figures) -> Floats:
        """The one objective on a scale where 0.01 is about one per cent, whatever the problem."""
        objective = self.problem.objectives[0]
        if objective.startswith(ENTROPY):
            return 10 * figures.loss(objective)
        return np.log(
            (figures.log_loss if objective == self.problem.main_measure else figures.loss(objective)) + 1e-300
        )

    def record_mean(self, loss: Floats, violation: Floats) -> None:
        fits = violation == 0
        self.progress.mean = float(loss[fits].mean()) if fits.any() else None

    def _improves(self, figures: Figures, held: Figures) -> Bools:
        return figures.feasible & (self.energy(figures) < self.energy(held)[0])


def _useful_rows(problem: Problem, options: Options) -> Ints:
    """Mixes are far too many for one gene, so a subsystem that has any keeps only its undominated options."""
    mixes = np.isin(options.subsystem, options.subsystem[options.kind == MIXED]) & ~options.adjustable
    rows = np.flatnonzero(mixes)
    groups = options.subsystem * _COUNTS + options.count * (ENTROPY + COUNTED in problem.objectives)
    keys = np.column_stack([options.log_loss, options.use, options.upkeep])
    return np.union1d(np.flatnonzero(~mixes), rows[nondominated(keys[rows].T, groups[rows])])


class Penalty:
    """The weight on broken limits. It adapts to keep the search on the edge of feasibility, where optima lie."""

    def __init__(self) -> None:
        self.weight = 10.0

    def adapt(self, violation: Floats) -> None:
        too_few_fit = np.count_nonzero(violation) > 0.6 * len(violation)
        self.weight = min(max(self.weight * (1.02 if too_few_fit else 0.98), 0.05), 1e6)
