import math
import random

import pytest

from rapdesk.core.analysis.cut_sets import cut_sets, idle_subsystems, single_points
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, fixed, part, problem, subsystem
from tests.networks import failing_sets, grid, names_of, random_mirrored, random_network, with_junctions


def single_units(structure, fails):
    subsystems = [subsystem(name, part("A", fixed(1 - chance))) for name, chance in fails.items()]
    drawn = problem(*subsystems, structure=structure, version=3)
    return evaluate(drawn, design(*((name, "none", {"A": 1}) for name in fails)))


@pytest.mark.parametrize("seed", range(80))
def test_cut_sets_are_the_minimal_rows_of_the_truth_table(seed):
    draw = random.Random(seed)
    fails = {f"S{n}": 10 ** draw.uniform(-3, -0.3) for n in range(draw.randint(3, 8))}
    structure = (random_network if seed % 4 else random_mirrored)(draw, list(fails))
    if seed % 4 == 1:
        structure = with_junctions(draw, structure)
    failing = failing_sets(structure, list(fails))
    minimal = [cut for cut in failing if not any(other < cut for other in failing)]
    chances = {tuple(sorted(cut)): math.prod(fails[name] for name in cut) for cut in minimal}
    expected = sorted(chances, key=chances.get, reverse=True)[:4]
    built = single_units(structure, fails)
    found = complete(cut_sets(built, most=4))
    assert found.total == len(minimal)
    assert [cut.subsystems for cut in found.likeliest] == expected
    assert [cut.share for cut in found.likeliest] == pytest.approx(
        [chances[cut] / sum(chances.values()) for cut in expected]
    )
    assert single_points(built.problem) == [name for name in fails if {name} in minimal]
    assert idle_subsystems(built.problem) == sorted(set(fails).difference(*minimal))


@pytest.mark.parametrize("seed", range(40))
def test_subsystems_that_are_left_out_are_gone_from_the_cut_sets(seed):
    draw, names = random.Random(seed), list("ABCDEF")
    structure = (random_network if seed % 2 else random_mirrored)(draw, names)
    gone = set(draw.sample(names, draw.randint(1, 2)))
    failing = [cut - gone for cut in failing_sets(structure, names) if cut >= gone]
    minimal = [cut for cut in failing if cut and not any(other < cut for other in failing)]
    drawn = problem(*(subsystem(name, optional=True) for name in names), structure=structure, version=3)
    built = evaluate(drawn, design(*((name, "none", {} if name in gone else {"A": 1}) for name in names)))
    found = complete(cut_sets(built))
    assert sorted(cut.subsystems for cut in found.likeliest) == sorted(tuple(sorted(cut)) for cut in minimal)
    assert single_points(drawn, gone) == [name for name in names if {name} in minimal]
    assert idle_subsystems(drawn, gone) == sorted(set(names).difference(gone, *minimal))


def test_a_ladder_is_cut_straight_across_or_on_a_diagonal():
    ladder = grid(2, 20)
    found = complete(cut_sets(single_units(ladder, dict.fromkeys(names_of(ladder), 0.01)), most=100))
    assert found.total == len(found.likeliest) == 20 + 2 * 19
    assert sum(cut.share for cut in found.likeliest) == pytest.approx(1)
