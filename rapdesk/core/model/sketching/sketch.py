"""Blocks and the links between them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from rapdesk.core.model.structure import Group
from rapdesk.core.model.wiring import Position, reached

Link: TypeAlias = tuple[int, int]


class KOutOfN(NamedTuple):
    """A k-out-of-n group. No link passes from one branch to another."""

    k: int
    branches: tuple["Sketch", ...]


class Junction(NamedTuple):
    """A point where links meet. It always works."""

    label: str


# A subsystem, a k-out-of-n group, or a list of paths that is too long to draw link by link.
Part: TypeAlias = str | KOutOfN | Group
Content: TypeAlias = Part | Junction


@dataclass(frozen=True)
class Sketch:
    """Works while a route of working blocks leads from `start` to `end`.

    The blocks and terminals of a sketch and of all its branches have distinct numbers. `blocks` is in
    order from top to bottom, and `positions` holds the centres that were set by hand.
    """

    start: int
    end: int
    blocks: Mapping[int, Content]
    links: frozenset[Link]
    positions: Mapping[int, Position] = field(default_factory=dict)

    @cached_property
    def before(self) -> dict[int, set[int]]:
        return self._neighbours((target, source) for source, target in self.links)

    @cached_property
    def after(self) -> dict[int, set[int]]:
        return self._neighbours(self.links)

    @cached_property
    def parts(self) -> dict[int, Part]:
        """The blocks that can fail."""
        return {block: each for block, each in self.blocks.items() if not isinstance(each, Junction)}

    @cached_property
    def junctions(self) -> dict[int, Junction]:
        return {block: each for block, each in self.blocks.items() if isinstance(each, Junction)}

    @cached_property
    def homes(self) -> dict[int, "Sketch"]:
        """For each block and terminal at any depth, the sketch or branch in which it stands."""
        homes = dict.fromkeys((self.start, *self.blocks, self.end), self)
        for _, branch in self.branches():
            homes |= branch.homes
        return homes

    @cached_property
    def groups(self) -> dict[int, KOutOfN]:
        """The k-out-of-n groups at any depth."""
        return {block: each for block in self.homes if isinstance(each := self.content(block), KOutOfN)}

    @cached_property
    def off_route(self) -> set[int]:
        """The blocks, at any depth, that are not linked through to both terminals."""
        stray = set(self.blocks) - (reached([self.start], self.after) & reached([self.end], self.before))
        for group, branch in self.branches():
            stray |= set(branch.homes) if group in stray else branch.off_route
        return stray

    def would_never_fail(self, after: Mapping[int, set[int]], link: Link) -> bool:
        """Whether the link, added to those in `after`, would complete a route through junctions alone."""
        sound = {block for block in (self.start, self.end, *self.junctions) if block in after}
        onward = {block: after[block] & sound for block in sound}
        if sound.issuperset(link):
            onward[link[0]].add(link[1])
        return self.end in reached([self.start], onward)

    def branches(self) -> Iterator[tuple[int, "Sketch"]]:
        """Each branch of each group, with the group's number."""
        for block, content in self.blocks.items():
            if isinstance(content, KOutOfN):
                yield from ((block, branch) for branch in content.branches)

    def content(self, block: int) -> Content | None:
        """None for a terminal."""
        return self.homes[block].blocks.get(block)

    def lineage(self, block: int) -> list[int]:
        """The groups that hold a block, outermost first, and then the block."""
        for group, branch in self.branches():
            if block in branch.homes:
                return [group, *branch.lineage(block)]
        return [block]

    def is_two_way(self, link: Link) -> bool:
        return link in self.links and link[::-1] in self.links

    def _neighbours(self, pairs: Iterable[Link]) -> dict[int, set[int]]:
        neighbours: dict[int, set[int]] = {block: set() for block in (self.start, *self.blocks, self.end)}
        for block, other in pairs:
            neighbours[block].add(other)
        return neighbours


class Wire(NamedTuple):
    """The links from `sources` to `targets`. An empty side stands for all neighbours of the other."""

    sources: frozenset[int] = frozenset()
    targets: frozenset[int] = frozenset()
    two_way: bool = False

    def completed(self, sketch: Sketch) -> "Wire":
        home = sketch.homes[min(self.sources | self.targets)]
        return Wire(
            self.sources or frozenset().union(*(home.before[block] for block in self.targets)),
            self.targets or frozenset().union(*(home.after[block] for block in self.sources)),
            self.two_way,
        )

    @property
    def links(self) -> set[Link]:
        links = joining(self.sources, self.targets)
        return links | joining(self.targets, self.sources) if self.two_way else links


# Where a cross-tie begins or ends: on a wire, or at a junction that is there already.
Tap: TypeAlias = Wire | int


def joining(sources: Iterable[int], targets: Iterable[int]) -> set[Link]:
    targets = list(targets)
    return {(source, target) for source in sources for target in targets if source != target}
