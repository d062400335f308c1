"""A problem's components as the table that the importer reads back."""

from typing import Any

from rapdesk.core.model.problem import Problem, Resource
from rapdesk.core.model.subsystem import Component, Subsystem
from rapdesk.files.table.headers import MISSION, NOTES, RATE, RESOURCE, RULES, Column, read_header
from rapdesk.text.labels import with_unit

_LIFE_HEADERS = {"rate": RATE, "min": "min reliability", "max": "max reliability"}
_LIFE_ORDER = ("reliability", RATE, "scale", "shape", "min reliability", "max reliability", "alpha", "beta")


def component_table(problem: Problem) -> list[list[Any]]:
    """A header and a row for each component. Columns that would be empty throughout are left out."""
    resources = {each.name: _resource_header(each) for each in problem.resources}
    mission = with_unit(MISSION, problem.time_unit)
    rows = [
        _component_cells(part, resources) | _rule_cells(subsystem) | {mission: problem.mission_time}
        for subsystem in problem.subsystems
        for part in subsystem.components
    ]
    used = {header for row in rows for header in row} | set(resources.values())
    if problem.mission_time == 1 and used.isdisjoint(_LIFE_ORDER[1:]):
        used.remove(mission)
    growths = [f"growth: {name}" for name in resources]
    order = ["subsystem", "component", *_LIFE_ORDER, *resources.values(), *growths, *RULES, mission, NOTES]
    headers = [header for header in order if header in used]
    return [headers, *([row.get(header) for header in headers] for row in rows)]


def _resource_header(resource: Resource) -> str:
    plain = with_unit(resource.name, resource.unit)
    if read_header(plain) == Column(RESOURCE, resource.name, resource.unit):
        return plain
    return f"uses: {resource.name}" + (
        f" [{resource.unit}]" if resource.unit or resource.name.endswith("]") else ""
    )


def _component_cells(part: Component, resources: dict[str, str]) -> dict[str, Any]:
    life = {_LIFE_HEADERS.get(key, key): value for key, value in part.life if key != "model"}
    uses = {header: part.uses.get(name, 0) for name, header in resources.items()}
    growth = {f"growth: {name}": formula for name, formula in part.growth.items()}
    return {"component": part.name, **life, **uses, **growth, **({NOTES: part.notes} if part.notes else {})}


def _rule_cells(subsystem: Subsystem) -> dict[str, Any]:
    given = subsystem.model_dump(exclude_defaults=True, exclude={"components"})
    cells = {"subsystem": given.pop("name")} | {
        f"switch {key}": value for key, value in given.pop("switch", {}).items()
    }
    for key, value in given.items():
        cells[key.replace("_", " ")] = (
            " ".join(value) if key == "strategies" else "yes" if value is True else value
        )
    return cells
