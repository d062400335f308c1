"""The best feasible design, or the non-dominated ones, met so far."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.dominance import distinct_front, tolerant_ranks
from rapdesk.core.evaluation.evaluator import Evaluator, Figures
from rapdesk.core.model.problem import ENTROPY


def best_of(figures: Figures, worst: bool = False) -> Ints:
    """The feasible rows worth keeping: the front, or the one best, the most reliable among equals."""
    rows = np.flatnonzero(figures.feasible)
    objectives = figures.problem.objectives
    if len(rows) < 2:
        return rows
    if len(objectives) > 1:
        return rows[distinct_front(figures.losses()[:, rows])]
    loss = figures.hazard if objectives[0] == figures.problem.main_measure else figures.loss(objectives[0])
    loss = -loss[rows] if worst else loss[rows]
    close = np.flatnonzero(loss <= loss.min() + 1e-9 * abs(loss.min()))
    tied = rows[close]
    return tied[
        np.lexsort((*figures.use[tied].T[::-1], figures.hazard[tied], tolerant_ranks(loss[close])))[:1]
    ]


class Archive:
    """Every method returns designs through here, so none can return an infeasible or misjudged one."""

    def __init__(self, evaluator: Evaluator, worst: bool = False) -> None:
        self.evaluator, self.worst = evaluator, worst
        self.designs: DesignSet | None = None
        self.figures: Figures | None = None
        self._entropy = any(objective.startswith(ENTROPY) for objective in evaluator.problem.objectives)

    def evaluate(self, picks: Ints, levels: Floats | None = None) -> Figures:
        return self.evaluator.figures(picks, levels, self._entropy)

    def offer(self, picks: Ints, levels: Floats | None = None, figures: Figures | None = None) -> None:
        if not len(picks):
            return
        figures = figures or self.evaluate(picks, levels)
        held = 0
        if self.designs is not None and self.figures is not None:
            held = len(self.designs)
            figures = self.figures.joined(figures)
        kept = best_of(figures, self.worst)
        if not (kept >= held).any():
            return
        if self.designs is not None:
            picks = np.concatenate([self.designs.picks, picks])
            if levels is not None and self.designs.levels is not None:
                levels = np.concatenate([self.designs.levels, levels])
        self.designs = DesignSet(self.evaluator, picks[kept], None if levels is None else levels[kept])
        self.figures = figures[kept]
