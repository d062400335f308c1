"""Links of a drawn network that change nothing.

A route with a shortcut, a link from one of its blocks to a later one, works only when the shorter route does.
So a link matters only if it lies on a route without one. A large network has too many routes to try, so the
search stays near the link and, where it cannot tell, takes the link to matter.
"""

from functools import lru_cache

from rapdesk.core.model.wiring import Wiring

_LONGEST_STRETCH = 8
_MOST_STRETCHES = 200


@lru_cache(maxsize=64)
def idle_links(wiring: Wiring, blocks: int) -> list[tuple[int, int]]:
    """Those whose removal changes no figure. A two-way link is listed once, and only if both ways are idle."""
    graph = _Graph(wiring, blocks)
    idle = {link for link in wiring.links if not graph.may_matter(link)}
    useful = set(wiring.links) - idle
    return [
        (start, end)
        for start, end in wiring.links
        if (start, end) in idle and (end, start) not in useful and not (end < start and (end, start) in idle)
    ]


class _Graph:
    """The network with In and Out as two more blocks."""

    def __init__(self, wiring: Wiring, blocks: int) -> None:
        self._before, self._after = wiring.neighbours(blocks + 2)
        self._in = len(self._before) - 2
        self._out = len(self._before) - 1
        ends = [(self._in, each) for each in wiring.entries] + [(each, self._out) for each in wiring.exits]
        for start, end in ends:
            self._after[start].add(end)
            self._before[end].add(start)

    def may_matter(self, link: tuple[int, int]) -> bool:
        pending: list[tuple[int, ...]] = [link]
        for _ in range(_MOST_STRETCHES):
            if not pending:
                return False
            stretch = pending.pop()
            ways = self._ways_to_lengthen(stretch)
            if not ways:
                return True
            narrowest = min(ways, key=len)
            if narrowest and len(stretch) >= _LONGEST_STRETCH:
                return True
            pending += narrowest
        return True

    def _ways_to_lengthen(self, stretch: tuple[int, ...]) -> list[list[tuple[int, ...]]]:
        """For each end that has not reached In or Out, the stretches one block longer that have no shortcut."""
        first, last = stretch[0], stretch[-1]
        ways = []
        if first != self._in:
            earlier = self._before[first].difference(stretch)
            ways.append([(each, *stretch) for each in earlier if self._after[each].isdisjoint(stretch[1:])])
        if last != self._out:
            later = self._after[last].difference(stretch)
            ways.append([(*stretch, each) for each in later if self._before[each].isdisjoint(stretch[:-1])])
        return ways
