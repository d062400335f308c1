from random import Random

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import restructure
from rapdesk.core.model.sketching import edits
from rapdesk.core.model.sketching.conversion import sketch_of, structure_of
from rapdesk.core.model.sketching.edits import Beside
from rapdesk.core.model.sketching.sketch import Wire
from rapdesk.core.model.structure import names_in, parse_structure, structure_data
from tests.core.model.sketching.structures import NAMES, random_network, random_structure, truth_table, works

TRAINS = {"parallel": [{"series": ["A", "B"]}, {"series": ["C", "D"]}]}


def sketched(data):
    sketch = sketch_of(parse_structure(data))
    return sketch, {str(sketch.content(block)): block for block in sketch.homes}


def stored(sketch):
    return structure_data(structure_of(sketch))


def wire(source, target, two_way=False):
    return Wire(frozenset([source]), frozenset([target]), two_way)


@pytest.mark.parametrize("kind", ["before", "after", "parallel"])
def test_a_block_added_to_any_network_acts_in_series_or_in_parallel_with_its_neighbour(kind):
    for seed in range(40):
        network = random_network(Random(seed), list("ABCDE"))
        name = network["in"][0]
        sketch, at = sketched({"network": network})
        one = frozenset([at[name]])
        spot = {"before": Wire(targets=one), "after": Wire(sources=one), "parallel": Beside(at[name])}[kind]
        pair = {"parallel" if kind == "parallel" else "series": [name, "F"]}
        expected = parse_structure({"network": network | {"blocks": {name: pair}}})
        assert truth_table(structure_of(edits.placed(sketch, "F", spot))) == truth_table(expected), seed


def test_removing_a_block_that_was_just_added_restores_the_meaning():
    for seed in range(150):
        rng = Random(seed)
        node = random_structure(rng, ("series", "parallel", "k_of_n", "bridge"))
        sketch = sketch_of(node)
        block = rng.choice([block for block in sketch.homes if sketch.content(block)])
        one = frozenset([block])
        added = edits.placed(sketch, "new", rng.choice([Beside(block), Wire(one), Wire(targets=one), None]))
        assert truth_table(structure_of(edits.removed(added, [max(added.homes)]))) == truth_table(node), seed


def test_removing_a_subsystem_from_the_sketch_agrees_with_removing_it_from_its_groups():
    for seed in range(150):
        node = random_structure(Random(seed), ("series", "parallel", "k_of_n"), depth=3)
        sketch, expected = sketch_of(node), restructure.without(node, {"A"})
        if expected is not None:
            rest = edits.removed(sketch, [block for block in sketch.homes if sketch.content(block) == "A"])
            assert truth_table(structure_of(rest)) == truth_table(expected), seed


def test_a_subsystem_can_be_taken_out_of_any_structure():
    for seed in range(150):
        node = random_structure(Random(seed))
        rest = restructure.without(node, {"A"})
        assert set(names_in(parse_structure(rest)) if rest else ()) == set(names_in(node)) - {"A"}, seed


def test_subsystems_added_to_a_network_are_in_series_with_all_of_it():
    for seed in range(40):
        data = {"network": random_network(Random(seed), list("ABCD"))}
        longer = restructure.in_series_with(parse_structure(data), NAMES[4:])
        assert truth_table(longer) == truth_table(parse_structure({"series": [data, "E", "F"]})), seed


@pytest.mark.parametrize("valve", [None, "E"])
def test_a_cross_tie_lets_either_train_feed_the_other_and_leaves_nothing_behind_when_removed(valve):
    sketch, at = sketched(TRAINS)
    tied = edits.tied(sketch, wire(at["A"], at["B"]), Wire(frozenset([at["C"]])), valve)
    through = [valve] if valve else []
    paths = [["A", "B"], ["C", "D"], ["A", *through, "D"], ["C", *through, "B"]]
    assert truth_table(structure_of(tied)) == truth_table(parse_structure({"paths": paths}))
    rest = (
        edits.removed(tied, [max(tied.homes)]) if valve else edits.unlinked(tied, wire(*tied.junctions, True))
    )
    assert stored(rest) == TRAINS


def test_any_tied_structure_is_stored_whole_and_can_lose_any_block():
    ties = 0
    for seed in range(150):
        rng = Random(seed)
        node = random_structure(rng, ("series", "parallel", "bridge", "network"))
        sketch = sketch_of(node)
        pipes = [wire(*link, sketch.is_two_way(link)) for link in rng.sample(sorted(sketch.links), 2)]
        if pipes[0].links == pipes[1].links:
            continue
        tied, ties = edits.tied(sketch, *pipes, "valve"), ties + 1
        # With its valve failed, a cross-tie changes nothing.
        again = sketch_of(parse_structure(structure_of(tied)))
        assert truth_table(structure_of(again)) == truth_table(node), seed
        assert truth_table(structure_of(edits.removed(tied, [max(tied.homes)]))) == truth_table(node), seed
        for block in rng.sample(list(tied.blocks), len(tied.blocks)):
            if block in tied.blocks and tied.parts.keys() != {block}:
                tied = edits.removed(tied, [block])
                assert not works(structure_data(parse_structure(structure_of(tied))), set()), seed
    assert ties > 100


def test_a_third_train_is_tied_to_a_junction_that_is_there():
    sketch, at = sketched({"parallel": [*TRAINS["parallel"], {"series": ["E", "F"]}]})
    tied = edits.tied(sketch, wire(at["A"], at["B"]), wire(at["C"], at["D"]))
    tied = edits.tied(tied, wire(at["E"], at["F"]), max(tied.junctions))
    headers = parse_structure({"series": [{"parallel": list("ACE")}, {"parallel": list("BDF")}]})
    assert (len(tied.junctions), truth_table(structure_of(tied))) == (3, truth_table(headers))


def test_a_two_way_link_through_a_subsystem_needs_the_blocks_at_both_ends():
    sketch, at = sketched(TRAINS)
    tied = edits.placed(
        edits.linked(sketch, at["A"], at["C"], two_way=True), "E", wire(at["A"], at["C"], True)
    )
    paths = [["A", "B"], ["C", "D"], ["A", "E", "C", "D"], ["C", "E", "A", "B"]]
    assert truth_table(structure_of(tied)) == truth_table(parse_structure({"paths": paths}))
    assert stored(edits.removed(tied, [max(tied.homes)])) == TRAINS


def test_a_link_is_turned_two_way_and_back_and_removed():
    sketch, at = sketched(TRAINS)
    link = wire(at["A"], at["D"])
    one_way = edits.linked(sketch, at["A"], at["D"])
    two_way = edits.turned(one_way, link, True)
    assert two_way.links - sketch.links == {(at["A"], at["D"]), (at["D"], at["A"])}
    assert edits.turned(two_way, link, False) == one_way
    assert stored(edits.unlinked(two_way, link._replace(two_way=True))) == TRAINS


def test_blocks_cut_off_from_a_terminal_are_off_route():
    sketch, at = sketched(TRAINS)
    assert edits.unlinked(sketch, wire(at["A"], at["B"])).off_route == {at["A"], at["B"]}


def test_a_moved_block_leaves_no_gap_and_keeps_the_branches_in_order():
    sketch, at = sketched(TRAINS)
    moved = edits.relocated(sketch, at["A"], wire(sketch.start, at["C"]))
    assert stored(moved) == {"parallel": ["B", {"series": ["A", "C", "D"]}]}


def test_trains_side_by_side_become_the_branches_of_a_vote():
    data = {"series": [{"parallel": [*TRAINS["parallel"], "E"]}, "F"]}
    sketch, at = sketched(data)
    voted = edits.grouped(sketch, [at[name] for name in "ABCDE"])
    assert stored(voted) == {"series": [{"k_of_n": {"k": 2, "of": [*TRAINS["parallel"], "E"]}}, "F"]}
    assert stored(edits.ungrouped(voted, max(voted.blocks))) == data


def test_a_block_beside_a_branch_of_a_vote_is_one_more_branch():
    sketch, at = sketched({"k_of_n": {"k": 2, "of": ["A", "B", "C"]}})
    more = edits.with_k(edits.placed(sketch, "D", Beside(at["A"])), max(sketch.blocks), 3)
    assert stored(more) == {"k_of_n": {"k": 3, "of": ["A", "D", "B", "C"]}}


def test_edits_that_mean_nothing_are_refused_with_a_remedy():
    sketch, at = sketched({"series": ["D", {"k_of_n": {"k": 2, "of": ["A", "B", "C"]}}, "E"]})
    for edit, words in (
        (lambda: edits.linked(sketch, at["A"], at["B"]), "Ungroup"),
        (lambda: edits.linked(sketch, sketch.start, sketch.end), "never fail"),
        (lambda: edits.tied(sketch, wire(sketch.start, at["D"]), wire(at["E"], sketch.end)), "never fail"),
        (lambda: edits.tied(sketch, wire(sketch.start, at["D"]), Wire(frozenset([at["A"]]))), "Ungroup"),
        (lambda: edits.tied(sketch, wire(at["E"], sketch.end), Wire(frozenset([at["E"]]))), "two different"),
        (lambda: edits.grouped(sketch, [at["D"], at["E"]]), "lie between"),
        (lambda: edits.removed(sketch, list(sketch.blocks)), "at least one"),
    ):
        with pytest.raises(RapDeskError, match=words):
            edit()
