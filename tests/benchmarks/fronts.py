"""Benchmarks of fronts. Each function yields the rows of a table, header first."""

import statistics
from importlib.util import find_spec

import numpy as np

import rapdesk
from rapdesk.core.solvers.gaps import front_gap
from tests.benchmarks.ordinary import KINDS, plant
from tests.benchmarks.solving import duration, measured, written
from tests.builders import solved
from tests.cases import CASES

SEEDS = range(1, 6)
# HiGHS needs every goal to be a sum over the subsystems.
LINEAR = ("series-40", "series-100", "series-14-three-goals")


def problem_file(kind):
    return CASES / "ordinary" / f"{kind}.json"


def fronts(kinds=KINDS, seeds=SEEDS):
    yield (
        "Problem",
        "Designs",
        "First designs",
        "Gap of 1%",
        "Proved",
        "Others: gap of 1%",
        "Others: proved",
        "Memory",
    )
    for kind in kinds:
        own = measured("tests.benchmarks.peers", "milestones", problem_file(kind), repeats=3)
        others = [
            measured("tests.benchmarks.peers", "milestones", written(kind, plant(*KINDS[kind], seed=seed)))
            for seed in seeds
        ]
        yield (
            kind,
            f"{own['designs']:,}",
            *(duration(own[milestone]) for milestone in ("first", "close", "seconds")),
            *(median_and_worst([run[milestone] for run in others]) for milestone in ("close", "seconds")),
            f"{max(run['megabytes'] for run in (own, *others))} MB",
        )


def median_and_worst(seconds):
    return f"{duration(statistics.median(seconds))}, worst {duration(max(seconds))}"


def front_peers(kinds=KINDS, longer=5):
    """How far each peer's designs are from the complete front, by the measure of a gap."""
    yield (
        "Problem",
        "RapDesk",
        "HiGHS, same time",
        "HiGHS, whole front",
        "NSGA-II, same time",
        f"NSGA-II, {longer} s",
    )
    for kind in kinds:
        path = problem_file(kind)
        result = solved(rapdesk.load_problem(path))
        if len(result.problem.objectives) == 1:
            continue
        assert result.status == "optimal"
        front, highs, nsga2 = result.found.figures.losses(), ["–"] * 2, ["not installed"] * 2
        if kind in LINEAR:
            run = measured("tests.benchmarks.peers", "highs_by_budget", path, result.seconds)
            highs = distance(run, front), f"about {duration(run['seconds'] / run['solves'] * len(result))}"
        if find_spec("pymoo"):
            runs = [
                measured("tests.benchmarks.peers", "nsga2", path, seconds)
                for seconds in (result.seconds, longer)
            ]
            nsga2 = [distance(run, front) for run in runs]
        yield kind, f"{duration(result.seconds)}, {len(result):,} designs", *highs, *nsga2


def distance(run, front):
    found = np.array(run["losses"]).reshape(len(front), -1)
    return (
        f"{found.shape[1]:,} found, {front_gap(found, front):,.1%} off" if found.size else "nothing feasible"
    )
