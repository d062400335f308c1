"""Routes for links, in straight runs along the grid and never through a block.

Links from blocks that all feed the same blocks form a bus and may share a run. Any others keep apart, since
a shared run would show a route that does not exist.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from rapdesk.core.model.sketching.sketch import Link, Sketch
from rapdesk.gui.schematic.network.grid import CLEARANCE, SPACING, Area, Cell, bounds

# What a route pays, in cells of length.
_BEND, _CROSSING, _OVERLAP, _SECOND_PORT, _OFF_CENTRE = 7, 9, 300, 12, 3
_TOP_OR_BOTTOM, _WRONG_END = 12, 80
_SHARED_RUN = 0.5
# For each cell between a run up or down and the block at which its bus forks or gathers.
_EARLY_TURN = 0.4
# Overstating the way that is left makes the search several times shorter, and its routes hardly longer.
_EAGERNESS = 1.3
# A bus with more links than this is drawn through its first source and its first target.
_MOST_IN_BUS = 30
# Each block nearby adds lines to the search; beyond this many, a long link tries without them first.
_FEW_NEARBY = 10

# A place on the grid, and the axis along which the route has reached it.
_State: TypeAlias = tuple[int, int, int]


class Route(NamedTuple):
    link: Link
    two_way: bool
    corners: list[Cell]


class _Port(NamedTuple):
    edge: Cell
    outside: Cell
    axis: int
    cost: float


def routes(sketch: Sketch, areas: Mapping[int, Area]) -> list[Route]:
    """Straight and short links choose first."""
    return _routes(sketch.start, sketch.end, sketch.links, tuple(areas.items()))


@lru_cache(maxsize=32)
def _routes(
    start: int, end: int, links: frozenset[Link], placed: tuple[tuple[int, Area], ...]
) -> list[Route]:
    """Remembered, since one design after another leaves the blocks where they were."""
    areas = dict(placed)
    sketch, router = (
        Sketch(start, end, dict.fromkeys(sorted(areas.keys() - {start, end}), ""), links),
        _Router(areas),
    )

    def awkwardness(link: Link) -> tuple[bool, int, Link]:
        (x, y), (to_x, to_y) = (areas[block].centre for block in link)
        return x != to_x and y != to_y, abs(to_x - x) + abs(to_y - y), link

    buses = _buses(sketch)
    return [
        Route(
            link,
            sketch.is_two_way(link),
            router.route(
                link,
                buses[link],
                sketch.is_two_way(link),
                forks=len(sketch.after[link[0]]) >= len(sketch.before[link[1]]) and link[1] != end,
            ),
        )
        for link in sorted(buses, key=awkwardness)
    ]


def _buses(sketch: Sketch) -> dict[Link, Link]:
    """The links to draw, each with the first link of its bus."""
    feeders = defaultdict(list)
    for source, targets in sketch.after.items():
        feeders[tuple(sorted(targets - sketch.before[source]))].append(source)
    buses = {link: link for link in sketch.links if link[0] < link[1] and sketch.is_two_way(link)}
    for ends, sources in feeders.items():
        for source in sources:
            whole = source == sources[0] or len(sources) * len(ends) <= _MOST_IN_BUS
            buses |= {(source, end): (sources[0], ends[0]) for end in (ends if whole else ends[:1])}
    return buses


class _Cells:
    """A set of cells, as a bit mask for each row (axis 0) and for each column (axis 1)."""

    def __init__(self) -> None:
        self.lines: tuple[dict[int, int], dict[int, int]] = defaultdict(int), defaultdict(int)

    def add(self, area: Area, axes: tuple[int, ...] = (0, 1)) -> None:
        for axis in axes:
            lines, mask = self.lines[axis], _span(area[axis], area[axis + 2])
            for line in range(area[1 - axis], area[3 - axis] + 1):
                lines[line] |= mask


def _span(first: int, last: int) -> int:
    return (2 << last) - (1 << first)


class _Router:
    def __init__(self, areas: Mapping[int, Area]) -> None:
        whole = bounds(*areas.values())
        # Bit masks have no negative places.
        self._origin = x, y = whole.left - 3 * SPACING, whole.top - 3 * SPACING
        self._areas = {
            block: Area(left - x, top - y, right - x, bottom - y)
            for block, (left, top, right, bottom) in areas.items()
        }
        self._blocked, self._runs, self._crossed = _Cells(), _Cells(), _Cells()
        self._bus_runs: dict[Link, _Cells] = defaultdict(_Cells)
        self._bus_ports: dict[tuple[Link, int], set[Cell]] = defaultdict(set)
        # Of the link being routed: its bus's runs so far, and where it had best turn.
        self._own, self._rail = _Cells(), 0
        margin = CLEARANCE - 1
        for left, top, right, bottom in self._areas.values():
            self._blocked.add(Area(left - margin, top - margin, right + margin, bottom + margin))

    def route(self, link: Link, bus: Link, two_way: bool, forks: bool) -> list[Cell]:
        self._own = self._bus_runs[bus]
        self._rail = self._areas[link[0]].right if forks else self._areas[link[1]].left
        corners = self._straight(link, two_way) or self._searched(link, bus, two_way)
        for block, port in zip(link, (corners[0], corners[-1]), strict=True):
            self._bus_ports[bus, block].add(port)
        for start, end in pairwise(corners):
            run, axis = Area(*min(start, end), *max(start, end)), int(start[0] == end[0])
            self._runs.add(run, (axis,))
            self._own.add(run, (axis,))
            self._crossed.add(run, (1 - axis,))
        return [(x + self._origin[0], y + self._origin[1]) for x, y in corners]

    def _straight(self, link: Link, two_way: bool) -> list[Cell] | None:
        """Most links run straight from one block's middle to the next's, and need no search."""
        for axis in (0, 1) if two_way else (0,):
            source, target = (self._areas[block] for block in link)
            line, backwards = source.centre[1 - axis], two_way and source[axis] > target[axis]
            start, end = (target[axis + 2], source[axis]) if backwards else (source[axis + 2], target[axis])
            if (
                line == target.centre[1 - axis]
                and start < end
                and not self._blocked.lines[axis][line] & _span(start + CLEARANCE, end - CLEARANCE)
                and not self._runs.lines[axis][line] & ~self._own.lines[axis][line] & _span(start, end)
            ):
                cells = [(line, each) if axis else (each, line) for each in (start, end)]
                return cells[::-1] if backwards else cells
        return None

    def _searched(self, link: Link, bus: Link, two_way: bool) -> list[Cell]:
        """The search keeps to lines beside blocks. Those beside all the blocks always hold a route."""
        ends = source, target = [self._areas[block] for block in link]
        # A link back to the start of the next row keeps to the blocks' ends, or it would thread between them.
        sideways = (
            _WRONG_END / 2 if target.top > source.bottom and target.right < source.left else _TOP_OR_BOTTOM
        )
        starts = list(self._ports(link[0], bus, 0 if two_way else 1, sideways))
        goals = list(self._ports(link[1], bus, 0 if two_way else -1, sideways))
        region, every = bounds(*ends), list(self._areas.values())
        nearby = [area for area in every if area.is_near(region, 2 * SPACING)]
        is_wide = region.right - region.left > region.bottom - region.top
        first = (nearby, nearby) if len(nearby) <= _FEW_NEARBY else ([], nearby) if is_wide else (nearby, [])
        for beside in (first, (nearby, nearby), (every, every)):
            lines = [
                {port.outside[axis] for port in (*starts, *goals)}
                | _lines_beside(ends, axis, 4)
                | _lines_beside(beside[axis], axis, 2)
                for axis in (0, 1)
            ]
            if corners := self._cheapest(starts, goals, [sorted(each) for each in lines]):
                return corners
        raise AssertionError("blocks are nearer to each other than SPACING")

    def _ports(self, block: int, bus: Link, usual_side: int, sideways: float) -> Iterator[_Port]:
        area, used = self._areas[block], self._bus_ports[bus, block]
        for axis in (0, 1):
            middle, half = area.centre[1 - axis], (area[3 - axis] - area[1 - axis]) // 2
            for side, edge in ((-1, area[axis]), (1, area[axis + 2])):
                detour = 0 if not usual_side else sideways if axis else _WRONG_END * (side != usual_side)
                outside = edge + side * CLEARANCE
                for offset in (each for each in (0, -2, 2, -4, 4) if abs(each) < half):
                    line = middle + offset
                    cells = ((line, edge), (line, outside)) if axis else ((edge, line), (outside, line))
                    cost = detour + _OFF_CENTRE * abs(offset) + self._cost(axis, line, edge, outside)
                    yield _Port(*cells, axis, cost + _SECOND_PORT * bool(used and cells[0] not in used))

    def _cost(self, axis: int, line: int, start: int, end: int) -> float:
        span = _span(start, end) if start < end else _span(end, start)
        own, runs = self._own.lines[axis][line] & span, self._runs.lines[axis][line] & span
        cost = abs(end - start) * (_SHARED_RUN if own == span else 1)
        if runs != own:
            cost += _OVERLAP
        return cost + _CROSSING * (self._crossed.lines[axis][line] & span & ~own & ~(1 << start)).bit_count()

    def _cheapest(self, starts: list[_Port], goals: list[_Port], lines: list[list[int]]) -> list[Cell] | None:
        """A* over the crossings of the lines."""
        places = [{line: place for place, line in enumerate(each)} for each in lines]
        arrivals = {port.outside: port for port in goals}
        # The search heads for the most promising port, and takes another if it comes upon a cheaper way.
        outset = min(starts, key=lambda port: port.cost).outside
        aim = min(
            goals,
            key=lambda port: port.cost + sum(abs(a - b) for a, b in zip(port.outside, outset, strict=True)),
        )
        aim_x, aim_y = aim.outside
        came_from: dict[_State, _State | _Port] = {}
        heap: list[tuple[float, float, _State, int, _State | _Port]] = []
        best: tuple[float, _State] | None = None

        def offer(cost: float, state: _State, origin: _State | _Port) -> None:
            x, y, axis = state
            across, down = abs(aim_x - x), abs(aim_y - y)
            bends = 1 if axis != aim.axis else 2 if (across if axis else down) else 0
            rest = _EAGERNESS * (across + down) + aim.cost + _BEND * bends
            heappush(heap, (cost + rest, -cost, state, isinstance(origin, _Port), origin))

        for port in starts:
            offer(port.cost, (*port.outside, port.axis), port)
        while heap and (best is None or heap[0][0] < best[0]):
            _, credit, state, _, origin = heappop(heap)
            if state in came_from:
                continue
            came_from[state], cost, (x, y, heading) = origin, -credit, state
            if goal := arrivals.get((x, y)):
                total = cost + goal.cost + _BEND * (goal.axis != heading)
                best = min(best or (total, state), (total, state))
            for axis, here, line in ((0, x, y), (1, y, x)):
                place = places[axis][here]
                for there in lines[axis][max(place - 1, 0) : place + 2]:
                    step = (x, there, 1) if axis else (there, y, 0)
                    if there == here or step in came_from:
                        continue
                    if not self._blocked.lines[axis][line] & _span(min(here, there), max(here, there)):
                        turn = (
                            _BEND + _EARLY_TURN * axis * min(abs(x - self._rail), 30)
                            if axis != heading
                            else 0
                        )
                        offer(cost + self._cost(axis, line, here, there) + turn, step, state)
        if best is None:
            return None
        cells, back = [arrivals[best[1][:2]].edge], best[1]
        while not isinstance(earlier := came_from[back], _Port):
            cells.append(back[:2])
            back = earlier
        return _corners([earlier.edge, earlier.outside, *reversed(cells)])


def _lines_beside(areas: list[Area], axis: int, tracks: int) -> set[int]:
    edges = {(area[axis], -1) for area in areas} | {(area[axis + 2], 1) for area in areas}
    return {edge + side * (CLEARANCE + track) for edge, side in edges for track in range(tracks)}


def _corners(cells: list[Cell]) -> list[Cell]:
    turns = [
        cell
        for before, cell, after in zip(cells, cells[1:], cells[2:], strict=False)
        if before[0] != after[0] and before[1] != after[1]
    ]
    return [cells[0], *turns, cells[-1]]
