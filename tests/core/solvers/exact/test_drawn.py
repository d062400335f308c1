"""Drawn networks and mirrored subsystems, solved as users' files are."""

import random

import pytest

from tests.builders import random_plant
from tests.core.solvers.exact.checks import act_large, check_against_brute_force
from tests.networks import random_mirrored, random_network


@pytest.mark.parametrize("seed", range(60))
def test_a_drawn_problem_equals_brute_force(seed, monkeypatch):
    if seed % 2:
        act_large(monkeypatch)
    draw = random.Random(seed)
    while len((problem := random_plant(draw.getrandbits(32), ageing=False)).subsystems) < 4:
        pass
    structure = (random_network if seed % 3 else random_mirrored)(draw, problem.subsystem_names)
    check_against_brute_force(problem.changed(structure=structure))
