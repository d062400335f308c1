"""How the blocks of a drawn network are linked, and how that stands in a file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.limits import MAX_PATHS

Position: TypeAlias = tuple[float, float]

_REQUIRED = ("in", "out", "links")
_FIELDS = (*_REQUIRED, "blocks", "junctions", "positions")
_MOST_LINKS = 5 * MAX_PATHS
_FARTHEST = 1e7


@dataclass(frozen=True)
class Wiring:
    """Links join places: first the network's blocks, in the order of its members, and then its junctions.

    A junction is a point where links meet, which always works. `positions` holds only those set by hand.
    """

    entries: tuple[int, ...] = ()
    exits: tuple[int, ...] = ()
    links: tuple[tuple[int, int], ...] = ()
    positions: tuple[tuple[int, Position], ...] = ()
    junctions: tuple[str, ...] = ()

    def neighbours(self, blocks: int) -> tuple[list[set[int]], list[set[int]]]:
        """For each block and then each junction, those that lead to it and those that it leads to."""
        places = range(blocks + len(self.junctions))
        before: list[set[int]] = [set() for _ in places]
        after: list[set[int]] = [set() for _ in places]
        for start, end in self.links:
            before[end].add(start)
            after[start].add(end)
        return before, after

    def has_route(self, blocks: int) -> bool:
        return not reached(self.entries, self.neighbours(blocks)[1]).isdisjoint(self.exits)

    def loose_ends(self, blocks: int) -> tuple[set[int], set[int]]:
        """The blocks that nothing feeds from an entry, and those that lead to no exit."""
        before, after = self.neighbours(blocks)
        every = set(range(blocks))
        return every - reached(self.entries, after), every - reached(self.exits, before)


def reached(starts: Iterable[int], onward: Mapping[int, set[int]] | Sequence[set[int]]) -> set[int]:
    found = set(starts)
    pending = list(found)
    while pending:
        fresh = onward[pending.pop()] - found
        found |= fresh
        pending += fresh
    return found


def wiring_data(wiring: Wiring, members: Sequence[Any]) -> dict[str, Any]:
    """The network for a file, given each member's own data. `blocks` is written only where it is needed."""
    labels = _labels(members, wiring.junctions)
    blocks, junctions = labels[: len(members)], labels[len(members) :]
    data: dict[str, Any] = {
        "in": [labels[block] for block in wiring.entries],
        "out": [labels[block] for block in wiring.exits],
        "links": [[labels[start], labels[end]] for start, end in wiring.links],
    }
    if junctions:
        data["junctions"] = junctions
    if blocks != list(members) or blocks != _mentioned(data):
        data["blocks"] = dict(zip(blocks, members, strict=True))
    if wiring.positions:
        data["positions"] = {labels[block]: list(position) for block, position in wiring.positions}
    return data


def _labels(members: Sequence[Any], junctions: Sequence[str]) -> list[str]:
    """A subsystem's name for its first block; a numbered label for a mirror, a group or a name that is taken."""
    names = {member for member in members if isinstance(member, str)}
    labels: dict[str, None] = {}

    def numbered(stem: str, first: int) -> str:
        candidates = (f"{stem} #{number}" for number in count(first))
        return next(each for each in candidates if each not in labels and each not in names)

    for member in members:
        if not isinstance(member, str):
            labels[numbered("group", 1)] = None
        else:
            labels[numbered(member, 2) if member in labels else member] = None
    for junction in junctions:
        labels[numbered(junction, 2) if junction in labels else junction] = None
    return list(labels)


def _mentioned(data: dict[str, Any]) -> list[str]:
    """The blocks that the links and the ends name."""
    junctions = set(data.get("junctions", ()))
    labels = [*data["in"], *(end for link in data["links"] for end in link), *data["out"]]
    return [label for label in dict.fromkeys(labels) if label not in junctions]


def parse_wiring(data: object) -> tuple[Wiring, list[Any]]:
    """The wiring, and the data of each member."""
    if not isinstance(data, dict) or not all(field in data for field in _REQUIRED):
        raise RapDeskError(
            'a network needs "in", "out" and "links". Write {"in": [...], "out": [...], "links": [...]}.'
        )
    for field in data:
        if field not in _FIELDS:
            raise RapDeskError(f"network: unknown field {quoted(field)}. {suggestion(str(field), _FIELDS)}")
    for field in ("in", "out", "junctions"):
        if not _are_names(data.get(field, [])):
            raise RapDeskError(f"network > {field}: must be a list of names in [ ].")
    _check_links(data["links"])
    blocks = data.get("blocks", {})
    if not isinstance(blocks, dict) or not _are_names(list(blocks)):
        raise RapDeskError('network > blocks: write {"label": a subsystem\'s name or a group, ...}.')
    labels = list(dict.fromkeys([*blocks, *_mentioned(data)]))
    if not labels:
        raise RapDeskError("network: has no blocks. Name at least one subsystem.")
    junctions = tuple(dict.fromkeys(data.get("junctions", ())))
    for label in junctions:
        if label in blocks:
            raise RapDeskError(f"network > junctions: {quoted(label)} is a block too. Rename one of them.")
    places = {label: place for place, label in enumerate([*labels, *junctions])}
    # A repeated link, or one from a block to itself, opens no further route.
    wiring = Wiring(
        entries=tuple(dict.fromkeys(places[label] for label in data["in"])),
        exits=tuple(dict.fromkeys(places[label] for label in data["out"])),
        links=tuple(
            dict.fromkeys((places[start], places[end]) for start, end in data["links"] if start != end)
        ),
        positions=_parse_positions(data.get("positions", {}), places),
        junctions=junctions,
    )
    _check_can_fail(wiring, len(labels))
    return wiring, [blocks.get(label, label) for label in labels]


def _check_can_fail(wiring: Wiring, blocks: int) -> None:
    if not wiring.junctions:
        return
    onward = wiring.neighbours(blocks)[1]
    # A route that meets a block ends there.
    onward[:blocks] = [set() for _ in range(blocks)]
    if any(place >= blocks for place in reached(wiring.entries, onward).intersection(wiring.exits)):
        raise RapDeskError(
            "network: a route leads from In to Out through junctions alone, so it could never fail. "
            "Put a subsystem on that route."
        )


def _are_names(data: object) -> bool:
    return isinstance(data, list) and all(isinstance(name, str) for name in data)


def _check_links(links: object) -> None:
    if not isinstance(links, list):
        raise RapDeskError("network > links: must be a list such as [[from, to], ...].")
    if len(links) > _MOST_LINKS:
        raise RapDeskError(
            f"network > links: has more than the limit of {_MOST_LINKS:,}. Use groups instead."
        )
    for number, link in enumerate(links):
        if not _are_names(link) or len(link) != 2:
            raise RapDeskError(
                f"network > links[{number}]: must be two names, [from, to], not {quoted(link)}."
            )


def _parse_positions(data: object, places: dict[str, int]) -> tuple[tuple[int, Position], ...]:
    if not isinstance(data, dict):
        raise RapDeskError('network > positions: write {"label": [x, y], ...}.')
    for label, position in data.items():
        if label not in places:
            raise RapDeskError(
                f"network > positions: unknown block {quoted(label)}. {suggestion(str(label), places)}"
            )
        if not (
            isinstance(position, list)
            and len(position) == 2
            and all(isinstance(each, int | float) and abs(each) <= _FARTHEST for each in position)
        ):
            raise RapDeskError(
                f"network > positions > {quoted(label)}: must be [x, y], each within ±{_FARTHEST:,.0f}."
            )
    return tuple(sorted((places[label], (float(x), float(y))) for label, (x, y) in data.items()))
