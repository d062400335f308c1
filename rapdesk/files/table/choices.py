"""What the user decides about an import, beyond what the table says."""

from dataclasses import dataclass, replace

from rapdesk.core.errors import RapDeskError, located, quoted, suggestion
from rapdesk.files.table.account import FLAGS, Controls
from rapdesk.files.table.questions import Answer, Question
from rapdesk.files.table.roles import GROWTH, IGNORE, NOTES, REPEATABLE, RESOURCE, ROLES, UNKNOWN, Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.headers import (
    read_header,
    resource_column,
    resource_named,
    unit_for,
    usual_resource,
    words_of,
)

ALTERNATIVES, SERIES = "alternatives", "series"
# Which rows of an indented list count: those with none below them, those with none above them, or all.
PARTS, ASSEMBLIES, EVERY_ROW = "parts", "assemblies", "all"
# What becomes of subsystems with nearly the same name.
APART, JOINED = "apart", "joined"
_OTHER_SPELLINGS = {"ignore": IGNORE, "skip": IGNORE, "rate": "failure rate", "mttf": "MTBF"}


@dataclass(frozen=True)
class Choices:
    """None leaves a matter to the table. `mission` is as it was typed; `rows` is ALTERNATIVES or SERIES.

    `presumed` are the toss-ups whose likely answers the preview has filled in, and the user has not confirmed.
    `keeps_life_units` records the unit that each life is given in, which takes format version 3.
    `asks_for_prices` leaves an empty price to be entered, where it would otherwise count as 0.
    """

    mission: str = ""
    decimal: str | None = None
    rows: str | None = None
    repair: bool | None = None
    skips_hidden: bool = False
    controls: Controls = FLAGS
    roll_ups: str | None = None
    similar_names: str | None = None
    test_interval: str | None = None
    presumed: tuple[Question, ...] = ()
    keeps_life_units: bool = False
    asks_for_prices: bool = False


def with_role(sheet: Sheet, place: int, role: str) -> Column:
    """A column that the user has given a role, with the unit that its header states for that role."""
    header = sheet.header[place] or f"column {sheet.letter(place)}"
    read = read_header(header)
    if role not in (RESOURCE, GROWTH):
        return Column(role, read.name * (read.role == role), unit_for(role, header))
    is_explicit = read.role in (RESOURCE, GROWTH)
    return replace(read if is_explicit else resource_column(*resource_named(header)), role=role)


def assign(sheet: Sheet, columns: list[Column], assignment: str) -> None:
    """Applies HEADER=ROLE[:UNIT]. A column's letter will do for its header."""
    header, equals, wish = assignment.rpartition("=")
    with located(f"--column {quoted(assignment)}"):
        if not equals:
            raise RapDeskError('write it as HEADER=ROLE or HEADER=ROLE:UNIT, such as "Life=MTBF:years".')
        wanted, _, unit = (part.strip() for part in wish.partition(":"))
        place = _place(sheet, header.strip())
        _give_role(sheet, columns, place, wanted, unit)


def apply_answer(sheet: Sheet, columns: list[Column], answer: Answer) -> None:
    """Does to the columns what the answer's flags would."""
    for place, _, role, unit in answer.columns:
        _give_role(sheet, columns, place, role, unit)


def _give_role(sheet: Sheet, columns: list[Column], place: int, wanted: str, unit: str) -> None:
    column, old = _column(sheet, place, wanted), columns[place]
    if column.role == old.role and column.role not in (RESOURCE, GROWTH):
        column = replace(column, name=column.name or old.name, is_total=old.is_total)
    set_column(columns, place, Column(column.role, column.name, unit or column.unit, column.is_total))


def set_column(columns: list[Column], place: int, column: Column) -> None:
    """Where only one column can have the role, the one that had it becomes notes."""
    for other, rival in enumerate(columns):
        if (
            other != place
            and rival.role == column.role
            and column.role not in (*REPEATABLE, RESOURCE, GROWTH)
        ):
            columns[other] = Column(NOTES)
    columns[place] = column


def _place(sheet: Sheet, header: str) -> int:
    everywhere = range(len(sheet.header))
    places = (
        [place for place in everywhere if sheet.header[place] == header]
        or [
            place
            for place in everywhere
            if words_of(header) and words_of(sheet.header[place]) == words_of(header)
        ]
        or [place for place in everywhere if resource_named(sheet.header[place])[0] == header.lower()]
        or [place for place in everywhere if sheet.letter(place) == header.upper().removeprefix("COLUMN ")]
    )
    if not places:
        raise RapDeskError(
            f"there is no column {quoted(header)}. {suggestion(header, filter(None, sheet.header))}"
        )
    if len(places) > 1:
        raise RapDeskError(
            f"several columns have that header. Give its letter, such as {sheet.letter(places[0])}."
        )
    return places[0]


def _column(sheet: Sheet, place: int, wanted: str) -> Column:
    spelt = {words_of(role): role for role in ROLES} | _OTHER_SPELLINGS
    if role := spelt.get(words_of(wanted)):
        return with_role(sheet, place, role)
    if usual_resource(wanted):
        return Column(RESOURCE, wanted.lower(), with_role(sheet, place, RESOURCE).unit)
    if (read := read_header(wanted)).role not in (UNKNOWN, NOTES):
        return Column(read.role, read.name, read.unit or with_role(sheet, place, read.role).unit)
    raise RapDeskError(f"there is no role {quoted(wanted)}. {suggestion(wanted, ROLES)}")
