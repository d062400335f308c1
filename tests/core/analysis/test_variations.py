import pytest

from rapdesk.core.analysis import variations
from rapdesk.core.model.design import fitted_choice, fitted_design
from rapdesk.core.strategies import STRATEGIES
from tests.builders import random_plant, random_problem


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("generate", [random_problem, random_plant])
def test_every_variation_is_a_choice_that_the_problem_allows(generate, seed):
    problem = generate(seed)
    for design in (variations.simplest_design(problem), variations.sample_design(problem)):
        assert fitted_design(problem, design) == design
        for subsystem, choice in zip(problem.subsystems, design.subsystems, strict=True):
            varied = [variations.with_strategy(problem, subsystem, choice, each) for each in STRATEGIES]
            varied += [
                variations.with_unit_removed(problem, subsystem, choice, part) for part in choice.units
            ]
            for part in subsystem.components:
                varied += variations.ways_to_add_unit(problem, subsystem, choice, part.name)
                varied.append(variations.with_type(problem, subsystem, choice, part.name))
            for each in filter(None, varied):
                assert fitted_choice(problem, subsystem, each) == each
