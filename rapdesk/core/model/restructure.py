"""Edits of a structure. An address is the sequence of member places that leads from the root to a node."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeAlias

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.sketching import edits
from rapdesk.core.model.sketching.conversion import sketch_of, structure_of
from rapdesk.core.model.sketching.sketch import Wire
from rapdesk.core.model.structure import BRIDGE_PATHS, NETWORK, Group, Node, names_in

Address: TypeAlias = tuple[int, ...]


def node_at(root: Node, address: Address) -> Node:
    for place in address:
        assert isinstance(root, Group)
        root = root.members[place]
    return root


def replaced(root: Node, address: Address, new: Node) -> Node:
    if not address:
        return new
    assert isinstance(root, Group)
    members = list(root.members)
    members[address[0]] = replaced(members[address[0]], address[1:], new)
    return replace(root, members=tuple(members))


def renamed(node: Node, old: str, new: str) -> Node:
    if isinstance(node, str):
        return new if node == old else node
    return replace(node, members=tuple(renamed(member, old, new) for member in node.members))


def in_series_with(root: Node, names: Sequence[str]) -> Node:
    if not names:
        return root
    if isinstance(root, Group) and root.kind == NETWORK:
        sketch = sketch_of(root)
        last = Wire(targets=frozenset([sketch.end]))
        return structure_of(edits.placed(sketch, Group("series", tuple(names)), last))
    return Group(
        "series", (*(root.members if isinstance(root, Group) and root.kind == "series" else [root]), *names)
    )


def without(node: Node, names: Collection[str]) -> Node | None:
    """The structure with these subsystems taken out. A bridge that loses a member becomes its paths."""
    if isinstance(node, str):
        return None if node in names else node
    members = {place: kept for place, member in enumerate(node.members) if (kept := without(member, names))}
    if len(members) == len(node.members):
        return replace(node, members=tuple(members.values()))
    if len(members) < 2:
        return next(iter(members.values()), None)
    if node.kind == NETWORK or (
        node.kind == "bridge" and any(isinstance(each, Group) for each in members.values())
    ):
        # Each member that has gone stands as a blank block, until the gap that it leaves is closed.
        blanked = tuple(members.get(place, "") for place in range(len(node.members)))
        sketch = sketch_of(replace(node, members=blanked))
        return structure_of(
            edits.removed(sketch, [block for block, each in sketch.blocks.items() if each == ""])
        )
    if node.kind not in ("bridge", "paths"):
        return Group(node.kind, tuple(members.values()), min(node.k, len(members)))
    places = {old: new for new, old in enumerate(members)}
    paths = (tuple(places[place] for place in path if place in places) for path in node.paths or BRIDGE_PATHS)
    return Group("paths", tuple(members.values()), paths=tuple(dict.fromkeys(filter(None, paths))))


def group_of(kind: str, members: Sequence[Node]) -> Group:
    """A group of this kind with sensible defaults: a majority for k, and paths that run through every new member."""
    if kind == "bridge" and len(members) != 5:
        raise RapDeskError(f"A bridge joins exactly five members, not {len(members)}. Select five of them.")
    if kind == "paths":
        names = tuple(name for member in members for name in names_in(member))
        first = members[0]
        if isinstance(first, Group) and first.kind == "paths":
            added = tuple(range(len(first.members), len(names)))
            return Group(kind, names, paths=tuple(path + added for path in first.paths))
        return Group(kind, names, paths=(tuple(range(len(names))),))
    return Group(kind, tuple(members), len(members) // 2 + 1 if kind == "k_of_n" else 0)


def with_kind(root: Node, address: Address, kind: str) -> Node:
    node = node_at(root, address)
    if isinstance(node, str) or node.kind == kind:
        return root
    new = group_of(kind, node.members)
    if kind == "paths" and new.members == node.members and node.kind in ("bridge", "parallel"):
        new = replace(
            new,
            paths=BRIDGE_PATHS if node.kind == "bridge" else tuple((at,) for at in range(len(new.members))),
        )
    return replaced(root, address, new)


def grouped(root: Node, parent: Address, places: Sequence[int], kind: str) -> Node:
    """Some members of one group gathered into a new group, which stands where the first of them did."""
    group = group_at(root, parent)
    inner = group_of(kind, [group.members[place] for place in sorted(places)])
    if len(places) == len(group.members):
        return replaced(root, parent, inner)
    members = [
        inner if at == min(places) else each
        for at, each in enumerate(group.members)
        if at == min(places) or at not in places
    ]
    return _with_members(root, parent, members)


def ungrouped(root: Node, address: Address) -> Node:
    node = node_at(root, address)
    if isinstance(node, str) or not address:
        return root
    outer = group_at(root, address[:-1]).members
    return _with_members(
        root, address[:-1], [*outer[: address[-1]], *node.members, *outer[address[-1] + 1 :]]
    )


def moved(root: Node, address: Address, step: int) -> Node:
    """The node swapped with its neighbour."""
    group = node_at(root, address[:-1])
    if not address or isinstance(group, str) or not 0 <= address[-1] + step < len(group.members):
        return root
    members, place = list(group.members), address[-1]
    members[place], members[place + step] = members[place + step], members[place]
    return replaced(root, address[:-1], replace(group, members=tuple(members)))


def group_at(root: Node, address: Address) -> Group:
    group = node_at(root, address)
    assert isinstance(group, Group)
    return group


def _with_members(root: Node, address: Address, members: list[Node]) -> Node:
    group = group_at(root, address)
    if group.kind == NETWORK:
        raise RapDeskError("These blocks are joined by drawn links. Change them on the schematic, with Draw.")
    if group.kind in ("bridge", "paths") and len(members) != len(group.members):
        raise RapDeskError(
            "This would change the members of a bridge or of paths. Make that group a series first."
        )
    return replaced(root, address, replace(group, members=tuple(members), k=min(group.k, len(members))))
