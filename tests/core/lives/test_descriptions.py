"""What must hold of every life in the registry."""

import math

import numpy as np
import pytest

from rapdesk.core.lives import LIVES

CHOSEN = [(kind, shape) for kind in LIVES.values() if not kind.tunable for shape in kind.usual_shapes]


@pytest.mark.parametrize("name", LIVES)
def test_every_field_is_described(name):
    life = LIVES[name].like(0.1, 50)
    assert life.model == name
    assert list(life.to_data()) == ["model", *life.figures]


@pytest.mark.parametrize(("kind", "shape"), CHOSEN)
def test_rescaling_and_a_change_of_unit_keep_the_distribution(kind, shape):
    life = kind.like(0.3, 50, shape)
    assert life.cumulative_hazard_at(50) == pytest.approx(0.3)
    assert life.converted(24).cumulative_hazard_at(50 * 24) == pytest.approx(0.3)
    assert life.rescaled(4).mean(50) == pytest.approx(life.mean(50) / 4)
    assert not kind.timed or kind.with_mean(777, shape).mean(1) == pytest.approx(777)


@pytest.mark.parametrize(("kind", "shape"), CHOSEN)
def test_draws_have_the_stated_mean_and_survival(kind, shape):
    ages = kind.draw(np.random.default_rng(0), shape, (40_000,))
    assert ages.mean() == pytest.approx(kind.mean_age(shape), rel=0.03)
    assert (ages > kind.age_at(np.array(0.7), np.array(shape))).mean() == pytest.approx(
        math.exp(-0.7), abs=0.01
    )


def test_a_tunable_unit_keeps_its_price_in_another_unit_of_time():
    def price(life, mission, reliability):
        return life.alpha * (-mission / math.log(reliability)) ** life.beta

    life = LIVES["tunable"].like(0.1, 50)
    assert price(life.converted(24), 50 * 24, 0.9) == pytest.approx(price(life, 50, 0.9))
    assert price(life.rescaled(2), 50, 0.81) == pytest.approx(price(life, 50, 0.9))
