"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on the strategy, type and count of each subsystem.

Many designs wander at once by the moves of `metropolis`, while the temperature falls geometrically.
"""

import numpy as np

from rapdesk.core.arrays import Steps
from rapdesk.core.solvers.encoding import Encoding, needs_one_objective
from rapdesk.core.solvers.interface import Method, Parameter, Progress, Task
from rapdesk.core.solvers.metropolis import Chains, cooling


def _search(task: Task, progress: Progress) -> Steps[None]:
    encoding = yield from Encoding.build(task, progress)
    random = np.random.default_rng(task.seed)
    size, moves, stages = (int(task.parameters[key]) for key in ("chains", "moves", "stages"))
    chains = Chains(encoding, random, encoding.random(random, size), task.parameters["intensity"])
    for stage, temperature in enumerate(cooling(task.parameters["temperature"], stages)):
        for _ in range(moves):
            chains.consider(chains.neighbours(), temperature)
            yield None
        chains.end_stage()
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
