from itertools import combinations, pairwise
from random import Random

import pytest

from rapdesk.core.model.sketching import edits
from rapdesk.core.model.sketching.conversion import sketch_of
from rapdesk.core.model.sketching.sketch import Wire
from rapdesk.core.model.structure import parse_structure
from rapdesk.gui.schematic.network.grid import CLEARANCE, SPACING, Area, bounds
from rapdesk.gui.schematic.network.layers import columns_of
from rapdesk.gui.schematic.network.placing import by_hand, in_columns
from rapdesk.gui.schematic.network.routing import routes
from tests.networks import grid, random_network


def sketched(data):
    return sketch_of(parse_structure(data))


def chain(length, *extra):
    names = [f"S{number}" for number in range(length)]
    links = [list(link) for link in (*pairwise(names), *extra)]
    return sketched({"network": {"in": names[:1], "out": names[-1:], "links": links}})


def sizes_of(sketch, rng=None):
    sizes = {
        block: (2 * rng.randint(5, 10), 2 * rng.randint(4, 9)) if rng else (10, 8) for block in sketch.blocks
    }
    return sizes | {sketch.start: (4, 4), sketch.end: (4, 12)}


def placed(sketch, widest=1e9, rng=None):
    return in_columns(sketch, columns_of(sketch), sizes_of(sketch, rng), widest)


def runs(route):
    return [Area(*min(start, end), *max(start, end)) for start, end in pairwise(route.corners)]


def crossings(sketch):
    pairs = combinations(routes(sketch, placed(sketch)), 2)
    return sum(
        any(a.is_near(b, 1) for a in runs(first) for b in runs(second))
        for first, second in pairs
        if set(first.link).isdisjoint(second.link)
    )


def random_layout(seed, manner):
    rng = Random(seed)
    sketch = sketched(random_network(rng, [f"S{number}" for number in range(rng.randint(3, 9))]))
    if seed % 4 == 0:
        source, target = rng.choice(sorted(sketch.links))
        sketch = edits.unlinked(sketch, Wire(frozenset([source]), frozenset([target])))
    if manner != "by hand":
        return sketch, placed(sketch, 50 if manner == "folded" else 1e9, rng)
    some = rng.sample(list(sketch.blocks), max(1, len(sketch.blocks) - seed % 3))
    centres = {block: (rng.randint(-4, 4) * 9, rng.randint(-2, 2) * 9) for block in some}
    return sketch, by_hand(sketch, centres, sizes_of(sketch, rng))


@pytest.mark.parametrize("manner", ["in a row", "folded", "by hand"])
def test_blocks_keep_apart_and_every_link_runs_between_its_blocks_and_through_none(manner):
    for seed in range(25):
        sketch, areas = random_layout(seed, manner)
        assert not any(a.is_near(b, SPACING) for a, b in combinations(areas.values(), 2)), seed
        found = routes(sketch, areas)
        drawn = {each.link for each in found} | {each.link[::-1] for each in found if each.two_way}
        assert drawn == sketch.links, seed
        for route in found:
            pieces = runs(route)
            assert all(run.left == run.right or run.top == run.bottom for run in pieces), seed
            assert pieces[0].is_near(areas[route.link[0]], 1), seed
            assert pieces[-1].is_near(areas[route.link[1]], 1), seed
            for block, area in areas.items():
                assert not any(
                    run.is_near(area, 0 if block in route.link else CLEARANCE) for run in pieces
                ), seed


def test_links_share_a_run_only_where_that_shows_no_false_route():
    for seed in range(40):
        sketch, areas = random_layout(seed, "in a row")
        for first, second in combinations(routes(sketch, areas), 2):
            if any(
                a.is_near(b, 1) and (a.top == a.bottom) == (b.top == b.bottom)
                for a in runs(first)
                for b in runs(second)
            ):
                assert {(first.link[0], second.link[1]), (second.link[0], first.link[1])} <= sketch.links, (
                    seed
                )


@pytest.mark.parametrize("data", [grid(2, 8, two_way=False), grid(4, 4)])
def test_a_ladder_or_a_grid_has_no_crossings_in_whatever_order_its_blocks_are_listed(data):
    names = sorted({name for link in data["network"]["links"] for name in link})
    for seed in range(5):
        shuffled = {name: name for name in Random(seed).sample(names, len(names))}
        assert crossings(sketched({"network": data["network"] | {"blocks": shuffled}})) == 0, seed


def test_a_cross_tie_stands_between_the_trains_that_it_joins():
    links = [["A", "B"], ["C", "D"], ["A", "T"], ["T", "A"], ["C", "T"], ["T", "C"]]
    sketch = sketched({"network": {"in": ["A", "C"], "out": ["B", "D"], "links": links}})
    at = {sketch.content(block): area.centre for block, area in placed(sketch).items()}
    assert at["A"][0] == at["T"][0] == at["C"][0]
    assert at["A"][1] == at["B"][1] < at["T"][1] < at["C"][1] == at["D"][1]


def test_one_more_block_or_one_link_fewer_leaves_the_trains_in_their_order():
    sketch = sketched(grid(3, 4, two_way=False))
    at = {name: block for block, name in sketch.blocks.items()}
    for source, target in sorted(sketch.links):
        wire = Wire(frozenset([source]), frozenset([target]), sketch.is_two_way((source, target)))
        for edited in (edits.placed(sketch, "new", wire), edits.unlinked(sketch, wire)):
            centres = {block: area.centre for block, area in placed(edited).items()}
            rows = [[centres[at[f"R{row}C{column}"]] for column in range(4)] for row in range(3)]
            heights = [sum(y for _, y in row) for row in rows]
            assert heights == sorted(heights), wire


def test_a_cut_chain_stays_in_one_line():
    sketch = chain(6)
    first, second = list(sketch.blocks)[2:4]
    areas = placed(edits.unlinked(sketch, Wire(frozenset([first]), frozenset([second]))))
    centres = [areas[block].centre for block in sketch.blocks]
    assert centres == sorted(centres)
    assert len({y for _, y in centres}) == 1


def test_a_long_chain_is_folded_to_the_width():
    whole = bounds(*placed(chain(40, ("S3", "S6")), widest=130).values())
    assert 100 < whole.right - whole.left < 160


def test_blocks_placed_by_hand_with_room_between_them_stay_exactly_there():
    sketch = chain(3)
    centres = dict(zip(sketch.blocks, [(0, 0), (31, -7), (5, 40)], strict=True))
    areas = by_hand(sketch, centres, sizes_of(sketch))
    assert {block: areas[block].centre for block in centres} == centres
