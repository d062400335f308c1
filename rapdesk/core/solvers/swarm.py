"""Multi-objective particle swarm optimisation, after Ebrahimipour and others (2012)."""

import math

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps
from rapdesk.core.evaluation.dominance import distinct_front
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.log_loss import nines
from rapdesk.core.model.problem import ENTROPY
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.encoding import COUNT, LEVEL, TYPE, Encoding
from rapdesk.core.solvers.interface import Method, Parameter, Progress, Task
from rapdesk.core.solvers.metropolis import Chains, cooling

_REPAIR_ROUNDS, _REPAIR_STEPS = 4, 10
# The local search between flights.
_MOVES, _INTENSITY, _TEMPERATURE = 20, 0.2, 3000


def crowding_distance(losses: Floats) -> Floats:
    """For each point (column), the summed gaps between its neighbours on each objective. Ends get infinity."""
    distance = np.zeros(losses.shape[1])
    for row in losses:
        order = np.argsort(row, kind="stable")
        distance[order[1:-1]] += (row[order[2:]] - row[order[:-2]]) / (np.ptp(row) or 1)
        distance[order[[0, -1]]] = np.inf
    return distance


class _Swarm:
    def __init__(self, task: Task, encoding: Encoding, progress: Progress) -> None:
        self.task, self.encoding, self.progress = task, encoding, progress
        self.random = np.random.default_rng(task.seed)
        # Saved projects know the switch for everything that goes beyond the paper by its first effect.
        self.refined = bool(task.parameters["log_crowding"])
        self.repository = encoding.random(self.random, 0)
        self.stored = np.empty((len(task.problem.objectives), 0))
        # The answer is the repository alone, not every design that passed through the encoding.
        progress.archive = None

    def run(self) -> Steps[None]:
        settings, random = self.task.parameters, self.random
        size, iterations = int(settings["particles"]), int(settings["iterations"])
        position = random.random((size, self.encoding.genes, self.encoding.subsystems))
        velocity = np.zeros_like(position)
        own_best, own_losses = position.copy(), np.full((len(self.stored), size), np.inf)
        own_violation = np.full(size, np.inf)
        chains = None
        if self.refined and len(self.stored) == 1:
            chains = Chains(self.encoding, random, self.encoding.random(random, size), _INTENSITY)
        for iteration, temperature in enumerate(cooling(_TEMPERATURE, iterations)):
            figures, violation = yield from self._repaired(position)
            losses = self._losses(figures)
            self._store(position, losses, figures.feasible)
            no_worse, no_better = (losses <= own_losses).all(axis=0), (losses >= own_losses).all(axis=0)
            adopt = np.where(no_worse | no_better, no_worse, random.random(size) < 0.5)
            adopt = np.where(violation == own_violation, adopt, violation < own_violation)
            own_best[adopt], own_losses[:, adopt], own_violation[adopt] = (
                position[adopt],
                losses[:, adopt],
                violation[adopt],
            )
            if chains:
                yield from self._anneal(chains, position, temperature)
                own_best[:] = chains.genes
            elif self.refined:
                self._explore(size)
            leaders = (
                self.repository[self._leaders(size)]
                if len(self.repository)
                else own_best[own_violation.argmin()]
            )
            pulls = random.random((2, *position.shape))
            velocity *= settings["inertia"]
            velocity += settings["own_pull"] * pulls[0] * (own_best - position)
            velocity += settings["leader_pull"] * pulls[1] * (leaders - position)
            position = self._within_range(position + velocity)
            self.progress.fraction = (iteration + 1) / iterations
            yield None

    def _anneal(self, chains: Chains, position: Floats, temperature: float) -> Steps[None]:
        """With one goal a swarm soon gathers on its one leader. So each particle's own best keeps searching."""
        for move in range(_MOVES + 1):
            trial, before = chains.neighbours() if move else position, self.encoding.archive.designs
            figures = chains.consider(trial, temperature)
            if self.encoding.archive.designs is not before:
                self._store(trial, self._losses(figures), figures.feasible)
            yield None
        chains.end_stage()

    def _explore(self, size: int) -> None:
        """Try neighbours of the repository's designs, which a flight between two of them does not reach."""
        if len(self.repository):
            parents = self.repository[self.random.integers(len(self.repository), size=4 * size)]
            trial = self.encoding.neighbours(self.random, parents, 2)
            figures = self.encoding.archive.evaluate(*self.encoding.decode(trial))
            self.progress.evaluations += len(trial)
            self._store(trial, self._losses(figures), figures.feasible)

    def _losses(self, figures: Figures) -> Floats:
        """Logarithms keep the order, so they change only where the front counts as crowded."""
        if not self.refined:
            return figures.losses()
        losses = figures.losses()
        for row, objective in enumerate(figures.problem.objectives):
            if not objective.startswith(ENTROPY):
                losses[row] = -nines(losses[row])
        return losses

    def _within_range(self, position: Floats) -> Floats:
        """Counts stop at their ends; a reliability above its range is drawn afresh."""
        if self.encoding.genes > LEVEL:
            level = position[:, LEVEL]
            level[:] = np.where(level >= 1, self.random.random(level.shape), level)
        return self.encoding.clipped(position)

    def _repaired(self, position: Floats) -> Steps[tuple[Figures, Floats]]:
        """Take a unit from a subsystem at random until the limits hold, or add one until the floor does."""
        encoding = self.encoding
        for attempt in range(_REPAIR_ROUNDS + 1):
            figures = encoding.archive.evaluate(*encoding.decode(position))
            self.progress.evaluations += len(position)
            rows = np.flatnonzero(~figures.feasible)
            if not len(rows) or attempt == _REPAIR_ROUNDS:
                break
            # A whole run of repairs is evaluated at once, and each particle stops at the first that fits.
            trials = self._repair_steps(position[rows], figures[rows], retype=attempt > 0)
            fits = encoding.archive.evaluate(
                *encoding.decode(trials.reshape(-1, *position.shape[1:]))
            ).feasible
            fits = fits.reshape(len(trials), len(rows))
            self.progress.evaluations += fits.size
            position[rows] = trials[np.where(fits.any(axis=0), fits.argmax(axis=0), -1), np.arange(len(rows))]
            yield None
        return figures, encoding.violation(figures)

    def _repair_steps(self, position: Floats, figures: Figures, retype: bool) -> Floats:
        encoding, random = self.encoding, self.random
        over = figures.use > resource_limits(encoding.problem)
        direction, at = np.where(over.any(axis=1), -1, 1)[:, None], np.arange(len(position))[:, None]
        steps = []
        for _ in range(_REPAIR_STEPS):
            columns = random.integers(
                encoding.subsystems, size=(len(position), math.ceil(encoding.subsystems / 5))
            )
            position[at, COUNT, columns] += direction / encoding.count_values[columns]
            # Counts alone cannot mend a type that is too heavy or a reliability that is too dear.
            if retype:
                position[at, TYPE, columns] = random.random(columns.shape)
            if encoding.genes > LEVEL:
                position[over[:, encoding.archive.evaluator.catalogue.cost], LEVEL] *= 0.95
            steps.append(encoding.clipped(position))
        return np.array(steps)

    def _store(self, position: Floats, losses: Floats, feasible: Bools) -> None:
        genes = np.concatenate([self.repository, position[feasible]])
        stored = np.hstack([self.stored, losses[:, feasible]])
        kept = distinct_front(stored)
        if not (kept >= len(self.repository)).any():
            return
        while len(kept) > self.task.parameters["repository"]:
            kept = np.delete(kept, crowding_distance(stored[:, kept]).argmin())
        self.repository, self.stored = genes[kept], stored[:, kept]
        archive = Archive(self.encoding.archive.evaluator)
        archive.offer(*self.encoding.decode(self.repository))
        self.progress.archive = archive

    def _leaders(self, size: int) -> Ints:
        roomiest = np.argsort(-crowding_distance(self.stored), kind="stable")
        return self.random.choice(roomiest[: math.ceil(len(roomiest) / 10)], size)


def _search(task: Task, progress: Progress) -> Steps[None]:
    encoding = yield from Encoding.build(task, progress)
    yield from _Swarm(task, encoding, progress).run()


SWARM = Method(
    "mopso",
    "Particle swarm (MOPSO)",
    "A swarm of designs spreads along the trade-offs. Gives good designs, without proof.",
    _search,
    parameters=(
        Parameter("particles", "Particles", "Designs in the swarm", 60, 2, 2000, True),
        Parameter("iterations", "Iterations", "Length of the run", 120, 1, 1_000_000, True),
        Parameter("repository", "Repository", "Most trade-off designs kept", 100, 2, 2000, True),
        Parameter(
            "inertia", "Inertia", "Share of its speed that a particle keeps (w)", 0.4, 0, 1, study=(0.2, 0.7)
        ),
        Parameter(
            "own_pull",
            "Pull of own best",
            "Pull towards a particle's best design (c1)",
            2,
            0,
            4,
            study=(1, 2.5),
        ),
        Parameter(
            "leader_pull",
            "Pull of leader",
            "Pull towards a design in the repository (c2)",
            2,
            0,
            4,
            study=(1, 2.5),
        ),
        Parameter(
            "log_crowding",
            "Refinements",
            "Beyond the paper: search around the best designs, and judge crowding by ratios",
            1,
            0,
            1,
            True,
        ),
    ),
    presets={
        "Paper (2012)": {
            "particles": 20,
            "iterations": 50,
            "repository": 50,
            "inertia": 0.4,
            "own_pull": 2,
            "leader_pull": 2,
            "log_crowding": 0,
        }
    },
    effort="iterations",
)
