import itertools
import random

import numpy as np
import pytest

from rapdesk.core.analysis.operation import survival
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.system import compile_structure
from rapdesk.core.model.structure import parse_structure
from tests.networks import (
    carries,
    grid,
    names_of,
    random_mirrored,
    random_network,
    unreliability,
    with_junctions,
)


def compiled(structure, names):
    return compile_structure(parse_structure(structure), tuple(names))


def shape(gate, names):
    """The gate as nested sets, with "?" for a diagram."""
    if isinstance(gate, int):
        return names[gate]
    return "?" if gate.diagram else gate.kind, frozenset(shape(member, names) for member in gate.members)


def leaves(gate):
    return [gate] if isinstance(gate, int) else [leaf for member in gate.members for leaf in leaves(member)]


def network(entries, exits, links):
    return {
        "network": {"in": list(entries), "out": list(exits), "links": [list(each) for each in links.split()]}
    }


@pytest.mark.parametrize("seed", range(150))
def test_networks_with_cycles_mirrors_and_junctions_equal_their_truth_table(seed):
    draw = random.Random(seed)
    names = [f"S{n}" for n in range(draw.randint(3, 8))]
    structure = (random_network if seed % 4 else random_mirrored)(draw, names)
    if seed % 4 == 1:
        structure = with_junctions(draw, structure)
    fails = np.array([[draw.random(), 10 ** draw.uniform(-12, -1)] for _ in names])
    gate, log_losses = compiled(structure, names), -np.log1p(-fails)
    assert sorted(leaves(gate)) == list(range(len(names)))
    assert -np.expm1(-gate.log_loss(log_losses)) == pytest.approx(
        unreliability(structure, names, fails), rel=1e-11, abs=0
    )
    both = np.repeat(fails[:, :1], 2, axis=1)
    both[0] = 1, 0
    broken, sound = unreliability(structure, names, both)
    assert gate.importance(log_losses)[0, 0] == pytest.approx(broken - sound, abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_how_long_a_network_with_junctions_lasts_follows_its_truth_table(seed):
    draw, names = random.Random(seed), list("abcde")
    structure = with_junctions(draw, random_network(draw, names))
    lives = {name: np.array(draw.random()) for name in names}
    ends = [
        end for end in lives.values() if carries(structure, {name for name in names if lives[name] >= end})
    ]
    assert survival(parse_structure(structure), lives) == max(ends, default=0)


def test_a_cross_tie_with_no_valve_lets_either_pump_feed_either_cooler():
    structure = network("ab", "cd", "a1 1c b2 2d 12 21")
    structure["network"]["junctions"] = ["1", "2"]
    pumps, coolers = ("parallel", frozenset("ab")), ("parallel", frozenset("cd"))
    assert shape(compiled(structure, "abcd"), "abcd") == ("series", {pumps, coolers})


def test_a_drawn_chain_is_a_plain_series():
    names = [f"S{n}" for n in range(3000)]
    links = [list(pair) for pair in itertools.pairwise(names)]
    random.Random(0).shuffle(links)
    gate = compiled({"network": {"in": names[:1], "out": names[-1:], "links": links}}, names)
    assert (gate.kind, sorted(gate.members)) == ("series", list(range(3000)))


def test_series_and_parallel_parts_are_found_in_a_drawing():
    names = "abcdef"
    trains = "parallel", frozenset({("series", frozenset("bc")), ("series", frozenset("de"))})
    assert shape(compiled(network("a", "f", "ab bc cf ad de ef"), names), names) == (
        "series",
        {"a", trains, "f"},
    )


def test_a_supply_mirrored_into_every_train_is_in_series_with_them():
    structure = {"parallel": [{"series": ["a", "s"]}, {"series": ["b", "s"]}]}
    assert shape(compiled(structure, "abs"), "abs") == ("series", {"s", ("parallel", frozenset("ab"))})


def test_two_bridges_in_a_row_are_kept_apart():
    names = "abcdefghij"
    links = "ab cd ae ce eb ed  bf bh df dh  fg hi fj hj jg ji"
    bridges = {("?", frozenset("abcde")), ("?", frozenset("fghij"))}
    assert shape(compiled(network("ac", "gi", links), names), names) == ("series", bridges)


def test_a_drawing_with_no_route_always_fails():
    gate = compiled(network("a", "c", "ab"), "abc")
    assert np.exp(-gate.log_loss(np.zeros((3, 1)))) == 0


@pytest.mark.parametrize("size", [(2, 20), (5, 5), (7, 7)])
def test_large_grids_agree_with_a_search_for_routes(size):
    structure = grid(*size)
    names = names_of(structure)
    down = np.random.default_rng(0).random((len(names), 60)) < (0.12 if size[0] == 2 else 0.4)
    works = np.exp(-compiled(structure, names).log_loss(down * 800.0))
    expected = [
        carries(structure, {name for name, out in zip(names, case, strict=True) if not out})
        for case in down.T
    ]
    assert works.tolist() == expected
    assert 0 < sum(expected) < len(expected)


def test_a_tangle_is_refused():
    draw, names = random.Random(0), [f"S{n}" for n in range(150)]
    links = [draw.sample(names, 2) for _ in range(600)]
    with pytest.raises(RapDeskError, match="too intricate"):
        compiled({"network": {"in": names[:3], "out": names[-3:], "links": links}}, names)
