"""What a search is for: its goals, its limits and its floor."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Bools, Floats
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.model.problem import Problem

# The goal of the least sum of charges plus the price of unreliability. No measure of a problem has an empty name.
CHARGE = ""


@dataclass(frozen=True)
class Target:
    """Usually the problem's own. An analysis may put another question to the same table of options.

    `limits` has the largest total of each column of `Options.use`, tolerance included. For the goal CHARGE,
    `charge` has an amount of 0 or more for each row of the table, and `price` is that of an unreliability of 1.
    """

    objectives: tuple[str, ...]
    limits: Floats
    log_loss_limit: float
    charge: Floats | None = None
    price: float = 0.0

    @classmethod
    def of(cls, problem: Problem) -> "Target":
        return cls(problem.objectives, resource_limits(problem), problem.log_loss_limit)

    def is_met(self, figures: Figures) -> Bools:
        return (figures.use <= self.limits).all(axis=1) & (figures.log_loss <= self.log_loss_limit)

    def loss(self, figures: Figures, objective: str) -> Floats:
        """Less is better. `Archive.evaluate` gives the sum of the charges as the upkeep."""
        if objective == CHARGE:
            return figures.upkeep + self.price * figures.unreliability
        return figures.loss(objective)

    def losses(self, figures: Figures) -> Floats:
        """One row an objective."""
        return np.array([self.loss(figures, objective) for objective in self.objectives])
