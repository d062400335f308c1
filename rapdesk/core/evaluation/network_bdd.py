"""The decision diagram of a network, built from its graph one block at a time.

Deciding a block removes it from the graph. If it works, whatever led to it now leads to whatever it led to. What
the decided blocks leave behind is therefore just a set of added links, and equal sets share a node of the diagram.
A junction is removed in the same way, but has no variable, since it always works.
"""

import heapq
from typing import NamedTuple, TypeAlias

from rapdesk.core.evaluation.bdd import FAILS, ROOT, WORKS, Builder, TooIntricateError
from rapdesk.core.model.wiring import Wiring

# Sets of blocks are bit masks. A state is what the entry feeds, then what each open block leads to.
_State: TypeAlias = tuple[int, ...]

# Under a second of work, and enough for an 8 × 8 grid of two-way links.
_MOST_STATES = 200_000


class NetworkFunction(NamedTuple):
    """`root` is the builder's node for "some route works". Its variable v is the block `order[v]`."""

    builder: Builder
    root: int
    order: list[int]


def network_function(wiring: Wiring, blocks: int) -> NetworkFunction:
    order = _route_order(wiring, blocks)
    layers = _layers(wiring, order, blocks)
    builder = Builder(blocks)
    nodes = [FAILS, WORKS]
    variable = blocks
    for place, layer in zip(reversed(order), reversed(layers), strict=True):
        if place < blocks:
            variable -= 1
            nodes = [FAILS, WORKS, *(builder.node(variable, nodes[up], nodes[down]) for up, down in layer)]
        else:
            nodes = [FAILS, WORKS, *(nodes[up] for up, _ in layer)]
    return NetworkFunction(builder, nodes[ROOT], [place for place in order if place < blocks])


def _route_order(wiring: Wiring, blocks: int) -> list[int]:
    """An order that keeps few blocks between the decided and the undecided, since each can double the diagram."""
    before, after = wiring.neighbours(blocks)
    near = [feeders | fed for feeders, fed in zip(before, after, strict=True)]
    starts = list(wiring.entries[:1]) or [0]
    # The far end of one sweep is a good start for the next, whichever way the network is the narrower.
    orders = [_sweep(near, [*starts, *wiring.entries])]
    orders.append(_sweep(near, [orders[0][-1], *wiring.exits]))
    orders += [_by_distance(near, ends) for ends in (wiring.entries, wiring.exits)]
    return min(orders, key=lambda order: _difficulty(near, order))


def _sweep(near: list[set[int]], starts: list[int]) -> list[int]:
    """Next comes the neighbour that brings fewest new blocks to the boundary; of equals, the longest waiting."""
    order: dict[int, None] = {}
    met: dict[int, int] = {}
    unmet = [len(each) for each in near]
    queue: list[tuple[int, int, int]] = []

    def meet(block: int) -> None:
        met[block] = len(met)
        heapq.heappush(queue, (unmet[block], met[block], block))
        for other in near[block]:
            unmet[other] -= 1
            if other in met and other not in order:
                heapq.heappush(queue, (unmet[other], met[other], other))

    for start in [*starts, *range(len(near))]:
        if start not in met:
            meet(start)
        while queue:
            block = heapq.heappop(queue)[-1]
            if block not in order:
                order[block] = None
                for other in sorted(near[block] - met.keys()):
                    meet(other)
    return list(order)


def _by_distance(near: list[set[int]], ends: tuple[int, ...]) -> list[int]:
    order, seen = list(ends), set(ends)
    for block in order:
        fresh = sorted(near[block] - seen)
        order += fresh
        seen.update(fresh)
    return order + [block for block in range(len(near)) if block not in seen]


def _difficulty(near: list[set[int]], order: list[int]) -> float:
    """A guess at the diagram's size, from the narrower side of each boundary."""
    undecided = [len(each) for each in near]
    decided: set[int] = set()
    ahead: set[int] = set()
    behind, total = 0, 0.0
    for block in order:
        decided.add(block)
        ahead.discard(block)
        behind += undecided[block] > 0
        for other in near[block]:
            undecided[other] -= 1
            if other not in decided:
                ahead.add(other)
            elif not undecided[other]:
                behind -= 1
        total += 3.0 ** min(behind, len(ahead), 100)
    return total


def _layers(wiring: Wiring, order: list[int], blocks: int) -> list[list[tuple[int, int]]]:
    """For each place in turn, the state that each state leads to if that place works, and if it fails."""
    place = {block: variable for variable, block in enumerate(order)}
    out = 1 << len(order)
    leads = [0] * len(order)
    sources: list[list[int]] = [[] for _ in order]
    for start, end in wiring.links:
        leads[place[start]] |= 1 << place[end]
        sources[place[end]].append(place[start])
    for block in wiring.exits:
        leads[place[block]] |= out

    states: dict[_State, int] = {(sum(1 << place[block] for block in wiring.entries),): ROOT}
    open_blocks: list[int] = []
    layers, total = [], 0
    for variable in range(len(order)):
        joining = sorted(
            {variable, *(each for each in sources[variable] if each > variable)} - set(open_blocks)
        )
        open_blocks += joining
        at = open_blocks.index(variable)
        del open_blocks[at]
        undecided = -1 << (variable + 1)
        fresh = [leads[block] & (undecided | 1 << variable) for block in joining]
        keep = [undecided & ~(1 << block) for block in open_blocks]
        following: dict[_State, int] = {}
        layer = []
        for fed, *onward in states:
            onward += fresh
            own = onward.pop(at) & undecided
            bit = 1 << variable
            bridged = [each | own if each & bit else each for each in onward]
            up = _number(following, (fed | own if fed & bit else fed) & undecided, bridged, keep, out)
            can_fail = order[variable] < blocks
            layer.append((up, _number(following, fed & undecided, onward, keep, out) if can_fail else up))
        layers.append(layer)
        states, total = following, total + len(following) * (1 + len(keep) // 8)
        if total > _MOST_STATES:
            raise TooIntricateError
    return layers


def _number(states: dict[_State, int], fed: int, onward: list[int], keep: list[int], out: int) -> int:
    if fed & out:
        return WORKS
    if not fed:
        return FAILS
    # A link adds nothing if its end is fed anyway, or if its start leads straight out.
    unfed = ~fed
    state = (
        fed,
        *[out if each & out else each & mask & unfed for each, mask in zip(onward, keep, strict=True)],
    )
    return states.setdefault(state, len(states) + 2)
