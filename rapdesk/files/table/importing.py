"""A table as a new problem."""

from collections.abc import Sequence
from dataclasses import dataclass

from rapdesk.core.arrays import Steps, complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import FORMAT_VERSION, Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, rows_text
from rapdesk.files.table.cells import STEP
from rapdesk.files.table.choices import Choices
from rapdesk.files.table.describing import describe_layout
from rapdesk.files.table.layout import arrange
from rapdesk.files.table.reading import Reading, read_parts
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.time_units import DOOMED, likely_unit
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.subsystems import subsystem_of
from rapdesk.text.quantities import time_text
from rapdesk.text.units import time_factor


@dataclass(frozen=True)
class Imported:
    """`needs_time` means that the lives depend on a mission time, and none was given."""

    problem: Problem
    account: Account
    needs_time: bool = False


def import_sheet(sheet: Sheet, columns: Sequence[Column], choices: Choices | None = None) -> Imported:
    return complete(importing(sheet, columns, choices or Choices()))


def importing(sheet: Sheet, columns: Sequence[Column], choices: Choices) -> Steps[Imported]:
    reading = yield from read_parts(sheet, columns, choices)
    subsystems = yield from subsystems_of(sheet, reading)
    account, unit = reading.account, reading.times.unit
    is_repairable = _is_repairable(reading, choices.repair)
    mission = reading.times.mission or _implied_mission(reading, is_repairable)
    if mission:
        subject = (
            "service life, which bears only on the life-cycle cost," if is_repairable else "mission time"
        )
        is_assumed = is_repairable and not reading.times.mission
        stated = "is not given, so a year was taken" if is_assumed else f"is {time_text(mission, unit)}"
        account.facts.append(f"The {subject} {stated}.")
        if not is_repairable and not sheet.is_exported:
            warn_of_doomed(reading, mission)
    data = {
        "format": "rapdesk",
        "version": FORMAT_VERSION,
        "name": sheet.name.encode(errors="replace").decode(),
        "mission_time": mission or 1,
        "time_unit": unit,
        "resources": [{"name": name, "unit": label} for name, label in reading.resources.items()],
        "subsystems": subsystems,
    }
    problem = Problem.from_data(data)
    if is_repairable:
        try:
            problem = problem.with_repair(True)
        except RapDeskError as error:
            raise RapDeskError(f"{error} Or turn repair off {account.controls.repair}.") from None
    needs_time = not mission and any(
        part.life.timed or part.life.tunable for part in reading.parts if part.life
    )
    if needs_time:
        account.warn(
            "These lives depend on the mission time, which was left at 1.",
            f"Set it {account.controls.mission}.",
        )
    return Imported(account.recorded_in(problem), account, needs_time)


def subsystems_of(sheet: Sheet, reading: Reading) -> Steps[list[Subsystem]]:
    account, subsystems, done = reading.account, [], 0
    for place in arrange(sheet, reading.parts, reading.layout, account):
        subsystems.append(subsystem_of(place, account))
        if (done := done + len(place.parts)) > STEP:
            done = 0
            yield None
    describe_layout(reading.layout, reading.parts, subsystems, account)
    for name in reading.resources:
        if empty := [part.number for part in reading.parts if name not in part.entry.uses]:
            account.warnings.append(f"Where the {name} is empty it counts as 0 ({rows_text(empty)}).")
    return subsystems


def _is_repairable(reading: Reading, wish: bool | None) -> bool:
    """Repair times make a system repairable, unless the user or the table says otherwise."""
    account, parts = reading.account, reading.parts
    stated = {part.entry.words[roles.REPAIRABLE] for part in parts if roles.REPAIRABLE in part.entry.words}
    if wish is None and len(stated) == 1:
        wish = stated.pop()
    if not any(roles.MTTR in part.values for part in parts):
        return bool(wish)
    lacking = [
        part.number for part in parts if roles.MTTR not in part.values and part.values.get(roles.RATE) != 0
    ]
    if wish is None and (lacking or stated):
        reason = (
            f"some parts have no repair time ({rows_text(lacking)})"
            if lacking
            else "only some parts are repairable"
        )
    elif (
        wish is None
        and not all(part.life and part.life.timed for part in parts)
        and not reading.times.mission
    ):
        reason = "the reliabilities are for no stated time"
    elif wish is False:
        account.facts.append(
            "Nothing is repaired during the mission; the repair times (MTTR) are kept unused."
        )
        return False
    else:
        account.facts.append(
            "Failed units are repaired, since repair times (MTTR) are given, so the goal is availability. "
            f"Turn repair off {account.controls.repair}."
        )
        return True
    account.warnings.append(f"The repair times (MTTR) are kept, but nothing is repaired, since {reason}.")
    return False


def _implied_mission(reading: Reading, is_repairable: bool) -> float | None:
    """A year of service, or the time that all the reliabilities are stated for."""
    if is_repairable:
        return time_factor("years", reading.times.unit)
    durations = {part.duration for part in reading.parts}
    return durations.pop() if len(durations) == 1 else None


def warn_of_doomed(reading: Reading, mission: float) -> None:
    doomed = [
        part
        for part in reading.parts
        if part.life and not part.life.tunable and part.life.cumulative_hazard_at(mission) > DOOMED
    ]
    if not doomed:
        return
    source = next(figure for figure in doomed[0].entry.figures if figure.role in roles.LIFE_SOURCES)
    hint = ""
    if (
        source.role in roles.TIMED
        and (source.unit is None or source.unit.size == 1)
        and source.number < 10_000
    ):
        hint = f"; could it be {likely_unit(source.role, float(source.number))}?"
    rows = rows_text(part.number for part in doomed)
    reading.account.warnings.append(
        f"Some parts are almost sure to fail within the mission ({rows}). "
        f"Check the mission time and the unit of their lives{hint or '.'}"
    )
