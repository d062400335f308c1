"""Sharing a cost budget among tunable units, for many designs at once."""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.log_loss import crisp, reliability_of
from rapdesk.core.solvers.tunable.levels import grade_of, level_of

_NUDGE = 1e-6


class Allocation:
    """Finds, for fixed `picks`, the unit reliabilities that make the most of each design's budget.

    At the best, the last coin buys the same reliability in every subsystem that is not at an end of its
    range. Each step moves spending towards that balance, then back onto the budget. The variable is
    the grade -ln(-ln r), in which ln(cost) is linear for a crisp problem.
    """

    def __init__(self, evaluator: Evaluator, picks: Ints, budget: Floats, start: Floats) -> None:
        self.evaluator, self.picks = evaluator, picks
        options, catalogue = evaluator.options, evaluator.catalogue
        self.tuned = options.adjustable[picks]
        self._kind, self._count = options.kind[picks[self.tuned]], options.count[picks[self.tuned]]
        self._least, self._most = np.full((2, *picks.shape), 0.5)
        self._least[self.tuned], self._most[self.tuned] = catalogue.tuning[self._kind, :2].T
        self._low, self._high = grade_of(self._least), grade_of(self._most)
        self._fixed = options.use[picks, catalogue.cost].sum(axis=1) - self._costs(self._low).sum(axis=1)
        self._budget = np.maximum(budget - self._fixed, 1e-300)
        self.grade = np.clip(grade_of(start), self._low, self._high)

    @property
    def levels(self) -> Floats:
        return self._level(self.grade)

    def improve(self, steps: int) -> Steps[None]:
        grade = self._on_budget(self.grade, 5)
        log_loss, worth = self._worth(grade)
        stride = np.full((len(grade), 1), 0.25)
        for _ in range(steps):
            costs, slopes = self._costs_and_slopes(grade)
            returns = np.log(np.maximum(worth, 1e-300)) - np.log(slopes)
            weights = slopes * (grade > self._low) * (grade < self._high) + 1e-12 * slopes
            typical = (returns * weights).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
            steepness = np.maximum(slopes / np.maximum(costs, 1e-300), 1e-3)
            trial = self._on_budget(grade + np.clip(stride * (returns - typical), -1.5, 1.5) / steepness, 2)
            trial_log_loss, trial_worth = self._worth(trial)
            better = (trial_log_loss <= log_loss)[:, None]
            grade, worth = np.where(better, trial, grade), np.where(better, trial_worth, worth)
            log_loss, stride = np.minimum(log_loss, trial_log_loss), stride * np.where(better, 1.2, 0.4)
            yield None
        self.grade = self._on_budget(grade, 4)

    def _level(self, grade: Floats) -> Floats:
        return np.clip(level_of(grade), self._least, self._most)

    def _costs(self, grade: Floats) -> Floats:
        costs = np.zeros(grade.shape)
        costs[self.tuned] = self.evaluator.catalogue.crisp_tuning_cost(
            self._kind, self._count, self._level(grade)[self.tuned]
        )
        return costs

    def _nudge(self, grade: Floats) -> Floats:
        """A small step that stays in range and that a reliability close to 1 can still resolve."""
        size = np.maximum(_NUDGE, 1e-12 * np.exp(grade))
        return np.where(grade - size < self._low, size, -size)

    def _costs_and_slopes(self, grade: Floats) -> tuple[Floats, Floats]:
        costs, nudge = self._costs(grade), self._nudge(grade)
        return costs, np.maximum((self._costs(grade + nudge) - costs) / nudge, 1e-290)

    def _on_budget(self, grade: Floats, steps: int) -> Floats:
        """Newton steps that scale every free subsystem's spending alike."""
        grade = np.clip(grade, self._low, self._high)
        for _ in range(steps):
            costs, slopes = self._costs_and_slopes(grade)
            spare = (self._budget - costs.sum(axis=1))[:, None]
            free = np.where(spare > 0, grade < self._high, (grade > self._low) & (slopes > 1e-280))
            movable = np.maximum((costs * free).sum(axis=1, keepdims=True), 1e-100)
            growth = np.log(np.clip(1 + spare / movable, 1e-4, 1e30))
            grade = np.clip(grade + free * growth * np.maximum(costs, 1e-100) / slopes, self._low, self._high)
        return grade

    def _worth(self, grade: Floats) -> tuple[Floats, Floats]:
        """The system's log loss, and how fast each subsystem's grade raises its reliability."""
        system, nudge = self.evaluator.system, self._nudge(grade)
        log_losses = self.evaluator.parts(self.picks, self._level(grade))[0]
        nudged = self.evaluator.parts(self.picks, self._level(grade + nudge))[0]
        gains = system.importance(log_losses) * reliability_of(log_losses) * (log_losses - nudged)
        weights = self.evaluator.weights
        return crisp(system.log_loss(log_losses), weights), (gains @ weights).T / nudge
