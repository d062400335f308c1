"""Groups parts into subsystems: as alternatives for one place, or each as a subsystem of its own, in series."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.limits import MAX_COMPONENTS, MAX_SUBSYSTEMS
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.choices import ALTERNATIVES, SERIES
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.part_rows import PartRow
from rapdesk.files.table.rows.parts import Part
from rapdesk.files.table.sheet import Sheet


class Place(NamedTuple):
    """A subsystem to be, and its parts by name."""

    name: str
    parts: dict[str, Part]


def usual_layout(columns: Sequence[Column]) -> str:
    given = {column.role for column in columns}
    return ALTERNATIVES if roles.SUBSYSTEM in given and roles.QUANTITY not in given else SERIES


def _path(part: PartRow) -> tuple[str, ...]:
    return (*part.groups, part.subsystem) if part.subsystem else part.groups


def check_size(rows: Sequence[PartRow], layout: str) -> None:
    """Refuses a table past the limits before any time is spent on its figures."""
    sizes: Counter[object] = Counter()
    for count, part in enumerate(rows):
        key = _path(part) if layout == ALTERNATIVES else count
        sizes[key] += 1
        if sizes[key] > MAX_COMPONENTS or len(sizes) > MAX_SUBSYSTEMS:
            raise RapDeskError(
                f"row {part.row.number}, component {quoted(part.name)}: is past the limit of "
                f"{MAX_SUBSYSTEMS:,} subsystems of {MAX_COMPONENTS} choices. Remove some."
            )


def arrange(sheet: Sheet, parts: Sequence[Part], layout: str, account: Account) -> list[Place]:
    if layout == SERIES:
        return _in_series(parts, account)
    families: dict[tuple[str, ...], list[Part]] = {}
    for part in parts:
        families.setdefault(_path(part.entry.part) or (sheet.name or "Parts",), []).append(part)
    names = _shortest(list(families))
    if len({name.casefold() for name in names}) < len(names) and not sheet.is_exported:
        account.warnings.append("Some subsystems' names differ only in letter case; they were kept apart.")
    is_strict = sheet.declares_subsystems
    places = []
    for name, family in zip(names, families.values(), strict=True):
        family = _modelled(family, account)
        given = [part.entry.part.name for part in family]
        told_apart = _told_apart(given, family, account, name if is_strict and given[0] != name else None)
        places.append(Place(name, dict(zip(told_apart, family, strict=True))))
    return places


def _modelled(family: list[Part], account: Account) -> list[Part]:
    """Among alternatives, a part that never fails only for want of data would always be chosen."""
    if all(part.is_unmodelled for part in family):
        return family
    for part in family:
        if part.is_unmodelled:
            account.warn_of_row(part.number, "Alternatives with an MTBF of 0 were then left out ({rows}).")
    return [part for part in family if not part.is_unmodelled]


def _in_series(parts: Sequence[Part], account: Account) -> list[Place]:
    rows = [part.entry.part for part in parts]
    sizes = Counter(map(_path, rows))
    paths = [
        _path(row) if row.subsystem and sizes[_path(row)] == 1 else (*_path(row), row.name) for row in rows
    ]
    for part, row in zip(parts, rows, strict=True):
        if _path(row):
            part.entry.notes = {"Part of": " / ".join(_path(row))} | part.entry.notes
    names = _told_apart(_shortest(paths), parts, account, None)
    return [Place(name, {row.name: part}) for name, row, part in zip(names, rows, parts, strict=True)]


def _shortest(paths: Sequence[tuple[str, ...]]) -> list[str]:
    """Each path's last name, with as many of the names above it as tell it from the other paths."""
    endings = Counter(path[start:] for path in set(paths) for start in range(len(path)))

    def ending(path: tuple[str, ...]) -> tuple[str, ...]:
        return next(
            (path[start:] for start in reversed(range(len(path))) if endings[path[start:]] == 1), path
        )

    return [" / ".join(ending(path)) for path in paths]


def _told_apart(
    names: list[str], parts: Sequence[Part], account: Account, strict_within: str | None
) -> list[str]:
    """The names, with something added to those that repeat: notes that differ, or else the row's number."""
    if len(set(names)) == len(names):
        return names
    namesakes: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        namesakes.setdefault(name, []).append(place)
    distinct = list(names)
    for name, places in namesakes.items():
        if len(places) == 1:
            continue
        marks = next(_distinguishing([parts[place] for place in places]), None)
        if marks is None and strict_within is not None:
            raise RapDeskError(
                f"{parts[places[1]].entry.place}: appears twice in subsystem {quoted(strict_within)}. "
                "Rename or remove one."
            )
        for count, place in enumerate(places):
            number = parts[place].number
            distinct[place] = f"{name} ({marks[count] if marks else f'row {number}'})"
            account.warn_of_row(number, "Rows that share a name were kept as separate parts ({rows}).")
    return distinct


def _distinguishing(parts: Sequence[Part]) -> Iterator[list[str]]:
    """The parts' short notes from one column, or from the first few, wherever those differ for all of them."""
    notes = [part.entry.notes for part in parts]
    labels = [label for label in notes[0] if len({each.get(label) for each in notes}) > 1]
    for chosen in [*([label] for label in labels), labels[:2], labels[:3]]:
        marks = [", ".join(each.get(label, "")[:40] for label in chosen) for each in notes]
        if len(set(marks)) == len(marks) and all(marks):
            yield marks
