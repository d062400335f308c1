"""Where each block stands, given the sizes. No two come nearer than SPACING."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from statistics import fmean

from rapdesk.core.model.sketching.sketch import Sketch
from rapdesk.gui.schematic.network.grid import CLEARANCE, SPACING, Area, Cell, Size, bounds
from rapdesk.gui.schematic.network.layers import Columns, Item

_MOST_TRACKS = 6


def in_columns(
    sketch: Sketch, columns: Columns, sizes: Mapping[int, Size], widest: float = math.inf
) -> dict[int, Area]:
    """The columns from left to right, folded into rows of about the width `widest`."""
    widths = [max(_size(item, sizes)[0] for item in column) for column in columns]
    gaps = [SPACING + _tracks(sketch, *pair) for pair in pairwise(columns)] + [0]
    rows: list[list[int]] = [[]]
    used = 0
    for rank, width in enumerate(widths):
        # A terminal stays beside its neighbour.
        if used + width > widest and 1 < rank < len(columns) - 1:
            rows.append([])
            used = 0
        rows[-1].append(rank)
        used += width + gaps[rank]
    areas, top = {}, 0
    for row in rows:
        levels = _levels([columns[rank] for rank in row], sizes)
        reach = [
            (levels[lane], _size(item, sizes)[1] // 2) for rank in row for item, lane in columns[rank].items()
        ]
        shift = top - min(level - half for level, half in reach)
        x = widths[0] + gaps[0] if row[0] else 0
        for rank in row:
            for item, lane in columns[rank].items():
                if isinstance(item, int):
                    areas[item] = Area.around((x + widths[rank] // 2, levels[lane] + shift), sizes[item])
            x += widths[rank] + gaps[rank]
        top = shift + max(level + half for level, half in reach) + SPACING + len(columns[row[-1]])
    return areas


def by_hand(sketch: Sketch, centres: Mapping[int, Cell], sizes: Mapping[int, Size]) -> dict[int, Area]:
    """Blocks at their own centres. Room is made by moving all that lies beyond, so rows stay straight."""
    wanted = _completed(sketch, dict(centres), sizes)
    needs: tuple[list[tuple[int, int, int]], ...] = [], []
    areas = sorted((Area.around(centre, sizes[block]), block) for block, centre in wanted.items())
    for place, (area, block) in enumerate(areas):
        for other_area, other in (areas[later] for later in range(place + 1, len(areas))):
            if other_area.left - area.right >= SPACING:
                break
            if area.is_near(other_area, SPACING):
                options = []
                for axis in (0, 1):
                    low, high = sorted((wanted[block][axis], wanted[other][axis]))
                    distance = (sizes[block][axis] + sizes[other][axis]) // 2 + SPACING
                    options.append((-(high - low) / distance, axis, (low, high, distance)))
                _, axis, need = min(options)
                needs[axis].append(need)
    xs, ys = (_spread({centre[axis] for centre in wanted.values()}, needs[axis]) for axis in (0, 1))
    placed = {block: Area.around((xs[x], ys[y]), sizes[block]) for block, (x, y) in wanted.items()}
    whole = bounds(*placed.values())
    for terminal, ends, edge, side in (
        (sketch.start, sketch.after[sketch.start], whole.left, -1),
        (sketch.end, sketch.before[sketch.end], whole.right, 1),
    ):
        level = round(fmean([placed[end].centre[1] for end in ends] or [whole.centre[1]]))
        x = edge + side * (sizes[terminal][0] // 2 + SPACING + CLEARANCE)
        placed[terminal] = Area.around((x, level), sizes[terminal])
    return placed


def _size(item: Item, sizes: Mapping[int, Size]) -> Size:
    return sizes[item] if isinstance(item, int) else (0, 0)


def _tracks(sketch: Sketch, column: dict[Item, int], following: dict[Item, int]) -> int:
    """Room for the links that will run up or down between two columns."""
    turning = {
        frozenset(sketch.after[item])
        for item, lane in column.items()
        if isinstance(item, int) and any(following.get(other) != lane for other in sketch.after[item])
    }
    return min(len(turning) + (len(turning) > 1), _MOST_TRACKS)


def _levels(columns: Columns, sizes: Mapping[int, Size]) -> dict[int, int]:
    """The height of each lane: midway between where it is when all are packed upwards, and downwards."""
    lanes = {lane for column in columns for lane in column.values()}
    needs = [
        (upper, lower, (_size(above, sizes)[1] + _size(below, sizes)[1]) // 2 + SPACING)
        for column in columns
        for (above, upper), (below, lower) in pairwise(column.items())
    ]
    down = _spread(lanes, needs)
    up = _spread({-lane for lane in lanes}, [(-lower, -upper, distance) for upper, lower, distance in needs])
    return {lane: (down[lane] - up[-lane]) // 2 for lane in lanes}


def _spread(values: set[int], needs: Iterable[tuple[int, int, int]]) -> dict[int, int]:
    """The values moved up so that no gap shrinks and each need (low, high, distance) is met."""
    lower = defaultdict(list)
    for low, high, distance in needs:
        lower[high].append((low, distance))
    moved: dict[int, int] = {}
    shift = 0
    for value in sorted(values):
        moved[value] = max([value + shift, *(moved[low] + distance for low, distance in lower[value])])
        shift = moved[value] - value
    return moved


def _completed(sketch: Sketch, centres: dict[int, Cell], sizes: Mapping[int, Size]) -> dict[int, Cell]:
    """With a centre of its own for every block. One that had none goes by a twin or a neighbour."""
    taken: set[Cell] = set()
    # A valve on a cross-tie goes between its junctions, so they come first.
    for block in sorted([*sketch.junctions, *sketch.parts], key=lambda block: block not in centres):
        x, y = centres[block] if block in centres else _likely_centre(sketch, block, centres, sizes)
        while (x, y) in taken:
            y += 1
        centres[block] = x, y
        taken.add((x, y))
    return centres


def _likely_centre(sketch: Sketch, block: int, centres: dict[int, Cell], sizes: Mapping[int, Size]) -> Cell:
    before, after = sketch.before[block], sketch.after[block]
    for other, (x, y) in centres.items():
        if (before or after) and (sketch.before[other], sketch.after[other]) == (before, after):
            return x, y + (sizes[other][1] + sizes[block][1]) // 2 + SPACING
    if before and before == after and (ends := [centres[other] for other in before if other in centres]):
        return round(fmean(x for x, _ in ends)), round(fmean(y for _, y in ends))
    for others, side in ((before - after, 1), (after - before, -1), (before, 1)):
        if ends := [centres[other] for other in others if other in centres]:
            # One cell to the side: making room then opens a column for it.
            return side * max(side * x for x, _ in ends) + side, round(fmean(y for _, y in ends))
    whole = bounds(*(Area.around(centre, sizes[other]) for other, centre in centres.items()))
    return whole.left + sizes[block][0] // 2, whole.bottom + SPACING + sizes[block][1] // 2
