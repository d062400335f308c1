"""Edits of a sketch. Blocks keep their numbers, and new ones get higher numbers."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeAlias

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.sketching.conversion import sketch_of, structure_of
from rapdesk.core.model.sketching.sketch import Content, Junction, KOutOfN, Link, Sketch, Tap, Wire, joining
from rapdesk.core.model.structure import Group, Node
from rapdesk.core.model.wiring import Position, reached


class Beside(NamedTuple):
    block: int
    above: bool = False


# In series on a wire, in parallel with a block, or with no links yet.
Spot: TypeAlias = Wire | Beside | None


def placed(sketch: Sketch, node: Node, spot: Spot, position: Position | None = None) -> Sketch:
    """With `node` added. Beside a whole branch of a k-out-of-n group, it becomes one more branch."""
    piece = sketch_of(node, max(sketch.homes) + 1)
    if spot is None:
        return _spliced(sketch, piece, Wire(), len(sketch.blocks), position)
    if isinstance(spot, Wire):
        wire = spot.completed(sketch)
        anchor = min(wire.sources | wire.targets)
        place = _place_on(sketch.homes[anchor], wire)
        return _edited(sketch, anchor, lambda home: _spliced(home, piece, wire, place, position))
    home = sketch.homes[spot.block]
    if home is not sketch and len(home.parts) == 1:
        group = sketch.lineage(spot.block)[-2]
        k_of_n = sketch.groups[group]
        place = k_of_n.branches.index(home) + (not spot.above)
        branches = (*k_of_n.branches[:place], piece, *k_of_n.branches[place:])
        return _with_content(sketch, group, KOutOfN(k_of_n.k, branches))
    wire = Wire(frozenset(home.before[spot.block]), frozenset(home.after[spot.block]))
    place = list(home.blocks).index(spot.block) + (not spot.above)
    return _edited(sketch, spot.block, lambda home: _spliced(home, piece, wire, place, position, cut=False))


def relocated(sketch: Sketch, block: int, spot: Spot, position: Position | None = None) -> Sketch:
    return removed(placed(sketch, copied(sketch, [block]), spot, position), [block])


def removed(sketch: Sketch, blocks: Collection[int]) -> Sketch:
    """A gap in a chain is closed, but a parallel branch is not replaced by a link that cannot fail."""
    rest = _without(sketch, set(blocks))
    if not rest.parts:
        raise RapDeskError("A system needs at least one subsystem. Add another before removing this one.")
    return rest


def copied(sketch: Sketch, blocks: Collection[int]) -> Node:
    """The structure that these blocks form among themselves."""
    home, inside = siblings(sketch, blocks)
    links = {link for link in home.links if inside.issuperset(link)}
    for block in inside:
        # A two-way link to the side is no way in or out, unless there is no other.
        if not home.before[block] & inside or home.before[block] - inside - home.after[block]:
            links.add((home.start, block))
        if not home.after[block] & inside or home.after[block] - inside - home.before[block]:
            links.add((block, home.end))
    contents = {block: content for block, content in home.blocks.items() if block in inside}
    return structure_of(Sketch(home.start, home.end, contents, frozenset(links)))


def linked(sketch: Sketch, source: int, target: int, two_way: bool = False) -> Sketch:
    """A link to a block inside a k-out-of-n group, from outside, leads to the group."""
    ends = zip(sketch.lineage(source), sketch.lineage(target), strict=False)
    link = next((pair for pair in ends if pair[0] != pair[1]), None)
    if link is None:
        raise RapDeskError("A link joins two different blocks. Choose another block.")
    home = sketch.homes[link[0]]
    if home is not sketch.homes[link[1]]:
        raise RapDeskError("The branches of a k-out-of-n group cannot be linked. Ungroup it first.")
    if link[0] == home.end or link[1] == home.start:
        link = link[1], link[0]
    links = {link, link[::-1]} if two_way and home.blocks.keys() >= set(link) else {link}
    if any(home.would_never_fail(home.after, each) for each in links):
        raise RapDeskError("A link straight from In to Out could never fail. Put a subsystem between them.")
    return _edited(sketch, link[0], lambda home: replace(home, links=home.links | links))


def tied(sketch: Sketch, first: Tap, second: Tap, valve: Node | None = None) -> Sketch:
    """With a cross-tie: a junction on each wire, and a two-way link between them, through the `valve` if any."""
    taps = [tap.completed(sketch) if isinstance(tap, Wire) else tap for tap in (first, second)]
    links, other_links = (tap.links if isinstance(tap, Wire) else set() for tap in taps)
    if first == second or links & other_links:
        raise RapDeskError("A cross-tie joins two different pipes. Choose another pipe.")
    junctions = []
    for tap in taps:
        if isinstance(tap, Wire):
            sketch, tap = _with_junction(sketch, tap)
        junctions.append(tap)
    one, other = junctions
    if sketch.homes[one] is not sketch.homes[other]:
        raise RapDeskError("No cross-tie can lead out of a branch of a k-out-of-n group. Ungroup it first.")
    if valve is None:
        return linked(sketch, one, other, two_way=True)
    return placed(sketch, valve, Wire(frozenset([one]), frozenset([other]), two_way=True))


def unlinked(sketch: Sketch, wire: Wire) -> Sketch:
    wire = wire.completed(sketch)
    ends = wire.sources | wire.targets
    return _edited(
        sketch, min(ends), lambda home: _straightened(replace(home, links=home.links - wire.links), ends)
    )


def turned(sketch: Sketch, wire: Wire, two_way: bool) -> Sketch:
    """The wire made two-way or one-way."""
    sources, targets, _ = wire.completed(sketch)
    if any(sketch.content(block) is None for block in sources | targets):
        raise RapDeskError("A link from In or to Out runs one way only. Select a link between two blocks.")
    back = joining(targets, sources)
    return _edited(
        sketch,
        min(sources),
        lambda home: replace(home, links=home.links | back if two_way else home.links - back),
    )


def grouped(sketch: Sketch, blocks: Collection[int]) -> Sketch:
    """The blocks as a group of which a majority must work.

    Trains that stand side by side are its branches; in a single train, each block is one.
    """
    home, inside = siblings(sketch, blocks)
    if len(inside) < 2:
        raise RapDeskError("A k-out-of-n group needs two or more blocks. Select them first.")
    near = {block: (home.before[block] | home.after[block]) & inside for block in inside}
    order = [block for block in home.blocks if block in inside]
    trains = list(dict.fromkeys(frozenset(reached([block], near)) for block in order))
    wire = Wire(
        frozenset().union(*(home.before[block] for block in inside)) - inside,
        frozenset().union(*(home.after[block] for block in inside)) - inside,
    )
    outside = {block: others - inside for block, others in home.after.items()}
    if len(trains) > 1 and reached(wire.targets, outside) & wire.sources:
        raise RapDeskError(
            "Other blocks lie between these. Select blocks that stand side by side or next to each other."
        )
    branches = trains if len(trains) > 1 else [frozenset([block]) for block in order]
    if any(branch.isdisjoint(home.parts) for branch in branches):
        raise RapDeskError("A junction cannot be a branch of a k-out-of-n group. Select only subsystems.")
    group = Group("k_of_n", tuple(copied(home, branch) for branch in branches), len(branches) // 2 + 1)
    return _substituted(sketch, order, group, wire)


def ungrouped(sketch: Sketch, group: int) -> Sketch:
    """The group's branches in parallel, or in series if all were needed."""
    home, k_of_n = sketch.homes[group], sketch.groups[group]
    kind = "series" if k_of_n.k == len(k_of_n.branches) else "parallel"
    wire = Wire(frozenset(home.before[group]), frozenset(home.after[group]))
    return _substituted(sketch, [group], Group(kind, tuple(map(structure_of, k_of_n.branches))), wire)


def with_k(sketch: Sketch, group: int, k: int) -> Sketch:
    k_of_n = sketch.groups[group]
    return _with_content(sketch, group, KOutOfN(min(max(k, 1), len(k_of_n.branches)), k_of_n.branches))


def positioned(sketch: Sketch, positions: Mapping[int, Position]) -> Sketch:
    return replace(sketch, positions={block: at for block, at in positions.items() if block in sketch.blocks})


def tidied(sketch: Sketch) -> Sketch:
    blocks = {
        block: KOutOfN(each.k, tuple(map(tidied, each.branches))) if isinstance(each, KOutOfN) else each
        for block, each in sketch.blocks.items()
    }
    return replace(sketch, blocks=blocks, positions={})


def _edited(sketch: Sketch, block: int, edit: Callable[[Sketch], Sketch]) -> Sketch:
    """With `edit` applied to the sketch or branch in which a block or terminal stands."""
    if sketch.homes[block] is sketch:
        return edit(sketch)
    group = sketch.lineage(block)[0]
    k_of_n = sketch.groups[group]
    branches = tuple(_edited(each, block, edit) if block in each.homes else each for each in k_of_n.branches)
    return replace(sketch, blocks={**sketch.blocks, group: KOutOfN(k_of_n.k, branches)})


def _with_content(sketch: Sketch, block: int, content: Content) -> Sketch:
    return _edited(sketch, block, lambda home: replace(home, blocks={**home.blocks, block: content}))


def siblings(sketch: Sketch, blocks: Collection[int]) -> tuple[Sketch, set[int]]:
    """The innermost sketch that holds all the blocks, and those of its own that are or hold them."""
    for _, branch in sketch.branches():
        if all(block in branch.homes for block in blocks):
            return siblings(branch, blocks)
    return sketch, {sketch.lineage(block)[0] for block in blocks}


def _place_on(home: Sketch, wire: Wire) -> int:
    """Where in the order of the blocks a new one goes, so that its branch stays at the same height."""
    forks = any(home.after[source] != wire.targets for source in wire.sources)
    side = wire.targets if forks or home.start in wire.sources else wire.sources
    places = [place for place, block in enumerate(home.blocks) if block in side]
    return min(places, default=len(home.blocks)) if side is wire.targets else max(places, default=-1) + 1


def _spliced(
    home: Sketch, piece: Sketch, wire: Wire, place: int, position: Position | None, cut: bool = True
) -> Sketch:
    """The piece fed by the wire's sources and feeding its targets; with `cut`, in place of the wire."""
    entries, exits = piece.after[piece.start], piece.before[piece.end]
    links = {link for link in piece.links if piece.blocks.keys() >= set(link)}
    links |= joining(wire.sources, entries) | joining(exits, wire.targets)
    if wire.two_way:
        links |= joining(wire.targets, entries) | joining(exits, wire.sources)
    old = list(home.blocks.items())
    return replace(
        home,
        blocks=dict([*old[:place], *piece.blocks.items(), *old[place:]]),
        links=(home.links - wire.links if cut else home.links) | links,
        positions={**home.positions, next(iter(piece.blocks)): position}
        if position is not None and home.positions
        else home.positions,
    )


def _with_junction(sketch: Sketch, wire: Wire) -> tuple[Sketch, int]:
    """With a new junction on the wire, and its number."""
    taken = {junction.label for home in sketch.homes.values() for junction in home.junctions.values()}
    label = next(label for label in map("J{}".format, count(1)) if label not in taken)
    start = max(sketch.homes) + 1
    block, end = start + 1, start + 2
    piece = Sketch(start, end, {block: Junction(label)}, frozenset({(start, block), (block, end)}))
    anchor = min(wire.sources | wire.targets)
    return _edited(
        sketch, anchor, lambda home: _spliced(home, piece, wire, _place_on(home, wire), None)
    ), block


def _straightened(home: Sketch, blocks: Collection[int]) -> Sketch:
    """Without those of these blocks that are junctions and no longer join more than plain links would."""
    for junction in sorted(home.junctions.keys() & blocks):
        feeders, fed = home.before[junction], home.after[junction]
        if feeders & fed:
            is_needless = feeders == fed and len(fed) <= 2
        else:
            is_needless = min(len(feeders), len(fed)) == 1 or not (feeders or fed)
        if is_needless:
            links = {link for link in home.links if junction not in link} | joining(feeders, fed)
            home = _dropped(home, {junction}, links)
    return home


def _substituted(sketch: Sketch, old: list[int], node: Node, wire: Wire) -> Sketch:
    piece = sketch_of(node, max(sketch.homes) + 1)

    def edit(home: Sketch) -> Sketch:
        place = list(home.blocks).index(old[0])
        both = _spliced(home, piece, wire, place, home.positions.get(old[0]), cut=False)
        return _dropped(both, set(old), {link for link in both.links if set(old).isdisjoint(link)})

    return _edited(sketch, old[0], edit)


def _dropped(home: Sketch, blocks: set[int], links: set[Link]) -> Sketch:
    return replace(
        home,
        blocks={block: content for block, content in home.blocks.items() if block not in blocks},
        links=frozenset(links),
        positions={block: at for block, at in home.positions.items() if block not in blocks},
    )


def _without(sketch: Sketch, blocks: set[int]) -> Sketch:
    contents, gone = dict(sketch.blocks), blocks & sketch.blocks.keys()
    for block, content in sketch.blocks.items():
        if isinstance(content, KOutOfN):
            rests = (_without(branch, blocks) for branch in content.branches)
            if branches := tuple(rest for rest in rests if rest.parts):
                contents[block] = KOutOfN(min(content.k, len(branches)), branches)
            else:
                gone.add(block)
    before = {block: set(others) for block, others in sketch.before.items()}
    after = {block: set(others) for block, others in sketch.after.items()}
    for block in sorted(gone):
        feeders, fed = before.pop(block), after.pop(block)
        for other in feeders | fed:
            before[other].discard(block)
            after[other].discard(block)
        # Two-way links lead sideways: they neither leave a gap nor fill one.
        sources, targets = feeders - fed, fed - feeders
        dead_ends = [source for source in sources if after[source] <= before[source]]
        unfed = [target for target in targets if before[target] <= after[target]]
        if block in sketch.junctions:
            dead_ends = list(sources)
        for source, target in joining(dead_ends, targets) | joining(sources, unfed):
            if not sketch.would_never_fail(after, (source, target)):
                after[source].add(target)
                before[target].add(source)
    links = {(source, target) for source, targets in after.items() for target in targets}
    neighbours = {other for block in gone for other in sketch.before[block] | sketch.after[block]}
    return _straightened(_dropped(replace(sketch, blocks=contents), gone, links), neighbours)
