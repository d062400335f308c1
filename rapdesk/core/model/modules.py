"""Finding the series, parallel and bridge groups hidden in path sets."""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from itertools import permutations

from rapdesk.core.model.structure import BRIDGE_PATHS, Group, Node

_MOST_ROUNDS = 40
_MOST_ENTRIES = 100_000

_Paths = list[frozenset[int]]


def simplified(node: Node) -> Node:
    """An equivalent structure with modules drawn out of path sets and needless nesting removed."""
    if isinstance(node, str):
        return node
    if node.kind == "paths":
        return _factored(node)
    members = [simplified(member) for member in node.members]
    if node.kind == "k_of_n" and node.k in (1, len(members)):
        return _joined("parallel" if node.k == 1 else "series", members)
    if node.kind in ("series", "parallel"):
        return _joined(node.kind, members)
    return replace(node, members=tuple(members))


def _joined(kind: str, members: list[Node]) -> Node:
    flat: list[Node] = []
    for member in members:
        flat += member.members if isinstance(member, Group) and member.kind == kind else [member]
    return flat[0] if len(flat) == 1 else Group(kind, tuple(flat))


@lru_cache(maxsize=16)
def _factored(group: Group) -> Node:
    if sum(map(len, group.paths)) > _MOST_ENTRIES:
        return group
    members = dict(enumerate(group.members))
    paths = list(dict.fromkeys(map(frozenset, group.paths)))
    for _ in range(_MOST_ROUNDS):
        before = len(members)
        for kind in ("series", "parallel"):
            paths = _merge_alike(kind, members, paths)
        if len(members) == before:
            break
    if len(members) == 1:
        return next(iter(members.values()))
    if len(members) == 5 and len(paths) == 4:
        for order in permutations(members):
            if {frozenset(order[place] for place in path) for path in BRIDGE_PATHS} == set(paths):
                return Group("bridge", tuple(members[key] for key in order))
    place = {key: number for number, key in enumerate(members)}
    renumbered = tuple(tuple(sorted(place[key] for key in path)) for path in paths)
    return Group("paths", tuple(members.values()), paths=renumbered)


def _merge_alike(kind: str, members: dict[int, Node], paths: _Paths) -> _Paths:
    """Members in series lie on the same paths; members in parallel complete the same part-paths."""
    marks: dict[int, set[int]] = defaultdict(set)
    for number, path in enumerate(paths):
        mask = sum(1 << key for key in path)
        for key in path:
            marks[key].add(number if kind == "series" else mask ^ (1 << key))
    alike: dict[frozenset[int], list[int]] = defaultdict(list)
    for key in members:
        alike[frozenset(marks[key])].append(key)
    leader = {key: keys[0] for keys in alike.values() for key in keys}
    for keys in alike.values():
        members[keys[0]] = _joined(kind, [members[keys[0]], *(members.pop(key) for key in keys[1:])])
    return list(dict.fromkeys(frozenset(leader[key] for key in path) for path in paths))
