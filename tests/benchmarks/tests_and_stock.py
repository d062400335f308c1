"""Choosing test intervals and shelf stock beside RePyability. Each function yields a table's rows, header first."""

import random
from importlib.util import find_spec

import rapdesk
from tests.benchmarks.solving import duration, measured, ours, written
from tests.builders import exponential, part, problem_data, subsystem

_INTERVALS = [2190, 4380, 8760]


def _plant(size, figures, **rules):
    """Single units in series, which is the part of each question that RePyability can be asked too."""
    draw = random.Random(size)
    subsystems = [
        subsystem(f"S{number}", part("A", cost=draw.randint(2000, 20_000)) | figures(draw), max=1, **rules)
        for number in range(size)
    ]
    goal = {"objectives": ["life_cycle_cost"], "downtime_cost": 100}
    return problem_data(*subsystems, version=3, repairable=True, time_unit="h", mission_time=175_200, **goal)


def _tested_plant(size):
    def figures(draw):
        rate, price = 10 ** draw.uniform(-7, -5.7), draw.randint(100, 1500)
        return {"life": exponential(0), "undetected_rate": rate, "test_cost": price, "repair_time": 8}

    return _plant(size, figures, test_intervals=_INTERVALS)


def _stocked_plant(size):
    def figures(draw):
        life, lead_time = exponential(10 ** draw.uniform(-6, -4)), draw.choice([168, 672, 1344])
        return {
            "life": life,
            "lead_time": lead_time,
            "repair_time": 8,
            "holding_cost": draw.uniform(0.02, 0.2),
        }

    return _plant(size, figures, max_stock=4)


def tests_and_stock():
    yield "Decision", "Subsystems", "Status", "RapDesk", "RePyability", "Same choice", "Its life-cycle cost"
    work = [("Test interval", _tested_plant, "repyability_intervals", size) for size in (3, 6, 14)]
    work += [("Shelf stock", _stocked_plant, "repyability_stock", size) for size in (14, 140)]
    for title, build, peer, size in work if find_spec("repyability") else ():
        path = written(f"{peer}-{size}", build(size))
        own, other = ours(path), measured("tests.benchmarks.peers", peer, path)
        best = own["designs"][0]
        theirs = [
            choice | change for choice, change in zip(best["subsystems"], other["choices"], strict=True)
        ]
        cost = rapdesk.evaluate(rapdesk.load_problem(path), {"subsystems": theirs})["life_cycle_cost"]
        assert cost >= best["life_cycle_cost"] * (1 - 1e-12)
        same = sum(
            {"stock": 0} | first == {"stock": 0} | second
            for first, second in zip(best["subsystems"], theirs, strict=True)
        )
        yield (
            title,
            size,
            own["status"],
            duration(own["seconds"]),
            f"{duration(other['seconds'])}, {other['seconds'] / own['seconds']:,.1f}×",
            f"{same} of {size}",
            f"{abs(cost / best['life_cycle_cost'] - 1):+.1%}",
        )
