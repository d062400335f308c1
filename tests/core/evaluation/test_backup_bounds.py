import random

import numpy as np
import pytest

from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import optimistic, options_of
from tests.brute_force import every_choice
from tests.builders import exponential, part, problem, repaired, subsystem


def backups(draw, repairable, rate):
    """Every backup of a random subsystem: its true figures, and its bounds."""
    shock, parts = draw.choice([0, 0, 0.05, 0.6]), []
    for name in "ABC":
        pace = rate * draw.uniform(0.2, 2)
        lives = [
            exponential(pace),
            {"model": "weibull", "scale": 1 / pace, "shape": draw.choice([0.7, 2.5])},
            {"model": "erlang", "rate": 2 * pace, "shape": 2},
        ]
        fields = {
            "repair_time": draw.choice([0.5, 3, 20]),
            "repair_cost": draw.uniform(0, 5),
            "start_failure": draw.choice([0, 0, 0.02, 0.4]),
            "standby_rate": draw.choice([0, pace / 3]) * repairable,
        }
        parts.append(part(name, lives[0] if repairable or shock else draw.choice(lives), cost=1) | fields)
    switch = {
        "reliability": draw.choice([0, 0.7, 0.99, 1, 1]),
        "model": draw.choice(["once", "each"]),
        "manual_time": draw.choice([None, 0.3]),
    }
    rules = {"common_cause": shock, "crews": draw.choice([None, 1]), "test_intervals": [7, 60]}
    system = problem(
        subsystem("S", *parts, max=4, strategies=["backup"], switch=switch, **rules),
        version=3,
        mission_time=100,
        repairable=repairable,
        fuzzy_spread=0 if repairable else draw.choice([0, 0, rate]),
    )
    choices = [each for each in every_choice(system.subsystems[0], repairable) if each.strategy == "backup"]
    true = options_of(catalogue := Catalogue(system), choices)
    return true, optimistic(catalogue, true)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("repairable", [False, True])
def test_no_backup_is_better_than_its_bound(repairable, seed):
    draw = random.Random(seed)
    true, bound = backups(draw, repairable, draw.choice([1e-5, 1e-3, 0.01]))
    assert (bound.log_loss <= true.log_loss).all() and (bound.upkeep <= true.upkeep).all()
    assert (bound.use == true.use).all()


@pytest.mark.parametrize("repairable", [False, True])
def test_the_bounds_are_close_for_reliable_units(repairable):
    pairs = [backups(random.Random(seed), repairable, 1e-5) for seed in range(6)]
    shares = np.concatenate([bound.log_loss[:, 0] / true.log_loss[:, 0] for true, bound in pairs])
    assert np.median(shares) > 0.98


def test_a_first_unit_that_never_fails_has_a_bound_of_zero():
    system = problem(
        subsystem("S", repaired("A", rate=0), repaired("B"), strategies=["backup"]),
        version=3,
        repairable=True,
    )
    choices = [each for each in every_choice(system.subsystems[0], True) if each.strategy == "backup"]
    true = options_of(catalogue := Catalogue(system), choices)
    assert not optimistic(catalogue, true).log_loss.any()
