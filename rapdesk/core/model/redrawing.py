"""Keeping a problem's subsystems in step with a sketch that has been edited."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import edits, restructure
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.sketching.conversion import sketch_of, structure_of
from rapdesk.core.model.sketching.edits import tidied
from rapdesk.core.model.sketching.sketch import Sketch
from rapdesk.core.model.structure import Group, Node, groups_in, names_in
from rapdesk.core.model.subsystem import Subsystem


class Piece(NamedTuple):
    """Something to place, with the subsystems in it that the problem does not have yet."""

    node: Node
    added: tuple[Subsystem, ...] = ()


_DOUBTS = ("import_warnings", "accepted_doubts")


def redrawn(problem: Problem, sketch: Sketch, added: Sequence[Subsystem] = ()) -> Problem:
    """A subsystem goes with its last block. A new one is listed after the one drawn before it."""
    structure = structure_of(sketch)
    drawn = {name: place for place, name in enumerate(dict.fromkeys(names_in(structure)))}
    subsystems = [each for each in problem.subsystems if each.name in drawn]
    for new in sorted(added, key=lambda each: drawn[each.name]):
        earlier = (
            place + 1 for place, each in enumerate(subsystems) if drawn[each.name] == drawn[new.name] - 1
        )
        subsystems.insert(next(earlier, 0), new)
    chain = Group("series", tuple(each.name for each in subsystems))
    is_default = structure == chain or isinstance(structure, str)
    return problem.changed(subsystems=subsystems, structure=None if is_default else structure)


def is_same_system(first: Problem, second: Problem) -> bool:
    """Whether the problems are equal but for their doubts and where their blocks stand in the picture."""
    if any(getattr(first, name) != getattr(second, name) for name in _DOUBTS):
        second = second.changed(**{name: getattr(first, name) for name in _DOUBTS})
    if first.structure == second.structure:
        return first == second
    if not any(group.wiring.positions for each in (first, second) for group in groups_in(each.layout)):
        return False
    rest, other = (dict(each) | {"structure": _tidy(each.layout), "version": 0} for each in (first, second))
    return rest == other


@lru_cache(maxsize=32)
def _tidy(structure: Node) -> Node:
    return structure_of(tidied(sketch_of(structure)))


def new_subsystem(problem: Problem) -> Piece:
    subsystem = next(edits.new_subsystems(problem, problem.subsystems[-1]))
    return Piece(subsystem.name, (subsystem,))


def new_valve(problem: Problem) -> Piece:
    name = edits.unused_name("Cross-tie valve", set(problem.subsystem_names))
    return Piece(name, (new_subsystem(problem).added[0].changed(name=name),))


def pasted(problem: Problem, source: Problem, node: Node, mirror: bool) -> Piece:
    """A part of `source`, an earlier state of the problem: as new hardware, or as a `mirror` of what is there."""
    present = {each.name: each for each in problem.subsystems}
    known = {each.name: each for each in source.subsystems} | present
    taken, added = {*present, *names_in(node)}, []
    for name in dict.fromkeys(names_in(node)):
        if name not in present:
            if _units(source) != _units(problem):
                raise RapDeskError(
                    "The units or resources have changed since this was cut. Undo to get it back."
                )
            added.append(known[name])
        elif not mirror:
            added.append(known[name].changed(name=edits.unused_name(name, taken)))
            taken.add(added[-1].name)
            node = restructure.renamed(node, name, added[-1].name)
    return Piece(node, tuple(added))


def _units(problem: Problem) -> tuple[str, set[tuple[str, str]]]:
    return problem.time_unit, {(each.name, each.unit) for each in problem.resources}
