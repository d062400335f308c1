"""A table's parts added to a system, or its prices and lives put on the parts that the system has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.lives import Life
from rapdesk.core.model import edits
from rapdesk.core.model.completeness import (
    LIFE,
    USES,
    blanked,
    filled,
    is_blank,
    is_placeholder,
    with_capacity_for,
)
from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import InputFigure
from rapdesk.core.model.kinds import Kind, suited
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.cells import STEP, name_key
from rapdesk.files.table.choices import ALTERNATIVES, Choices
from rapdesk.files.table.importing import subsystems_of, warn_of_doomed
from rapdesk.files.table.reading import TableReading, amount_factor, read_parts
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.parts import Part
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.subsystems import DEFAULT_MAX_UNITS
from rapdesk.files.table.words.headers import usual_resource
from rapdesk.text.labels import counted, listed, with_unit
from rapdesk.text.lives import typed_life
from rapdesk.text.notation import entry_text, notation_of
from rapdesk.text.quantities import figure_text
from rapdesk.text.units import amount_unit

# What an update may change: every figure in the table, or only the prices, or only the lives.
EVERYTHING, PRICES, LIVES = "all", "prices", "lives"
_LIFE_EXTRAS = (
    roles.MTTR,
    roles.UNDETECTED,
    roles.TRIP_RATE,
    roles.STANDBY_RATE,
    roles.START_FAILURE,
    roles.TEST_COVERAGE,
    roles.ERROR_FACTOR,
)
_NONE = "none"


class Change(NamedTuple):
    """One figure of one part. `old` is empty for a part that is new."""

    subsystem: str
    component: str
    figure: str
    old: str
    new: str


@dataclass(frozen=True)
class Merged:
    problem: Problem
    account: Account
    changes: list[Change]


def _key(name: str) -> str:
    return name_key(name).casefold()


def adding(
    system: Problem, sheet: Sheet, columns: Sequence[Column], choices: Choices, into: str = ""
) -> Steps[Merged]:
    """What the system has stays as it is: its rules, and any part that the table names again.

    Only placeholders give way. `into` is the subsystem that is selected in the editor: it takes the rows of a
    table that names none, and figures that the table lacks are then left blank, to be typed there.
    """
    has_homes = any(column.role == roles.SUBSYSTEM for column in columns)
    if into and not has_homes and not choices.rows:
        choices = replace(choices, rows=ALTERNATIVES)
    reading = yield from read_parts(sheet, columns, choices, system)
    if is_new := all(map(_is_empty, system.subsystems)):
        system = edits.with_currency(system, reading.resources.get(COST, ""))
    account, fresh = reading.account, _convert_resources(system, reading)
    lacking = [name for name in system.resource_names if name not in reading.resources]
    arrivals = yield from subsystems_of(sheet, reading, choices, leaves_blanks=bool(into))
    if into and not has_homes and reading.layout == ALTERNATIVES and len(arrivals) == 1:
        arrivals = [arrivals[0].changed(name=into)]
    subsystems = {each.name: each for each in system.subsystems}
    spelt = {_key(name): name for name in subsystems}
    changes, skipped = [], []
    for new in arrivals:
        old = subsystems.get(new.name if new.name in subsystems else spelt.get(_key(new.name), ""))
        own = [part for part in old.components if not is_placeholder(part)] if old else []
        taken = {_key(part.name) for part in own}
        parts = [part for part in new.components if _key(part.name) not in taken]
        skipped += [quoted(part.name) for part in new.components if _key(part.name) in taken]
        if into:
            parts = [
                _with_blanks(part, system, old or new, [*system.resource_names, *fresh]) for part in parts
            ]
        joined = _joined(old, new, own, parts)
        subsystems[joined.name] = (
            edits.maintained_like(old or system.subsystems[0], joined) if is_new else joined
        )
        changes += [
            Change(joined.name, part.name, "new part", "", typed_life(part, system)) for part in parts
        ]
    if skipped:
        account.warn(
            f"Not added, since the system has them already: {listed(skipped)}.",
            f"Update them {account.controls.update}.",
        )
    if not changes:
        return Merged(system, account, [])
    if fresh and not is_new:
        account.warnings.append(f"New to the system, whose own parts use none of it: {listed(list(fresh))}.")
    if lacking and into:
        account.facts.append(
            f"The table gives no {listed(lacking)}, so those cells are left for you to fill in."
        )
    elif lacking:
        account.warnings.append(f"The table gives no {listed(lacking)}, so the new parts use none.")
    _warn_of_doomed(system, reading)
    resources = [*system.resources, *({"name": name, "unit": unit} for name, unit in fresh.items())]
    has_grown = len(subsystems) > len(system.subsystems)
    kept = [None if has_grown and _is_spare(system, each) else each for each in subsystems.values()]
    problem = edits.with_subsystems(system.changed(resources=resources), kept)
    return Merged(account.recorded_in(problem), account, changes)


def _joined(old: Subsystem | None, new: Subsystem, own: list[Component], parts: list[Component]) -> Subsystem:
    """A subsystem that has no parts of its `own` yet takes the rules that the table gives."""
    if old is None:
        return new.changed(components=parts)
    rules = {} if own else {key: getattr(new, key) for key in new.to_data()}
    if rules.get("max") == DEFAULT_MAX_UNITS:
        rules["max"] = max(old.max, DEFAULT_MAX_UNITS)
    return old.changed(**rules | {"name": old.name, "components": [*own, *parts]})


def _with_blanks(part: Component, system: Problem, home: Subsystem, resources: list[str]) -> Component:
    lacking = [name for name in resources if name not in part.uses]
    part = blanked(with_capacity_for(part, home.demand), *(USES + name for name in lacking))
    return suited(part, Kind.of(system), system.mission_time)


def _is_empty(subsystem: Subsystem) -> bool:
    return all(map(is_placeholder, subsystem.components))


def _is_spare(system: Problem, subsystem: Subsystem) -> bool:
    """Whether it is a placeholder that has been neither named nor given a place in a drawing."""
    is_unnamed = re.fullmatch(r"Subsystem \d+", subsystem.name) is not None
    return is_unnamed and system.structure is None and _is_empty(subsystem)


def updating(
    system: Problem, sheet: Sheet, columns: Sequence[Column], choices: Choices, scope: str
) -> Steps[Merged]:
    """Parts are matched by name, within their subsystem where the table names it. An empty cell changes nothing."""
    wanted = [column if _is_wanted(column, scope) else Column(roles.IGNORE) for column in columns]
    if not any(column.role in (roles.RESOURCE, *roles.LIFE_SOURCES, *roles.EXTRAS) for column in wanted):
        subject = {PRICES: "a price", LIVES: "a life"}.get(scope, "a price or a life")
        raise RapDeskError(f"no column gives {subject}. Say which does {choices.controls.role}.")
    reading = yield from read_parts(sheet, wanted, choices, system, needs_life=False)
    account = reading.account
    if unknown := _convert_resources(system, reading):
        account.warnings.append(f"Left out, since the system has no such resource: {listed(list(unknown))}.")
    matches = _matches(system, reading)
    subsystems, changes, done = [], [], 0
    for subsystem in system.subsystems:
        components = []
        for component in subsystem.components:
            part = matches.get((subsystem.name, component.name))
            fields, differences = _differences(system, component, part) if part else ({}, [])
            changes += [Change(subsystem.name, component.name, *each) for each in differences]
            components.append(
                filled(component, *_figures(fields, part), **fields) if part and differences else component
            )
        subsystems.append(subsystem.changed(components=components))
        if (done := done + len(components)) > STEP:
            done = 0
            yield None
    total = sum(len(each.components) for each in system.subsystems)
    account.facts.insert(
        0,
        f"{len(matches):,} of the system's {counted(total, 'component')} matched by name.",
    )
    _warn_of_doomed(system, reading)
    problem = system.changed(subsystems=subsystems)
    return Merged(account.recorded_in(problem) if changes else problem, account, changes)


def _is_wanted(column: Column, scope: str) -> bool:
    if column.role in (*roles.RULES, roles.GROWTH, roles.DORMANT_RATE, roles.DORMANT_MTBF):
        return False
    if scope == EVERYTHING or column.role in (*roles.NAMES, roles.UNIT, roles.QUANTITY, roles.NOTES):
        return True
    is_price = column.role in roles.MONEY or (column.role == roles.RESOURCE and _family(column.name) == COST)
    return (
        is_price
        if scope == PRICES
        else column.role in _LIFE_EXTRAS or column.role not in (roles.RESOURCE, *roles.EXTRAS)
    )


def _family(resource: str) -> str:
    """One name for a price and a cost, and one for a mass and a weight."""
    return (usual_resource(resource) or (resource.casefold(),))[0].replace("mass", "weight")


def _convert_resources(system: Problem, reading: TableReading) -> dict[str, str]:
    """Gives the parts' uses the system's names and units. Returns the resources that it lacks, with their units."""
    fresh = {}
    for name, unit in list(reading.resources.items()):
        unclaimed = [each for each in system.resources if each.name not in reading.resources]
        kin = [each for each in system.resources if each.name == name] or [
            each for each in unclaimed if _family(each.name) == _family(name)
        ]
        if len(kin) != 1:
            fresh[name] = unit
            continue
        own = kin[0]
        factor = amount_factor(f"table's {name}", unit, own.unit)
        if own.name != name or factor != 1:
            reading.account.facts.append(
                f"The table's {name} is the system's {with_unit(own.name, own.unit)}."
            )
        if not unit and amount_unit(own.unit).size >= 1000:
            reading.account.warnings.append(
                f"No unit is stated for the {name}, so it was taken in {own.unit}."
            )
        del reading.resources[name]
        reading.resources[own.name] = own.unit
        for entry in (part.entry for part in reading.parts):
            if name in entry.uses:
                entry.uses[own.name] = (
                    float(f"{entry.uses.pop(name) * factor:.15g}") if factor != 1 else entry.uses.pop(name)
                )
            if name in entry.growth:
                entry.growth[own.name] = entry.growth.pop(name)
    return fresh


def _matches(system: Problem, reading: TableReading) -> dict[tuple[str, str], Part]:
    """The row for each of the system's parts that has one, by subsystem and component."""
    homes: dict[str, list[tuple[str, str]]] = {}
    for subsystem in system.subsystems:
        for component in subsystem.components:
            homes.setdefault(_key(component.name), []).append((subsystem.name, component.name))
    for subsystem in system.subsystems:
        if len(subsystem.components) == 1:
            homes.setdefault(_key(subsystem.name), [(subsystem.name, subsystem.components[0].name)])
    matches: dict[tuple[str, str], Part] = {}
    strangers = []
    for part in reading.parts:
        row = part.entry.part
        found = _narrowed(
            homes.get(_key(row.name), []),
            (*row.groups, *filter(None, [row.subsystem])),
            row.name,
            bool(row.subsystem),
        )
        # An import tells namesakes apart by a note or by their row.
        marks = {f"{row.name} ({mark})" for mark in (*part.entry.notes.values(), f"row {row.row.number}")}
        found = [home for home in found if home[0] in marks] or found
        strangers += [quoted(row.name)] * (not found)
        if len(found) > 1:
            reading.account.warn_of_row(
                row.row.number, "Several parts have the name, and all were updated ({rows})."
            )
        for home in found:
            rival = matches.setdefault(home, part)
            if (rival.life, rival.values, rival.entry.uses) != (part.life, part.values, part.entry.uses):
                raise RapDeskError(
                    f"{part.entry.place}: row {rival.number} gives the same part other figures. "
                    f"Remove one, or say which column holds the subsystem {reading.account.controls.role}."
                )
    if strangers:
        reading.account.warnings.append(
            f"Left out, since no part of the system has the name: {listed(strangers)}."
        )
    return matches


def _narrowed(
    homes: list[tuple[str, str]], path: tuple[str, ...], name: str, is_binding: bool
) -> list[tuple[str, str]]:
    """Those of a name's places that the names above it point to, as an import would have named their subsystems."""
    endings = [
        _key(" / ".join(whole[start:])) for whole in (path, (*path, name)) for start in range(len(whole))
    ]
    for ending in endings if path else ():
        if pointed := [home for home in homes if _key(home[0]) == ending]:
            return [home for home in pointed if home[1] == name] or pointed
    return [] if is_binding else homes


def _differences(
    system: Problem, old: Component, part: Part
) -> tuple[dict[str, Any], list[tuple[str, str, str]]]:
    """The component's new fields, and the figure, the old text and the new text of each change."""
    uses = {name: use for name, use in part.entry.uses.items() if name in system.resource_names}
    fields: dict[str, Any] = {"uses": old.uses | uses}
    texts = [
        (name, _NONE if is_blank(old, USES + name) else figure_text(old.uses.get(name, 0)), figure_text(use))
        for name, use in uses.items()
    ]
    if part.life and (is_blank(old, LIFE) or _rounded(part.life) != _rounded(old.life)):
        unit = part.entry.words.get(roles.SHOWN_IN, old.life_unit)
        fields |= {"life": part.life, "life_unit": unit}
        new = filled(old, LIFE, life=part.life, life_unit=unit)
        texts.append(
            ("life", _NONE if is_blank(old, LIFE) else typed_life(old, system), typed_life(new, system))
        )
    for role, field in roles.EXTRAS.items():
        if role in part.values:
            figure, fields[field] = roles.FIGURES[role], part.values[role]
            before = None if is_blank(old, field) else getattr(old, field)
            was, becomes = (_entered_text(system, figure, each) for each in (before, fields[field]))
            texts.append((figure.label, was, becomes))
    return fields, [each for each in texts if each[0] == "life" or each[1] != each[2]]


def _entered_text(system: Problem, figure: InputFigure, value: float | None) -> str:
    """As the editor shows it, with every digit."""
    notation = notation_of(system, figure)
    return _NONE if value is None else f"{entry_text(notation.show(value))} {notation.unit}".strip()


def _figures(fields: dict[str, Any], part: Part) -> list[str]:
    """What an update enters."""
    return [*fields, *(USES + name for name in part.entry.uses)]


def _rounded(life: Life) -> list[str]:
    return [value if isinstance(value, str) else figure_text(value) for _, value in life]


def _warn_of_doomed(system: Problem, reading: TableReading) -> None:
    if not system.measure.repairs:
        warn_of_doomed(reading, system.mission_time)
