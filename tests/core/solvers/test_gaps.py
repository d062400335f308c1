import numpy as np
import pytest

from rapdesk.core.solvers.gaps import front_gap, optimistic


@pytest.mark.parametrize("goals", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(5))
def test_the_gap_is_the_worst_ratio_to_the_best_match(goals, seed):
    found, bounds = np.random.default_rng(seed).uniform(1, 3, (2, goals, 40))
    ratio = (found[:, :, None] / bounds[:, None, :]).max(axis=0).min(axis=0).max()
    assert front_gap(found, bounds) == pytest.approx(max(ratio - 1, 0))
    assert front_gap(found, bounds * 3) == 0


def test_evenness_is_matched_from_below():
    found = np.array([[0.1], [-2.0]])
    assert 0.01 <= front_gap(found, np.array([[0.1], [-2.0 / 0.99]])) < 0.0102
    assert front_gap(found, np.array([[0.1], [-1.0]])) == 0


def test_only_zero_matches_zero():
    assert front_gap(np.array([[0.0], [2.0]]), np.array([[0.0], [1.0]])) == pytest.approx(1)
    assert front_gap(np.array([[1e-9], [2.0]]), np.array([[0.0], [2.0]])) == np.inf


def test_the_band_reaches_as_far_as_the_gap_allows():
    assert optimistic(np.array([[1.01], [-0.99]]), 0.01).ravel() == pytest.approx([1, -1])
