"""Whether a table's parts are repaired, and what becomes of the rates that only repair tells apart."""

from collections.abc import Callable, Sequence

from rapdesk.core.errors import RapDeskError
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, rows_text
from rapdesk.files.table.roles import DANGEROUS, DETECTED, MTBF, RATE, TRIP_RATE, UNDETECTED
from rapdesk.files.table.rows.entries import Entry

# Certificates round each rate by itself.
_ROUNDING = 0.02


def is_repaired(entries: Sequence[Entry], wish: bool | None, has_mission: bool, account: Account) -> bool:
    """Repair times make a system repairable, unless the user or the table says otherwise."""
    stated = {entry.words[roles.REPAIRABLE] for entry in entries if roles.REPAIRABLE in entry.words}
    if wish is None and len(stated) == 1:
        wish = stated.pop()
    mended = {
        _identity(entry) for entry in entries if entry.has(*roles.REPAIRS) or entry.has_broken_repair_time
    }
    if not mended:
        return bool(wish)
    lacking = [
        entry.part.row.number for entry in entries if _identity(entry) not in mended and _can_fail(entry)
    ]
    if wish is None and lacking:
        reason = f"some parts have no repair time ({rows_text(lacking)})"
    elif wish is None and stated:
        reason = "only some parts are repairable"
    elif wish is None and not has_mission and not all(map(_is_timed, entries)):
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
    account.warn(f"The repair times (MTTR) are kept, but nothing is repaired, since {reason}.")
    return False


def _identity(entry: Entry) -> object:
    """The same for the rows of one part's failure modes."""
    part = entry.part
    return (part.groups, part.subsystem, part.name) if roles.MODE in entry.words else part.row.number


def _can_fail(entry: Entry) -> bool:
    if entry.has(roles.FAILURES):
        return True
    return any(
        each.number or each.role in roles.CHANCES for each in entry.figures if each.role in roles.LIFE_SOURCES
    )


def _is_timed(entry: Entry) -> bool:
    if entry.has(*roles.RANGES) or (entry.has(roles.TRIALS) and not entry.has(roles.EXPOSURE)):
        return False
    sources = [figure for figure in entry.figures if figure.role in roles.LIFE_SOURCES]
    return entry.has(roles.EXPOSURE) or any(each.role not in roles.LASTING or each.unit for each in sources)


def add_safety_rates(values: dict[str, float], is_own_table: bool, warn: Callable[[str], None]) -> None:
    """Without repair any failure ends a unit's life, so a certificate's rates together are its failure rate."""
    rates = {role: values.pop(role) for role in roles.SAFETY_RATES if role in values}
    if DANGEROUS in rates:
        rates = {role: rate for role, rate in rates.items() if role in (DANGEROUS, TRIP_RATE)}
    if rates and (RATE not in values or is_own_table):
        values[RATE] = values.get(RATE, 0) + sum(rates.values())
    elif rates:
        warn("The failure rate was taken to include the rates of single kinds of failure beside it ({rows}).")


def part_safety_rates(
    values: dict[str, float], is_total: bool, is_tested: bool, warn: Callable[[str], None]
) -> None:
    """With repair the life has only the failures that are seen at once, λDD. λDU and λS are figures of their own.

    `is_total` means that the row's failure rate is headed as the sum of all kinds.
    """
    has_plain_life = RATE in values or values.get(MTBF)
    if (
        roles.DIAGNOSED in values
        and has_plain_life
        and values.keys().isdisjoint((DANGEROUS, DETECTED, UNDETECTED))
    ):
        values[DANGEROUS] = values.pop(RATE) if RATE in values else 1 / values[MTBF]
        warn(
            "The failure rate was taken for that of dangerous failures, of which diagnostics find a share ({rows})."
        )
    if DANGEROUS in values:
        _part_dangerous(values, is_tested, warn)
    hidden = values.get(UNDETECTED, 0) + values.get(TRIP_RATE, 0)
    if DETECTED in values:
        values[RATE] = values.pop(DETECTED)
        values.pop(MTBF, None)
    elif is_total and RATE in values:
        values[RATE] = _rest(values[RATE], hidden)
    elif hidden and values.keys() & set(roles.LIFE_SOURCES) - {UNDETECTED, TRIP_RATE}:
        warn("The life was taken for that of detected failures alone, with λDU and λS on top of it ({rows}).")


def _part_dangerous(values: dict[str, float], is_tested: bool, warn: Callable[[str], None]) -> None:
    dangerous = values.pop(DANGEROUS)
    if UNDETECTED in values:
        values.setdefault(DETECTED, _rest(dangerous, values[UNDETECTED]))
        return
    if roles.DIAGNOSED in values:
        values.setdefault(DETECTED, dangerous * values[roles.DIAGNOSED])
    elif DETECTED not in values:
        values[DETECTED] = 0 if is_tested else dangerous
        found = "only by a test" if is_tested else "at once, as no test interval is given"
        warn(f"With no diagnostic coverage, dangerous failures were taken to be found {found} ({{rows}}).")
    values[UNDETECTED] = _rest(dangerous, values[DETECTED])


def _rest(whole: float, part: float) -> float:
    if part > whole * (1 + _ROUNDING):
        raise RapDeskError("its rates of single kinds of failure are above their sum. Correct them.")
    return float(f"{whole - part:.12g}") if part < whole * (1 - 1e-12) else 0.0
