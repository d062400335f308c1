"""Simulated annealing on the strategy, type and count of each subsystem, many chains at once."""

import numpy as np

from rapdesk.core.arrays import Steps
from rapdesk.core.solvers.encoding import Encoding, Penalty, needs_one_objective
from rapdesk.core.solvers.interface import Method, Parameter, Progress, Task

# At a temperature of 10,000 a design about 10% worse is accepted with chance 1/e.
_ENERGY_SCALE = 100_000
_FINAL_TEMPERATURE = 200


def _search(task: Task, progress: Progress) -> Steps[None]:
    encoding = yield from Encoding.build(task, progress)
    random, penalty = np.random.default_rng(task.seed), Penalty()
    chains, moves, stages = (int(task.parameters[key]) for key in ("chains", "moves", "stages"))
    start, objective = task.parameters["temperature"], task.problem.objectives[0]
    # One subsystem's share of the objective shrinks as the system grows, and the temperature with it.
    scale = _ENERGY_SCALE * max(1, encoding.subsystems / 14)
    most_changes = max(1.0, task.parameters["intensity"] * min(encoding.subsystems, 14))
    genes = encoding.random(random, chains)
    figures, violation = encoding.assess(genes)
    energy, loss = encoding.energy(figures), figures.loss(objective).copy()
    for stage, temperature in enumerate(np.geomspace(start, min(start, _FINAL_TEMPERATURE), stages)):
        for _ in range(moves):
            trial = genes.copy()
            rows = np.repeat(np.arange(chains), 1 + (random.random(chains) * most_changes).astype(np.intp))
            encoding.mutate(random, trial, (rows, random.integers(encoding.subsystems, size=len(rows))))
            figures, broken = encoding.assess(trial)
            trial_energy = encoding.energy(figures)
            worsening = scale * (trial_energy - energy + penalty.weight * (broken - violation))
            accepted = np.flatnonzero(worsening <= temperature * random.standard_exponential(chains))
            genes[accepted], energy[accepted] = trial[accepted], trial_energy[accepted]
            violation[accepted], loss[accepted] = broken[accepted], figures.loss(objective)[accepted]
            yield None
        penalty.adapt(violation)
        encoding.record_mean(loss, violation)
        progress.fraction = (stage + 1) / stages


ANNEALING = Method(
    "sa",
    "Simulated annealing",
    "Changes designs at random, ever more choosily. Gives a good design, without proof.",
    _search,
    needs_one_objective,
    (
        Parameter(
            "moves", "Moves", "Neighbours tried at each temperature (nmove)", 10, 1, 1000, True, (5, 10)
        ),
        Parameter(
            "temperature",
            "Start temperature",
            "T0: at 10,000 a design 10% worse is accepted about one time in three",
            10_000,
            1,
            1e7,
            True,
            (10_000, 20_000),
        ),
        Parameter(
            "intensity",
            "Intensity",
            "Largest share of the subsystems that one move changes (mu0), counting at most 14",
            0.2,
            0,
            1,
            study=(0.15, 0.3),
        ),
        Parameter(
            "stages",
            "Temperatures",
            "Number of cooling steps: the length of the run",
            200,
            1,
            1_000_000,
            True,
        ),
        Parameter("chains", "Chains", "Independent searches run side by side", 64, 1, 2000, True),
    ),
    effort="stages",
)
