import json
import random

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.structure import (
    NETWORK,
    Group,
    is_drawn,
    parse_structure,
    structure_data,
    structure_version,
)
from rapdesk.core.model.wiring import Wiring
from tests.networks import random_network, with_junctions

PLAIN = {"in": ["a"], "out": ["b"], "links": [["a", "b"]]}


@pytest.mark.parametrize("seed", range(20))
def test_a_network_reads_back_as_it_was_written(seed):
    draw = random.Random(seed)
    structure = random_network(draw, ["a", "a #2", "group #1", "d"])
    node = parse_structure(with_junctions(draw, structure) if seed % 2 else structure)
    assert parse_structure(json.loads(json.dumps(structure_data(node)))) == node


def test_a_plain_network_is_written_with_its_three_fields():
    assert structure_data(parse_structure({"network": PLAIN})) == {"network": PLAIN}


def test_junctions_are_written_by_label_and_need_the_third_format_version():
    data = {"network": PLAIN | {"links": [["a", "Tee"], ["Tee", "b"]], "junctions": ["Tee"]}}
    node = parse_structure(data)
    assert (node.members, structure_data(node), structure_version(node)[0]) == (("a", "b"), data, 3)


def test_a_junction_gives_way_to_a_subsystem_of_its_name():
    node = Group(NETWORK, ("J1",), wiring=Wiring((0,), (1,), ((0, 1),), junctions=("J1",)))
    assert structure_data(node)["network"]["links"] == [["J1", "J1 #2"]]


def test_mirrors_unlinked_blocks_and_positions_are_kept():
    node = Group(NETWORK, ("a", "b", "a"), wiring=Wiring(entries=(2,), positions=((1, (40.0, -8.5)),)))
    assert parse_structure(node) == node


def test_only_networks_and_mirrors_need_the_second_format_version():
    assert is_drawn(parse_structure({"series": ["c", {"network": PLAIN}]}))
    assert is_drawn(parse_structure({"parallel": [{"series": ["a", "b"]}, "a"]}))
    assert not is_drawn(parse_structure({"paths": [["a", "b"], ["a", "c"]]}))


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"in": "a"}, "in: must be a list"),
        ({"links": [["a"]]}, r"links\[0\]: must be two names"),
        ({"links": 3}, "links: must be a list"),
        ({"link": []}, 'Did you mean "links"'),
        ({"blocks": ["a"]}, "blocks: write"),
        ({"positions": {"z": [0, 0]}}, 'unknown block "z"'),
        ({"positions": {"a": [0, float("nan")]}}, r"must be \[x, y\]"),
        ({"in": [], "out": [], "links": []}, "has no blocks"),
        ({"junctions": "J"}, "junctions: must be a list"),
        ({"junctions": ["a"], "blocks": {"a": "a"}}, "is a block too"),
        ({"junctions": ["J"], "in": ["a", "J"], "out": ["b", "J"]}, "through junctions alone"),
    ],
)
def test_a_faulty_network_is_refused_at_its_place(change, says):
    with pytest.raises(RapDeskError, match=says):
        parse_structure({"network": PLAIN | change})
