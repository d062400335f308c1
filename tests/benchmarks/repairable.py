"""Benchmarks of repairable plant. Each function yields the rows of a table, header first."""

from importlib.util import find_spec

import pytest

from tests.benchmarks.ordinary import repairable_plant
from tests.benchmarks.solving import duration, measured, ours, written
from tests.cases import CASES

SIZES = (14, 50, 140)
LIFE_CYCLE = {"objectives": ["life_cycle_cost"], "resources": [{"name": "cost"}, {"name": "weight"}]}


def identical_units(size):
    """What RePyability allocates: one type a subsystem, active, each unit failing and repaired by itself."""
    data = repairable_plant(size, **LIFE_CYCLE)
    kept = [
        {"name": each["name"], "max": 4, "components": each["components"][:1]} for each in data["subsystems"]
    ]
    return data | {"subsystems": kept}


def beside(peer, path, own, figure):
    if peer != "highs" and not find_spec("repyability"):
        return "not installed"
    other = measured("tests.benchmarks.peers", peer, path, repeats=3 if peer == "highs" else 1)
    assert own["designs"][0][figure] == pytest.approx(other[figure], rel=1e-7), (
        f"{peer} disagrees on {path.name}"
    )
    return f"{duration(other['seconds'])}, {other['seconds'] / own['seconds']:,.1f}×"


def repairable(sizes=SIZES):
    yield "Problem", "Subsystems", "Status", "RapDesk", "HiGHS", "RePyability"
    kinds = {
        "Life-cycle cost, identical active units": (
            identical_units,
            "repyability_repaired",
            "life_cycle_cost",
        ),
        "Availability under two limits": (repairable_plant, "highs", "unavailability"),
        "Life-cycle cost": (lambda size: repairable_plant(size, **LIFE_CYCLE), None, None),
        "Availability with a load profile": (lambda size: repairable_plant(size, loads=True), None, None),
        "Life-cycle cost with a load profile": (
            lambda size: repairable_plant(size, loads=True, **LIFE_CYCLE),
            None,
            None,
        ),
    }
    for name, (build, peer, figure) in kinds.items():
        for size in sizes:
            own = ours(path := written(f"repairable-{size}", build(size)))
            others = [
                beside(peer, path, own, figure) if peer == each else "–"
                for each in ("highs", "repyability_repaired")
            ]
            yield name, size, own["status"], duration(own["seconds"]), *others
    own = ours(path := CASES / "plant" / "repair" / "series-140.json")
    highs = beside("highs", path, own, "unavailability")
    yield (
        "The reference case, a third with mixed types",
        140,
        own["status"],
        duration(own["seconds"]),
        highs,
        "–",
    )
