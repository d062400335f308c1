"""Searching a table in which some backups have only bounds on their figures, and evaluating those that it picks.

Such a table is a relaxation: no real design beats its best. So its bounds hold for the problem, and an answer that
uses none of those backups is the problem's own. docs/developer/proofs.md has the argument.
"""

import math

import numpy as np

from rapdesk.core.arrays import Ints, Steps, evenly
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.pending import Pending
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.plans import search_table
from rapdesk.core.solvers.gaps import front_gap, optimistic, point_gaps, single_gap
from rapdesk.core.solvers.interface import Progress

_DESIGNS_AT_ONCE = 8
_MOST_STEPS_BEHIND = 10
_NOT_PENDING = -1


def archive_on(
    catalogue: Catalogue, options: Options, earlier: Archive | None, worst: bool = False
) -> tuple[Archive, Ints]:
    """An archive on these options that starts with the designs of an earlier one, and each option's row in it."""
    found = None if earlier is None or earlier.designs is None else earlier.designs.compacted()
    joined = options if found is None else Options.joined([options, found.evaluator.options])
    order = np.argsort(joined.subsystem, kind="stable")
    archive, rows = Archive(Evaluator(catalogue, joined[order]), worst), np.argsort(order)
    if found is not None:
        archive.offer(rows[len(options) + found.picks])
    return archive, rows[: len(options)]


class RelaxedSearch:
    """One search of the options known and the leaders of those pending, which may evaluate `effort`'s worth of them."""

    def __init__(self, catalogue: Catalogue, pending: Pending, progress: Progress, effort: float) -> None:
        self._pending, self._progress, self._effort = pending, progress, effort
        leaders = pending.leaders()
        options = Options.joined([pending.bounds[leaders], pending.options])
        self._relaxed, rows = archive_on(catalogue, options, progress.archive)
        # The same rows. A leader gets its true figures here before any design uses it.
        self._real, _ = archive_on(catalogue, options, progress.archive)
        self._place = np.full(len(self._real.evaluator.options), _NOT_PENDING)
        self._place[rows[: len(leaders)]] = leaders
        self._is_bound = self._place != _NOT_PENDING
        self._own, self._evaluations = Progress(), progress.evaluations
        self._is_front = len(catalogue.problem.objectives) > 1
        progress.archive = self._real

    def run(self, memory: int) -> Steps[bool]:
        """Return whether it is worth evaluating more backups and searching again."""
        steps = search_table(self._relaxed, self._own, memory)
        last_gap, waited = math.inf, _MOST_STEPS_BEHIND
        while True:
            try:
                next(steps)
            except StopIteration as end:
                return (yield from self._finish(bool(end.value)))
            own_gap = self._gap_of(self._relaxed, self._own)
            waited += 1
            if self._relaxed.designs is not None and (
                own_gap < 0.8 * last_gap or waited > _MOST_STEPS_BEHIND
            ):
                last_gap, waited = own_gap, 0
                yield from self._realise(own_gap)
                is_held_back = self._gap_of(self._real, self._progress) > 2 * own_gap or self._effort <= 0
                if is_held_back and self._picks_bounds():
                    return True
            self._report()
            yield None

    def _finish(self, is_complete: bool) -> Steps[bool]:
        if is_complete and self._relaxed.designs is not None:
            if self._is_front:
                self._own.narrow_gap(0)
            else:
                self._own.raise_bound(float(self._relaxed.losses.min()))
        yield from self._realise(0)
        self._progress.proved = is_complete and not self._picks_bounds()
        return self._picks_bounds()

    def _picks_bounds(self) -> bool:
        return self._relaxed.designs is not None and bool(self._is_bound[self._relaxed.designs.picks].any())

    def _realise(self, near_enough: float) -> Steps[None]:
        """Offer the relaxed designs at their true figures, first those that are furthest ahead of the real ones."""
        if self._relaxed.designs is None:
            return
        picks, losses = self._relaxed.designs.picks, self._relaxed.losses
        while True:
            is_known = (self._place[picks] == _NOT_PENDING).all(axis=1)
            self._real.offer(picks[is_known])
            picks, losses = picks[~is_known], losses[:, ~is_known]
            self._report(anew=True)
            yield None
            gaps = point_gaps(self._real.losses, losses) if self._is_front else np.full(len(picks), np.inf)
            if self._effort <= 0 or not len(picks) or gaps.max() < near_enough < math.inf:
                return
            ahead = np.flatnonzero(gaps >= gaps.max() / 2)
            yield from self._evaluate(np.unique(picks[ahead[evenly(len(ahead), _DESIGNS_AT_ONCE)]]))

    def _evaluate(self, rows: Ints) -> Steps[None]:
        rows = rows[self._place[rows] != _NOT_PENDING]
        found, table = (yield from self._pending.evaluate(self._place[rows])), self._real.evaluator.options
        table.log_loss[rows], table.upkeep[rows] = found.log_loss, found.upkeep
        self._effort -= self._pending.effort[self._place[rows]].sum()
        self._place[rows] = _NOT_PENDING

    def _report(self, anew: bool = False) -> None:
        progress, own = self._progress, self._own
        progress.evaluations, progress.fraction = self._evaluations + own.evaluations, own.fraction
        if own.bound is not None:
            progress.raise_bound(own.bound)
        if anew and own.front_gap is not None and self._relaxed.designs is not None:
            progress.narrow_gap(front_gap(self._real.losses, optimistic(self._relaxed.losses, own.front_gap)))

    def _gap_of(self, archive: Archive, progress: Progress) -> float:
        losses = archive.losses
        best = float(losses.min()) if losses.size else None
        gap = progress.front_gap if self._is_front else single_gap(best, progress.bound)
        return math.inf if gap is None else gap
