"""Seeded small problems of format version 3: starts, tests, stock, votes, trips and optional subsystems."""

import random

from rapdesk.core.errors import RapDeskError
from tests.builders import exponential, part, problem, random_structure, subsystem

_RESOURCES = [{"name": "cost"}, {"name": "weight"}]


def _unit(draw, name, style):
    rate = draw.uniform(0.001, 0.02)
    unit = part(name, exponential(rate), cost=round(draw.uniform(0.5, 6), 1), weight=draw.randint(0, 6)) | {
        "repair_time": draw.choice([0.5, 2, 8]),
        "repair_cost": round(draw.uniform(0, 2), 2),
        "running_cost": draw.choice([0, 0.01]),
        "test_cost": draw.choice([0, 0.1]),
        "capacity": draw.choice([50, 60, 100]),
        "start_failure": draw.choice([0, 0.02, 0.2]),
    }
    if style == "standby":
        return unit | {"standby_rate": draw.choice([0, rate / 3])}
    if style == "stock":
        return unit | {
            "lead_time": draw.choice([0, 10, 60]),
            "spare_share": draw.choice([0.3, 1]),
            "holding_cost": 0.002,
        }
    if style == "safety":
        hidden = {"undetected_rate": draw.choice([0, rate / 5]), "test_coverage": draw.choice([0.7, 1])}
        return unit | hidden | {"trip_rate": draw.choice([0, rate])}
    return unit


def random_maintained_subsystem(draw, name, most, repairable=True, optional=False):
    """Rules drawn again and again until the model accepts them together."""
    while True:
        style = draw.choice(["standby", "stock", "safety"]) if repairable else "mission"
        rules = {"votes": draw.choice([[], [1, 2], [1, 3], [2]])}
        if style != "safety":
            rules = {
                "strategies": draw.sample(["active", "cold", "warm", "backup", "hybrid"], draw.randint(1, 2)),
                "mixing": draw.random() < 0.3,
                **draw.choice([{}, {}, {"required": 2}, {"demand": 100}]),
            }
        data = subsystem(
            name,
            *(_unit(draw, f"C{number}", style) for number in range(draw.randint(1, 2))),
            max=draw.randint(2, most),
            dormancy=0.3,
            switch={
                "reliability": draw.choice([0, 0.9, 1]),
                "model": draw.choice(["once", "each"]),
                "manual_time": draw.choice([None, 0.3]),
            },
            common_cause=draw.choice([0, 0.05, 0.3]),
            crews=draw.choice([None, 1, 2]),
            tolerance=draw.choice([0, 0, 1]),
            test_intervals=draw.sample([7, 30, 100], draw.randint(1, 2)),
            max_stock=draw.randint(0, 1),
            optional=optional,
            **rules,
        )
        try:
            problem(data, version=3, resources=_RESOURCES, repairable=repairable)
        except RapDeskError:
            continue
        return data


def random_maintained_plant(seed, repairable=None):
    draw = random.Random(seed)
    repairable = draw.random() < 0.8 if repairable is None else repairable
    names = [f"S{number}" for number in range(draw.choice([1, 2, 3, 3, 4]))]
    main, price = ("availability", "life_cycle_cost") if repairable else ("reliability", "cost")
    goals = [[main], [price], [main, "cost"], [price, "weight"], [main, "entropy:count"]]
    if repairable:
        goals += [[main, "spurious_trips"], [main, "spurious_trips", price]]
    most = 4 if len(names) < 3 else 3 if len(names) == 3 else 2
    return problem(
        *(random_maintained_subsystem(draw, name, most, repairable, draw.random() < 0.3) for name in names),
        version=3,
        mission_time=100,
        time_unit="days",
        repairable=repairable,
        downtime_cost=draw.choice([0, 0.5, 5, 200]),
        discount_rate=draw.choice([0, 0.5]),
        trip_cost=draw.choice([0, 3]),
        max_spurious_trips=draw.choice([None, None, 0.015]),
        load_profile=draw.choice([[], [{"load": 1, "share": 1}, {"load": 0.5, "share": 2}]]),
        resources=[
            {"name": "cost", "limit": draw.choice([None, round(draw.uniform(6, 14) * len(names), 1)])},
            {"name": "weight", "limit": draw.randint(6, 12) * len(names)},
        ],
        objectives=draw.choice(goals),
        structure=random_structure(draw, names) if draw.random() < 0.6 else None,
        **{"min_" + main: draw.choice([0, 0, 0.6])},
    )
