"""Two trains, with and without ties. Each function yields the rows of a table, header first."""

import math
from importlib.util import find_spec

import pytest

from tests import many_types
from tests.benchmarks.solving import duration, measured, written
from tests.cases import answers
from tests.trains import GOALS, SHAPES, tied_trains, train_plant

_SECONDS, _PEER_SECONDS = 4, 10


def _run(path, gap=0.01):
    return measured("tests.benchmarks.peers", "until_gap", path, gap, _SECONDS)


def _outcome(run):
    if run["gap"] is None:
        return "no gap"
    return duration(run["seconds"]) if run["gap"] <= 0.01 else f"gap {run['gap']:.1%}"


def hard_cases():
    yield "Problem", "First design", "Within 1%", "Memory"
    for path in answers(folder="slow"):
        run = _run(path)
        yield path.stem, duration(run["first"]), _outcome(run), f"{run['megabytes']} MB"


def trains():
    yield ["Goal", "Stock, tests, optional", *map(str.capitalize, SHAPES), "First design, worst"]
    for spares in (False, True):
        for goal in list(GOALS)[:5]:
            plants = (
                train_plant(shape, 40, goal, loads=True, spares=spares, optional=spares) for shape in SHAPES
            )
            runs = [_run(written("trains", plant)) for plant in plants]
            first = duration(max(run["first"] for run in runs))
            yield [goal.capitalize(), "yes" if spares else "no", *map(_outcome, runs), first]


def many_mixes():
    plants = {
        "10 types": {},
        "12 types": {"types": 12},
        "Loads, tests": {"loads": True, "spares": True},
        "Two trains": {"shape": "two trains"},
        "Mission": {"is_mission": True},
    }
    yield ["Goal", *plants, "First design, worst", "Memory, worst"]
    for goal in many_types.GOALS:
        runs = {
            name: _run(written("many-types", many_types.many_types(goal, **fields)))
            for name, fields in plants.items()
            if not (name == "Mission" and "life-cycle" in goal)
        }
        outcomes = [_outcome(runs[name]) if name in runs else "–" for name in plants]
        first, memory = (max(run[figure] for run in runs.values()) for figure in ("first", "megabytes"))
        yield [goal.capitalize(), *outcomes, duration(first), f"{memory} MB"]


def _maintained(shape, goal, seed):
    return train_plant(shape, 40, goal, seed, loads=True, spares=True, optional=True)


def _identical_trains(goal, seed):
    data = _maintained("two trains", goal, seed)
    for first, second in zip(data["subsystems"][1:20], data["subsystems"][20:39], strict=True):
        second |= first | {"name": second["name"], "optional": True}
    return data


def _all_optional(goal, seed):
    data = _maintained("cross-tie", goal, seed)
    for each in data["subsystems"][:37]:
        each["optional"] = True
    return data


def _seven_ties(goal, seed):
    data = _maintained("three ties", goal, seed)
    data["structure"], dispensable = tied_trains([each["name"] for each in data["subsystems"]], 7)
    for each in data["subsystems"]:
        each["optional"] = each["name"] in dispensable
    return data


def harder_trains():
    kinds = {
        "Identical trains": _identical_trains,
        "Cross-tie, all optional": _all_optional,
        "Seven ties": _seven_ties,
    }
    yield ["Goal", *kinds]
    for goal in list(GOALS)[:5]:
        worst = (
            max((_run(written("trains", kind(goal, seed))) for seed in range(2)), key=_distance)
            for kind in kinds.values()
        )
        yield [goal.capitalize(), *map(_outcome, worst)]


def _distance(run):
    return math.inf if run["gap"] is None else max(run["gap"], 0.01), run["seconds"]


def trains_beside_scip():
    yield "Goal", "Subsystems", "RapDesk", "SCIP", "SCIP's design"
    for goal in ("life-cycle cost", "availability") if find_spec("pyscipopt") else ():
        for size in (12, 20, 40):
            path = written("trains", train_plant("two trains", size, goal, loads=True))
            own, other = _run(path, gap=0), measured("tests.benchmarks.peers", "scip", path, _PEER_SECONDS)
            assert other["loss"] is None or other["loss"] >= own["loss"] * (1 - own["gap"] - 1e-9)
            ends = [
                f"gap {run['gap']:.2%}" if run["gap"] else duration(run["seconds"]) for run in (own, other)
            ]
            worse = "none" if other["loss"] is None else f"{other['loss'] / own['loss'] - 1:+.2%}"
            yield goal.capitalize(), size, *ends, worse


def spares_beside_highs():
    yield "Subsystems", "RapDesk", "HiGHS"
    for size in (14, 50, 140):
        path = written(
            "spares", train_plant("two trains", size, "availability", spares=True) | {"structure": None}
        )
        own, other = _run(path, gap=0), measured("tests.benchmarks.peers", "highs", path)
        assert (own["gap"], own["loss"]) == (0, pytest.approx(other["unavailability"], rel=1e-7))
        ratio = other["processor"] / own["seconds"]
        yield (
            size,
            duration(own["seconds"]),
            f"{duration(other['processor'])}, {ratio:.1f}×",
        )
