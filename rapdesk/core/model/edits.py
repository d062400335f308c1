"""Edits of a problem. Each returns a new, valid problem with every reference kept in step."""

from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias, TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import restructure
from rapdesk.core.model.problem import ENTROPY, RELIABILITY, Problem, Resource
from rapdesk.core.model.subsystem import Component, Subsystem

T = TypeVar("T")
# A field of the problem and "", or "limit" and a resource's name.
Setting: TypeAlias = tuple[str, str]


def new_problem() -> Problem:
    header = {"format": "rapdesk", "version": 1, "name": "New system", "mission_time": 1000, "time_unit": "h"}
    resources = [{"name": "cost"}, {"name": "weight"}]
    subsystem = _new_subsystem("Subsystem 1", ["cost", "weight"])
    return Problem.from_data(header | {"resources": resources, "subsystems": [subsystem]})


def unused_name(stem: str, taken: Collection[str]) -> str:
    base = stem.rstrip("0123456789") if stem[-1].isdigit() else stem + " "
    names = (f"{base}{number}" for number in range(2, len(taken) + 3))
    return stem if stem not in taken else next(name for name in names if name not in taken)


def setting_value(problem: Problem, setting: Setting) -> float | None:
    field, name = setting
    return (
        problem.resources[problem.resource_names.index(name)].limit
        if field == "limit"
        else getattr(problem, field)
    )


def with_setting(problem: Problem, setting: Setting, value: float | None) -> Problem:
    field, name = setting
    if field == "limit":
        return edit_resource(problem, problem.resource_names.index(name), limit=value)
    return problem.changed(**{field: value})


def edit_subsystem(problem: Problem, place: int, **changes: object) -> Problem:
    old = problem.subsystems[place]
    new = old.changed(**changes)
    structure = problem.structure
    if structure is not None and new.name != old.name:
        structure = restructure.renamed(structure, old.name, new.name)
    return problem.changed(subsystems=_replaced(problem.subsystems, place, [new]), structure=structure)


def add_subsystem(problem: Problem, after: int, copy: bool = False) -> Problem:
    """A new subsystem, or a copy of the one at `after`, joined to the whole in series."""
    model, names = problem.subsystems[after], set(problem.subsystem_names)
    if copy:
        new = model.changed(name=unused_name(model.name, names))
    else:
        new = _new_subsystem(unused_name(f"Subsystem {len(names) + 1}", names), problem.resource_names)
    structure = (
        None if problem.structure is None else restructure.in_series_with(problem.structure, [new.name])
    )
    return problem.changed(subsystems=_replaced(problem.subsystems, after, [model, new]), structure=structure)


def remove_subsystem(problem: Problem, place: int) -> Problem:
    if len(problem.subsystems) == 1:
        raise RapDeskError("A system needs at least one subsystem. Add another before removing this one.")
    name = problem.subsystems[place].name
    structure = None if problem.structure is None else restructure.without(problem.structure, {name})
    return problem.changed(subsystems=_replaced(problem.subsystems, place, []), structure=structure)


def move_subsystem(problem: Problem, place: int, step: int) -> Problem:
    return problem.changed(subsystems=_moved(problem.subsystems, place, step))


def merge_parts(problem: Problem, parts: Problem) -> Problem:
    """The subsystems of `parts` added. A known subsystem keeps its rules and gains or updates components."""
    subsystems = {each.name: each for each in problem.subsystems}
    added = [name for name in parts.subsystem_names if name not in subsystems]
    for new in parts.subsystems:
        old = subsystems.get(new.name, new)
        components = {part.name: part for part in (*old.components, *new.components)}
        subsystems[new.name] = old.changed(components=list(components.values()))
    resources = [
        *problem.resources,
        *(each for each in parts.resources if each.name not in problem.resource_names),
    ]
    structure = None if problem.structure is None else restructure.in_series_with(problem.structure, added)
    return problem.changed(subsystems=list(subsystems.values()), resources=resources, structure=structure)


def edit_component(problem: Problem, subsystem: int, place: int, **changes: object) -> Problem:
    parts = problem.subsystems[subsystem].components
    return edit_subsystem(
        problem, subsystem, components=_replaced(parts, place, [parts[place].changed(**changes)])
    )


def add_component(problem: Problem, subsystem: int, after: int, copy: bool = False) -> Problem:
    parts = problem.subsystems[subsystem].components
    names = {part.name for part in parts}
    if copy:
        new = parts[after].changed(name=unused_name(parts[after].name, names))
    else:
        new = _new_component(unused_name(f"Part {len(parts) + 1}", names), problem.resource_names)
    return edit_subsystem(problem, subsystem, components=_replaced(parts, after, [parts[after], new]))


def remove_component(problem: Problem, subsystem: int, place: int) -> Problem:
    parts = problem.subsystems[subsystem].components
    if len(parts) == 1:
        raise RapDeskError("A subsystem needs at least one component. Add another before removing this one.")
    return edit_subsystem(problem, subsystem, components=_replaced(parts, place, []))


def move_component(problem: Problem, subsystem: int, place: int, step: int) -> Problem:
    return edit_subsystem(
        problem, subsystem, components=_moved(problem.subsystems[subsystem].components, place, step)
    )


def edit_resource(problem: Problem, place: int, **changes: object) -> Problem:
    old = problem.resources[place]
    new = old.changed(**changes)
    resources = _replaced(problem.resources, place, [new])
    if new.name == old.name:
        return problem.changed(resources=resources)
    return _with_resource_renamed(problem, resources, old.name, new.name)


def add_resource(problem: Problem, after: int) -> Problem:
    taken = problem.resource_names
    name = next((each for each in ("cost", "weight", "volume", "power") if each not in taken), "resource")
    resources = list(problem.resources)
    resources.insert(after + 1, Resource(name=unused_name(name, taken)))
    return problem.changed(resources=resources)


def remove_resource(problem: Problem, place: int) -> Problem:
    return _with_resource_renamed(
        problem, _replaced(problem.resources, place, []), problem.resources[place].name, None
    )


def _with_resource_renamed(problem: Problem, resources: list[Resource], old: str, new: str | None) -> Problem:
    def rekeyed(entries: dict[str, T]) -> dict[str, T]:
        return {
            (new if key == old else key) or "": value for key, value in entries.items() if new or key != old
        }

    subsystems = [
        each.changed(
            components=[
                part.changed(uses=rekeyed(part.uses), growth=rekeyed(part.growth)) for part in each.components
            ]
        )
        for each in problem.subsystems
    ]
    renamed = {old: new, ENTROPY + old: new and ENTROPY + new}
    objectives = [name for each in problem.objectives if (name := renamed.get(each, each))]
    return problem.changed(resources=resources, subsystems=subsystems, objectives=objectives or [RELIABILITY])


def _new_component(name: str, resources: Iterable[str]) -> Component:
    life = {"model": "fixed", "reliability": 0.9}
    return Component.from_data({"name": name, "life": life, "uses": dict.fromkeys(resources, 10)})


def _new_subsystem(name: str, resources: Iterable[str]) -> Subsystem:
    return Subsystem(name=name, max=4, components=(_new_component("Part 1", resources),))


def _replaced(items: Sequence[T], place: int, new: list[T]) -> list[T]:
    return [*items[:place], *new, *items[place + 1 :]]


def _moved(items: Sequence[T], place: int, step: int) -> list[T]:
    rest = _replaced(items, place, [])
    rest.insert(max(0, place + step), items[place])
    return rest
