"""Repairable plant of two trains, with or without ties between them."""

import itertools
import math
import random
from functools import partial

from tests.builders import exponential, part, problem_data, subsystem

LOADS = [{"load": 1, "share": 0.2}, {"load": 0.6, "share": 0.5}, {"load": 0.35, "share": 0.3}]
GOALS = {
    "life-cycle cost": ["life_cycle_cost"],
    "availability": ["availability"],
    "least cost": ["cost"],
    "availability and cost": ["availability", "cost"],
    "life-cycle cost and cost": ["life_cycle_cost", "cost"],
    "availability and life-cycle cost": ["availability", "life_cycle_cost"],
}


def two_trains(names):
    """Between a shared inlet and outlet. Each shape also returns the subsystems that could be left out."""
    half = len(names) // 2
    trains = [{"series": names[1:half]}, {"series": names[half:-1]}]
    return {"series": [names[0], {"parallel": trains}, names[-1]]}, names[half:-1]


def cross_tie(names):
    length = (len(names) - 2) // 4
    halves = [{"series": names[at * length : (at + 1) * length]} for at in range(4)]
    tie, *shared = names[4 * length :]
    return {"series": [*shared, {"bridge": [*halves, tie]}]}, names[2 * length : 4 * length + 1]


def tied_trains(names, count):
    """Stages, with a two-way tie valve between each and the next."""
    ties, rest = names[:count], names[count:]
    first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
    links = []
    for train in (first, second):
        links += map(list, itertools.pairwise(train))
        for stage, tie in enumerate(ties, start=1):
            cut = stage * len(train) // (count + 1)
            links += [[train[cut - 1], tie], [tie, train[cut]]]
    ends = {"in": [first[0], second[0]], "out": [first[-1], second[-1]]}
    return {"network": {**ends, "links": links}}, ties + second


def ladder(names):
    """Each train can feed the other at every second subsystem."""
    first, second = names[::2], names[1::2]
    links = [list(pair) for train in (first, second) for pair in itertools.pairwise(train)]
    for at in range(len(second) - 1):
        links.append([second[at], first[at + 1]] if at % 2 else [first[at], second[at + 1]])
    ends = {"in": [first[0], second[0]], "out": [first[-1], second[-1]]}
    return {"network": {**ends, "links": links}}, second


SHAPES = {
    "two trains": two_trains,
    "cross-tie": cross_tie,
    "three ties": partial(tied_trains, count=3),
    "ladder": ladder,
}


def _subsystem(draw, name, spares):
    is_sized, mixes, parts = draw.random() < 0.7, draw.random() < 0.33, []
    for letter in "ABC":
        rate = float(f"{1.1e-5 * 9 ** draw.random() ** 1.5:.3g}")
        capacity = draw.choice([45, 60, 75, 120, 120, 120, 150]) if is_sized else 120
        size = (capacity / 120) ** 0.7
        cost = round(34 * size * draw.uniform(0.65, 1.4) / math.sqrt(rate))
        fields = {"repair_time": draw.choice([4, 8, 24, 72, 168]), "repair_cost": 50 * draw.randint(2, 60)}
        if is_sized:
            fields["capacity"] = capacity
        if spares and not mixes:
            fields |= {
                "lead_time": draw.choice([336, 1344, 4380]),
                "spare_share": 0.1,
                "spare_cost": 0.3 * cost,
            }
            fields |= {"standby_rate": rate / 5, "test_cost": 10 * draw.randint(4, 30), "start_failure": 0.01}
        weight = round(size * draw.uniform(20, 90), 1)
        parts.append(part(letter, exponential(rate), cost=cost, weight=weight) | fields)
    rules = {
        "strategies": ["active", "cold"],
        "switch": {"reliability": draw.choice([0.98, 0.999]), "model": "each"},
        "common_cause": draw.choice([0, 0.02, 0.05, 0.1]),
        "mixing": mixes,
        "crews": None if mixes else draw.choice([None, 1]),
        "demand": 120 if is_sized else None,
    }
    if spares and not mixes:
        rules |= {"max_stock": 2, "test_intervals": [730, 2190, 8760]}
    return subsystem(name, *parts, **rules)


def train_plant(shape, size, goal, seed=0, loads=False, spares=False, optional=False):
    """Three types a subsystem and up to four units. `spares` adds stock and test intervals."""
    draw, names = random.Random(seed), [f"S{number + 1}" for number in range(size)]
    structure, dispensable = SHAPES[shape](names)
    subsystems = [_subsystem(draw, name, spares) for name in names]
    for each in subsystems:
        if optional and each["name"] in dispensable:
            each["optional"] = True
    resources = [{"name": "cost"}, {"name": "weight"}]
    if goal == "availability":
        resources = [{"name": "cost", "limit": 11_000 * size}, {"name": "weight", "limit": 85 * size}]
    return problem_data(
        *subsystems,
        version=3 if spares or optional else 2,
        repairable=True,
        mission_time=175_200,
        downtime_cost=5000,
        resources=resources,
        structure=structure,
        objectives=GOALS[goal],
        load_profile=LOADS if loads else [],
        min_availability=0.9999 if goal == "least cost" else 0,
    )
