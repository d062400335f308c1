"""How long margins and uncertainty take. Each yields the rows of a table, header first."""

import time

from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.uncertainty import Uncertainty
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.repair.rates import remembered
from rapdesk.files.project import load_project
from tests.benchmarks.solving import duration
from tests.builders import solved
from tests.cases import CASES, example_path

MISSIONS = "shared-load-14", "erlang-14", "mixed-14"
PLANT = "plant/repair/series-14", "plant/repair/life-cycle-14", "maintenance/large/life-cycle-14"


def best_designs(*cases):
    paths = {name: example_path(name) for name in MISSIONS} | {name: CASES / f"{name}.json" for name in cases}
    return ((name, solved(load_project(path).problem).designs[0]) for name, path in paths.items())


def timed(study):
    remembered.cache_clear()
    start = time.perf_counter()
    complete(study.steps())
    return duration(time.perf_counter() - start), "yes" if study.proved else "no"


def margins():
    yield "Problem", "Inputs", "Time", "Proved"
    for name, design in best_designs(*PLANT, "slow/margins-2trains-12", "slow/margins-ladder-14"):
        outcome = timed(study := Margins(design, ()))
        yield name, str(study.total), *outcome


def uncertainty():
    yield "Problem", "Time", "Proved"
    for name, design in best_designs(*PLANT):
        yield name, *timed(Uncertainty(design, (), assumed=3))
