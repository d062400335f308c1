"""Edits of a problem. Each returns a new, valid problem with every reference kept in step."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, count
from typing import TypeAlias, TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.core.lives import Life
from rapdesk.core.model import restructure
from rapdesk.core.model.completeness import (
    REPAIR_TIME,
    SAFETY_RATES,
    USES,
    blanked,
    is_placeholder,
    life_figures,
    with_capacity_for,
)
from rapdesk.core.model.component import Component
from rapdesk.core.model.life_edits import CONSTANT_RATE, each_component, usual_life, with_mission_time
from rapdesk.core.model.problem import COST, ENTROPY, FORMAT_VERSION, Problem, Resource
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.value import require_distinct

T = TypeVar("T")
# A field of the problem and "", or "limit" and a resource's name.
Setting: TypeAlias = tuple[str, str]
_MOST_UNITS = 4


def new_problem() -> Problem:
    """One subsystem with one blank part. The mission time is for the caller to replace."""
    header = {"format": "rapdesk", "version": FORMAT_VERSION, "name": "New system"}
    mission = {"mission_time": 1000, "time_unit": "h", "resources": [{"name": COST}]}
    part = _placeholder(usual_life(CONSTANT_RATE, 1000), [COST])
    subsystem = Subsystem(name="Subsystem 1", max=_MOST_UNITS, components=(part,))
    return Problem.from_data(header | mission | {"subsystems": [subsystem]})


def unused_name(stem: str, taken: Collection[str]) -> str:
    base = stem.rstrip("0123456789") if stem[-1].isdigit() else stem + " "
    names = (f"{base}{number}" for number in range(2, len(taken) + 3))
    return stem if stem not in taken else next(name for name in names if name not in taken)


def setting_value(problem: Problem, setting: Setting) -> float | None:
    field, name = setting
    if field == "limit":
        return problem.resources[problem.resource_names.index(name)].limit
    return getattr(problem, field)


def with_setting(problem: Problem, setting: Setting, value: float | None) -> Problem:
    field, name = setting
    if field == "limit":
        return edit_resource(problem, problem.resource_names.index(name), limit=value)
    if field == "mission_time" and value is not None:
        return with_mission_time(problem, value)
    return problem.changed(**{field: value})


def edit_subsystem(problem: Problem, place: int, **changes: object) -> Problem:
    return with_subsystems(
        problem, _replaced(problem.subsystems, place, [problem.subsystems[place].changed(**changes)])
    )


def with_subsystems(problem: Problem, subsystems: Sequence[Subsystem | None]) -> Problem:
    """Each takes the place of the one at its index, or removes it if None. Any more are joined in series."""
    kept, structure = [each for each in subsystems if each is not None], problem.structure
    if not kept:
        raise RapDeskError("A system needs at least one subsystem. Add another before removing this one.")
    require_distinct((each.name for each in kept), "name")
    if structure is not None:
        # Through names that none can have, since one subsystem may take the name that another gives up.
        passing, gone = {}, set()
        for place, (old, new) in enumerate(zip(problem.subsystems, subsystems, strict=False)):
            if new is None or new.name != old.name:
                structure = restructure.renamed(structure, old.name, stand_in := f"\0{place}")
                if new is None:
                    gone.add(stand_in)
                else:
                    passing[stand_in] = new.name
        for stand_in, name in passing.items():
            structure = restructure.renamed(structure, stand_in, name)
        added = [each.name for each in subsystems[len(problem.subsystems) :] if each is not None]
        structure = restructure.in_series_with(structure, added)
        structure = restructure.without(structure, gone) if gone else structure
    return problem.changed(subsystems=kept, structure=structure)


def with_components(problem: Problem, placed: Sequence[tuple[str, Component]]) -> Problem:
    """Every component, in the problem's order and then any new ones, with the subsystem that it is to be in.

    An unknown subsystem is made, and one that is left empty is removed. But a subsystem is renamed if its
    first component goes to an unknown one, along with all the others or as the only move.
    """
    homes = [each.name for each in problem.subsystems for _ in each.components]
    moved = [line for line, (name, _) in enumerate(placed[: len(homes)]) if name != homes[line]]
    known = {each.name: each for each in problem.subsystems}
    if len(moved) == 1 and homes.index(old := homes[moved[0]]) == moved[0]:
        new = placed[moved[0]][0]
        if new not in known:
            placed = [(new if name == old else name, part) for name, part in placed]
    groups: dict[str, list[Component]] = {}
    for name, part in placed:
        groups.setdefault(name, []).append(part)
    first = 0
    subsystems: list[Subsystem | None] = []
    for each in problem.subsystems:
        name = each.name if each.name in groups or placed[first][0] in known else placed[first][0]
        parts = tuple(with_capacity_for(part, each.demand) for part in groups.pop(name, ()))
        first += len(each.components)
        is_same = name == each.name and parts == each.components
        subsystems.append(each if is_same else each.changed(name=name, components=parts) if parts else None)
    added = [_subsystem_like(problem, problem.subsystems[-1], name, parts) for name, parts in groups.items()]
    return with_subsystems(problem, [*subsystems, *added])


def add_subsystem(problem: Problem, after: int, copy: bool = False) -> Problem:
    """A new subsystem, or a copy of the one at `after`, joined to the whole in series."""
    model = problem.subsystems[after]
    if copy:
        new = model.changed(name=unused_name(model.name, set(problem.subsystem_names)))
    else:
        new = next(new_subsystems(problem, model))
    structure = (
        None if problem.structure is None else restructure.in_series_with(problem.structure, [new.name])
    )
    return problem.changed(subsystems=_replaced(problem.subsystems, after, [model, new]), structure=structure)


def new_subsystems(problem: Problem, like: Subsystem) -> Iterator[Subsystem]:
    """Each with one blank part."""
    part = next(new_components(problem, like))
    return (
        _subsystem_like(problem, like, name, [part])
        for name in _numbered("Subsystem", problem.subsystem_names)
    )


def maintained_like(like: Subsystem, subsystem: Subsystem) -> Subsystem:
    """With the crews, the manual changeover and the test intervals of `like`, where it has none of its own."""
    return subsystem.changed(
        crews=subsystem.crews or (None if subsystem.ageing else like.crews),
        switch=subsystem.switch.changed(manual_time=subsystem.switch.manual_time or like.switch.manual_time),
        test_intervals=subsystem.test_intervals or like.test_intervals,
    )


def remove_subsystem(problem: Problem, *places: int) -> Problem:
    return with_subsystems(problem, _without(problem.subsystems, places))


def move_subsystem(problem: Problem, place: int, step: int) -> Problem:
    return problem.changed(subsystems=_moved(problem.subsystems, place, step))


def add_component(problem: Problem, subsystem: int, after: int, copy: bool = False) -> Problem:
    parts = problem.subsystems[subsystem].components
    names = {part.name for part in parts}
    if copy:
        new = parts[after].changed(name=unused_name(parts[after].name, names))
    else:
        new = next(new_components(problem, problem.subsystems[subsystem]))
    return edit_subsystem(problem, subsystem, components=_replaced(parts, after, [parts[after], new]))


def new_components(problem: Problem, subsystem: Subsystem) -> Iterator[Component]:
    """Blank parts, with the same figures to fill in as the subsystem's last."""
    life = usual_life(type(subsystem.components[-1].life), problem.mission_time)
    part = with_capacity_for(_placeholder(life, problem.resource_names), subsystem.demand)
    if problem.measure.repairs:
        part = blanked(part, REPAIR_TIME, repair_time=problem.mission_time)
    if problem.safety_function:
        part = blanked(part, *SAFETY_RATES)
    taken = [each.name for each in subsystem.components]
    return (part.changed(name=name) for name in _numbered("Part", taken))


def remove_components(problem: Problem, lines: Collection[int]) -> Problem:
    """By their places in the list of all components. A subsystem goes with its last."""
    line, subsystems = count(), []
    for each in problem.subsystems:
        parts = [part for part in each.components if next(line) not in lines]
        is_whole = len(parts) == len(each.components)
        subsystems.append(each if is_whole else each.changed(components=parts) if parts else None)
    return with_subsystems(problem, subsystems)


def move_component(problem: Problem, subsystem: int, place: int, step: int) -> Problem:
    return edit_subsystem(
        problem, subsystem, components=_moved(problem.subsystems[subsystem].components, place, step)
    )


def edit_resource(problem: Problem, place: int, **changes: object) -> Problem:
    return with_resources(
        problem, _replaced(problem.resources, place, [problem.resources[place].changed(**changes)])
    )


def with_currency(problem: Problem, currency: str) -> Problem:
    """The cost takes this as its unit, unless it has one."""
    for place, each in enumerate(problem.resources):
        if currency and each.name == COST and not each.unit:
            return edit_resource(problem, place, unit=currency)
    return problem


def add_resource(problem: Problem, after: int) -> Problem:
    grown = with_resources(problem, [*problem.resources, next(new_resources(problem))])
    *resources, new = grown.resources
    resources.insert(after + 1, new)
    return grown.changed(resources=resources)


def new_resources(problem: Problem) -> Iterator[Resource]:
    taken = problem.resource_names
    names = chain(
        (each for each in (COST, "weight", "volume", "power") if each not in taken),
        _numbered("resource", taken),
    )
    return (Resource(name=name) for name in names)


def remove_resource(problem: Problem, *places: int) -> Problem:
    return with_resources(problem, _without(problem.resources, places))


def with_resources(problem: Problem, resources: Sequence[Resource | None]) -> Problem:
    """Each takes the place of the one at its index, or removes it if None. Any more are added, with blank uses."""
    kept = [each for each in resources if each is not None]
    require_distinct((each.name for each in kept), "name")
    pairs = zip(problem.resource_names, resources, strict=False)
    renamed = {old: new.name if new else "" for old, new in pairs if new is None or new.name != old}
    added = [USES + each.name for each in resources[len(problem.resources) :] if each is not None]
    if not renamed and not added:
        return problem.changed(resources=kept)
    figures = {USES + old: new and USES + new for old, new in renamed.items()}

    def rekeyed(entries: dict[str, T]) -> dict[str, T]:
        return {name: value for key, value in entries.items() if (name := renamed.get(key, key))}

    def followed(part: Component) -> Component:
        blank = [figure for each in part.blank if (figure := figures.get(each, each))]
        return part.changed(uses=rekeyed(part.uses), growth=rekeyed(part.growth), blank=[*blank, *added])

    subsystems = each_component(problem, followed)
    goals = renamed | {ENTROPY + old: new and ENTROPY + new for old, new in renamed.items()}
    objectives = [name for each in problem.objectives if (name := goals.get(each, each))]
    return problem.changed(
        resources=kept, subsystems=subsystems, objectives=objectives or problem.measures[:1]
    )


def _numbered(stem: str, taken: Collection[str]) -> Iterator[str]:
    names = set(taken)
    return (name for number in count(len(names) + 1) if (name := f"{stem} {number}") not in names)


def _subsystem_like(problem: Problem, like: Subsystem, name: str, parts: Sequence[Component]) -> Subsystem:
    """In a safety function, the fault tolerance that its target calls for holds for a new subsystem too."""
    parts = [with_capacity_for(part, None) for part in parts]
    if len(parts) == 1 and is_placeholder(parts[0]):
        parts = [parts[0].changed(name="Part 1")]
    rules: dict[str, object] = {"max": _MOST_UNITS}
    if problem.safety_function:
        rules = {"max": like.max, "tolerance": like.tolerance, "votes": like.votes}
    return maintained_like(like, Subsystem.from_data({"name": name, "components": parts, **rules}))


def _placeholder(life: Life, resources: Iterable[str]) -> Component:
    return Component(
        name="Part 1", life=life, blank=(*life_figures(life), *(USES + name for name in resources))
    )


def _without(items: Sequence[T], places: Iterable[int]) -> list[T | None]:
    gone = set(places)
    return [None if place in gone else item for place, item in enumerate(items)]


def _replaced(items: Sequence[T], place: int, new: list[T]) -> list[T]:
    return [*items[:place], *new, *items[place + 1 :]]


def _moved(items: Sequence[T], place: int, step: int) -> list[T]:
    rest = _replaced(items, place, [])
    rest.insert(max(0, place + step), items[place])
    return rest
