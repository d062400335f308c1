"""A sheet and its columns' roles as parts, with the account of how they were read."""

from collections.abc import Sequence
from typing import NamedTuple

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError, located, quoted
from rapdesk.core.model.problem import COST, Problem
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, rows_text
from rapdesk.files.table.cells import STEP, fault_text, is_fault
from rapdesk.files.table.choices import ALTERNATIVES, Choices
from rapdesk.files.table.describing import describe_columns, describe_workbook, doubts
from rapdesk.files.table.guessing.unnamed_life import which_life
from rapdesk.files.table.layout import check_size, likely_layout
from rapdesk.files.table.questions import TEST_INTERVAL, Answer, Option, Question
from rapdesk.files.table.roles import RESOURCE, Column
from rapdesk.files.table.rows.entries import read_entries
from rapdesk.files.table.rows.figures import FigureReader
from rapdesk.files.table.rows.life_units import keep_life_unit
from rapdesk.files.table.rows.modes import joined_modes
from rapdesk.files.table.rows.outline import outline_of
from rapdesk.files.table.rows.part_rows import PartRow, part_rows
from rapdesk.files.table.rows.parts import Part, PartMaker
from rapdesk.files.table.rows.repair import is_repaired
from rapdesk.files.table.rows.similar_names import with_similar_names
from rapdesk.files.table.rows.time_units import TimeUnits
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.headers import is_price
from rapdesk.files.table.words.vocabulary import SHARE
from rapdesk.text.labels import listed
from rapdesk.text.quantities import parse_time
from rapdesk.text.units import amount_unit

_USUAL_INTERVALS = ("1 year", "3 months", "6 months", "2 years", "5 years")


class TableReading(NamedTuple):
    """`resources` has each resource's unit by its name."""

    parts: list[Part]
    resources: dict[str, str]
    layout: str
    times: TimeUnits
    is_repaired: bool
    account: Account


def read_parts(
    sheet: Sheet,
    columns: Sequence[Column],
    choices: Choices,
    system: Problem | None = None,
    needs_life: bool = True,
) -> Steps[TableReading]:
    """With a `system`, times are in its unit."""
    account = Account(choices.controls, list(sheet.notices))
    for question in choices.presumed:
        doubt = f"{question.doubt} The likely answer was taken: {question.answers[0].text}."
        account.ask(question._replace(doubt=doubt, is_toss_up=False))
    for question in sheet.questions:
        if question not in choices.presumed:
            account.ask(question)
    _check_columns(sheet, columns, account, needs_life)
    outline = outline_of(sheet, columns, choices.roll_ups, account)
    rows = yield from part_rows(sheet, columns, outline, account, choices.skips_hidden, needs_life)
    columns = _without_broken(sheet, columns, rows, system.resource_names if system else (), account)
    describe_columns(sheet, columns, account)
    describe_workbook(sheet, columns, account)
    layout = account.layout = choices.rows or likely_layout(
        sheet, columns, rows, outline, account, needs_life
    )
    if needs_life:
        check_size(rows, layout)
        if layout == ALTERNATIVES and not sheet.is_exported:
            rows = with_similar_names(rows, choices.similar_names, account)
    if len(rows) > STEP:
        yield None
    reader = FigureReader(sheet, columns, choices.decimal, account)
    entries = yield from read_entries(sheet, columns, rows, reader, account)
    times = TimeUnits(sheet, columns, entries, choices.mission, system, account)
    repairs = (
        system.repairable if system else is_repaired(entries, choices.repair, bool(times.mission), account)
    )
    maker, parts = PartMaker(sheet, columns, times, repairs, needs_life, account), []
    for entry in entries:
        parts.append(maker.make(entry))
        if choices.keeps_life_units and not sheet.is_exported:
            keep_life_unit(parts[-1], times)
        if len(parts) % STEP == 0:
            yield None
    if any(column.role == roles.MODE for column in columns):
        parts = joined_modes(parts, any(SHARE.search(text.lower()) for text in sheet.header), account)
    units = {(columns[place].role, columns[place].name): unit for place, unit in reader.amount_units.items()}
    resources = {name: unit for (role, name), unit in units.items() if role == RESOURCE}
    _match_units(
        parts, roles.CAPACITY, units.get((roles.CAPACITY, ""), ""), units.get((roles.DEMAND, ""), "")
    )
    # Every price is in the unit of the cost.
    prices = ({each.name: each.unit for each in system.resources} if system else resources).get(COST, "")
    for role in roles.MONEY:
        _match_units(parts, role, units.get((role, ""), "") or resources.get(COST, ""), prices)
    if repairs and needs_life and not sheet.is_exported:
        _settle_tests(parts, layout, choices.test_interval, times, account)
    return TableReading(parts, resources, layout, times, repairs, account)


def _settle_tests(
    parts: Sequence[Part], layout: str, typed: str | None, times: TimeUnits, account: Account
) -> None:
    """Gives a test interval to the parts with hidden failures that have none, and share none with a rival."""
    tested = {part.entry.part.subsystem for part in parts if roles.TEST_INTERVALS in part.lists}
    untested = [
        part
        for part in parts
        if (part.values.get(roles.UNDETECTED) or part.values.get(roles.STANDBY_RATE))
        and roles.TEST_INTERVALS not in part.lists
        and not (layout == ALTERNATIVES and part.entry.part.subsystem in tested)
    ]
    if untested and typed:
        with located("test interval"):
            interval = parse_time(typed, times.unit)
        for part in untested:
            part.lists[roles.TEST_INTERVALS] = [interval]
    elif untested:
        effect = "An undetected failure lasts half of that, on average."
        answers = (Answer(text, effect, option=Option(TEST_INTERVAL, text)) for text in _USUAL_INTERVALS)
        rows = rows_text(part.number for part in untested)
        doubt = f"Undetected failures last until a proof test, but no test interval is given ({rows})."
        account.ask(Question("How often are they tested?", doubt, tuple(answers), is_toss_up=True))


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


def _without_broken(
    sheet: Sheet, columns: Sequence[Column], rows: Sequence[PartRow], needed: Sequence[str], account: Account
) -> list[Column]:
    """Leaves out each column of amounts that has an error in it, unless the system that the table is for needs it.

    A 0 for that one cell would make its part the best. Prices that only want recalculating are waited for.
    """
    kept = list(columns)
    for place, column in enumerate(columns):
        is_unread = column.role in (roles.NOTES, roles.IGNORE)
        if not (is_unread or column.role in (RESOURCE, *roles.MONEY)):
            continue
        broken = next((part.row for part in rows if is_fault(part.row.cells[place])), None)
        if broken is None:
            continue
        is_uncalculated = str(broken.cells[place]).startswith("=")
        if is_unread:
            # The error may be why the column was not recognised.
            if column.doubt or not is_uncalculated:
                account.warn(
                    f"In {sheet.column_name(place)}, which changes nothing, {fault_text(broken, place)}"
                )
            continue
        if column.name not in needed and not (is_price(column.name) and (needed or is_uncalculated)):
            kept[place] = Column(roles.IGNORE)
            account.warn(f"C{sheet.column_name(place)[1:]} was left out, since {fault_text(broken, place)}")
    return kept


def _check_columns(sheet: Sheet, columns: Sequence[Column], account: Account, needs_life: bool) -> None:
    if needs_life and not any(column.role in roles.LIFE_SOURCES for column in columns):
        if question := which_life(sheet, columns):
            account.ask(question)
        found = listed([quoted(header, 20) for header in sheet.header if header])
        reasons = "".join(f" {doubt}" for doubt in doubts(sheet, columns))
        raise RapDeskError(
            f"no column gives the life; the header reads {found}.{reasons} Say which holds the reliability, "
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
