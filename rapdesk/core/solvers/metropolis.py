"""The Metropolis rule, for annealing and the swarm: designs that wander towards the best value of one goal.

A move to a better design is always taken. One to a worse design is taken by chance, less often the worse it is and the
lower the temperature.
"""

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.solvers.encoding import Encoding, Penalty

# At a temperature of 10,000 a design about 10% worse is accepted with chance 1/e.
_ENERGY_SCALE = 100_000
_FINAL_TEMPERATURE = 200


def cooling(start: float, stages: int) -> Floats:
    return np.geomspace(start, min(start, _FINAL_TEMPERATURE), stages)


class Chains:
    """One chain a row of `genes`. `intensity` is the largest share of the subsystems that a move changes."""

    def __init__(
        self, encoding: Encoding, random: np.random.Generator, genes: Floats, intensity: float
    ) -> None:
        self.genes, self._encoding, self._random, self._penalty = genes, encoding, random, Penalty()
        self._objective = encoding.problem.objectives[0]
        # One subsystem's share of the objective shrinks as the system grows, and the temperature with it.
        self._scale = _ENERGY_SCALE * max(1, encoding.subsystems / 14)
        self._most_changes = max(1.0, intensity * min(encoding.subsystems, 14))
        figures, self._violation = encoding.assess(genes)
        self._energy, self._loss = encoding.energy(figures), figures.loss(self._objective).copy()

    def neighbours(self) -> Floats:
        return self._encoding.neighbours(self._random, self.genes, self._most_changes)

    def consider(self, trial: Floats, temperature: float) -> Figures:
        """Move each chain to its trial design, or not, by Metropolis's rule. Returns the trials' figures."""
        figures, broken = self._encoding.assess(trial)
        energy = self._encoding.energy(figures)
        worsening = self._scale * (energy - self._energy + self._penalty.weight * (broken - self._violation))
        accepted = np.flatnonzero(worsening <= temperature * self._random.standard_exponential(len(trial)))
        self.genes[accepted], self._energy[accepted] = trial[accepted], energy[accepted]
        self._violation[accepted] = broken[accepted]
        self._loss[accepted] = figures.loss(self._objective)[accepted]
        return figures

    def end_stage(self) -> None:
        self._penalty.adapt(self._violation)
        self._encoding.record_mean(self._loss, self._violation)
