"""The rows of one part's failure modes, as an FMEA lists them, joined into that part."""

import math
import re
from collections.abc import Sequence

from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.rows.parts import Part

_WHOLE = re.compile(r"(all|any|total|overall)( (failure )?modes?| failures)?")


def joined_modes(parts: Sequence[Part], has_shares: bool, account: Account) -> list[Part]:
    """`has_shares` means that a column gives each mode's share, so a rate that repeats is the whole part's."""
    families: dict[object, list[Part]] = {}
    for part in parts:
        row, mode = part.entry.part, part.entry.words.get(roles.MODE)
        key: object = (row.groups, row.subsystem, row.name)
        is_new = any(each.entry.words.get(roles.MODE) == mode for each in families.get(key, ()))
        if is_new:
            # The same mode again belongs to the next part of that name.
            families[key, row.row.number] = families.pop(key)
        families.setdefault(key if mode else row.row.number, []).append(part)
    joined = []
    for family in families.values():
        lives = [part.life for part in family if part.life]
        if len(lives) < len(family):
            joined += family
        elif len(family) == 1 or all(life.timed and life.memoryless for life in lives):
            joined.append(_joined(family, has_shares, account))
        elif all(roles.RELIABILITY in part.values and part.life and not part.life.timed for part in family):
            joined.append(_multiplied(family, account))
        else:
            joined += family
            for part in family:
                account.warn_of_row(
                    part.number,
                    "Failure modes whose rates change with age cannot be added up, so each was kept as a part of its "
                    "own ({rows}). Spares for one mode alone are not real.",
                )
    return sorted(joined, key=lambda part: part.number)


def _multiplied(family: list[Part], account: Account) -> Part:
    """A part lasts the mission if it escapes every one of its modes."""
    first = family[0]
    if first.life:
        first.life = first.life.changed(
            reliability=math.prod(part.values[roles.RELIABILITY] for part in family)
        )
    _drop_mode(first)
    for part in family:
        account.warn_of_row(part.number, "The chances of a part's failure modes were combined ({rows}).")
    return first


def _drop_mode(part: Part) -> None:
    mode = part.entry.words[roles.MODE]
    part.entry.notes = {label: text for label, text in part.entry.notes.items() if text.lower() != mode}


def _joined(family: list[Part], has_shares: bool, account: Account) -> Part:
    first = family[0]
    if len(family) == 1 or first.life is None:
        return first
    rates = [1 / part.life.mean(1) for part in family if part.life]
    whole = next((part for part in family if _WHOLE.fullmatch(part.entry.words[roles.MODE])), None)
    if whole or (has_shares and len(set(rates)) == 1):
        first, warning = whole or first, "A part's rate for all its failure modes was counted once ({rows})."
    else:
        warning = "The rates of a part's failure modes were added up ({rows})."
        first = next((part for part, rate in zip(family, rates, strict=True) if rate), first)
        if first.life and any(rates):
            first.life = first.life.rescaled(sum(rates) * first.life.mean(1))
            first.entry.uses = family[0].entry.uses | first.entry.uses
            if all(roles.MTTR in part.values for part in family):
                downs = (rate * part.values[roles.MTTR] for part, rate in zip(family, rates, strict=True))
                first.values[roles.MTTR] = sum(downs) / sum(rates)
        for role in (roles.UNDETECTED, roles.TRIP_RATE):
            if total := sum(part.values.get(role, 0) for part in family):
                first.values[role] = total
        first.values = family[0].values | first.values
        first.lists = family[0].lists | first.lists
    _drop_mode(first)
    for part in family:
        account.warn_of_row(part.number, warning)
    return first
