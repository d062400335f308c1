import numpy as np
import pytest

import rapdesk
from tests.brute_force import assert_is_front, feasible_losses
from tests.cases import cases


@pytest.mark.parametrize(
    ("path", "answer"), cases("repair/small", "cause", "capacity", "backup", folder="plant")
)
def test_enumeration_gives_the_reference_front(path, answer):
    problem = rapdesk.load_problem(path)
    everything, front = feasible_losses(problem), np.array(answer["front"])
    nearest = [np.abs(everything / point - 1).max(axis=1).argmin() for point in front]
    assert everything[nearest] == pytest.approx(front, rel=1e-9, abs=0)
    assert_is_front(everything[nearest], everything)
