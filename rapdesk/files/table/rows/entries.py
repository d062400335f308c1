"""Each part's row read by its columns' roles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, STRATEGIES
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, Controls
from rapdesk.files.table.cells import STEP, Row, fault_text, is_blank, is_fault, rough_number
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.figures import FigureReader, StatedFigure
from rapdesk.files.table.rows.part_rows import PartRow, counts_no_failures
from rapdesk.files.table.sheet import Sheet

_UNBOUNDED = re.compile(r"(?i)inf|[∞>≥]")
OUT_OF = re.compile(r"(?i)(\d+) ?(?:/|(?:out )?of|in) ?(\d+)")
YES = ("yes", "y", "true", "1", "x", "repairable")
NO = ("no", "n", "false", "0", "non-repairable")
# Other words for units that all run.
_RUNNING = ("hot", "parallel")
_KINDS_OF_FAILURE = (roles.DETECTED, roles.UNDETECTED, roles.TRIP_RATE)


@dataclass(slots=True)
class Entry:
    """`uses` lacks the resources whose cells are empty. `words` has what is not a number, by role.

    `has_broken_repair_time` means that the cell for it holds an error.
    """

    part: PartRow
    figures: list[StatedFigure] = field(default_factory=list)
    words: dict[str, Any] = field(default_factory=dict)
    uses: dict[str, float] = field(default_factory=dict)
    growth: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    has_broken_repair_time: bool = False

    @property
    def place(self) -> str:
        return f"row {self.part.row.number}, component {quoted(self.part.name)}"

    def has(self, *wanted: str) -> bool:
        return any(figure.role in wanted for figure in self.figures)

    @property
    def quantity(self) -> float:
        return next((float(each.number) for each in self.figures if each.role == roles.QUANTITY), 1)


def read_entries(
    sheet: Sheet, columns: Sequence[Column], parts: Sequence[PartRow], reader: FigureReader, account: Account
) -> Steps[list[Entry]]:
    used = [
        (place, column)
        for place, column in enumerate(columns)
        if column.role not in (*roles.NAMES, roles.UNIT, roles.IGNORE)
    ]
    # The quantity comes first, since a figure for the whole quantity is divided by it.
    used.sort(key=lambda each: each[1].role != roles.QUANTITY)
    lives = [place for place, column in used if column.role in roles.LIFE_SOURCES]
    # A certificate's rates add up, so none can stand in for another.
    lives = [place for place in lives if columns[place].role not in _KINDS_OF_FAILURE]
    entries = []
    for count, part in enumerate(parts, start=1):
        entry, row = Entry(part), part.row
        for place, column in used:
            # An MTBF that is worked out from the rate beside it fails where that is 0.
            is_spare = place in lives and len(lives) > 1 and is_fault(row.cells[place])
            if is_spare and any(rough_number(row.cells[at]) is not None for at in lives):
                account.warn(
                    f"Another column gave the life in row {row.number}, since {fault_text(row, place)}"
                )
                continue
            if column.role in roles.REPAIRS and is_fault(row.cells[place]) and _can_wait(columns):
                entry.has_broken_repair_time = True
                account.warn(f"A repair time was left empty, since {fault_text(row, place)}")
                continue
            if column.role == roles.MTBF and _is_unbounded(row, place, columns):
                continue
            try:
                _read_cell(entry, sheet, place, column, reader, account.controls)
            except RapDeskError as error:
                raise RapDeskError(f"{sheet.cell_name(row, place)}: {error}") from None
        if not (sheet.is_exported or entry.has(roles.DANGEROUS)):
            _warn_of_missing_rates(entry, sheet, used, account)
        if part.multiple != 1:
            _multiply_quantity(entry, used[0][0], account)
        if entry.quantity:
            entries.append(entry)
        else:
            account.warn_of_row(part.row.number, "Left out, for their quantity is 0: {rows}.")
        if count % STEP == 0:
            yield None
    if not entries:
        raise RapDeskError("every row's quantity is 0. Correct them.")
    return entries


def _warn_of_missing_rates(
    entry: Entry, sheet: Sheet, used: Sequence[tuple[int, Column]], account: Account
) -> None:
    """A row with another kind of life, such as an MTBF, is not from a certificate and lacks nothing."""
    sources = {figure.role for figure in entry.figures}.intersection(roles.LIFE_SOURCES)
    if not sources or not sources.issubset(roles.SAFETY_RATES):
        return
    for place, column in used:
        if column.role in _KINDS_OF_FAILURE and column.role not in sources:
            account.warn_of_row(
                entry.part.row.number,
                f"Where {sheet.column_name(place)} gives no figure it counts as 0, which flatters the part ({{rows}}).",
            )


def _can_wait(columns: Sequence[Column]) -> bool:
    """Whether a repair time may be entered later: no rate is worked out from it, and no modes are averaged."""
    return all(
        column.role not in (roles.AVAILABILITY, roles.UNAVAILABILITY, roles.MODE) for column in columns
    )


def _is_unbounded(row: Row, place: int, columns: Sequence[Column]) -> bool:
    """Beside a count of no failures, an MTBF of "inf" or ">500" only says the same again."""
    return bool(_UNBOUNDED.match(str(row.cells[place]))) and any(
        column.role == roles.FAILURES and rough_number(row.cells[at]) == 0
        for at, column in enumerate(columns)
    )


def _multiply_quantity(entry: Entry, place: int, account: Account) -> None:
    whole = StatedFigure(roles.QUANTITY, Decimal(entry.quantity * entry.part.multiple), None, place)
    entry.figures = [whole, *(figure for figure in entry.figures if figure.role != roles.QUANTITY)]
    account.warn_of_row(
        entry.part.row.number, "Quantities were multiplied by that of their assembly ({rows})."
    )


def _read_cell(
    entry: Entry, sheet: Sheet, place: int, column: Column, reader: FigureReader, controls: Controls
) -> None:
    row, role = entry.part.row, column.role
    cell = row.cells[place]
    if cell == "":
        return
    if role == roles.MODE:
        entry.words[role] = str(cell).lower()
    if role in (roles.NOTES, roles.MODE):
        label = sheet.header[place] or f"column {sheet.letter(place)}"
        entry.notes[label] = f"{entry.notes[label]}; {cell}" if label in entry.notes else str(cell)
    elif is_fault(cell):
        raise RapDeskError(f"{fault_text(row, place)} Or leave the column out {controls.role}.")
    elif role == roles.GROWTH:
        entry.growth[column.name] = str(cell)
    elif role in roles.TEXTS:
        if not is_blank(cell) or str(cell).lower() in (*YES, *STRATEGIES):
            entry.words[role] = _word(role, str(cell))
    elif counts_no_failures(column, cell):
        entry.figures.append(StatedFigure(role, Decimal(0), None, place))
    elif role == roles.FAILURES and (counts := OUT_OF.fullmatch(str(cell))):
        entry.figures.append(StatedFigure(role, Decimal(counts[1]), None, place))
        entry.figures.append(StatedFigure(roles.TRIALS, Decimal(counts[2]), None, place))
    elif role in roles.LISTS:
        entry.figures += [] if is_blank(cell) else reader.read_list(row, place)
    elif not is_blank(cell) or (
        role == roles.RESOURCE and str(cell).lower() in ("tbd", "tbc", "tba", "?", "unknown")
    ):
        figure = reader.read(row, place)
        if column.is_total and entry.quantity:
            share = Decimal(entry.quantity)
            figure = figure._replace(
                number=figure.number * share if role in roles.SPANS else figure.number / share
            )
        if role == roles.RESOURCE:
            entry.uses[column.name] = float(figure.number)
        else:
            entry.figures.append(figure)


def strategies_named(text: str) -> list[str]:
    words = [
        word
        for word in re.findall(r"\w+", text.lower())
        if word not in ("standby", "redundancy", "or", "and")
    ]
    return [BY_NUMBER[ACTIVE].name if word in _RUNNING else word for word in words]


def _word(role: str, text: str) -> Any:
    lowered = text.lower()
    if role in roles.YES_OR_NO:
        if lowered not in (*YES, *NO):
            raise RapDeskError(f"{quoted(text)} is neither yes nor no. Correct it.")
        return lowered in YES
    if role == "strategies":
        if not (names := strategies_named(text)):
            raise RapDeskError(f"{quoted(text)} names no strategy. Use {', '.join(STRATEGIES)}.")
        return names
    return text if role == roles.SHOWN_IN else lowered
