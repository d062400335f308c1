"""The column and the lane of each block, after Sugiyama, Tagawa and Toda's layered drawing.

Sizes play no part, so the picture keeps its plan from one design to the next.
"""

from collections import defaultdict
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import TypeAlias

from rapdesk.core.model.sketching.sketch import Sketch
from rapdesk.core.model.wiring import reached

# A block, or (block, column) for the room kept where links to that block pass through a column.
Item: TypeAlias = int | tuple[int, int]
# Each column from the top down, with lanes. Lanes in one column differ by two or more.
Columns: TypeAlias = list[dict[Item, int]]
_Links: TypeAlias = dict[int, set[int]]
_Neighbours: TypeAlias = dict[Item, set[Item]]

_SWEEPS = 4


def columns_of(sketch: Sketch) -> Columns:
    onward, beside = _directions(sketch)
    ranks = _ranks(sketch, onward, beside)
    heights: dict[Item, float] = {block: place for place, block in enumerate(sketch.before)}
    order: list[list[Item]] = [[] for _ in range(ranks[sketch.end] + 1)]
    for block in sketch.before:
        order[ranks[block]].append(block)
    left: _Neighbours = defaultdict(set)
    right: _Neighbours = defaultdict(set)
    bypasses: set[Item] = set()
    for source, targets in onward.items():
        for target in sorted(targets):
            passing = [(target, rank) for rank in range(ranks[source] + 1, ranks[target])]
            forks = len(targets) > 1 and target != sketch.end
            if passing and target in reached(targets - {target}, onward):
                bypasses.update(passing)
            for item in passing:
                if item not in heights:
                    heights[item] = heights[target if forks else source]
                    order[item[1]].append(item)
            way: list[Item] = [source, *passing, target]
            for earlier, later in pairwise(way):
                right[earlier].add(later)
                left[later].add(earlier)
    order = [_seated({item: heights[item] for item in column}, beside) for column in order if column]
    return _lanes(_untangled(order, left, right, beside), left, right, bypasses)


def _directions(sketch: Sketch) -> tuple[_Links, _Links]:
    """The links that will run from left to right, and the two-way links that will run up and down a column.

    The most direct are taken first. One that would close a cycle is in neither, and finds its own way back.
    """
    distances = _distances(sketch)
    fed = {block for block in sketch.blocks if sketch.before[block] - sketch.after[block]}
    # A cross-tie has no feed but from the trains that it joins.
    settled = fed | {
        block for block in sketch.blocks if len(sketch.before[block]) > 1 and sketch.before[block] <= fed
    }
    gains = {link: distances[link[1]] - distances[link[0]] for link in sorted(sketch.links)}
    onward: _Links = {block: set() for block in sketch.before}
    sideways = []
    for (source, target), gain in sorted(gains.items(), key=lambda each: -each[1]):
        two_way = sketch.is_two_way((source, target))
        if two_way and (gain == 0 or {source, target} <= settled):
            sideways += [(source, target)] * (source < target)
        elif gain > 0 or not (two_way or source in reached([target], onward)):
            onward[source].add(target)
    beside: _Links = {block: set() for block in onward}
    either = {block: set(targets) for block, targets in onward.items()}
    for pair in sideways:
        for source, target in (pair, pair[::-1]):
            if target in reached(
                {each for block in reached([source], beside) for each in onward[block]}, either
            ):
                onward[source].add(target)
                either[source].add(target)
                break
        else:
            for source, target in (pair, pair[::-1]):
                beside[source].add(target)
                either[source].add(target)
    return onward, beside


def _distances(sketch: Sketch) -> dict[int, int]:
    """From the start; or for blocks that it does not feed, from the first of them."""
    distances: dict[int, int] = {}
    for root in (sketch.start, *sorted(sketch.blocks, key=lambda block: bool(sketch.before[block]))):
        wave, distance = [root] if root not in distances else [], 0
        while wave:
            distances |= dict.fromkeys(wave, distance)
            wave = list({other for block in wave for other in sketch.after[block] if other not in distances})
            distance += 1
    return distances


def _ranks(sketch: Sketch, onward: _Links, beside: _Links) -> dict[int, int]:
    """Each block's column: as far left as its feeds allow, or if nothing feeds it, as far right as can be."""
    leaders: dict[int, int] = {}
    for block in onward:
        if block not in leaders:
            leaders |= dict.fromkeys(reached([block], beside), block)
    later: _Links = defaultdict(set)
    for block, targets in onward.items():
        later[leaders[block]] |= {leaders[target] for target in targets}
    backwards, fed = list(TopologicalSorter(later).static_order()), reached([sketch.start], later)
    ranks = dict.fromkeys(later, 1) | {sketch.start: 0}

    def push_right(blocks: set[int]) -> None:
        for block in reversed(backwards):
            for target in later[block] if block in blocks else ():
                ranks[target] = max(ranks[target], ranks[block] + 1)

    push_right(fed)
    if sketch.end not in fed:
        # A chain that has been cut stays in one line.
        ranks |= dict.fromkeys(later.keys() - fed, max(ranks[block] for block in fed) + 1)
    push_right(set(later))
    ranks[sketch.end] = max(ranks[leaders[block]] for block in sketch.blocks) + 1
    for block in backwards:
        if block not in fed and later[block]:
            ranks[block] = min(ranks[target] for target in later[block]) - 1
    return {block: ranks[leader] for block, leader in leaders.items()}


def _seated(heights: dict[Item, float], beside: _Links) -> list[Item]:
    """By height, but with blocks that are linked up and down the column strung together in that order."""
    seated: dict[Item, None] = {}
    for item in sorted(heights, key=heights.__getitem__):
        pending = [item]
        if isinstance(item, int) and beside[item] and item not in seated:
            pending = [min(reached([item], beside), key=lambda block: (len(beside[block]), heights[block]))]
        while pending:
            if (last := pending.pop()) not in seated:
                seated[last] = None
                pending += (
                    sorted(beside[last], key=lambda block: -heights[block]) if isinstance(last, int) else []
                )
    return list(seated)


def _untangled(
    order: list[list[Item]], left: _Neighbours, right: _Neighbours, beside: _Links
) -> list[list[Item]]:
    """The user's order gives way only to one with fewer crossings, which keeps small edits small."""
    given = {item: place - (len(column) - 1) / 2 for column in order for place, item in enumerate(column)}
    best, fewest, order = order, _crossings(order, right), list(order)
    for sweep in range(2 * _SWEEPS if fewest else 0):
        steps, neighbours = list(range(len(order))), right if sweep % 2 else left
        for fixed, free in pairwise(steps[::-1] if sweep % 2 else steps):
            places = {item: (place + 0.5) / len(order[fixed]) for place, item in enumerate(order[fixed])}
            heights = {
                item: fmean(
                    [places[other] for other in neighbours[item]] or [(place + 0.5) / len(order[free])]
                )
                for place, item in enumerate(order[free])
            }
            order[free] = _seated(heights, beside)
        if (crossings := _crossings(order, right)) < fewest:
            best, fewest = list(order), crossings
    upside_down = sum(place * given[item] for column in best for place, item in enumerate(column)) < 0
    return [column[::-1] for column in best] if upside_down else best


def _crossings(order: list[list[Item]], right: _Neighbours) -> int:
    total = 0
    for column, following in pairwise(order):
        places, arrived = {item: place for place, item in enumerate(following)}, [0] * len(following)
        for item in column:
            ends = [places[other] for other in right[item]]
            total += sum(sum(arrived[end + 1 :]) for end in ends)
            for end in ends:
                arrived[end] += 1
    return total


def _lanes(order: list[list[Item]], left: _Neighbours, right: _Neighbours, bypasses: set[Item]) -> Columns:
    """Outwards from the fullest column, each block lines up with those that lead only to it, or else with all.

    A link that bypasses blocks bends round them, so that they stay in line.
    """
    fullest = max(range(len(order)), key=lambda rank: len(order[rank]))
    columns = [{item: 2 * place for place, item in enumerate(column)} for column in order]
    for steps, inward, outward in (
        (range(fullest, len(order)), left, right),
        (range(fullest, -1, -1), right, left),
    ):
        for fixed, free in pairwise(steps):
            lanes, wishes = columns[fixed], []
            for item in order[free]:
                others = [other for other in inward[item] if len(outward[other]) == 1] or list(inward[item])
                others = [other for other in others if other not in bypasses] or others
                weight = 1e-6 if not others else 1e-3 if item in bypasses else 1
                wishes.append((fmean(lanes[other] for other in others or lanes), weight))
            columns[free] = dict(zip(order[free], _nearest_lanes(wishes), strict=True))
    return columns


def _nearest_lanes(wishes: list[tuple[float, float]]) -> list[int]:
    """Lanes two or more apart, as near as can be to each (lane, weight): crowded neighbours share the shift."""
    pools: list[tuple[float, float, int]] = []
    for place, (lane, weight) in enumerate(wishes):
        top, size = lane - 2 * place, 1
        while pools and pools[-1][0] > top:
            other_top, other_weight, other_size = pools.pop()
            top = (top * weight + other_top * other_weight) / (weight + other_weight)
            weight, size = weight + other_weight, size + other_size
        pools.append((top, weight, size))
    tops = [round(top) for top, _, size in pools for _ in range(size)]
    return [top + 2 * place for place, top in enumerate(tops)]
