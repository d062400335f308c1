"""Groups parts into subsystems: as alternatives for one place, or each as a subsystem of its own, in series."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.limits import MAX_COMPONENTS, MAX_SUBSYSTEMS
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.choices import ALTERNATIVES, SERIES
from rapdesk.files.table.questions import ROWS, Answer, Option, Question
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.outline import Outline
from rapdesk.files.table.rows.part_rows import PartRow
from rapdesk.files.table.rows.parts import Part
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.headers import label_of, name_kind
from rapdesk.files.table.words.vocabulary import ON_OFFER, PLACE
from rapdesk.text.labels import listed


class Place(NamedTuple):
    """A subsystem to be, and its parts by name."""

    name: str
    parts: dict[str, Part]


def likely_layout(
    sheet: Sheet,
    columns: Sequence[Column],
    rows: Sequence[PartRow],
    outline: Outline,
    account: Account,
    matters: bool,
) -> str:
    """Whether the rows are alternatives or in series. Where that `matters` and is a guess, it is asked."""
    headers = {column.role: header for column, header in zip(columns, sheet.header, strict=True)}
    if roles.QUANTITY in headers or outline.left_out:
        return SERIES
    families: dict[tuple[str, ...], dict[str, None]] = {}
    for row in rows:
        families.setdefault(_path(row), {})[row.name] = None
    is_on_offer = bool(ON_OFFER.search(label_of(headers.get(roles.COMPONENT, ""))))
    if roles.SUBSYSTEM not in headers:
        layout, is_guess = SERIES, is_on_offer
    elif sheet.declares_subsystems:
        # With nothing to weigh against their lives, the rows may as well be a subsystem's parts.
        layout, is_guess = ALTERNATIVES, roles.RESOURCE not in headers and not sheet.is_exported
    else:
        # A type that every row has sets nothing apart, so the table is as good as flat.
        is_flat = len(families) == 1 and not is_on_offer and name_kind(headers[roles.SUBSYSTEM]) != PLACE
        layout, is_guess = SERIES if is_flat else ALTERNATIVES, True
    largest = max(families.values(), key=len)
    if matters and is_guess and len(largest) > 1:
        account.ask(_are_alternatives(list(largest), layout))
    return layout


def _are_alternatives(names: list[str], likely: str) -> Question:
    shown = listed([quoted(name, 24) for name in names], 3)
    answers = (
        Answer("alternatives", f"Only one of {shown} is chosen.", option=Option(ROWS, ALTERNATIVES)),
        Answer("parts in series", f"All of {shown} must work.", option=Option(ROWS, SERIES)),
    )
    if likely == SERIES:
        doubt, answers = f"Rows such as {shown} were all taken to be needed, in series.", answers[::-1]
    else:
        doubt = f"Rows such as {shown} were taken for alternatives, of which only one is needed."
    return Question("Are these rows alternatives?", doubt, answers)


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
        _path(row)
        if sizes[_path(row)] == 1 and (row.subsystem or row.groups[-1:] == (row.name,))
        else (*_path(row), row.name)
        for row in rows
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
