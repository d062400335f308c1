"""How long margins and uncertainty take. Each yields the rows of a table, header first."""

import time
from itertools import chain

from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.uncertainty import Uncertainty
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.repair.rates import remembered
from rapdesk.core.model.problem import Problem
from rapdesk.files.project import load_project
from tests.benchmarks.solving import duration
from tests.builders import solved
from tests.cases import CASES, example_path
from tests.trains import train_plant

MISSIONS = "shared-load-14", "erlang-14", "mixed-14"
PLANT = "plant/repair/series-14", "plant/repair/life-cycle-14", "maintenance/large/life-cycle-14"
TRAINS = (
    ("two trains", 12, "life-cycle cost"),
    ("ladder", 14, "life-cycle cost"),
    ("ladder", 14, "least cost"),
)


def best_designs(*cases):
    paths = {name: example_path(name) for name in MISSIONS} | {name: CASES / f"{name}.json" for name in cases}
    return ((name, solved(load_project(path).problem).designs[0]) for name, path in paths.items())


def maintained_trains():
    """With three loads, stock, test intervals and optional subsystems."""
    for shape, size, goal in TRAINS:
        problem = Problem.from_data(train_plant(shape, size, goal, loads=True, spares=True, optional=True))
        yield f"{shape}, {size} with stock and tests, {goal}", solved(problem).designs[0]


def timed(study):
    remembered.cache_clear()
    start = time.perf_counter()
    complete(study.steps())
    return duration(time.perf_counter() - start), "yes" if study.proved else "no"


def margins():
    yield "Problem", "Inputs", "Time", "Proved"
    cases = best_designs(*PLANT, "slow/margins-2trains-12", "slow/margins-ladder-14")
    for name, design in chain(cases, maintained_trains()):
        outcome = timed(study := Margins(design, ()))
        yield name, str(study.total), *outcome


def uncertainty():
    yield "Problem", "Time", "Proved"
    for name, design in best_designs(*PLANT):
        yield name, *timed(Uncertainty(design, (), assumed=3))
