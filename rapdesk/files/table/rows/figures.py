"""A cell read as the figure that its column's role calls for."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.limits import MAX_NUMBER
from rapdesk.core.time_units import Unit, span_unit, time_name
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.cells import Cell, Formatted, Row, is_blank, unhedged, unit_beside
from rapdesk.files.table.roles import Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.header_units import is_rate, is_time_or_count, states_multiple
from rapdesk.files.table.words.headers import read_header, usual_resource, words_of
from rapdesk.text.numbers import marks_shown, parse_number
from rapdesk.text.units import amount_unit, rate_unit, states_rate

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_COMPOUND = re.compile(
    r"(?i)(?:(\d+) ?(?:d|days?|[日天]),? ?)?(?:(\d+) ?(?:h|hrs?|hours?|時間|小?[时時]),? ?)?"
    r"(?:(\d+) ?(?:m|mins?|minutes?|分[钟鐘]?)|(?<=\D)(\d+):([0-5]\d)(?::00)?)?"
)
_SEPARATOR = re.compile(r" ?[;|] ?|,? or |, ")
_VOTING = re.compile(r"(\d+) ?(?:oo|o|/|of|out of|-out-of-) ?(\d+)d?", re.IGNORECASE)
_INVERSES = {roles.RATE: roles.MTBF, roles.MTBF: roles.RATE}
_LARGEST = Decimal(MAX_NUMBER)


class StatedFigure(NamedTuple):
    """`unit` is None if none is stated. That of a chance is the time that the chance is for."""

    role: str
    number: Decimal
    unit: Unit | None
    place: int


class FigureReader:
    """Reads 1,234 by the other numbers of its column, then of the table; failing both, it is refused.

    `amount_units` has the unit of each column of amounts: its header's, or else the first that a cell states.
    """

    def __init__(
        self, sheet: Sheet, columns: Sequence[Column], decimal: str | None, account: Account
    ) -> None:
        self._sheet, self._columns, self._account = sheet, columns, account
        numeric = [place for place, column in enumerate(columns) if column.role not in roles.TEXTS]
        shown = {place: marks_shown(_with_marks(sheet.column(place))) for place in numeric}
        has_points = sheet.delimiter == "," or sheet.is_exported
        overall = set().union(*shown.values()) or ({"."} if has_points else set())
        self._marks = {
            place: decimal or (next(iter(evidence)) if len(evidence := marks or overall) == 1 else None)
            for place, marks in shown.items()
        }
        self._remedy = f"Choose the decimal mark {account.controls.decimal}, or rewrite it."
        self._unit_places = _unit_places(sheet, columns)
        self._formats: dict[int, str] = {}
        # Release 1.0.0 read tables with this header, and took no unit from a format. It must still not vary.
        self._is_dress = any(words_of(header) == roles.SUBSYSTEM for header in sheet.header)
        self.amount_units = {
            place: _money_and_time(column.unit)[0] if column.role in roles.MONEY_RATES else column.unit
            for place, column in enumerate(columns)
            if column.role in (*roles.AMOUNTS, *roles.MONEY_RATES)
        }

    def read_list(self, row: Row, place: int) -> list[StatedFigure]:
        """The values of a cell such as "3, 6 or 12 months". One with no unit has that of the last."""
        cell = row.cells[place]
        items = [cell] if isinstance(cell, Decimal) else _SEPARATOR.split(cell)
        unit = unit_beside(items[-1])
        return [
            self._read(row, place, f"{item} {unit}".strip() if items[1:] and not unit_beside(item) else item)
            for item in items
        ]

    def read(self, row: Row, place: int) -> StatedFigure:
        return self._read(row, place, row.cells[place])

    def _read(self, row: Row, place: int, cell: Cell) -> StatedFigure:
        role = self._columns[place].role
        if role in (roles.REQUIRED, roles.VOTES) and (voting := _VOTING.fullmatch(str(cell))):
            return StatedFigure(role, Decimal(voting[1]), Unit(Decimal(voting[2]), "units"), place)
        number, unit = self._number(row, place, cell)
        if (
            not unit
            and place in self._unit_places
            and not is_blank(beside := row.cells[self._unit_places[place]])
        ):
            unit = str(beside)
        if role in roles.AMOUNTS:
            return StatedFigure(role, self._amount(place, cell, number, unit), None, place)
        heading = self._columns[place].unit
        if role in roles.MONEY_RATES:
            money, unit = _money_and_time(unit)
            number = self._amount(place, cell, number, money)
            heading = _money_and_time(heading)[1]
        if role in roles.TIMED:
            return self._timed(StatedFigure(role, number, None, place), cell, unit, heading)
        if role == roles.QUANTITY and re.fullmatch(r"(?i)x|×|ea|each|pcs?\.?|off|units?|stk\.?", unit):
            unit = ""
        if unit and not (unit == "%" and role in (*roles.CHANCES, roles.FACTOR)):
            raise RapDeskError(f"{quoted(str(cell))} is not a plain number. Remove {quoted(unit)}.")
        if role in roles.CHANCES or role == roles.FACTOR:
            return self._chance(StatedFigure(role, number, None, place), cell, bool(unit))
        return StatedFigure(role, number, None, place)

    def _number(self, row: Row, place: int, cell: Cell) -> tuple[Decimal, str]:
        role = self._columns[place].role
        if isinstance(cell, Decimal):
            number, unit = Decimal(cell), cell.unit if isinstance(cell, Formatted) else ""
            if isinstance(cell, Formatted) and cell.shown_in > 1:
                number, unit = self._unscaled(row, place, cell)
        elif role in roles.SPANS and (hours := _compound_hours(cell)) is not None:
            number, unit = hours, "h"
        elif role in roles.SPANS and (clock := _CLOCK.fullmatch(cell)):
            number, unit = (
                sum((Decimal(part or 0) / 60**power for power, part in enumerate(clock.groups())), Decimal()),
                "h",
            )
        else:
            if (plain := unhedged(cell)) != cell:
                name = self._sheet.column_name(place)
                self._account.warn_of_row(
                    row.number, f"Figures in {name} were read without their marks ({{rows}})."
                )
            number, unit = parse_number(plain, self._marks[place], self._remedy)
        if not number.is_finite() or abs(number) > _LARGEST or (number < 0 and role != roles.LOG_MEDIAN):
            raise RapDeskError(
                f"{quoted(str(cell))} is {'negative' if number.is_signed() else 'too large'}. Correct it."
            )
        return number, unit

    def _unscaled(self, row: Row, place: int, cell: Formatted) -> tuple[Decimal, str]:
        """A header that speaks of thousands is about the figure shown, and any other about the one stored."""
        name = self._sheet.column_name(place)
        if states_multiple(self._sheet.header[place]):
            warning = f"Figures in {name} were read as shown, {cell.shown_in:,} times less than is stored"
            self._account.warn_of_row(row.number, warning + " ({rows}).")
            return Decimal(cell) / cell.shown_in, ""
        warning = f"Figures in {name} were read as stored, {cell.shown_in:,} times more than is shown"
        self._account.warn_of_row(row.number, warning + " ({rows}).")
        return Decimal(cell), cell.unit

    def _amount(self, place: int, cell: Cell, number: Decimal, unit: str) -> Decimal:
        if not unit:
            return number
        given = amount_unit(unit)
        if re.search(r"\d(?!$)|^[-/]\D*\d|^to\b", unit):
            raise RapDeskError(f"{quoted(str(cell))} is not a number. Correct it.")
        if not given.base and (own := amount_unit(self.amount_units[place])).size == 1:
            return number * given.size
        if isinstance(cell, Formatted) and not self.amount_units[place] and self._is_dress:
            label = self._formats.setdefault(place, unit)
        else:
            label = self.amount_units[place] = self.amount_units[place] or unit
        own = amount_unit(label)
        if isinstance(cell, Formatted) and given.base == own.base and given.size == 1 and own.base in "$€£¥":
            return number
        if given.base != own.base:
            raise RapDeskError(
                f"{quoted(str(cell))} is not in {label}, as the rest of the column is. Convert it."
            )
        return number * given.size / own.size

    def _timed(self, figure: StatedFigure, cell: Cell, stated: str, heading: str) -> StatedFigure:
        role, number = figure.role, figure.number
        if role == roles.LOG_MEDIAN:
            role, number = roles.MEDIAN, min(number, Decimal(230)).exp()
        # One column may mix rates and mean lives, as in 120 FIT and 50000 h.
        is_inverse = states_rate(stated) if role == roles.MTBF else number > 1 and time_name(stated)
        if stated and role in _INVERSES and is_inverse:
            role = _INVERSES[role]
        for text in filter(None, (stated, heading.removeprefix("%").strip() if stated == "%" else heading)):
            unit = (rate_unit if role in roles.RATES else span_unit)(text)
            if unit and not unit.base:
                # A bare multiple, as in 50k or 1/50000, leaves the unit to the header.
                number *= unit.size
            elif role == roles.MISSION or (unit and is_time_or_count(unit.base)):
                return StatedFigure(role, number, unit, figure.place)
            else:
                raise RapDeskError(
                    f"the unit {quoted(text)} of {quoted(str(cell))} is unknown. Use hours, days, years, cycles or FIT."
                )
        return StatedFigure(role, number, None, figure.place)

    def _chance(self, figure: StatedFigure, cell: Cell, has_sign: bool) -> StatedFigure:
        stated, number, shown = self._columns[figure.place].unit, figure.number, quoted(str(cell))
        in_percent = has_sign or bool(re.match(r"%|percent|pct", stated))
        is_high = (
            figure.role.endswith((roles.RELIABILITY, "availability")) and figure.role != roles.UNAVAILABILITY
        )
        if in_percent and not has_sign and is_high and 0 < number <= 1:
            raise RapDeskError(
                f"{shown} could mean {number}% or {number * 100:.6g}%. Write it with a % sign, "
                f"or set the unit to fraction {self._account.controls.unit}."
            )
        number /= 100 if in_percent else 1
        if number > 1 and figure.role != roles.FACTOR:
            raise RapDeskError(
                f"{shown} is above {'100%' if in_percent else '1'}. Write a chance as 0.95 or 95%."
            )
        duration = re.sub(
            r"^(%|percent|pct|fraction)? ?(over|at|for|per|in)?\b ?", "", stated.removeprefix("%").strip()
        )
        if duration and not (figure.role in roles.LASTING and is_time_or_count(duration)):
            raise RapDeskError(
                f"the unit {quoted(stated)} does not suit a {figure.role}. Use %, or a time such as 1 year."
            )
        return StatedFigure(figure.role, number, span_unit(duration) if duration else None, figure.place)


def _money_and_time(unit: str) -> tuple[str, str]:
    """The two halves of a unit such as "€/year": "€" and "per year"."""
    money, *time = re.split(r"/|\bper\b", unit, maxsplit=1)
    return money.strip(), f"per {time[0].strip()}" if time else ""


def _compound_hours(text: str) -> Decimal | None:
    """The hours in a time of several parts, such as "1d 6h", "4 h 30 min" or "1 day, 6:00:00"."""
    if not (found := _COMPOUND.fullmatch(text)) or sum(map(bool, found.groups())) < 2:
        return None
    days, hours, minutes, clock_hours, clock_minutes = (Decimal(part or 0) for part in found.groups())
    return 24 * days + hours + clock_hours + (minutes + clock_minutes) / 60


def _with_marks(cells: Iterable[Cell]) -> set[str]:
    return {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}


def _unit_places(sheet: Sheet, columns: Sequence[Column]) -> dict[int, int]:
    """For each column of figures whose units stand in another column, the place of that one."""
    found: dict[int, int] = {}
    for place in (place for place, column in enumerate(columns) if column.role == roles.UNIT):
        texts = [str(cell) for cell in sheet.sample(place)]
        is_timed = any(is_rate(text) or is_time_or_count(text) for text in texts)
        subject = re.sub(r" ?\b(units?|uom)$", "", words_of(sheet.header[place]))
        subject = "cost" if subject == "currency" else subject
        fitting = [
            at
            for at, column in enumerate(columns)
            if column.role in (roles.TIMED if is_timed else roles.AMOUNTS)
        ]
        named = [
            at
            for at in fitting
            if (
                read_header(subject).role == columns[at].role
                if is_timed
                else _same_resource(subject, sheet.header[at])
            )
        ]
        if subject in ("time", "time basis"):
            found = {at: place for at in fitting if not columns[at].unit} | found
        elif (
            candidates := named
            or [at for at in fitting if at not in found and not columns[at].unit]
            or fitting
        ):
            found[min(candidates, key=lambda at: (at > place, abs(at - place)))] = place
    return found


def _same_resource(first: str, second: str) -> bool:
    return (usual_resource(first) or "a")[0] == (usual_resource(second) or "b")[0]
