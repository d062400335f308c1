"""Choices printed side by side, as the papers have them, rearranged to one row each."""

import re
from collections import Counter

from rapdesk.files.table.cells import Row, is_blank
from rapdesk.files.table.roles import COMPONENT, LIFE_SOURCES, RATE, SUBSYSTEM, UNKNOWN, Column
from rapdesk.files.table.source.framing import FramedTable
from rapdesk.files.table.words.headers import name_kind, read_header, usual_resource, words_of
from rapdesk.files.table.words.vocabulary import SYMBOLS

_CHOICE = r"choice|option|alternative|alt|type|component|vendor|supplier|make|design|variant|candidate"
_NAMED = re.compile(rf"(?i)\(?\b(?:{_CHOICE})[ .]*(?:\d{{1,2}}|[A-Z])\b\)?:?")
_NUMBERED = re.compile(r"(?<=[^\W\d])[ .]?(\d{1,2})(?= ?[(\[]|$)|(?<=\w) ([A-F])(?= ?[(\[]|$)")


def unfolded(frame: FramedTable) -> FramedTable:
    """The frame with a row for each choice, or else with its headings joined to its header."""
    choices, stems = _choices(frame)
    blocks: dict[str, dict[str, int]] = {}
    for place, (choice, stem) in enumerate(zip(choices, stems, strict=True)):
        if choice:
            blocks.setdefault(choice, {}).setdefault(stem, place)
    blocks = {
        choice: block
        for choice, block in blocks.items()
        if any(read_header(stem).role in LIFE_SOURCES for stem in block)
    }
    inside = {place for block in blocks.values() for place in block.values()}
    shared = [place for place in range(len(stems)) if place not in inside]
    repeated = Counter(stem for block in blocks.values() for stem in block)
    # Two columns of lives alone, such as "MTBF 1" and "MTBF 2", may be two estimates for one part.
    is_named = bool(frame.headings) or any(_NAMED.search(text) for text in frame.header)
    if len(blocks) < 2 or max(repeated.values()) < 2 or (len(repeated) < 2 and not is_named):
        return frame._replace(header=_under_headings(frame))
    has_rate = any(read_header(stem).role == RATE for stem in repeated)
    inner = [_spelt_out(stem, has_rate) for stem in repeated]
    outer = [frame.header[place] for place in shared]
    if SUBSYSTEM not in (roles := [read_header(text).role for text in outer]) and outer:
        outer[roles.index(COMPONENT) if COMPONENT in roles else 0] = SUBSYSTEM
    named = any(read_header(text).role == COMPONENT for text in inner)
    rows = []
    for row in frame.rows:
        for choice, block in blocks.items():
            cells = [row.cells[block[stem]] if stem in block else "" for stem in repeated]
            first = min(block.values())
            if not all(map(is_blank, cells)):
                places = (*shared, first, *(block.get(stem, first) for stem in repeated))
                rows.append(Row(row.number, [*(row.cells[at] for at in shared), choice, *cells], places))
    notice = (
        f"The {len(blocks)} groups of columns that stand side by side were read as a subsystem's choices."
    )
    header = [*outer, "heading" if named else "choice", *inner]
    return frame._replace(header=header, rows=rows, notices=[*frame.notices, notice]) if rows else frame


def _choices(frame: FramedTable) -> tuple[list[str], list[str]]:
    """For each column, the choice that it describes, if any, and its header without that."""
    choices: list[str] = []
    stems = []
    seen: Counter[str] = Counter()
    times = Counter(frame.header)
    for text, heading in zip(frame.header, _spread(frame), strict=True):
        spaced = text.replace("_", " ")
        seen[text] += 1
        if text and times[text] > 1:
            choice, stem = heading or f"Choice {seen[text]}", text
        elif named := _NAMED.search(spaced):
            choice, stem = named[0].strip("():"), _NAMED.sub("", spaced).strip(" -,") or "component"
        elif numbered := _NUMBERED.search(spaced):
            mark, stem = numbered[1] or numbered[2], _NUMBERED.sub("", spaced)
            choice = heading or next(
                (each for each in choices if each.endswith(f" {mark}")), f"Choice {mark}"
            )
        else:
            choice, stem = "", text
        choices.append(choice)
        stems.append(stem)
    return choices, stems


def _spread(frame: FramedTable) -> list[str]:
    """Each column's heading: one stands for all the columns up to the next."""
    spread = [""]
    for heading, text in zip(frame.headings or [""] * len(frame.header), frame.header, strict=True):
        spread.append("" if heading == text else heading or spread[-1])
    return spread[1:]


def _under_headings(frame: FramedTable) -> list[str]:
    """A header that says nothing alone, such as "mean" under "Failure rate", takes its heading."""
    header = list(frame.header)
    for place, (heading, text) in enumerate(zip(_spread(frame), frame.header, strict=True)):
        is_vague = frame.header.count(text) > 1 or read_header(text) == Column(UNKNOWN)
        if heading and is_vague and not (name_kind(text) or usual_resource(text)):
            header[place] = f"{heading} {text}"
    return header


def _spelt_out(stem: str, has_rate: bool) -> str:
    """The papers' c, w and v. Their k beside a rate is the Erlang shape."""
    symbol = words_of(stem).removesuffix("ij").strip()
    return "shape" if symbol == "k" and has_rate else SYMBOLS.get(symbol, stem)
