"""Whole designs seen from one subsystem, so that any of its options can be tried in them at once."""

import copy
from functools import reduce

import numpy as np

from rapdesk.core.analysis.sensitivity.question import FLOOR_ROUNDING, Question
from rapdesk.core.analysis.sensitivity.variants import Variants
from rapdesk.core.arrays import Bools, Floats, Ints, batches
from rapdesk.core.evaluation.entropy import concentration, entropy_of
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.log_loss import CERTAIN, reliability_of, unreliability_of
from rapdesk.core.model.problem import COUNT, ENTROPY, GoalKind

# Of a variant and a completion: a step's worth.
_PAIRS_AT_ONCE = 100_000


class Completions:
    """What the other subsystems add up to, in each row of `picks`. Results have those rows on a last axis."""

    def __init__(self, question: Question, evaluator: Evaluator, picks: Ints, subsystem: int) -> None:
        self.picks, self.subsystem, self._question = picks, subsystem, question
        options, others = evaluator.options, np.delete(picks, subsystem, axis=1)
        log_losses = np.repeat(options.log_loss[picks.T][:, None], 2, axis=1)
        log_losses[subsystem, 0], log_losses[subsystem, 1] = 0, CERTAIN
        chances = unreliability_of(evaluator.system.log_loss(log_losses)) * evaluator.weights
        # The system's chance of failing in each scenario with the subsystem up, then in each with it down.
        self._failing = np.hstack([chances[0], chances[1]]).T
        self.use = options.use[others].sum(axis=1)
        summed = question.summed(self.use, options.upkeep[others].sum(axis=1))
        # The loss is one product of matrices, which is several times quicker than adding up its parts.
        self._loss_terms = np.vstack([question.price * self._failing, summed, np.ones(len(picks))])
        self._shared = {}
        for goal in question.evenness:
            amounts = self._amounts(goal, Variants.of(options)[others])
            self._shared[goal] = np.array([amounts.sum(axis=1), concentration(amounts).sum(axis=1)])

    def __len__(self) -> int:
        return len(self.picks)

    def __getitem__(self, rows: Ints | slice) -> "Completions":
        some = copy.copy(self)
        some.picks, some.use = self.picks[rows], self.use[rows]
        some._failing, some._loss_terms = self._failing[:, rows], self._loss_terms[:, rows]
        some._shared = {goal: sums[:, rows] for goal, sums in self._shared.items()}
        return some

    def unreliability(self, log_loss: Floats) -> Floats:
        return _product([reliability_of(log_loss), unreliability_of(log_loss)], self._failing)

    def loss_without(self, log_loss: Floats) -> Floats:
        """The loss of designs whose subsystem has these log losses, less what its option adds to the sum."""
        return self._loss(log_loss, np.zeros(log_loss.shape[:-1]))

    def loss(self, variants: Variants) -> Floats:
        question = self._question
        if question.kind is GoalKind.ENTROPY:
            return -self._entropy(question.goal, variants)
        return self._loss(variants.log_loss, question.summed(variants.use, variants.upkeep))

    def fits(self, variants: Variants) -> Bools:
        target = self._question.target
        fits = np.ones((*variants.upkeep.shape, len(self)), dtype=bool)
        if target.log_loss_limit < np.inf:
            most = unreliability_of(np.array(target.log_loss_limit)) * (1 + FLOOR_ROUNDING)
            fits &= self.unreliability(variants.log_loss) <= most
        for place in np.flatnonzero(target.limits < np.inf):
            fits &= variants.use[..., place, None] <= target.limits[place] - self.use[:, place]
        for goal, least in self._question.least_evenness.items():
            fits &= self._entropy(goal, variants) >= least
        return fits

    def fitting_loss(self, variants: Variants) -> Floats:
        """Infinite where the design does not fit."""
        if not self._question.is_limited:
            return self.loss(variants)
        return np.where(self.fits(variants), self.loss(variants), np.inf)

    def least_loss(self, variants: Variants) -> Floats:
        """In any of the completions, whether it fits or not."""
        return reduce(np.minimum, (some.loss(variants).min(axis=-1) for some in self.in_lots(variants)))

    def least_fitting_loss(self, variants: Variants) -> Floats:
        return reduce(
            np.minimum, (some.fitting_loss(variants).min(axis=-1) for some in self.in_lots(variants))
        )

    def in_lots(self, variants: Variants) -> list["Completions"]:
        """As many at a time as can be tried with these variants in one step."""
        most = _PAIRS_AT_ONCE // max(1, variants.upkeep.size)
        return [self] if len(self) <= most else [self[some] for some in batches(len(self), most)]

    def completed(self, place: int, row: int) -> Ints:
        """The picks of one completion, with this row of the table for the subsystem."""
        picks = self.picks[place].copy()
        picks[self.subsystem] = row
        return picks

    def _loss(self, log_loss: Floats, summed: Floats) -> Floats:
        summed = summed[..., None]
        terms = [reliability_of(log_loss), unreliability_of(log_loss), np.ones(summed.shape), summed]
        return _product(terms, self._loss_terms)

    def _entropy(self, goal: str, variants: Variants) -> Floats:
        (total, concentrated), own = self._shared[goal], self._amounts(goal, variants)[..., None]
        return entropy_of(total + own, concentrated + concentration(own), self._question.problem.entropy_base)

    def _amounts(self, goal: str, variants: Variants) -> Floats:
        name = goal.removeprefix(ENTROPY)
        if name == COUNT:
            return variants.count * 1.0
        return variants.use[..., self._question.problem.resource_names.index(name)]


def _product(terms: list[Floats], matrix: Floats) -> Floats:
    """The terms side by side on their last axis, times the matrix."""
    joined = np.concatenate(terms, axis=-1)
    return (joined.reshape(-1, len(matrix)) @ matrix).reshape(*joined.shape[:-1], matrix.shape[1])
