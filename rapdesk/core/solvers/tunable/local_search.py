"""Good designs for a ladder of cost budgets, by local search. It proves nothing."""

import itertools

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches, evenly, ragged_range
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.evaluation.options import at_levels
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.model.problem import COST
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.interface import Progress
from rapdesk.core.solvers.tunable.allocation import Allocation

_CELLS_A_ROUND = 25_000
_MOST_ROUNDS = 30
_LEADERS = 4
_RUNG_RATIO, _MOST_RUNGS = 1.5, 80
_STEPS = 8


class LocalSearch:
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
        self.log_losses = np.empty(0)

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
        goal, *others = self.problem.objectives
        if goal in self.problem.resource_names and not others:
            yield from self._squeeze(self.problem.resource_names.index(goal), top)
        elif COST in self.problem.objectives and bottom < top:
            rungs = min(_MOST_RUNGS, int(np.log(top / bottom) / np.log(_RUNG_RATIO)) + 2)
            yield from self._search(np.geomspace(bottom, top, rungs))
        else:
            yield from self._search(np.array([top]))

    def _squeeze(self, resource: int, top: float) -> Steps[None]:
        """For the least of a resource: seek the most reliable design under a limit just below the best so far."""
        squeeze = 0.04
        while squeeze > 1e-3:
            before = self.archive.figures
            if before is not None:
                self.limits[resource] = before.use[0, resource] * (1 - squeeze)
            yield from self._search(np.array([min(top, self.limits[self.cost])]))
            after = self.archive.figures
            if after is None or (before is not None and after.use[0, resource] >= before.use[0, resource]):
                squeeze /= 4

    def _search(self, rungs: Floats) -> Steps[None]:
        earlier = self.leaders[:, 1:]
        self.seen, self.leaders, self.log_losses = set(), self.leaders[:0], self.log_losses[:0]
        candidates = self._openings(rungs, earlier)
        for _ in range(_MOST_ROUNDS):
            candidates = yield from self._unseen(candidates, rungs)
            if not len(candidates):
                return
            log_losses = yield from self._try(candidates[:, 1:], rungs[candidates[:, 0]])
            rows, log_losses = np.vstack([self.leaders, candidates]), np.append(self.log_losses, log_losses)
            order = np.lexsort((log_losses, rows[:, 0]))
            standing = ragged_range(np.bincount(rows[:, 0]))[1]
            kept = (standing < _LEADERS * (4 if len(rungs) == 1 else 1)) & np.isfinite(log_losses[order])
            self.leaders, self.log_losses = rows[order[kept]], log_losses[order[kept]]
            candidates = self._neighbours(
                rows[order[kept & (standing < (_LEADERS if len(rungs) == 1 else 1))]]
            )

    def _openings(self, rungs: Floats, earlier: Ints) -> Ints:
        """Every choice of counts where they are few; in any case the best so far, with their neighbours."""
        found = [earlier]
        if self.archive.designs is not None:
            found.append(self.archive.designs.picks[evenly(len(self.archive.designs), 40)])
        picks = np.unique(np.vstack(found), axis=0)
        rung = np.repeat(np.arange(len(rungs)), len(picks))
        rows = np.column_stack([rung, np.tile(picks, (len(rungs), 1))])
        rows = np.vstack([rows, self._neighbours(rows)]) if len(rungs) == 1 and len(rows) else rows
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

    def _unseen(self, rows: Ints, rungs: Floats) -> Steps[Ints]:
        """A spread of the rows that have not been tried and that can fit the limits."""
        rows = rows[(rows[:, 0] >= 0) & (rows[:, 0] < len(rungs))].astype(np.intp)
        fresh: dict[bytes, Ints] = {}
        for part in batches(len(rows), 4 * self.most_rows):
            use = self.options.use[rows[part, 1:]].sum(axis=1)
            fits = (use <= self.limits).all(axis=1) & (use[:, self.cost] <= rungs[rows[part, 0]] * (1 + 1e-9))
            fresh |= {key: row for row in rows[part][fits] if (key := row.tobytes()) not in self.seen}
            yield None
        rows = np.array(list(fresh.values()))[evenly(len(fresh), self.most_rows)]
        self.seen.update(row.tobytes() for row in rows)
        return rows

    def _try(self, picks: Ints, budgets: Floats) -> Steps[Floats]:
        """Allocate each budget, offer the designs, and return their log losses: infinite where over a limit."""
        log_losses = np.empty(len(picks))
        for rows in batches(len(picks), 4000 // self.subsystems):
            allocation = Allocation(self.evaluator, picks[rows], budgets[rows])
            yield from allocation.improve(_STEPS)
            figures: Figures = self.archive.evaluate(picks[rows], allocation.levels)
            self.archive.offer(picks[rows], allocation.levels, figures)
            fits = (figures.use <= self.limits).all(axis=1) & (
                figures.use[:, self.cost] <= budgets[rows] * 1.001
            )
            log_losses[rows] = np.where(fits, figures.log_loss, np.inf)
            self.progress.evaluations += len(allocation.picks) * (_STEPS + 1)
        return log_losses
