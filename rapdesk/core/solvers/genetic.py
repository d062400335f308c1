"""A genetic algorithm on the strategy, type and count of each subsystem.

A population of designs is bred by tournaments, crossover and mutation. Designs that break a limit stay in it under a
penalty that adapts, as in Coit and Smith (1996), since the best design usually lies at a limit's edge.
"""

import numpy as np

from rapdesk.core.arrays import Steps
from rapdesk.core.solvers.encoding import Encoding, Penalty, needs_one_objective
from rapdesk.core.solvers.interface import Method, Parameter, Progress, Task

_PATIENCE = 150


def _search(task: Task, progress: Progress) -> Steps[None]:
    encoding = yield from Encoding.build(task, progress)
    random, penalty = np.random.default_rng(task.seed), Penalty()
    size, generations = int(task.parameters["population"]), int(task.parameters["generations"])
    shape, objective = (size, encoding.subsystems), task.problem.objectives[0]
    genes = encoding.random(random, 0)
    energy = violation = loss = np.empty(0)
    record, stalled = np.inf, 0
    for generation in range(generations):
        if not len(genes):
            children = encoding.random(random, size)
        else:
            # The population is kept best first, so the lower of two draws wins a tournament.
            mothers, fathers = genes[random.integers(len(genes), size=(2, 2, size)).min(axis=0)]
            crossed = (random.random(shape) < 0.5) & (random.random((size, 1)) < task.parameters["crossover"])
            children = np.where(crossed[:, None], fathers, mothers)
            rows, columns = np.nonzero(
                random.random(shape) < task.parameters["mutation"] * min(1, 14 / shape[1])
            )
            encoding.mutate(random, children, (rows, columns))
        figures, broken = encoding.assess(children)
        genes, energy = np.concatenate([genes, children]), np.append(energy, encoding.energy(figures))
        violation, loss = np.append(violation, broken), np.append(loss, figures.loss(objective))
        # Keeping one design of each fitness stops copies of the leader from taking over.
        survivors = np.unique(energy + penalty.weight * violation, return_index=True)[1][:size]
        genes, energy, violation, loss = (
            genes[survivors],
            energy[survivors],
            violation[survivors],
            loss[survivors],
        )
        penalty.adapt(violation)
        leader = energy[violation == 0].min(initial=np.inf)
        record, stalled = (leader, 0) if leader < record - 1e-6 else (record, stalled + np.isfinite(record))
        if generation % 5 == 0:
            encoding.record_mean(loss, violation)
            progress.fraction = generation / generations
        if stalled > _PATIENCE:
            genes, energy, violation, loss = genes[:0], energy[:0], violation[:0], loss[:0]
            record, stalled = np.inf, 0
        yield None


GENETIC = Method(
    "ga",
    "Genetic algorithm",
    "Breeds a population of designs. Gives a good design, without proof.",
    _search,
    needs_one_objective,
    (
        Parameter(
            "population", "Population", "Designs in each generation (npop)", 100, 4, 2000, True, (50, 100)
        ),
        Parameter(
            "crossover",
            "Crossover rate",
            "Chance that a child has two parents (pc)",
            0.8,
            0,
            1,
            study=(0.4, 0.8),
        ),
        Parameter(
            "mutation",
            "Mutation rate",
            "Chance that a subsystem of a child changes (pm); scaled down beyond 14 subsystems",
            0.1,
            0,
            1,
            study=(0.05, 0.2),
        ),
        Parameter("generations", "Generations", "Length of the run", 1000, 1, 1_000_000, True),
    ),
    effort="generations",
)
