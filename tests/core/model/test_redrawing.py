from random import Random

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import edits
from rapdesk.core.model.redrawing import is_same_system, new_subsystem, pasted, redrawn
from rapdesk.core.model.sketching import edits as sketching
from rapdesk.core.model.sketching.conversion import sketch_of
from rapdesk.core.model.sketching.sketch import Wire
from rapdesk.core.model.structure import Group
from tests.core.model.sketching.structures import problem_of, random_structure


def test_moving_blocks_leaves_the_system_the_same_and_any_other_edit_does_not():
    for seed in range(60):
        problem = problem_of(random_structure(Random(seed)))
        sketch = sketch_of(problem.layout)
        sketch = sketching.positioned(sketch, {block: (80.0 * block, 0.0) for block in sketch.blocks})
        moved, (source, target) = redrawn(problem, sketch), min(sketch.links)
        cut = redrawn(problem, sketching.unlinked(sketch, Wire(frozenset([source]), frozenset([target]))))
        assert is_same_system(problem, moved), seed
        assert not is_same_system(problem, cut), seed
        assert not is_same_system(problem, moved.changed(mission_time=2)), seed


def test_a_subsystem_put_into_a_chain_is_listed_there_and_needs_no_structure():
    problem = problem_of(Group("series", ("A", "B")))
    sketch, piece = sketch_of(problem.layout), new_subsystem(problem)
    first = Wire(sources=frozenset([min(sketch.blocks)]))
    longer = redrawn(problem, sketching.placed(sketch, piece.node, first), piece.added)
    assert (longer.subsystem_names, longer.structure) == (["A", piece.node, "B"], None)


def test_what_was_cut_is_not_pasted_into_a_problem_with_another_unit_of_time():
    source = problem_of(Group("series", ("A", "B"))).changed(time_unit="h")
    rest = edits.remove_subsystem(source, 1)
    assert pasted(rest, source, "B", mirror=True).added == source.subsystems[1:]
    with pytest.raises(RapDeskError, match="units"):
        pasted(rest.changed(time_unit="years"), source, "B", mirror=True)
