from random import Random

import numpy as np
import pytest

from rapdesk.core.analysis.operation import survival
from rapdesk.core.model.sketching.conversion import sketch_of, structure_of
from rapdesk.core.model.sketching.edits import positioned, tidied
from rapdesk.core.model.structure import NETWORK, groups_in, names_in, parse_structure, structure_data
from tests.core.model.sketching.structures import NAMES, random_structure, states, truth_table


def test_any_structure_means_the_same_after_being_sketched_and_stored():
    for seed in range(200):
        node = random_structure(Random(seed))
        stored = parse_structure(structure_of(sketch_of(node)))
        assert truth_table(stored) == truth_table(node), seed
        assert set(names_in(stored)) == set(names_in(node)), seed


def test_a_sketch_of_plain_groups_is_never_stored_as_a_network():
    for seed in range(300):
        node = random_structure(Random(seed), ("series", "parallel", "k_of_n", "bridge"), depth=3)
        assert all(group.kind != NETWORK for group in groups_in(structure_of(sketch_of(node)))), seed


@pytest.mark.parametrize(
    "data",
    [
        {"series": ["A", {"parallel": ["B", {"series": ["C", "D"]}]}, {"parallel": ["E", "F"]}]},
        {"bridge": ["A", {"parallel": ["B", "F"]}, "C", "D", "E"]},
        {"k_of_n": {"k": 2, "of": ["A", {"series": ["B", "C"]}, "D"]}},
        {"paths": [["A", "B"], ["B", "C"], ["C", "D"], ["D", "A", "E"]]},
        {"parallel": [{"series": ["A", "B"]}, {"series": ["A", "C"]}]},
    ],
)
def test_groups_come_back_as_they_were_written(data):
    sketch = sketch_of(parse_structure(data))
    assert structure_data(structure_of(sketch)) == data
    by_hand = structure_of(positioned(sketch, dict.fromkeys(sketch.blocks, (8.0, 16.0))))
    assert by_hand.kind == NETWORK
    assert structure_data(structure_of(tidied(sketch_of(parse_structure(by_hand))))) == data


def test_survival_follows_the_truth_table_of_any_structure():
    lasts = {name: np.array([float(name in up) for up in states()]) for name in NAMES}
    for seed in range(100):
        node = random_structure(Random(seed))
        assert survival(node, lasts).astype(bool).tolist() == truth_table(node), seed
