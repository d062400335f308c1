"""A table as a new problem."""

from collections.abc import Sequence
from dataclasses import dataclass

from rapdesk.core.arrays import Steps, complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.completeness import USES
from rapdesk.core.model.problem import FORMAT_VERSION, Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, rows_text
from rapdesk.files.table.cells import STEP
from rapdesk.files.table.choices import Choices
from rapdesk.files.table.describing import describe_layout
from rapdesk.files.table.layout import arrange
from rapdesk.files.table.reading import TableReading, read_parts
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.time_units import DOOMED, likely_unit
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.subsystems import subsystem_of
from rapdesk.files.table.words.headers import is_price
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
    subsystems = yield from subsystems_of(sheet, reading, choices)
    account, unit = reading.account, reading.times.unit
    is_repairable = reading.is_repaired
    mission = reading.times.mission or _implied_mission(reading, is_repairable)
    components = [part for each in subsystems for part in each.components]
    if mission and is_repairable:
        _describe_service_life(reading, mission, any(part.test_coverage < 1 for part in components))
    elif mission:
        account.facts.append(f"The mission time is {time_text(mission, unit)}.")
        if not sheet.is_exported:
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
    if is_repairable:
        data["repairable"] = True
        if not sheet.is_exported and all(part.undetected_rate for part in components):
            data["safety_function"] = True
            account.facts.append(
                "Every part has undetected failures, so the system is shown as a safety function."
            )
    try:
        problem = Problem.from_data(data)
    except RapDeskError as error:
        if not is_repairable:
            raise
        remedy = (
            f"Or leave out a column {account.controls.role}, or turn repair off {account.controls.repair}."
        )
        raise RapDeskError(f"{error} {remedy}") from None
    needs_time = not mission and any(
        part.life.timed or part.life.tunable for part in reading.parts if part.life
    )
    if needs_time:
        account.warn(
            "These lives depend on the mission time, which was left at 1.",
            f"Set it {account.controls.mission}.",
        )
    return Imported(account.recorded_in(problem), account, needs_time)


def subsystems_of(
    sheet: Sheet, reading: TableReading, choices: Choices, leaves_blanks: bool = False
) -> Steps[list[Subsystem]]:
    """`leaves_blanks` means that the caller keeps an empty amount blank, so that it does not count as 0."""
    account, subsystems, done = reading.account, [], 0
    # A part that seemed to be free would be chosen every time.
    prices = [name for name in reading.resources if choices.asks_for_prices and is_price(name)]
    for part in reading.parts:
        part.blank += tuple(USES + name for name in prices if name not in part.entry.uses)
    for place in arrange(sheet, reading.parts, reading.layout, account):
        subsystems.append(subsystem_of(place, sheet.is_exported, account))
        if (done := done + len(place.parts)) > STEP:
            done = 0
            yield None
    describe_layout(reading.layout, reading.parts, subsystems, account)
    for name in reading.resources:
        empty = [part.number for part in reading.parts if name not in part.entry.uses]
        if empty and (leaves_blanks or name in prices):
            account.facts.append(
                f"Where the {name} is empty it is left for you to fill in ({rows_text(empty)})."
            )
        elif empty:
            account.warnings.append(f"Where the {name} is empty it counts as 0 ({rows_text(empty)}).")
    return subsystems


def _describe_service_life(reading: TableReading, life: float, tests_miss_some: bool) -> None:
    account = reading.account
    if reading.times.mission:
        account.facts.append(f"The service life is {time_text(life, reading.times.unit)}.")
    elif tests_miss_some:
        account.warn(
            "No service life is given, so a year was taken. The failures that a test misses last until its end, "
            "so a longer one gives a worse figure.",
            f"Set it {account.controls.mission}.",
        )
    else:
        account.facts.append(
            "The service life, which bears only on the life-cycle cost, is not given, so a year was taken."
        )


def _implied_mission(reading: TableReading, is_repairable: bool) -> float | None:
    """A year of service, or the time that all the reliabilities are stated for."""
    if is_repairable:
        return time_factor("years", reading.times.unit)
    durations = {part.duration for part in reading.parts}
    return durations.pop() if len(durations) == 1 else None


def warn_of_doomed(reading: TableReading, mission: float) -> None:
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
