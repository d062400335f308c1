import numpy as np
import pytest

from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, fixed, part, problem, subsystem
from tests.core.strategies.single import one


def test_a_mixed_two_out_of_three_has_its_closed_form():
    mixed = problem(subsystem("S", part("A", fixed(0.9)), part("B", fixed(0.6)), required=2, mixing=True))
    result = evaluate(mixed, design(("S", "active", {"A": 2, "B": 1})))
    assert result.reliability == pytest.approx(0.81 + 2 * 0.9 * 0.1 * 0.6)


def test_fuzzy_corners_are_clipped_and_weighted():
    result = one(fixed(0.95), "active", 2, spread=0.1)
    corners = [1 - 0.15**2, 1 - 0.05**2, 1]
    assert result.to_data()["triangles"]["reliability"] == pytest.approx(corners)
    assert result.reliability == pytest.approx(np.dot(corners, [0.25, 0.5, 0.25]))
