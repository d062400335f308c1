"""The best feasible design, or the non-dominated ones, met so far."""

from dataclasses import replace

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.dominance import distinct_front, tolerant_ranks
from rapdesk.core.evaluation.evaluator import Evaluator, Figures
from rapdesk.core.model.problem import ENTROPY
from rapdesk.core.solvers.target import Target

# Below this many designs, picking out the rivals of an offer takes longer than comparing all.
_LONG_FRONT = 500


def _best_of(figures: Figures, target: Target, worst: bool) -> Ints:
    """The feasible rows worth keeping: the front, or the one best, the most reliable among equals."""
    rows = np.flatnonzero(target.is_met(figures))
    objectives = target.objectives
    if len(rows) < 2:
        return rows
    if len(objectives) > 1:
        return rows[distinct_front(target.losses(figures)[:, rows])]
    is_chance = objectives[0] == figures.problem.main_measure
    loss = figures.log_loss if is_chance else target.loss(figures, objectives[0])
    loss = -loss[rows] if worst else loss[rows]
    close = np.flatnonzero(loss <= loss.min() + 1e-9 * abs(loss.min()))
    tied = rows[close]
    return tied[
        np.lexsort((*figures.use[tied].T[::-1], figures.log_loss[tied], tolerant_ranks(loss[close])))[:1]
    ]


class Archive:
    """Every method returns designs through here, so none can return an infeasible or misjudged one.

    `has_rejected_finalist` says that a search took an infeasible design for feasible, so that its claims are void.
    """

    def __init__(self, evaluator: Evaluator, worst: bool = False, target: Target | None = None) -> None:
        self.evaluator, self.worst = evaluator, worst
        self.target = target or Target.of(evaluator.problem)
        self.designs: DesignSet | None = None
        self.figures: Figures | None = None
        self.has_rejected_finalist = False
        self._entropy = any(objective.startswith(ENTROPY) for objective in self.target.objectives)

    @property
    def losses(self) -> Floats:
        """One row an objective and one column a held design, less being better."""
        return (
            np.empty((len(self.target.objectives), 0))
            if self.figures is None
            else self.target.losses(self.figures)
        )

    def evaluate(self, picks: Ints, levels: Floats | None = None) -> Figures:
        figures, charge = self.evaluator.figures(picks, levels, self._entropy), self.target.charge
        return figures if charge is None else replace(figures, upkeep=charge[picks].sum(axis=1))

    def offer_finalists(self, picks: Ints) -> None:
        """Offer designs that a search holds to be feasible, and for whose sake it has dropped others."""
        if len(picks):
            figures = self.evaluate(picks)
            self.has_rejected_finalist |= not self.target.is_met(figures).all()
            self.offer(picks, figures=figures)

    def offer(self, picks: Ints, levels: Floats | None = None, figures: Figures | None = None) -> None:
        if not len(picks):
            return
        figures = figures or self.evaluate(picks, levels)
        if self.designs is None or self.figures is None:
            kept = _best_of(figures, self.target, self.worst)
            if len(kept):
                self._hold(picks[kept], None if levels is None else levels[kept], figures[kept])
            return
        rivals, held = self._rivals(self.figures, figures), np.ones(len(self.designs), dtype=bool)
        kept = _best_of(self.figures[rivals].joined(figures), self.target, self.worst)
        new = kept[kept >= len(rivals)] - len(rivals)
        if not len(new):
            return
        held[rivals] = False
        held[rivals[kept[kept < len(rivals)]]] = True
        if levels is not None and self.designs.levels is not None:
            levels = np.concatenate([self.designs.levels[held], levels[new]])
        picks = np.concatenate([self.designs.picks.compress(held, axis=0), picks[new]], dtype=np.int32)
        self._hold(picks, levels, self.figures[np.flatnonzero(held)].joined(figures[new]))

    def _hold(self, picks: Ints, levels: Floats | None, figures: Figures) -> None:
        self.designs, self.figures = DesignSet(self.evaluator, picks, levels), figures

    def _rivals(self, held: Figures, offered: Figures) -> Ints:
        """The held designs that could match an offered one, or be matched by one. On a long front they are few."""
        if len(held.use) < _LONG_FRONT:
            return np.arange(len(held.use))
        ours, theirs = self.target.losses(held), self.target.losses(offered)
        least, most = theirs.min(axis=1, keepdims=True), theirs.max(axis=1, keepdims=True)
        could_match = (ours <= most + 1e-9 * np.abs(most)).all(axis=0)
        return np.flatnonzero(could_match | (ours >= least - 1e-9 * np.abs(least)).all(axis=0))
