"""A problem's components as the table that the importer reads back."""

from typing import Any

from rapdesk.core.model.completeness import require_complete
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem, Resource
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.table import roles
from rapdesk.files.table.roles import (
    COMPONENT,
    EXTRAS,
    LIFE_FIGURES,
    LIFE_ROLES,
    MISSION,
    NOTES,
    RULES,
    SUBSYSTEM,
)
from rapdesk.files.table.source.framing import FramedTable
from rapdesk.files.table.words.headers import read_header, resource_named
from rapdesk.text.labels import with_unit

TAB = "Components"


def component_table(problem: Problem) -> list[list[Any]]:
    """A header and a row for each component. Columns that would be empty throughout are left out."""
    require_complete(problem)
    resources = {each.name: _resource_header(each) for each in problem.resources}
    mission = with_unit(MISSION, problem.time_unit)
    parts = [(subsystem, part) for subsystem in problem.subsystems for part in subsystem.components]
    rows = [_component_cells(part, resources) | _rule_cells(subsystem) for subsystem, part in parts]
    shared: dict[str, Any] = {}
    has_times = any(header in roles.TIMED for row in rows for header in row)
    if problem.mission_time != 1 or has_times or problem.is_tunable:
        shared[mission] = problem.mission_time
    if problem.repairable or any(roles.MTTR in row for row in rows):
        shared[roles.REPAIRABLE] = "yes" if problem.repairable else "no"
    rows = [row | shared for row in rows]
    used = {header for row in rows for header in row} | set(resources.values())
    growths = [f"growth: {name}" for name in resources]
    order = [
        SUBSYSTEM,
        COMPONENT,
        *LIFE_FIGURES,
        *resources.values(),
        *growths,
        *RULES,
        *EXTRAS,
        *shared,
        roles.SHOWN_IN,
        NOTES,
    ]
    headers = [header for header in order if header in used]
    return [headers, *([row.get(header) for header in headers] for row in rows)]


def exported_resources(header: list[str]) -> list[int]:
    """The places of an exported table's resources, which stand between its lives and its rules."""
    places = range(2, header.index("max"))
    lives = [place for place in places if header[place] in LIFE_FIGURES]
    return [place for place in places if place not in lives and not header[place].startswith("growth: ")]


def is_exported(frame: FramedTable, tab: str) -> bool:
    """Whether RapDesk wrote the table, and no one has reworked it.

    Release 1.0.0 wrote resources called "quantity" or "mttr" under just those headers, which in anyone else's
    table mean something else. In text it wrote amounts as 2.0, which hardly anyone else does.
    """
    header = frame.header
    if (
        header[:2] != [SUBSYSTEM, COMPONENT]
        or "max" not in header
        or header[2] not in LIFE_FIGURES
        or frame.remarks
    ):
        return False
    rest = [text for text in header[header.index("max") :] if not text.startswith(MISSION)]
    places = exported_resources(header)
    cells = [row.cells[place] for row in frame.rows for place in places]
    is_timed = any(text in roles.TIMED for text in header)
    return (
        set(rest) <= {*RULES, *EXTRAS, roles.REPAIRABLE, roles.SHOWN_IN, NOTES}
        and (len(rest) < len(header) - header.index("max") or not is_timed)
        and all(row.cells[0] != "" and row.cells[header.index("max")] != "" for row in frame.rows)
        and (
            tab == TAB
            or all(isinstance(cell, str) and (cell == "0" or "." in cell or "e" in cell) for cell in cells)
        )
    )


def _resource_header(resource: Resource) -> str:
    plain = with_unit(resource.name, resource.unit)
    if not read_header(plain).role and resource_named(plain) == (resource.name, resource.unit):
        return plain
    return f"uses: {resource.name}" + (
        f" [{resource.unit}]" if resource.unit or resource.name.endswith("]") else ""
    )


def _component_cells(part: Component, resources: dict[str, str]) -> dict[str, Any]:
    life = {role: getattr(part.life, field) for field, role in LIFE_ROLES[part.life.model].items()}
    uses = {header: part.uses.get(name, 0) for name, header in resources.items()}
    growth = {f"growth: {name}": formula for name, formula in part.growth.items()}
    fields = EXTRAS | {roles.SHOWN_IN: "life_unit", NOTES: NOTES}
    given = part.model_dump(exclude_defaults=True, include=set(fields.values()))
    extras = {role: given[field] for role, field in fields.items() if field in given}
    return {COMPONENT: part.name, **life, **uses, **growth, **extras}


def _rule_cells(subsystem: Subsystem) -> dict[str, Any]:
    given = subsystem.model_dump(exclude_defaults=True, exclude={"components"})
    given |= {f"switch.{key}": value for key, value in given.pop("switch", {}).items()}
    return {SUBSYSTEM: subsystem.name} | {
        role: _cell(given[field]) for role, field in RULES.items() if field in given
    }


def _cell(rule: Any) -> Any:
    if not isinstance(rule, tuple):
        return "yes" if rule is True else rule
    if len(rule) == 1:
        return rule[0]
    return (" " if isinstance(rule[0], str) else "; ").join(map(str, rule))
