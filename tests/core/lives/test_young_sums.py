import math
import random

import numpy as np
import pytest
from scipy import special

from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.lives import LIVES
from rapdesk.core.lives.sums import unlike_lives_score
from rapdesk.core.lives.young_sums import sequences_ended
from tests.builders import design, exponential, part, plant, subsystem


def test_exponential_lives_add_up_to_an_erlang_life():
    found = sequences_ended([(LIVES["exponential"], 1, 0.3)], np.array([[0, 0, 0, 0], [0, 0, -1, -1]]))
    expected = special.gammainc([1, 2, 3, 4], 0.3)
    assert found == pytest.approx(np.array([expected, [*expected[:2], 0, 0]]), rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(12))
def test_what_is_vouched_for_equals_the_general_convolution(seed):
    draw = random.Random(seed)
    models = [LIVES[name] for name in draw.choices(["weibull", "weibull", "erlang", "lognormal"], k=3)]
    lives = [(model, draw.choice(model.usual_shapes), 10 ** draw.uniform(-2, 0.6)) for model in models]
    (found,) = sequences_ended(lives, np.array([[0, 1, 2]]))
    terms = tuple((model, shape, math.log(age)) for model, shape, age in lives)
    for count in (2, 3):
        expected = special.ndtr(unlike_lives_score(terms[:count], np.zeros(1)))[0]
        assert math.isnan(found[count - 1]) or found[count - 1] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("model", "shapes", "age"), [("lognormal", (0.4, 1.2, 0.7), 0.1), ("weibull", (2.6, 1.4, 2), 2)]
)
def test_lognormal_lives_and_old_ones_are_vouched_for(model, shapes, age):
    lives = [(LIVES[model], shape, age) for shape in shapes]
    (found,) = sequences_ended(lives, np.array([[0, 1, 2]]))
    terms = tuple((life, shape, math.log(age)) for life, shape, age in lives)
    assert found[2] == pytest.approx(special.ndtr(unlike_lives_score(terms, np.zeros(1)))[0], rel=1e-6, abs=0)


def test_a_battery_that_lasts_almost_exactly_an_hour_adds_that_hour_to_a_long_mission():
    battery = part("B", {"model": "lognormal", "median": 1, "sigma": 0.01}, cost=1)
    pair = subsystem("S", part("A", exponential(0.001), cost=1), battery, strategies=["backup"], max=2)
    found = evaluate(plant(pair, mission_time=1000), design(("S", "backup", {"A": 1, "B": 1})))
    assert found.value("reliability") == pytest.approx(math.exp(-0.999), rel=1e-5)
