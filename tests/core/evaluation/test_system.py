import random

import numpy as np
import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.model.modules import simplified
from tests.brute_force import system_unreliability
from tests.builders import problem, random_structure, subsystem


def system(structure, names):
    return problem(*map(subsystem, names), structure=structure)


@pytest.mark.parametrize("seed", range(60))
def test_log_loss_and_importance_equal_the_sum_over_states(seed):
    draw = random.Random(seed)
    names = [f"S{n}" for n in range(draw.randint(2, 8))]
    generated = system(random_structure(draw, names), names)
    fails = np.array([[draw.random(), 10 ** draw.uniform(-12, -1)] for _ in names])
    gate, log_losses = compile_system(generated), -np.log1p(-fails)
    assert -np.expm1(-gate.log_loss(log_losses)) == pytest.approx(
        system_unreliability(generated, fails), rel=1e-11, abs=0
    )
    broken, sound = fails.copy(), fails.copy()
    broken[0], sound[0] = 1, 0
    birnbaum = system_unreliability(generated, broken) - system_unreliability(generated, sound)
    assert gate.importance(log_losses)[0] == pytest.approx(birnbaum, abs=1e-12)


def test_a_long_ladder_of_paths_is_not_evaluated_by_its_states():
    names = [f"S{n}" for n in range(1500)]
    gate = compile_system(system({"paths": [names[at : at + 2] for at in range(1499)]}, names))
    # No two neighbours both work: the recurrence for consecutive-2-out-of-n.
    last_down, last_up = 1.0, 0.0
    for _ in names:
        last_down, last_up = (last_down + last_up) * 0.98, last_down * 0.02
    assert -np.expm1(-gate.log_loss(np.full((1500, 1), -np.log(0.02))))[0] == pytest.approx(
        last_down + last_up
    )


def test_paths_beyond_any_diagram_are_refused():
    draw, names = random.Random(0), [f"S{n}" for n in range(120)]
    with pytest.raises(RapDeskError, match="too intricate"):
        compile_system(system({"paths": [draw.sample(names, 6) for _ in range(400)]}, names))


def test_modules_and_bridges_are_found_in_paths():
    assert simplified(system({"paths": [["a", "b"], ["a", "c"]]}, "abc").layout).kind == "series"
    assert (
        simplified(system({"paths": [list("ab"), list("cd"), list("aed"), list("ceb")]}, "abcde").layout).kind
        == "bridge"
    )
