import json

import numpy as np
import pytest

import rapdesk
from tests.brute_force import feasible_losses
from tests.builders import random_plant
from tests.cases import CASES, cases


@pytest.mark.parametrize(("path", "answer"), cases("papers/entropy", "papers/strategy"))
def test_reference_compromise(path, answer):
    loaded = rapdesk.load_problem(json.loads(path.read_text()))
    for each in answer["compromise"]:
        found = rapdesk.compromise(loaded, each["weights"], p=float(each["p"]))
        assert found["distance"] == pytest.approx(each["distance"], abs=1e-9)
        assert found["ideal"] + found["nadir"] == pytest.approx(answer["ideal"] + answer["nadir"], abs=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_availability_against_life_cycle_cost_equals_enumeration(seed):
    goals = ["availability", "life_cycle_cost", "weight"]
    check(random_plant(seed, repairable=True, ageing=False).changed(objectives=goals))


@pytest.mark.parametrize(
    ("name", "goals"),
    [
        ("safety/small-00", ["spurious_trips", "life_cycle_cost"]),
        ("safety/small-02", ["spurious_trips", "life_cycle_cost"]),
        ("stock/small-02", ["cost", "life_cycle_cost"]),
        ("optional/small-02", ["cost", "life_cycle_cost"]),
    ],
)
def test_votes_trips_stock_and_optional_subsystems_equal_enumeration(name, goals):
    loaded = rapdesk.load_problem(CASES / "maintenance" / f"{name}.json")
    check(loaded.changed(objectives=["availability", *goals]))


def check(generated):
    everything, weights = feasible_losses(generated), np.array([0.5, 0.3, 0.2])
    found = rapdesk.compromise(generated, weights.tolist())
    if not len(everything):
        assert found is None
        return
    best, worst = everything.min(axis=0), everything.max(axis=0)
    shortfall = (everything - best) / np.where(worst - best > 1e-12 * best, worst - best, np.inf)
    assert found["distance"] == pytest.approx(np.sqrt(shortfall**2 @ weights).min(), abs=1e-9)
    assert found["nadir"] == pytest.approx([1 - worst[0], *worst[1:]])
