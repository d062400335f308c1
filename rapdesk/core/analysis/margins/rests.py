"""Whole designs seen from one subsystem, so that any of its options can be tried in them at once."""

import copy

import numpy as np

from rapdesk.core.analysis.margins.question import Question
from rapdesk.core.analysis.margins.variants import Parts
from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.evaluation.entropy import concentration, entropy_of
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.log_loss import CERTAIN, reliability_of, unreliability_of
from rapdesk.core.model.problem import COUNT, ENTROPY, Measure


class Rests:
    """What the other subsystems add up to, in each row of `picks`. Results have the rests on a last axis."""

    def __init__(self, question: Question, evaluator: Evaluator, picks: Ints, subsystem: int) -> None:
        self.picks, self._question, self._problem = picks, question, question.problem
        options, others = evaluator.options, np.delete(picks, subsystem, axis=1)
        log_losses = np.repeat(options.log_loss[picks.T][:, None], 2, axis=1)
        log_losses[subsystem, 0], log_losses[subsystem, 1] = 0, CERTAIN
        chances = unreliability_of(evaluator.system.log_loss(log_losses)) * evaluator.weights
        # The system's chance of failing in each scenario, with the subsystem up and with it down.
        self._if_up, self._if_down = chances.swapaxes(1, 2)
        self._use, upkeep = options.use[others].sum(axis=1), options.upkeep[others].sum(axis=1)
        self._summed = question.summed(self._use, upkeep)
        self._shared = {}
        for goal in question.evenness:
            amounts = self._amounts(goal, Parts.of(options)[others])
            self._shared[goal] = np.array([amounts.sum(axis=1), concentration(amounts).sum(axis=1)])

    def __getitem__(self, rows: Ints | slice) -> "Rests":
        some = copy.copy(self)
        some.picks, some._use, some._summed = self.picks[rows], self._use[rows], self._summed[rows]
        some._if_up, some._if_down = self._if_up[:, rows], self._if_down[:, rows]
        some._shared = {goal: sums[:, rows] for goal, sums in self._shared.items()}
        return some

    def unreliability(self, log_loss: Floats) -> Floats:
        return reliability_of(log_loss) @ self._if_up + unreliability_of(log_loss) @ self._if_down

    def judge(self, parts: Parts) -> tuple[Floats, Bools]:
        """The loss of each option in each rest, and whether that design fits."""
        question, unreliability = self._question, self.unreliability(parts.log_loss)
        fits = unreliability <= unreliability_of(np.array(self._problem.log_loss_limit)) * (1 + 1e-12)
        for place, limit in enumerate(resource_limits(self._problem).tolist()):
            if limit < np.inf:
                fits &= parts.use[..., place, None] <= limit - self._use[:, place]
        for goal, least in question.least_evenness.items():
            fits &= self._entropy(goal, parts) >= least * (1 - 1e-12)
        if question.kind is Measure.ENTROPY:
            return -self._entropy(question.goal, parts), fits
        own = question.summed(parts.use, parts.upkeep)[..., None]
        return own + self._summed + question.price * unreliability, fits

    def _entropy(self, goal: str, parts: Parts) -> Floats:
        (total, concentrated), own = self._shared[goal], self._amounts(goal, parts)[..., None]
        return entropy_of(total + own, concentrated + concentration(own), self._problem.entropy_base)

    def _amounts(self, goal: str, parts: Parts) -> Floats:
        name = goal.removeprefix(ENTROPY)
        return (
            parts.count * 1.0 if name == COUNT else parts.use[..., self._problem.resource_names.index(name)]
        )
