"""Settles a table's units of time: the system's unit, its mission time, and what a figure with no unit is in."""

import math
from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from rapdesk.core.errors import RapDeskError, located, quoted
from rapdesk.core.model.problem import Problem
from rapdesk.core.time_units import Unit, span_unit
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.cells import unit_beside
from rapdesk.files.table.questions import Answer, Question
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.entries import Entry
from rapdesk.files.table.rows.figures import StatedFigure
from rapdesk.files.table.rows.remarks import remarked_mission, remarked_rate_unit
from rapdesk.files.table.sheet import Sheet
from rapdesk.text.quantities import parse_time, stated_time_unit, time_text
from rapdesk.text.units import HOUR, TIME_UNITS, per, rate_unit

# A hazard over the mission that leaves a reliability below 1%.
DOOMED = 4.6
# Hardly any part that is bought fails more often than this, per hour.
_HIGHEST_RATE = 1 / 200
# Nor is a mission longer than this, or a part's mean life than that, in hours.
_LONGEST_MISSION, _LONGEST_LIFE = 100 * 8760, 5000 * 8760
_DORMANT = {roles.DORMANT_RATE: roles.RATE, roles.DORMANT_MTBF: roles.MTBF}
# Whose unit a figure with none takes.
_KIN = {
    **{role: (kin,) for role, kin in _DORMANT.items()},
    **dict.fromkeys(roles.TIME_SCALES, (roles.MTBF,)),
    **{bound: (role, *bounds) for role, bounds in roles.BOUNDS.items() for bound in bounds},
    **dict.fromkeys((*roles.SAFETY_RATES, roles.STANDBY_RATE), (roles.RATE, *roles.SAFETY_RATES)),
}
# Times of upkeep seldom share the unit of the lives. Each has the units that suit figures up to some size.
_UPKEEP_UNITS = {
    roles.TEST_INTERVALS: ((5, "years"), (120, "months"), (math.inf, "hours")),
    roles.LEAD_TIME: ((20, "weeks"), (365, "days"), (math.inf, "hours")),
    **dict.fromkeys(roles.MONEY_RATES, ((math.inf, "per year"),)),
}
_RATE_UNITS = ("per hour", "per year", "per million hours", "FIT")
_SPAN_UNITS = ("hours", "days", "years")
_UPKEEP_SPANS = ("hours", "days", "weeks", "months", "years")
_COST_UNITS = ("per year", "per month", "per day", "per hour")
_REPAIR_UNITS = ("hours", "days", "minutes")


def likely_unit(role: str, typical: float) -> str:
    """The unit that figures of this size usually have, where they cannot be in hours."""
    if role not in roles.RATES:
        return "years"
    if role in roles.SAFETY_RATES and typical >= 1:
        return "FIT"
    return "FIT" if typical >= 20 else "per million hours" if typical >= 1 else "per year"


class TimeUnits:
    """`unit` is the system's unit of time, and `mission` its mission time in that unit, if one is known.

    Times become hours as soon as a life states its unit. They follow `system` if the table is for one.
    """

    def __init__(
        self,
        sheet: Sheet,
        columns: Sequence[Column],
        entries: Sequence[Entry],
        typed: str,
        system: Problem | None,
        account: Account,
    ) -> None:
        self._sheet, self._columns, self._account = sheet, columns, account
        self._by_place: dict[int, list[StatedFigure]] = {}
        for entry in entries:
            for figure in entry.figures:
                if figure.role in roles.TIMED or (figure.role in roles.LASTING and figure.unit):
                    self._by_place.setdefault(figure.place, []).append(figure)
        self._assumed: dict[int, Unit] = {}
        self._stated_mission = self._take_mission(entries)
        typed = typed.strip() or ("" if self._stated_mission or system else self._remarked_mission())
        self.unit = system.time_unit if system else self._unit_of_table(typed)
        self.mission: float | None = system.mission_time if system else None
        self._settle_unstated(typed, is_free=system is None)
        self._own = self._own_unit()
        self.table_mission = self._table_mission()
        if typed and not system:
            with located("mission time"):
                self.mission = parse_time(typed, self.unit)
                if self.mission <= 0:
                    raise RapDeskError(f"{quoted(typed)} is not above 0. Correct it.")
            if not stated_time_unit(typed) and self.mission <= 50 and (long := self._long_unit()):
                account.warn(
                    f"The mission time has no unit and was taken in hours, though lives are in {long}.",
                    f"If it is {typed} {long}, write that.",
                )
        self.mission = self.mission or self.table_mission

    def value(self, figure: StatedFigure) -> float:
        """A time or a rate in the system's unit, or any other figure as it is."""
        unit = self.unit_of(figure)
        if unit is None or figure.role not in roles.TIMED:
            return float(figure.number)
        in_base = figure.number * unit.size
        return float(in_base * self._own if figure.role in roles.RATES else in_base / self._own)

    def unit_of(self, figure: StatedFigure) -> Unit | None:
        """As stated or assumed. None is the system's own."""
        return figure.unit or self._assumed.get(figure.place)

    def duration(self, unit: Unit) -> float:
        return float(unit.size / self._own)

    def _take_mission(self, entries: Sequence[Entry]) -> StatedFigure | None:
        stated = [
            (entry, figure) for entry in entries for figure in entry.figures if figure.role == roles.MISSION
        ]
        if not stated:
            return None
        first = stated[0][1]
        del self._by_place[first.place]
        for entry, figure in stated:
            if _size(figure) != _size(first):
                raise RapDeskError(
                    f"{self._sheet.cell_name(entry.part.row, figure.place)}: contradicts an earlier mission time. "
                    "Make them agree."
                )
        return first

    def _remarked_mission(self) -> str:
        if text := remarked_mission(self._sheet):
            self._account.facts.append(f"The mission time, {text}, was taken from a remark in the table.")
        return text

    def _units(self) -> set[Unit]:
        stated = {figure.unit for figures in self._by_place.values() for figure in figures if figure.unit}
        return stated | set(self._assumed.values())

    def _unit_of_table(self, typed: str) -> str:
        if bases := sorted({unit.base for unit in self._units()}):
            return bases[0] + "s" * (len(bases[0]) > 3)
        if mission := self._stated_mission:
            label = self._columns[mission.place].unit or unit_beside(self._sheet.sample(mission.place)[0])
            if label:
                return label
        label = stated_time_unit(typed)
        is_repaired = any(figures[0].role in roles.REPAIRS for figures in self._by_place.values())
        return (
            HOUR
            if label in TIME_UNITS or (is_repaired and not label and not self._sheet.is_exported)
            else label
        )

    def _own_unit(self) -> Decimal:
        """The size of the system's unit in the base that the table's units share."""
        bases, own = sorted({unit.base for unit in self._units()}), span_unit(self.unit)
        if len(bases) > 1:
            raise RapDeskError(
                f"the table counts both in {bases[0]} and in {bases[1]}, which cannot be converted. "
                f"Give all its columns one kind of unit {self._account.controls.unit}."
            )
        if bases and not self.unit:
            self._account.warnings.append(
                f"The system has no time unit, so its times were taken to be in {bases[0]}. Check its mission time."
            )
        elif bases and (own is None or own.base != bases[0]):
            raise RapDeskError(
                f"the table's lives are in {bases[0]}, but the system counts in {self.unit}. Change one of the two."
            )
        return own.size if own else Decimal(1)

    def _settle_unstated(self, typed: str, is_free: bool) -> None:
        bare = {
            place: unstated
            for place, figures in self._by_place.items()
            if (unstated := [figure for figure in figures if not figure.unit])
        }
        for place in sorted(bare, key=lambda place: _turn(bare[place])):
            role, name = bare[place][0].role, self._sheet.column_name(place)
            if self._sheet.is_exported:
                self._follow_mission(place, role, is_free)
            elif siblings := self._sibling_units(place, role):
                if len(siblings) > 1:
                    raise RapDeskError(
                        f"{name}: some figures have no unit, and the others have several. Give each its own."
                    )
                self._assumed[place] = siblings.pop()
                self._account.warnings.append(
                    f"In {name}, figures with no unit were given that of their neighbours."
                )
            elif role in _UPKEEP_UNITS and self.unit in TIME_UNITS:
                typical = median(figure.number for figure in bare[place])
                likely = next(unit for most, unit in _UPKEEP_UNITS[role] if typical <= most)
                self._assume(place, role, likely, is_free=False)
                self._ask_unit(
                    bare[place][0],
                    likely,
                    f"No unit is stated for {name}, so the likely one was taken: {likely}.",
                )
            elif role in roles.RATES and (remarked := remarked_rate_unit(self._sheet)):
                self._assume(place, role, remarked, is_free)
                self._account.facts.append(
                    f"The unit of {name}, {remarked}, was taken from a remark in the table."
                )
            elif doubt := self._implausible(bare[place], typed):
                self._assume(place, role, doubt[0], is_free)
                self._ask_unit(bare[place][0], doubt[0], f"No unit is stated for {name}. {doubt[1]}")
            else:
                unit = (
                    _spelt(self.unit, role)
                    or f"{'per' if role in roles.RATES else 'the'} unit of the mission time"
                )
                taken = unit if role in roles.RATES else f"in {unit}"
                doubt_text = f"No unit is stated for {name}, so it was taken {taken}."
                self._ask_unit(bare[place][0], _spelt(self.unit or HOUR, role), doubt_text)

    def _ask_unit(self, example: StatedFigure, likely: str, doubt: str) -> None:
        role, place = example.role, example.place
        usual: tuple[str, ...] = (
            _RATE_UNITS if role in roles.RATES else _REPAIR_UNITS if role in roles.DURATIONS else _SPAN_UNITS
        )
        money = ""
        if role in roles.MONEY_RATES:
            usual, money = _COST_UNITS, self._columns[place].unit
        elif role in _UPKEEP_UNITS:
            usual = _UPKEEP_SPANS
        answers = tuple(
            Answer(
                unit,
                _effect(example, unit),
                (self._sheet.assignment(place, self._columns[place].role, f"{money} {unit}".strip()),),
            )
            for unit in dict.fromkeys(["hours" if likely == HOUR else likely, *usual])
        )
        self._account.ask(Question(f"Which unit is {self._sheet.column_name(place)} in?", doubt, answers))

    def _follow_mission(self, place: int, role: str, is_free: bool) -> None:
        """An exported table states its unit once, with its mission time."""
        if not is_free and self._stated_mission and (unit := self._stated_mission.unit):
            self._assumed[place] = Unit(1 / unit.size, unit.base) if role in roles.RATES else unit

    def _sibling_units(self, place: int, role: str) -> set[Unit]:
        """The units of the column's other figures or, failing those, of its kin."""
        for at, wanted in [(place, (role,)), *((other, _KIN.get(role, ())) for other in self._by_place)]:
            alike = [figure for figure in self._by_place[at] if figure.role in wanted]
            if units := {unit for figure in alike if (unit := figure.unit or self._assumed.get(at))}:
                return units
        return set()

    def _assume(self, place: int, role: str, text: str, is_free: bool) -> None:
        unit = (rate_unit if role in roles.RATES else span_unit)(text)
        if unit:
            self._assumed[place] = unit
            self.unit = HOUR if is_free else self.unit

    def _implausible(self, figures: list[StatedFigure], typed: str) -> tuple[str, str] | None:
        """A better unit than the system's own for these figures, and the reason, if they cannot be in that."""
        role, own = figures[0].role, span_unit(self.unit or HOUR)
        numbers = [number for figure in figures if (number := float(figure.number))]
        if not numbers or not own or not own.is_time or role in _DORMANT or role == roles.EXPOSURE:
            return None
        typical = median(numbers)
        rate = (typical if role in roles.RATES else 1 / typical) / float(own.size)
        if own.size > 1 and (rate < 1 / _LONGEST_LIFE or (role == roles.MTTR and rate < 1 / 2000)):
            return HOUR, f"In {self.unit} its figures are past belief, so hours were taken."
        if (
            role in (*roles.REPAIRS, *roles.DURATIONS)
            or own.size != 1
            or rate < _HIGHEST_RATE
            or rate * self._horizon(typed) < DOOMED
        ):
            return None
        likely = likely_unit(role, typical)
        return (
            likely,
            f"In hours the parts would be almost sure to fail, so the likely unit was taken: {likely}.",
        )

    def _horizon(self, typed: str) -> float:
        """The hours that a sound part should last: the mission, or a hundred repair times."""
        repairs = [
            float(_size(each))
            for figures in self._by_place.values()
            for each in figures
            if each.role == roles.MTTR
        ]
        if repairs:
            return 100 * median(repairs)
        if typed:
            with located("mission time"):
                return parse_time(typed, self.unit or HOUR)
        return self.mission or (float(_size(self._stated_mission)) if self._stated_mission else 1)

    def _long_unit(self) -> str:
        """The unit that all the lives are in, if that is a day or longer."""
        spans = {
            round(1 / unit.size if figure.role in roles.RATES else unit.size)
            for figures in self._by_place.values()
            for figure in figures
            if figure.role not in (*roles.REPAIRS, *roles.FIGURES) and (unit := figure.unit) and unit.is_time
        }
        sizes = {
            round(unit.size): name for name in TIME_UNITS if (unit := span_unit(name)) and unit.size >= 24
        }
        return sizes.get(spans.pop(), "") if len(spans) == 1 else ""

    def _table_mission(self) -> float | None:
        figure = self._stated_mission
        if figure is None:
            return None
        name, own = self._sheet.column_name(figure.place), span_unit(self.unit)
        if figure.unit and own and figure.unit.base == own.base:
            return self.value(figure)
        if figure.unit and self._units():
            raise RapDeskError(
                f"{name}: is not in a unit that the lives can be converted to. Give it in {self.unit}."
            )
        if not self._units():
            return float(figure.number)
        long = self._long_unit()
        if (
            long
            and (time := parse_time(f"{figure.number:e} {long}", self.unit)) * float(self._own)
            <= _LONGEST_MISSION
        ):
            taken, mission = f"in {long}, as the lives are", time
        else:
            taken, mission = f"as {time_text(float(figure.number), self.unit)}", float(figure.number)
        self._account.warn(
            f"No unit is stated for the mission time in {name}, so it was taken {taken}.",
            f"If that is wrong, set it {self._account.controls.unit}.",
        )
        return mission


def _turn(figures: list[StatedFigure]) -> tuple[int, Decimal]:
    """Lives come first, since the other columns follow them, and of a certificate's rates the largest."""
    role = figures[0].role
    if role in roles.SAFETY_RATES:
        return 1, -max(figure.number for figure in figures)
    is_bound = any(role in bounds for bounds in roles.BOUNDS.values())
    return 2 if is_bound or role in (*roles.REPAIRS, *_DORMANT, *roles.FIGURES) else 0, Decimal(0)


def _size(figure: StatedFigure) -> Decimal:
    return figure.number * (figure.unit.size if figure.unit else 1)


def _spelt(unit: str, role: str) -> str:
    """The system's unit as this role's figures would be in it, in full: "hours" or "per hour"."""
    full = "hours" if unit == HOUR else unit
    return f"per {per(full)[1:]}" if full and role in roles.RATES else full


def _effect(example: StatedFigure, unit_text: str) -> str:
    """What one of the column's figures comes to in this unit, in terms that an engineer can judge."""
    is_rate = example.role in roles.RATES
    unit = rate_unit(unit_text) if is_rate else span_unit(unit_text)
    shown = f"{float(example.number):g}"
    if unit is None or not unit.is_time or not example.number or example.role in roles.MONEY_RATES:
        return f"The figure {shown} is then {shown} {unit_text}."
    hours = float(1 / (example.number * unit.size) if is_rate else example.number * unit.size)
    span = time_text(hours / 8760, "years", 3) if hours >= 2 * 8760 else time_text(hours, HOUR, 3)
    return f"The figure {shown} then means {'once in ' if is_rate else ''}{span}."
