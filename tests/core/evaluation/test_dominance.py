import numpy as np
import pytest

from rapdesk.core.evaluation.dominance import nondominated, nondominated_in_sets, sieve, unwitnessed


def points(keys, seed, size=4000):
    """Near a front, with many ties."""
    random = np.random.default_rng(seed)
    values = random.integers(0, 12, (keys, size)).astype(float)
    values[0] = random.integers(0, 3, size) - values[1:].sum(axis=0)
    return values + 100


def front_of(values):
    distinct = np.unique(values.T, axis=0)
    return {tuple(point) for point in distinct if (distinct <= point).all(axis=1).sum() == 1}


@pytest.mark.parametrize("keys", [2, 3, 4])
def test_the_sieve_and_the_filter_keep_the_whole_front(keys):
    values = points(keys, keys)
    front = front_of(values)
    assert front <= set(map(tuple, values[:, sieve(values)].T))
    assert sorted(map(tuple, values[:, nondominated(values)].T)) == sorted(front)


@pytest.mark.parametrize("axes", [0, 1, 2])
def test_witnesses_drop_some_points_but_none_of_any_group_s_front(axes):
    values = points(4, axes, 1500)
    groups = np.arange(1500) % 3
    kept = unwitnessed(values, values.sum(axis=0), values[1 : 1 + axes], groups)
    assert len(kept) < 1500
    for group in range(3):
        assert front_of(values[:, groups == group]) <= set(
            map(tuple, values[:, kept[groups[kept] == group]].T)
        )


@pytest.mark.parametrize("keys", [1, 2, 4])
def test_small_sets_each_keep_their_own_front_once(keys):
    values = points(keys, keys, 600).reshape(keys, 20, 30)
    for own, kept in zip(values.transpose(1, 0, 2), nondominated_in_sets(values), strict=True):
        assert sorted(map(tuple, own[:, kept].T)) == sorted(front_of(own))
