"""Tunable problems: search the discrete choices, and optimise the unit reliabilities of each continuously."""

import itertools
from dataclasses import replace

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, evenly, ragged_range
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator, Figures, hazard_limit
from rapdesk.core.evaluation.options import at_levels
from rapdesk.core.evaluation.tabulate import resource_limits, tabulate
from rapdesk.core.model.problem import COST, RELIABILITY
from rapdesk.core.solvers.allocation import Allocation
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.search import search_table
from rapdesk.core.solvers.interface import Method, Progress, Task

_GRID_LEVELS = 12
_GRID_EVALUATIONS = 150_000
_CELLS_A_ROUND = 25_000
_MOST_ROUNDS = 30
_LEADERS = 4
_COARSE_RATIO, _FINE_RATIO = 1.5, 1.007
_MOST_RUNGS = 4000


def _search(task: Task, progress: Progress) -> Steps[None]:
    catalogue = Catalogue(task.problem)
    table = yield from tabulate(catalogue, task.locks, rows=50_000)
    evaluator = Evaluator(catalogue, table.options)
    archive = progress.archive = Archive(evaluator, task.worst)
    if not table.options.adjustable.any():
        progress.proved = (yield from search_table(archive, progress, task.memory_bytes)) and table.whole
        return
    if table.whole and (yield from _nothing_fits(evaluator, task.memory_bytes)):
        progress.proved = True
        return
    yield from _search_grid(archive, progress, task.memory_bytes)
    if not task.worst:
        yield from _Ladder(archive, progress).climb()


def _nothing_fits(evaluator: Evaluator, memory: int) -> Steps[bool]:
    """Whether even units as cheap as at their least reliability and as good as at their most would fail."""
    catalogue, options = evaluator.catalogue, evaluator.options
    ideal = replace(at_levels(catalogue, options, catalogue.tuning[options.kind, 1]), use=options.use)
    relaxed = Catalogue(evaluator.problem.model_copy(update={"objectives": (COST,)}))
    archive, progress = Archive(Evaluator(relaxed, ideal)), Progress()
    steps = search_table(archive, progress, memory)
    while archive.designs is None and progress.evaluations < _GRID_EVALUATIONS:
        try:
            yield next(steps)
        except StopIteration as end:
            return bool(end.value) and archive.designs is None
    return False


def _search_grid(archive: Archive, progress: Progress, memory: int) -> Steps[None]:
    """A short exact search with each reliability held to a few values. It serves any objectives."""
    catalogue, options = archive.evaluator.catalogue, archive.evaluator.options
    source, step = ragged_range(np.where(options.adjustable, _GRID_LEVELS, 1))
    least, most = catalogue.tuning[options.kind[source], :2].T
    low, high = np.log(-np.log(least)), np.log(-np.log(most))
    # Denser at the cheap end, where budgets usually bind.
    level = np.clip(np.exp(-np.exp(low + (high - low) * (step / (_GRID_LEVELS - 1)) ** 2)), least, most)
    gridded = Archive(Evaluator(catalogue, at_levels(catalogue, options[source], level)), archive.worst)
    searched, offered = Progress(), None
    for _ in itertools.chain(search_table(gridded, searched, memory), [None]):
        if gridded.designs is not None and gridded.designs is not offered:
            offered = gridded.designs
            archive.offer(source[offered.picks], np.nan_to_num(level[offered.picks], nan=0.5))
        progress.evaluations = searched.evaluations
        if searched.evaluations > _GRID_EVALUATIONS * (
            100 if offered is None else max(1, len(gridded.evaluator.catalogue.sizes) // 5) ** 2
        ):
            return
        yield None


class _Ladder:
    """For each of a ladder of cost budgets, a local search over the discrete choices."""

    def __init__(self, archive: Archive, progress: Progress) -> None:
        self.archive, self.progress, self.evaluator = archive, progress, archive.evaluator
        self.problem, self.options = self.evaluator.problem, self.evaluator.options
        self.cost = self.evaluator.catalogue.cost
        self.limits = resource_limits(self.problem)
        self.subsystems = len(self.problem.subsystems)
        self.starts = np.searchsorted(self.options.subsystem, np.arange(self.subsystems + 1))
        self.most_rows = max(50, _CELLS_A_ROUND // self.subsystems)
        self.random = np.random.default_rng(0)
        self.seen: set[bytes] = set()
        # Each row: the rung, then the picks.
        self.leaders = np.empty((0, self.subsystems + 1), dtype=np.intp)
        self.hazards = np.empty(0)

    def climb(self) -> Steps[None]:
        catalogue, options = self.evaluator.catalogue, self.options
        dearest = at_levels(catalogue, options, catalogue.tuning[options.kind, 1]).use[:, self.cost]
        limit = self.problem.resources[self.cost].limit
        top = min(
            np.maximum.reduceat(dearest, self.starts[:-1]).sum() * 1.01, np.inf if limit is None else limit
        )
        bottom = max(
            np.minimum.reduceat(options.use[:, self.cost], self.starts[:-1]).sum(), top * 1e-30, 1e-290
        )
        objectives = self.problem.objectives
        if COST not in objectives or top <= bottom:
            yield from self._search(np.array([top]))
            yield from self._try(self.leaders[:, 1:], np.full(len(self.leaders), top), steps=60)
            if len(objectives) > 1 and self.archive.designs is not None:
                picks = self.archive.designs.picks[evenly(len(self.archive.designs), self.most_rows)]
                yield from self._try(picks, np.full(len(picks), top), steps=20)
        elif RELIABILITY in objectives:
            coarse = _rungs(bottom, top, _COARSE_RATIO, 80)
            yield from self._search(coarse)
            yield from self._fill_in(coarse)
        elif self.problem.min_reliability:
            yield from self._cheapest(bottom, top)

    def _cheapest(self, bottom: float, top: float) -> Steps[None]:
        """Narrow the budget down to the least that reaches the reliability floor."""
        for _ in range(12):
            if self.archive.figures is not None:
                top = min(top, self.archive.figures.use[:, self.cost].min())
            if top <= bottom * (1 + 1e-8):
                return
            rungs = np.geomspace(bottom, top, 9)
            yield from self._search(rungs, steps=8 if top > 1.05 * bottom else 25)
            short = self.leaders[self.hazards > hazard_limit(self.problem), 0]
            enough = self.leaders[self.hazards <= hazard_limit(self.problem), 0].min(initial=len(rungs))
            bottom = rungs[short[short < enough].max(initial=0)]

    def _search(self, rungs: Floats, steps: int = 8) -> Steps[None]:
        earlier = self.leaders[:, 1:]
        self.seen, self.leaders, self.hazards = set(), self.leaders[:0], self.hazards[:0]
        candidates = self._openings(rungs, earlier)
        for round_number in range(_MOST_ROUNDS):
            candidates = self._unseen(candidates, rungs)
            if not len(candidates):
                return
            hazards = yield from self._try(candidates[:, 1:], rungs[candidates[:, 0]], steps)
            rows, hazards = np.vstack([self.leaders, candidates]), np.append(self.hazards, hazards)
            order = np.lexsort((hazards, rows[:, 0]))
            standing = ragged_range(np.bincount(rows[:, 0]))[1]
            kept = (standing < _LEADERS * (4 if len(rungs) == 1 else 1)) & np.isfinite(hazards[order])
            self.leaders, self.hazards = rows[order[kept]], hazards[order[kept]]
            candidates = self._neighbours(
                rows[order[kept & (standing < (_LEADERS if len(rungs) == 1 else 1))]]
            )
            self.progress.fraction = 0.8 * (1 - 0.7 ** (round_number + 1))

    def _openings(self, rungs: Floats, earlier: Ints) -> Ints:
        """Every choice of counts where they are few; the best of the grid search in any case."""
        found = [earlier]
        if self.archive.designs is not None:
            found.append(self.archive.designs.picks[evenly(len(self.archive.designs), 40)])
        picks = np.unique(np.vstack(found), axis=0)
        rung = np.repeat(np.arange(len(rungs)), len(picks))
        rows = np.column_stack([rung, np.tile(picks, (len(rungs), 1))])
        if len(earlier) or (every := self._every_choice()) is None:
            return rows
        return np.vstack([rows, np.column_stack([self.random.integers(len(rungs), size=len(every)), every])])

    def _every_choice(self) -> Ints | None:
        use = self.options.use
        least = np.minimum.reduceat(use, self.starts[:-1])
        picks, spare = np.zeros((1, 0), dtype=np.intp), (self.limits - least.sum(axis=0))[None]
        for number, (start, stop) in enumerate(itertools.pairwise(self.starts)):
            if len(picks) * (stop - start) > 40 * self.most_rows:
                return None
            left = spare[:, None] - (use[start:stop] - least[number])
            source, option = np.nonzero((left >= 0).all(axis=2))
            picks, spare = np.column_stack([picks[source], start + option]), left[source, option]
        return picks

    def _neighbours(self, leaders: Ints) -> Ints:
        """The same choices on the next rungs, any one subsystem changed, and any two moved a step."""
        count = self.subsystems
        moves = [np.outer([1, -1, 2, -2], np.eye(count + 1, 1, dtype=np.intp))]
        first, second = (
            np.triu_indices(count, 1) if count <= 40 else self.random.integers(count, size=(2, 800))
        )
        for up, down in ((1, -1), (-1, 1), (1, 1), (-1, -1)):
            moves.append(np.zeros((len(first), count + 1), dtype=np.intp))
            moves[-1][np.arange(len(first)), first + 1], moves[-1][np.arange(len(first)), second + 1] = (
                up,
                down,
            )
        shifts = np.vstack(moves)
        leaders = leaders[evenly(len(leaders), max(1, 40 * self.most_rows // len(shifts)))]
        options = self.random.permutation(len(self.options))[: 20 * self.most_rows // max(1, len(leaders))]
        swapped = np.repeat(leaders[:, None], len(options), axis=1)
        swapped[:, np.arange(len(options)), self.options.subsystem[options] + 1] = options
        rows = np.concatenate([leaders[:, None] + shifts, swapped], axis=1).reshape(-1, count + 1)
        return rows[((rows[:, 1:] >= self.starts[:-1]) & (rows[:, 1:] < self.starts[1:])).all(axis=1)]

    def _unseen(self, rows: Ints, rungs: Floats) -> Ints:
        rows = rows[(rows[:, 0] >= 0) & (rows[:, 0] < len(rungs))].astype(np.intp)
        use = self.options.use[rows[:, 1:]].sum(axis=1)
        rows = rows[(use <= self.limits).all(axis=1) & (use[:, self.cost] <= rungs[rows[:, 0]] * (1 + 1e-9))]
        fresh = {row.tobytes(): place for place, row in enumerate(rows) if row.tobytes() not in self.seen}
        rows = rows[np.array(list(fresh.values()), dtype=np.intp)[evenly(len(fresh), self.most_rows)]]
        self.seen.update(row.tobytes() for row in rows)
        return rows

    def _fill_in(self, coarse: Floats) -> Steps[None]:
        """Budgets under 1% apart, each tried with the leaders of the rungs on either side."""
        if not len(self.leaders):
            return
        rungs, first = np.unique(self.leaders[:, 0], return_index=True)
        best = self.hazards[first]
        # Past some budget more money buys nothing that matters.
        last = rungs[np.argmax(best <= best.min() * 1.001)]
        fine = _rungs(coarse[0], coarse[last], _FINE_RATIO, min(_MOST_RUNGS, 2 * self.most_rows))
        above = np.searchsorted(coarse, fine)
        runners_up = np.append(first, np.minimum(first + 1, len(self.leaders) - 1))
        rung, leader = np.nonzero(np.isin(above[:, None] - self.leaders[runners_up, 0], (0, 1)))
        rows = np.unique(np.column_stack([rung, self.leaders[runners_up[leader], 1:]]), axis=0)
        yield from self._try(rows[:, 1:], fine[rows[:, 0]], steps=10)

    def _try(self, picks: Ints, budgets: Floats, steps: int) -> Steps[Floats]:
        """Allocate each budget, offer the designs, and return their hazards: infinite where over a limit."""
        hazards = np.empty(len(picks))
        for rows in batches(len(picks), 8000 // self.subsystems):
            allocation = Allocation(self.evaluator, picks[rows], budgets[rows])
            yield from allocation.improve(steps)
            figures: Figures = self.archive.evaluate(picks[rows], allocation.levels)
            self.archive.offer(picks[rows], allocation.levels, figures)
            fits = (figures.use <= self.limits).all(axis=1) & (
                figures.use[:, self.cost] <= budgets[rows] * 1.001
            )
            hazards[rows] = np.where(fits, figures.hazard, np.inf)
            self.progress.evaluations += len(allocation.picks) * (steps + 1)
        return hazards


def _rungs(bottom: float, top: float, ratio: float, most: int) -> Floats:
    return np.geomspace(bottom, top, min(most, int(np.log(top / bottom) / np.log(ratio)) + 2))


TUNABLE = Method(
    "continuous",
    "Continuous search",
    "Searches the unit counts and optimises each set of reliabilities. Gives no proof.",
    _search,
)
