"""Plant with many types and units in each subsystem, which may run together or back each other up."""

import math
import random

from tests.builders import exponential, part, problem_data, subsystem
from tests.trains import LOADS, SHAPES

GOALS = {
    "life-cycle cost": ["life_cycle_cost"],
    "life-cycle cost with a floor": ["life_cycle_cost"],
    "availability": ["availability"],
    "least cost": ["cost"],
    "availability and cost": ["availability", "cost"],
    "life-cycle cost and cost": ["life_cycle_cost", "cost"],
}


def _subsystem(draw, name, style, types, units, is_mission, spares):
    parts = []
    for letter in "ABCDEFGHIJKLMNOPQRST"[:types]:
        rate = float(f"{1.1e-5 * 9 ** draw.random() ** 1.5:.3g}")
        capacity = draw.choice([45, 60, 75, 120, 120, 150]) if style == "sized" else 120
        size = (capacity / 120) ** 0.7
        life = {"model": "weibull", "scale": round(1 / rate), "shape": round(draw.uniform(1.2, 3), 1)}
        fields = {"repair_time": draw.choice([4, 8, 24, 72, 168]), "repair_cost": 50 * draw.randint(2, 60)}
        if spares and style == "backup":
            fields |= {"start_failure": 0.01} | (
                {} if is_mission else {"standby_rate": rate / 5, "test_cost": 90}
            )
        cost = round(34 * size * draw.uniform(0.65, 1.4) / math.sqrt(rate))
        uses = {"cost": cost, "weight": round(size * draw.uniform(20, 90), 1)}
        parts.append(
            part(letter, life if is_mission else exponential(rate), **uses) | fields | {"capacity": capacity}
        )
    rules = {
        "strategies": ["active", "cold", "backup"] if style == "backup" else ["active", "cold"],
        "switch": {"reliability": draw.choice([0.98, 0.999, 1]), "model": "each"},
        "common_cause": 0 if is_mission and style == "backup" else draw.choice([0, 0.02, 0.05, 0.1]),
        "mixing": style in ("sized", "mixed"),
        "demand": 120 if style == "sized" else None,
    }
    if spares and style == "backup":
        rules |= {"test_intervals": [730, 4380]}
    return subsystem(name, *parts, max=units, **rules)


def many_types(goal, seed=0, types=10, units=8, is_mission=False, loads=False, spares=False, shape=None):
    """Ten subsystems: three backups, two mixes sized to a demand, one plain mix and four of one type.

    A mission has Weibull lives. `spares` adds failures to start and test intervals. `shape` is one of two trains.
    """
    draw, names = random.Random(seed), [f"S{number + 1}" for number in range(10)]
    styles = draw.sample(["backup"] * 3 + ["sized"] * 2 + ["mixed"] + ["single"] * 4, 10)
    subsystems = [
        _subsystem(draw, *pair, types, units, is_mission, spares) for pair in zip(names, styles, strict=True)
    ]
    structure, dispensable = SHAPES[shape](names) if shape else (None, [])
    for each in subsystems:
        each["optional"] = spares and each["name"] in dispensable
    limits = (190_000, 1500) if goal == "availability" else (None, None)
    measure, floor = ("reliability", 0.99) if is_mission else ("availability", 0.9999)
    return problem_data(
        *subsystems,
        version=3,
        repairable=not is_mission,
        mission_time=8760 if is_mission else 175_200,
        downtime_cost=5000,
        resources=[{"name": "cost", "limit": limits[0]}, {"name": "weight", "limit": limits[1]}],
        structure=structure,
        objectives=[each.replace("availability", measure) for each in GOALS[goal]],
        load_profile=LOADS if loads else [],
        **{"min_" + measure: floor if goal in ("least cost", "life-cycle cost with a floor") else 0},
    )
