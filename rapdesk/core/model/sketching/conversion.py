"""From a structure to its sketch and back, with no change of meaning."""

from collections.abc import Iterator
from itertools import count, pairwise

from rapdesk.core.model.modules import simplified
from rapdesk.core.model.sketching.shape import Shape, shape_of
from rapdesk.core.model.sketching.sketch import Content, Junction, KOutOfN, Link, Part, Sketch, joining
from rapdesk.core.model.structure import NETWORK, Group, Node, is_drawn, names_in
from rapdesk.core.model.wiring import Position, Wiring

# More rows than this, or more blocks, could not be read on a screen.
MOST_DRAWN_PATHS, MOST_DRAWN_IN_PATHS = 40, 2000
# Two wider groups in a row would take a link for every pair of their members; as 1 out of n they take one.
_WIDEST_PARALLEL = 60
_BRIDGE = Wiring((0, 2), (1, 3), ((0, 1), (2, 3), (0, 4), (2, 4), (4, 1), (4, 3)))


def sketch_of(node: Node, first_number: int = 0) -> Sketch:
    return _Sketcher(count(first_number)).sketch(node)


def structure_of(sketch: Sketch) -> Node:
    """Plain groups where they say it all, since every release reads those; otherwise a network."""
    shape = None if sketch.positions else shape_of(sketch)
    if shape is not None:
        return _as_paths(_grouped(shape, sketch))
    places = {block: place for place, block in enumerate([*sketch.parts, *sketch.junctions])}
    wiring = Wiring(
        entries=tuple(sorted(places[block] for block in sketch.after[sketch.start])),
        exits=tuple(sorted(places[block] for block in sketch.before[sketch.end])),
        links=tuple(sorted((places[a], places[b]) for a, b in sketch.links if a in places and b in places)),
        positions=tuple(sorted((places[block], position) for block, position in sketch.positions.items())),
        junctions=tuple(junction.label for junction in sketch.junctions.values()),
    )
    return Group(NETWORK, tuple(map(node_of, sketch.parts.values())), wiring=wiring)


def node_of(content: Part) -> Node:
    if isinstance(content, KOutOfN):
        return Group("k_of_n", tuple(map(structure_of, content.branches)), content.k)
    return content


def _grouped(shape: Shape, sketch: Sketch) -> Node:
    if isinstance(shape, int):
        return node_of(sketch.parts[shape])
    return Group(shape.kind, tuple(_grouped(member, sketch) for member in shape.members))


def _as_paths(node: Node) -> Node:
    """Rows of subsystems that share some are a list of paths, provided that it is drawn as these rows again."""
    if isinstance(node, str) or node.kind != "parallel" or not is_drawn(node):
        return node
    places = {name: place for place, name in enumerate(dict.fromkeys(names_in(node)))}
    rows = (dict.fromkeys(places[name] for name in names_in(row)) for row in node.members)
    paths = Group("paths", tuple(places), paths=tuple(map(tuple, rows)))
    return paths if _unfolded(paths) == node else node


def _unfolded(paths: Group) -> Node:
    """The groups hidden in a list of paths, and one row for each path that remains."""
    factored = simplified(paths)
    if isinstance(factored, str) or factored.kind != "paths":
        return factored
    if len(factored.members) == len(paths.members):
        factored = paths
    if len(factored.paths) > MOST_DRAWN_PATHS or sum(map(len, factored.paths)) > MOST_DRAWN_IN_PATHS:
        return factored
    rows = (tuple(factored.members[place] for place in path) for path in dict.fromkeys(factored.paths))
    return Group("parallel", tuple(row[0] if len(row) == 1 else Group("series", row) for row in rows))


class _Sketcher:
    def __init__(self, numbers: Iterator[int]) -> None:
        self._numbers = numbers
        self._blocks: dict[int, Content] = {}
        self._links: set[Link] = set()
        self._positions: dict[int, Position] = {}

    def sketch(self, node: Node) -> Sketch:
        start, end = next(self._numbers), next(self._numbers)
        entries, exits = self._add(node)
        links = self._links | joining([start], entries) | joining(exits, [end])
        return Sketch(start, end, self._blocks, frozenset(links), self._positions)

    def _add(self, node: Node) -> tuple[list[int], list[int]]:
        """Returns the blocks by which routes enter the node, and those by which they leave."""
        if isinstance(node, Group) and node.kind == "paths":
            node = _unfolded(node)
        if isinstance(node, str) or node.kind == "paths":
            return self._add_block(node)
        if node.kind == "k_of_n" or (node.kind == "parallel" and len(node.members) > _WIDEST_PARALLEL):
            branches = tuple(_Sketcher(self._numbers).sketch(member) for member in node.members)
            return self._add_block(KOutOfN(node.k or 1, branches))
        wiring = _wiring(node)
        ends = [*map(self._add, node.members), *map(self._add_block, map(Junction, wiring.junctions))]
        entries, exits = zip(*ends, strict=True)
        for source, target in wiring.links:
            self._links |= joining(exits[source], entries[target])
        for place, position in wiring.positions:
            self._positions |= dict.fromkeys(entries[place][:1], position)
        return (
            [block for place in wiring.entries for block in entries[place]],
            [block for place in wiring.exits for block in exits[place]],
        )

    def _add_block(self, content: Content) -> tuple[list[int], list[int]]:
        block = next(self._numbers)
        self._blocks[block] = content
        return [block], [block]


def _wiring(group: Group) -> Wiring:
    places = tuple(range(len(group.members)))
    if group.kind == "series":
        return Wiring(places[:1], places[-1:], tuple(pairwise(places)))
    if group.kind == "parallel":
        return Wiring(places, places)
    return _BRIDGE if group.kind == "bridge" else group.wiring
