"""Subsystems whose names are so alike that they may be one, mistyped."""

import re
from collections.abc import Iterator
from itertools import permutations

from rapdesk.core.errors import quoted
from rapdesk.files.table.account import Account
from rapdesk.files.table.choices import APART, JOINED
from rapdesk.files.table.questions import SIMILAR_NAMES, Answer, Option, Question
from rapdesk.files.table.rows.part_rows import PartRow
from rapdesk.files.table.words.headers import words_of
from rapdesk.text.labels import listed

# A letter more or less in a shorter word makes another word, or marks a twin as in "Pump A" and "Pump B".
_SHORTEST_MISTYPED = 5
_FILLING = ("the", "and", "unit", "system", "subsystem", "assembly")
_GENERAL = "Are subsystems with nearly the same name one?"
_MOST_COMPARED = 20

# The groups that a subsystem stands in, and a name.
_Name = tuple[tuple[str, ...], str]


def with_similar_names(rows: list[PartRow], wish: str | None, account: Account) -> list[PartRow]:
    """Keeps them apart and asks, unless the user has said. Joined, they take the first of their names."""
    owners: dict[_Name, str] = {}
    first_names: dict[_Name, str] = {}
    names = list(dict.fromkeys((row.groups, row.subsystem) for row in rows))
    for groups, name in names:
        keys = [(groups, spelling) for spelling in _spellings(name)]
        first = next((owners[key] for key in keys if key in owners), name)
        if first != name:
            first_names[groups, name] = first
        for key in keys:
            owners.setdefault(key, first)
    for (groups, short), full in _abbreviations(names).items():
        if (first := first_names.get((groups, full), full)) != short:
            first_names.setdefault((groups, short), first)
    if first_names and wish is None:
        pairs = listed([f"{quoted(first)} and {quoted(name)}" for (_, name), first in first_names.items()])
        answers = (
            Answer("separate subsystems", "Both must work, in series.", option=Option(SIMILAR_NAMES, APART)),
            Answer("one subsystem", "Their rows are alternatives.", option=Option(SIMILAR_NAMES, JOINED)),
        )
        doubt = f"Subsystems with nearly the same name were kept apart, in series: {pairs}."
        account.ask(
            Question(f"Are {pairs} one subsystem?" if len(first_names) == 1 else _GENERAL, doubt, answers)
        )
    if wish != JOINED:
        return rows
    return [
        row._replace(subsystem=first_names.get((row.groups, row.subsystem), row.subsystem)) for row in rows
    ]


def _abbreviations(names: list[_Name]) -> dict[_Name, str]:
    """The full name for each such as "Heat exch.", in which a full stop marks a word as cut short."""
    alike: dict[_Name, list[str]] = {}
    for groups, name in names:
        starts = re.sub(r"(?<=[^\W\d]{3})[^\W\d]*\.?", "", name.lower())
        alike.setdefault((groups, starts), []).append(name)
    return {
        (groups, short): full
        for (groups, _), few in alike.items()
        for short, full in permutations(few[:_MOST_COMPARED], 2)
        if len(short) <= len(full) and _is_cut_short(short, full)
    }


def _is_cut_short(short: str, full: str) -> bool:
    pairs = zip(short.lower().split(), full.lower().split(), strict=False)
    differing = [(own, other) for own, other in pairs if own != other]
    return bool(differing) and all(
        own.endswith(".") and other.startswith(own[:-1]) for own, other in differing
    )


def _spellings(name: str) -> Iterator[str]:
    """Forms that two names share if they differ in case, accents, punctuation, number, order or one letter."""
    words = [_singular(word) for word in re.findall(r"\d+|[^\d #]+", words_of(name))]
    # Figures keep their order and their gaps: 1-12 is not 11-2, nor 1-2 the same as 2-1.
    figures = [word.lstrip("0") for word in words if word.isdigit()]
    letters = [word for word in words if not word.isdigit() and word not in _FILLING]
    mark = " ".join([*figures, *re.findall(r"[+']|-(?=\d+ ?V)|-$", name)])
    if not letters:
        return
    yield f"{''.join(letters)}|{mark}"
    if not {"to", "from"} & set(letters) and min(map(len, letters)) > 2:
        yield f"{''.join(sorted(letters))}|{mark}"
    yield (
        "".join(word[0] + "".join(sorted(word[1:])) if len(word) > 3 else word for word in letters)
        + f"|{mark}"
    )
    for place, word in enumerate(letters):
        for gap in range(1, len(word)) if len(word) >= _SHORTEST_MISTYPED else ():
            yield f"{''.join([*letters[:place], word[:gap], word[gap + 1 :], *letters[place + 1 :]])}|{mark}"


def _singular(word: str) -> str:
    return re.sub(r"(?<=[xh])es$|(?<=\w\w)s$", "", re.sub(r"(?<=\w\w)ies$", "y", word))
