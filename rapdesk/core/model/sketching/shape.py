"""Recognising a sketch that consists of series, parallel and bridge groups."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple, TypeAlias

from rapdesk.core.model.sketching.sketch import Sketch


class Joined(NamedTuple):
    kind: str
    members: tuple["Shape", ...]


Shape: TypeAlias = int | Joined


def shape_of(sketch: Sketch, ignoring: Collection[int] = ()) -> Shape | None:
    """The groups that have exactly the sketch's links, if there are any. Blocks to ignore have no links."""
    if sketch.junctions.keys() - ignoring:
        return None
    graph = _Graph(sketch, ignoring)
    count = 0
    while len(graph.shapes) != count:
        count = len(graph.shapes)
        graph.merge_series()
        graph.merge_parallel()
        graph.merge_bridges()
    if count != 1:
        return None
    ((block, shape),) = graph.shapes.items()
    return shape if graph.before[block] == {sketch.start} and graph.after[block] == {sketch.end} else None


class _Graph:
    """Each group that is found takes over the number of its first member."""

    def __init__(self, sketch: Sketch, ignoring: Collection[int]) -> None:
        self.shapes: dict[int, Shape] = {block: block for block in sketch.blocks if block not in ignoring}
        self.before = {block: set(others) for block, others in sketch.before.items()}
        self.after = {block: set(others) for block, others in sketch.after.items()}
        self._height = {block: place for place, block in enumerate(sketch.blocks)}

    def merge_series(self) -> None:
        onward = {
            block: following
            for block in self.shapes
            if len(self.after[block]) == 1
            for following in self.after[block]
            if following in self.shapes and len(self.before[following]) == 1
        }
        for first in onward.keys() - onward.values():
            chain = [first]
            while chain[-1] in onward:
                chain.append(onward[chain[-1]])
            if first not in self.after[chain[-1]]:
                self._merge("series", chain)

    def merge_parallel(self) -> None:
        alike = defaultdict(list)
        for block in sorted(self.shapes, key=self._height.__getitem__):
            alike[frozenset(self.before[block]), frozenset(self.after[block])].append(block)
        for blocks in alike.values():
            if len(blocks) > 1:
                self._merge("parallel", blocks)

    def merge_bridges(self) -> None:
        before, after = self.before, self.after
        for tie in list(self.shapes):
            if tie not in self.shapes or len(before[tie]) != 2 or len(after[tie]) != 2:
                continue
            if len((before[tie] | after[tie]) & self.shapes.keys()) != 4:
                continue
            a, c = sorted(before[tie], key=self._height.__getitem__)
            b, d = sorted(after[tie], key=lambda block: block not in after[a])
            members = a, b, c, d, tie
            if (
                (after[a], after[c], before[b], before[d]) == ({b, tie}, {d, tie}, {a, tie}, {c, tie})
                and (before[a], after[b]) == (before[c], after[d])
                and before[a].isdisjoint(members)
            ):
                self._merge("bridge", members, last=b)

    def _merge(self, kind: str, blocks: Sequence[int], last: int | None = None) -> None:
        first, onward = blocks[0], set(self.after[blocks[-1] if last is None else last])
        members: list[Shape] = []
        for block in blocks:
            shape = self.shapes.pop(block)
            members += (
                shape.members if isinstance(shape, Joined) and shape.kind == kind != "bridge" else [shape]
            )
            for following in self.after[block]:
                self.before[following].discard(block)
        for block in blocks[1:]:
            for earlier in self.before[block]:
                self.after[earlier].discard(block)
        for following in onward:
            self.before[following].add(first)
        self.shapes[first], self.after[first] = Joined(kind, tuple(members)), onward
        self._height[first] = min(self._height[block] for block in blocks)
