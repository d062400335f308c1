"""Mid-sized plants with prices in cents: the kinds of trade-off that engineers bring."""

import math
import random

from tests.builders import exponential, part, problem_data, subsystem

TWO_GOALS = ["reliability", "cost"]
# Name: the number of subsystems, how they are grouped, whether types mix, and the problem's own fields.
KINDS = {
    "series-40": (40, None, False, {"objectives": TWO_GOALS}),
    "series-100": (100, None, False, {"objectives": TWO_GOALS}),
    "pairs-30": (30, "parallel", False, {"objectives": TWO_GOALS}),
    "fuzzy-20": (20, None, False, {"objectives": TWO_GOALS, "fuzzy_spread": 0.02}),
    "even-cost-10": (10, None, False, {"objectives": ["reliability", "entropy:cost"]}),
    "even-count-14": (14, None, False, {"objectives": [*TWO_GOALS, "entropy:count"]}),
    "series-14-three-goals": (14, None, False, {"objectives": [*TWO_GOALS, "weight"]}),
    "bridges-10-three-goals": (10, "bridge", False, {"objectives": [*TWO_GOALS, "weight"]}),
    "bridges-15-mixed": (15, "bridge", True, {"objectives": TWO_GOALS}),
    "bridges-50": (50, "bridge", False, {}),
}


def plant(size, group=None, mixing=False, fields=(), seed=0):
    """Three types a subsystem, the more reliable mostly the dearer, with room for about 2.3 units of each."""
    draw, subsystems = random.Random(seed), []
    for number in range(size):
        parts = []
        for name in "ABC":
            rate = float(f"{5e-6 * 10 ** draw.random():.3g}")
            cost = round(2.6 / math.sqrt(rate) * draw.uniform(0.45, 1.5), 2)
            parts.append(part(name, exponential(rate), cost=cost, weight=round(draw.uniform(2, 30), 1)))
        switch = {"reliability": 0.98, "model": "each"}
        subsystems.append(
            subsystem(f"S{number + 1}", *parts, strategies=["active", "cold"], mixing=mixing, switch=switch)
        )
    uses = [each["uses"] for owner in subsystems for each in owner["components"]]
    resources = [
        {"name": name, "limit": round(sum(use[name] for use in uses) / 3 * draw.uniform(2.2, 2.4))}
        for name in ("cost", "weight")
    ]
    names, width = [each["name"] for each in subsystems], 5 if group == "bridge" else 2
    structure = group and {"series": [{group: names[at : at + width]} for at in range(0, size, width)]}
    return problem_data(
        *subsystems, mission_time=8760, resources=resources, structure=structure, **dict(fields)
    )


def repairable_plant(size, seed=0, loads=False, **fields):
    """The same with repair. With `loads`, units are sized to a demand that varies."""
    data, draw = plant(size, seed=seed), random.Random(seed)
    for each in data["subsystems"]:
        each |= {"common_cause": draw.choice([0, 0.02, 0.05]), "crews": 2}
        each |= {"demand": 100, "max": 5} if loads else {}
        for kind in each["components"]:
            kind |= {"repair_time": draw.choice([4, 8, 24, 72]), "repair_cost": draw.randint(1, 10) * 25}
            if loads:
                kind["capacity"] = draw.choice([35, 50, 60, 100])
                kind["uses"] = {
                    name: round(use * kind["capacity"] / 100, 2) for name, use in kind["uses"].items()
                }
    if loads:
        data["load_profile"] = [
            {"load": 1, "share": 2},
            {"load": 0.7, "share": 5},
            {"load": 0.5, "share": 2},
            {"load": 0.3, "share": 1},
        ]
    return data | {"version": 2, "repairable": True, "mission_time": 87_600, "downtime_cost": 200, **fields}
