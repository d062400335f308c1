"""A sheet and its column roles as a problem."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rapdesk.core.errors import RapDeskError, located, quoted
from rapdesk.core.model.limits import MAX_COMPONENTS, MAX_SUBSYSTEMS
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Component
from rapdesk.files.table.columns import TEXT_ROLES, NumberReader, column_name, same_unit
from rapdesk.files.table.headers import (
    GROWTH,
    HOURS,
    IGNORE,
    LIVES,
    MISSION,
    MTBF,
    NOTES,
    RATE,
    RESOURCE,
    RULES,
    Column,
    time_unit,
)
from rapdesk.files.table.lives import life_of
from rapdesk.files.table.sheet import Cell, Sheet

DEFAULT_MAX_UNITS = 4
TIMED_ROLES = (RATE, MTBF, "scale", MISSION)
PERCENT_ROLES = (
    "reliability",
    "min reliability",
    "max reliability",
    "switch reliability",
    "load dependence",
    "dormancy",
)
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_NOT_APPLICABLE = ("-", "–", "—", "n/a", "na")


@dataclass(frozen=True)
class Imported:
    """`notices` tell of everything assumed or left out. `needs_time` means that rates came with no mission time."""

    problem: Problem
    notices: list[str]
    needs_time: bool


def import_sheet(
    sheet: Sheet, columns: Sequence[Column], mission_time: float | None = None, decimal: str | None = None
) -> Imported:
    _check_columns(sheet, columns)
    return _Importer(sheet, columns, decimal).run(mission_time)


def _check_columns(sheet: Sheet, columns: Sequence[Column]) -> None:
    roles = [column.role for column in columns]
    for wanted, names in (("subsystem", ["subsystem"]), ("component", ["component"]), ("life", LIVES)):
        if not set(names).intersection(roles):
            found = ", ".join(quoted(header, 20) for header in sheet.header[:8] if header)
            remedy = '"reliability", "failure rate" or "MTBF"' if wanted == "life" else quoted(wanted)
            raise RapDeskError(f"no column gives the {wanted}; the header reads {found}. Name one {remedy}.")
    seen: dict[tuple[str, str], int] = {}
    for place, column in enumerate(columns):
        if column.role == RESOURCE and not column.name:
            number, cell = next(((n, cells[place]) for n, cells in sheet.rows if cells[place] != ""), (0, ""))
            raise RapDeskError(
                f"row {number}, {column_name(sheet, place)}: {quoted(str(cell))} has no header. Name the column, "
                "or put quotes around a value that contains the separator."
            )
        key = column.role, column.name if column.role in (RESOURCE, GROWTH) else ""
        if column.role not in (NOTES, IGNORE, RATE, MTBF) and seen.setdefault(key, place) != place:
            raise RapDeskError(
                f"{column_name(sheet, seen[key])} and {column_name(sheet, place)} both give the "
                f"{key[1] or key[0]}. Rename or remove one."
            )


class _Importer:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], decimal: str | None) -> None:
        self.sheet, self.columns = sheet, columns
        self.numbers = NumberReader(sheet, columns, decimal)
        self.notices = list(sheet.notices)
        self.units = {place: column.unit for place, column in enumerate(columns) if column.role == RESOURCE}
        self.subsystems: dict[str, dict[str, Any]] = {}
        self.mission: dict[str, Any] = {}
        self.blanks: dict[int, list[int]] = {}
        # Times become hours as soon as a life states its unit; otherwise they stay as they are.
        self.in_hours = any(each.unit for each in columns if each.role in TIMED_ROLES[:3])

    def run(self, mission_time: float | None) -> Imported:
        roles = [column.role for column in self.columns]
        named, part = roles.index("subsystem"), roles.index("component")
        lives = [place for place, role in enumerate(roles) if role in LIVES]
        current, heading = "", None
        for number, cells in self.sheet.rows:
            filled = [str(cell) for cell in cells if cell != ""]
            is_total = re.fullmatch(r"(grand |sub ?-?)?(totals?|sum)\W*", filled[0].lower())
            if len(filled) == 1 and cells[named] != "":
                self._leave_out(heading)
                current, heading = filled[0], (number, filled[0])
            elif (is_total and (cells[part] == "" or all(cells[at] == "" for at in lives))) or (
                len(filled) == 1 and cells[part] == ""
            ):
                self._leave_out((number, filled[0]))
            else:
                if cells[named] not in ("", current):
                    self._leave_out(heading)
                current, heading = str(cells[named]) or current, None
                self._add_row(
                    number, cells, current, named if not current else part if cells[part] == "" else None
                )
        self._leave_out(heading)
        if not self.subsystems:
            raise RapDeskError("there is no row with a component under the header. Add one.")
        return self._finish(mission_time)

    def _leave_out(self, row: tuple[int, str] | None) -> None:
        if row:
            self.notices.append(f"Row {row[0]} is not a component and was left out: {quoted(row[1])}.")

    def _add_row(self, number: int, cells: list[Cell], name: str, missing: int | None) -> None:
        if missing is not None:
            raise RapDeskError(
                f"row {number}, {column_name(self.sheet, missing)}: is empty. Fill in the name."
            )
        subsystem = self.subsystems.setdefault(name, {"components": {}})
        values: dict[str, Any] = {}
        uses, growth, notes = {}, {}, []
        for place, (column, cell) in enumerate(zip(self.columns, cells, strict=True)):
            if cell == "" and column.role == RESOURCE:
                self.blanks.setdefault(place, []).append(number)
            if cell == "" or column.role == IGNORE:
                continue
            if column.role in (*LIVES, "shape") and str(cell).lower() in _NOT_APPLICABLE:
                continue
            try:
                value = str(cell) if column.role in TEXT_ROLES else self._number(place, cell)
                if column.role == RESOURCE:
                    uses[column.name] = float(value)
                elif column.role == GROWTH:
                    growth[column.name] = value
                elif column.role == NOTES:
                    notes.append(str(value) if column.name.lower() == NOTES else f"{column.name}: {value}")
                else:
                    holder = (
                        subsystem
                        if column.role in RULES
                        else self.mission
                        if column.role == MISSION
                        else values
                    )
                    value = _rule(column.role, value) if column.role in RULES else value
                    if holder.setdefault(column.role, value) != value:
                        raise RapDeskError(
                            f"{quoted(str(cell))} contradicts an earlier {column.role}. Make them agree."
                        )
            except RapDeskError as error:
                raise RapDeskError(f"row {number}, {column_name(self.sheet, place)}: {error}") from None
        if not values.keys() & set(LIVES):
            place = next(place for place, column in enumerate(self.columns) if column.role in LIVES)
            raise RapDeskError(
                f"row {number}, {column_name(self.sheet, place)}: "
                f"{quoted(str(cells[place]))} gives no life. Fill in a number."
            )
        with located(f"row {number}, component {quoted(values['component'])}"):
            if values["component"] in subsystem["components"]:
                raise RapDeskError(f"appears twice in subsystem {quoted(name)}. Rename or remove one.")
            if len(subsystem["components"]) == MAX_COMPONENTS or len(self.subsystems) > MAX_SUBSYSTEMS:
                raise RapDeskError(
                    f"is past the limit of {MAX_SUBSYSTEMS:,} subsystems of {MAX_COMPONENTS} choices. Remove some."
                )
            data = {"name": values["component"], "life": life_of(values), "uses": uses, "growth": growth}
            subsystem["components"][values["component"]] = Component.from_data(
                data | {"notes": "; ".join(notes)}
            )

    def _number(self, place: int, cell: Cell) -> Decimal:
        column = self.columns[place]
        number, unit = self.numbers.read(place, cell)
        shown = quoted(str(cell))
        if column.role == RESOURCE:
            self.units[place] = self.units[place] or unit
            if unit and not same_unit(unit, self.units[place]):
                raise RapDeskError(
                    f"{shown} is not in {self.units[place]}, as the rest of the column is. Convert it."
                )
            return number
        if column.role in TIMED_ROLES:
            stated = unit or column.unit
            if not stated or (column.role == MISSION and not self.in_hours):
                return number
            if (known := time_unit(stated)) is None:
                raise RapDeskError(
                    f"the unit {quoted(stated)} of {shown} is unknown. Use hours, days, years or FIT."
                )
            self.in_hours = True
            return number / HOURS[known] if column.role == RATE else number * HOURS[known]
        if unit and not (unit == "%" and column.role in PERCENT_ROLES):
            raise RapDeskError(f"{shown} is not a plain number. Remove {quoted(unit)}.")
        if column.role in PERCENT_ROLES:
            percent = bool(unit or re.search(r"%|percent|pct", column.unit.lower()))
            if percent and not unit and 0 < number <= 1:
                raise RapDeskError(
                    f"{shown} could mean {number}% or {number * 100:.6g}%. Write it with a % sign."
                )
            number /= 100 if percent else 1
            if number > 1:
                raise RapDeskError(
                    f"{shown} is above {'100%' if percent else '1'}. Write a chance as 0.95 or 95%."
                )
        return number

    def _finish(self, mission_time: float | None) -> Imported:
        for place, rows in self.blanks.items():
            listed = ", ".join(map(str, rows[:8])) + " …" * (len(rows) > 8)
            self.notices.append(
                f"The empty cells of {column_name(self.sheet, place)} count as 0 (row {listed})."
            )
        kept = [
            quoted(column.name)
            for column in self.columns
            if column.role == NOTES and column.name.lower() != NOTES
        ]
        self.notices += [f"Kept as notes: {', '.join(kept)}."] if kept else []
        if len({name.casefold() for name in self.subsystems}) < len(self.subsystems):
            self.notices.append("Some subsystems' names differ only in letter case; they were kept apart.")
        subsystems = []
        for name, given in self.subsystems.items():
            fields = {
                key.replace(" ", "_"): value for key, value in given.items() if not key.startswith("switch")
            }
            switch = {key.split()[1]: value for key, value in given.items() if key.startswith("switch")}
            most = max(DEFAULT_MAX_UNITS, given.get("min", 0), given.get("required", 0))
            subsystems.append(
                {
                    "name": name,
                    "max": most,
                    "switch": switch,
                    **fields,
                    "components": list(given["components"].values()),
                }
            )
        timed = any(part.life.model != "fixed" for each in subsystems for part in each["components"])
        stated = next((column.unit for column in self.columns if column.role == MISSION), "")
        time = mission_time if mission_time is not None else float(self.mission.get(MISSION, 1))
        data = {
            "format": "rapdesk",
            "version": 1,
            "name": self.sheet.name.encode(errors="replace").decode(),
            "mission_time": time,
            "time_unit": "h" if self.in_hours else stated,
            "resources": [
                {"name": self.columns[place].name, "unit": unit} for place, unit in self.units.items()
            ],
            "subsystems": subsystems,
        }
        return Imported(
            Problem.from_data(data), self.notices, timed and mission_time is None and not self.mission
        )


def _rule(role: str, value: str | Decimal) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    text = value.lower()
    if role == "mixing":
        if text not in (*_YES, *_NO):
            raise RapDeskError(f"{quoted(value)} is neither yes nor no. Correct it.")
        return text in _YES
    return (
        [word for word in re.findall(r"\w+", text) if word not in ("standby", "or", "and")]
        if role == "strategies"
        else text
    )
