"""How subsystems are connected."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.limits import MAX_NESTING, MAX_PATHS
from rapdesk.core.model.wiring import Wiring, parse_wiring, wiring_data

NETWORK = "network"
KINDS = ("series", "parallel", "k_of_n", "bridge", "paths")
BRIDGE_PATHS = ((0, 1), (2, 3), (0, 4, 3), (2, 4, 1))


@dataclass(frozen=True)
class Group:
    """Members joined in one of the `KINDS`, or in a NETWORK by its `wiring`.

    Each of `paths` lists places in `members`. A name that stands in several places is the same hardware.
    """

    kind: str
    members: tuple["Node", ...]
    k: int = 0
    paths: tuple[tuple[int, ...], ...] = ()
    wiring: Wiring = Wiring()  # noqa: RUF009 (frozen)


Node: TypeAlias = str | Group


def names_in(node: Node) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    else:
        for member in node.members:
            yield from names_in(member)


def groups_in(node: Node) -> Iterator[Group]:
    if isinstance(node, Group):
        yield node
        for member in node.members:
            yield from groups_in(member)


def is_drawn(node: Node) -> bool:
    """Whether the structure has a network or a subsystem in two places, which format version 1 lacks."""
    names = list(names_in(node))
    return len(set(names)) < len(names) or any(group.kind == NETWORK for group in groups_in(node))


def structure_version(node: Node) -> tuple[int, str]:
    """The lowest format version that holds the structure, and what in it calls for that one."""
    if any(group.wiring.junctions for group in groups_in(node)):
        return 3, "a network with junctions"
    return (2, "a network, or a duplicate place for a subsystem,") if is_drawn(node) else (1, "")


def check_placement(node: Node, subsystems: Sequence[str]) -> None:
    placed, known = dict.fromkeys(names_in(node)), set(subsystems)
    for name in placed:
        if name not in known:
            raise RapDeskError(f"structure: unknown subsystem {quoted(name)}. {suggestion(name, subsystems)}")
    if missing := known - set(placed):
        raise RapDeskError(f"structure: subsystem {quoted(min(missing))} has no place. Add it or remove it.")


def structure_data(node: Node) -> Any:
    """The structure as it stands in a file."""
    if isinstance(node, str):
        return node
    members = [structure_data(member) for member in node.members]
    if node.kind == NETWORK:
        return {NETWORK: wiring_data(node.wiring, members)}
    if node.kind == "paths":
        return {"paths": [[members[place] for place in path] for path in node.paths]}
    return {node.kind: {"k": node.k, "of": members} if node.kind == "k_of_n" else members}


def parse_structure(data: object, depth: int = 1) -> Node:
    if isinstance(data, Group):
        data = structure_data(data)
    if isinstance(data, str):
        return data
    if depth > MAX_NESTING:
        raise RapDeskError(f"groups are nested more than {MAX_NESTING} deep. Flatten the structure.")
    if not isinstance(data, dict) or len(data) != 1:
        raise RapDeskError(
            f'found {quoted(data)} where a subsystem\'s name or one group such as {{"series": [...]}} belongs.'
        )
    ((kind, body),) = data.items()
    if kind == NETWORK:
        wiring, blocks = parse_wiring(body)
        return Group(kind, tuple(parse_structure(block, depth + 1) for block in blocks), wiring=wiring)
    if kind not in KINDS:
        raise RapDeskError(
            f"unknown kind of group {quoted(kind)}. {suggestion(str(kind), [*KINDS, NETWORK])}"
        )
    if kind == "paths":
        return _parse_paths(body)
    k = 0
    if kind == "k_of_n":
        if not isinstance(body, dict) or set(body) != {"k", "of"}:
            raise RapDeskError('k_of_n takes exactly the fields "k" and "of". Write {"k": 2, "of": [...]}.')
        k, body = body["k"], body["of"]
    members = tuple(parse_structure(member, depth + 1) for member in _filled_list(body, kind))
    if kind == "bridge" and len(members) != 5:
        raise RapDeskError(
            f"a bridge has exactly five members, not {len(members)}. Use five, or another kind."
        )
    if kind == "k_of_n" and (isinstance(k, bool) or k not in range(1, len(members) + 1)):
        raise RapDeskError(f"k_of_n: k must be a whole number from 1 to {len(members)}, not {quoted(k)}.")
    return Group(kind, members, int(k))


def _filled_list(data: object, place: str) -> list[Any]:
    if not isinstance(data, list) or not data:
        raise RapDeskError(f"{place} must be a list in [ ] with at least one entry.")
    return data


def _parse_paths(data: object) -> Group:
    listed = _filled_list(data, "paths")
    if len(listed) > MAX_PATHS:
        raise RapDeskError(
            f"there are more than the limit of {MAX_PATHS:,} paths. Use nested groups instead."
        )
    places: dict[str, int] = {}
    paths = []
    for number, path in enumerate(listed):
        names = _filled_list(path, f"paths[{number}]")
        if not all(isinstance(name, str) for name in names):
            raise RapDeskError(f"paths[{number}] may hold only subsystems' names.")
        paths.append(tuple(places.setdefault(name, len(places)) for name in dict.fromkeys(names)))
    return Group("paths", tuple(places), paths=tuple(paths))
