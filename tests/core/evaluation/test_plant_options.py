"""Every option of random plant, against an enumeration and a chain that are written apart from the product."""

import numpy as np
import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.evaluation.outages import option_outages
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.model.design import fitted_choice
from rapdesk.core.model.problem import Problem
from tests.brute_force import every_choice
from tests.builders import random_plant
from tests.unit_chain import UnitChain


def choices_of(problem):
    return [(each, choice) for each in problem.subsystems for choice in every_choice(each)]


@pytest.mark.parametrize("seed", range(40))
def test_the_table_holds_exactly_the_allowed_choices(seed):
    problem = random_plant(seed, ageing=False).changed(resources=[{"name": "cost"}, {"name": "weight"}])
    catalogue, allowed = Catalogue(problem), choices_of(problem)
    options = complete(tabulate(catalogue, {})).options
    listed = [options.choice(catalogue, row) for row in range(len(options))]
    assert sorted(map(repr, listed)) == sorted(repr(choice) for _, choice in allowed)
    assert all(fitted_choice(problem, each, choice) == choice for each, choice in allowed)
    assert Problem.from_data(problem.to_data()) == problem


@pytest.mark.parametrize("seed", range(40))
def test_mission_figures_equal_a_chain_of_the_units(seed):
    problem = random_plant(seed, repairable=False, ageing=False).changed(fuzzy_spread=0)
    allowed = choices_of(problem)
    options = options_of(Catalogue(problem), (choice for _, choice in allowed))
    expected = [
        [UnitChain(problem, *pair, load).unreliability() for load in problem.loads] for pair in allowed
    ]
    assert -np.expm1(-options.log_loss) == pytest.approx(np.array(expected), rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(40))
def test_long_run_figures_equal_a_chain_of_the_units(seed):
    problem = random_plant(seed, repairable=True, ageing=False)
    catalogue, allowed = Catalogue(problem), choices_of(problem)
    options = options_of(catalogue, (choice for _, choice in allowed))
    expected = np.array(
        [[UnitChain(problem, *pair, load).long_run() for load in problem.loads] for pair in allowed]
    )
    assert -np.expm1(-options.log_loss) == pytest.approx(expected[..., 0], rel=1e-8, abs=0)
    assert option_outages(Evaluator(catalogue, options)) == pytest.approx(expected[..., 1], rel=1e-8, abs=0)
    assert options.upkeep == pytest.approx(100 * expected[..., 2] @ catalogue.weights, rel=1e-9)
