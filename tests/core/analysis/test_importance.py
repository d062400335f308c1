import math
import random

import pytest

from rapdesk.core.analysis.next_steps import best_additions
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.design import Design
from tests.brute_force import every_choice
from tests.builders import design, exponential, part, problem, random_plant, random_problem, subsystem


def random_design(seed):
    generated, draw = random_problem(seed), random.Random(seed)
    return evaluate(
        generated, Design.of(draw.choice(list(every_choice(each))) for each in generated.subsystems)
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_gain_of_an_added_unit_is_exact(seed):
    before = random_design(seed)
    additions = complete(best_additions(before))
    assert [each.gain_per_price for each in additions] == sorted(
        (each.gain_per_price for each in additions), reverse=True
    )
    for addition in additions:
        after = evaluate(before.problem, before.design.with_choice(addition.choice))
        assert addition.gain == pytest.approx(before.unreliability - after.unreliability, abs=1e-14)


@pytest.mark.parametrize("strategies", [["active", "cold"], ["cold", "active"]])
def test_the_first_spare_takes_the_best_allowed_strategy(strategies):
    lone = problem(subsystem("S", part("A", exponential(1)), strategies=strategies), mission_time=1)
    (addition,) = complete(best_additions(evaluate(lone, design(("S", "none", {"A": 1})))))
    assert (addition.choice.strategy, addition.gain) == ("cold", pytest.approx(math.exp(-1)))


def test_a_later_spare_leaves_the_strategy_as_it_is():
    pair = problem(subsystem("S", part("A", exponential(1)), strategies=["active", "cold"]), mission_time=1)
    (addition,) = complete(best_additions(evaluate(pair, design(("S", "active", {"A": 2})))))
    assert addition.choice.strategy == "active"


@pytest.mark.parametrize("seed", range(12))
def test_the_gain_and_saving_of_a_unit_added_to_plant_are_exact(seed):
    generated, draw = random_plant(seed, repairable=True, ageing=False), random.Random(seed)
    before = evaluate(
        generated, Design.of(draw.choice(list(every_choice(each))) for each in generated.subsystems)
    )
    for addition in complete(best_additions(before)):
        after = evaluate(generated, before.design.with_choice(addition.choice))
        assert addition.gain == pytest.approx(before.unreliability - after.unreliability, abs=1e-14)
        assert addition.saving == pytest.approx(before.repair.life_cycle_cost - after.repair.life_cycle_cost)
