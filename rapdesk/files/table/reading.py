"""A sheet and its columns' roles as parts, with the account of how they were read."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.problem import COST, Problem
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, listed
from rapdesk.files.table.cells import STEP, letter
from rapdesk.files.table.choices import Choices
from rapdesk.files.table.clock import Clock
from rapdesk.files.table.entries import read_entries
from rapdesk.files.table.figures import FigureReader
from rapdesk.files.table.layout import check_size, usual_layout
from rapdesk.files.table.modes import joined_modes
from rapdesk.files.table.part_rows import part_rows
from rapdesk.files.table.parts import Part, PartMaker
from rapdesk.files.table.roles import IGNORE, NOTES, RESOURCE, Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.vocabulary import SHARE
from rapdesk.text.units import amount_unit


class Reading(NamedTuple):
    """`resources` has each resource's unit by its name."""

    parts: list[Part]
    resources: dict[str, str]
    layout: str
    clock: Clock
    account: Account


def read_parts(
    sheet: Sheet,
    columns: Sequence[Column],
    choices: Choices,
    system: Problem | None = None,
    needs_life: bool = True,
) -> Steps[Reading]:
    """With a `system`, times are in its unit."""
    account = Account(choices.controls, list(sheet.notices))
    _check_columns(sheet, columns, account, needs_life)
    _describe_columns(sheet, columns, account)
    layout = choices.rows or usual_layout(columns)
    rows = yield from part_rows(sheet, columns, account, choices.skips_hidden, needs_life)
    if needs_life:
        check_size(rows, layout)
    if len(rows) > STEP:
        yield None
    reader = FigureReader(sheet, columns, choices.decimal, account)
    entries = yield from read_entries(sheet, columns, rows, reader, account)
    clock = Clock(sheet, columns, entries, choices.mission, system, account)
    maker, parts = PartMaker(sheet, columns, clock, account), []
    for entry in entries:
        parts.append(maker.make(entry))
        if len(parts) % STEP == 0:
            yield None
    if any(column.role == roles.MODE for column in columns):
        parts = joined_modes(parts, any(SHARE.search(text.lower()) for text in sheet.header), account)
    units = {(columns[place].role, columns[place].name): unit for place, unit in reader.amount_units.items()}
    resources = {name: unit for (role, name), unit in units.items() if role == RESOURCE}
    _match_units(
        parts, roles.CAPACITY, units.get((roles.CAPACITY, ""), ""), units.get((roles.DEMAND, ""), "")
    )
    _match_units(parts, roles.REPAIR_COST, units.get((roles.REPAIR_COST, ""), ""), resources.get(COST, ""))
    return Reading(parts, resources, layout, clock, account)


def amount_factor(subject: str, given: str, wanted: str) -> float:
    """What an amount in `given` is multiplied by to be in `wanted`. One with no unit is taken to fit."""
    first, second = amount_unit(given), amount_unit(wanted)
    if not given or not wanted:
        return 1
    if first.base != second.base:
        raise RapDeskError(f"the {subject} is in {given}, but is needed in {wanted}. Convert it.")
    return float(first.size / second.size)


def _match_units(parts: Sequence[Part], role: str, given: str, wanted: str) -> None:
    if (factor := amount_factor(role, given, wanted)) != 1:
        for part in parts:
            if role in part.values:
                part.values[role] *= factor


def _check_columns(sheet: Sheet, columns: Sequence[Column], account: Account, needs_life: bool) -> None:
    if needs_life and not any(column.role in roles.LIFE_SOURCES for column in columns):
        found = listed([quoted(header, 20) for header in sheet.header if header])
        doubts = "".join(
            f" {_doubt(sheet, place, column)}" for place, column in enumerate(columns) if column.doubt
        )
        raise RapDeskError(
            f"no column gives the life; the header reads {found}.{doubts} Say which holds the reliability, "
            f"the failure rate or the MTBF {account.controls.role}."
        )
    seen: dict[tuple[str, str], int] = {}
    for place, column in enumerate(columns):
        if column.role == RESOURCE and not column.name:
            row = next((row for row in sheet.rows if row.cells[place] != ""), sheet.rows[0])
            raise RapDeskError(
                f"{sheet.cell_name(row, place)}: {quoted(str(row.cells[place]))} has no header. Name the column, "
                "or put quotes around a value that contains the separator."
            )
        key = column.role, column.name if column.role in (RESOURCE, roles.GROWTH) else ""
        if column.role not in roles.REPEATABLE and seen.setdefault(key, place) != place:
            raise RapDeskError(
                f"{sheet.column_name(seen[key])} and {sheet.column_name(place)} both give the "
                f"{key[1] or key[0]}. Leave one out {account.controls.role}."
            )


def _doubt(sheet: Sheet, place: int, column: Column) -> str:
    return f"C{sheet.column_name(place)[1:]} {column.doubt}."


def _describe_columns(sheet: Sheet, columns: Sequence[Column], account: Account) -> None:
    read, kept, left_out, hidden = [], [], [], []
    for place, column in enumerate(columns):
        name = quoted(sheet.header[place], 40) if sheet.header[place] else f"column {sheet.letter(place)}"
        if column.role == NOTES:
            kept.append(name)
        elif column.role != IGNORE:
            read.append(f"{name} as {_meaning(column)}")
        elif next(sheet.column(place), None) is not None:
            left_out.append(name)
        if column.doubt:
            account.warnings.append(
                f"{_doubt(sheet, place, column)} Change its role {account.controls.role}."
            )
        if column.role != IGNORE and sheet.origin(place) in sheet.grid.hidden_columns:
            hidden.append(sheet.column_name(place))
    account.facts.append(f"Read {'; '.join(read)}.")
    account.facts += [f"Kept as notes: {listed(kept, 12)}."] * bool(kept)
    account.facts += [f"Columns left out: {listed(left_out, 12)}."] * bool(left_out)
    account.warnings += [f"Read, though hidden in the workbook: {listed(hidden)}."] * bool(hidden)
    amounts = {
        sheet.origin(place)
        for place, column in enumerate(columns)
        if column.role in (RESOURCE, *roles.LIFE_SOURCES, roles.QUANTITY)
    }
    top = sheet.rows[0].number
    if merged := [
        f"{letter(at)}{first}:{letter(at)}{last}"
        for first, last, at in sheet.grid.merged
        if at in amounts and first >= top
    ]:
        account.warnings.append(
            f"Each row of the merged cells {listed(merged)} was given their whole figure."
        )
    if sheet.grid.calculated:
        account.facts.append(
            f"Worked out the formulas that were saved with no result: {listed(sheet.grid.calculated)}."
        )


def _meaning(column: Column) -> str:
    role, unit = (
        column.role,
        re.sub(
            r"\bh$",
            "hours" if " " in column.unit.removeprefix("per ") or column.role not in roles.RATES else "hour",
            column.unit,
        ),
    )
    text = (
        f"the resource {column.name}"
        if role == RESOURCE
        else f"the growth of {column.name}"
        if role == roles.GROWTH
        else role
    )
    if unit:
        text += (
            f" {unit}"
            if unit.startswith("per ")
            else f" over {unit}"
            if role in roles.LASTING and unit[0].isdigit()
            else f" in {unit}"
        )
    return text + ", for the whole quantity" * column.is_total
