"""Sifting every combination of a diagram's members, at a few nanoseconds each."""

import math
from collections.abc import Iterator

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.evaluation.bdd import FAILS, ROOT, Diagram
from rapdesk.core.log_loss import reliability_of, unreliability_of
from rapdesk.core.solvers.exact.modules import Module

# The arrays of one batch, and the grid, stay in the processor's cache.
_AT_ONCE = 60_000
_MOST_CELLS = 130_000
_BATCHES_A_STEP = 20
_MOST_HELD = 1_000_000


def sifted(diagram: Diagram, modules: list[Module], most: Floats) -> Iterator[Ints]:
    """In batches, the numbers of the combinations that may be undominated and use at most `most` of each amount.

    There is one scenario, less is better in every row, and some amount varies. The members are cut into a head
    and a tail, so that all chances of failure are one matrix product. A combination is dropped if one that is
    surely smaller in every amount, by its cell of a grid, fails no more.
    """
    sizes = [len(module) for module in modules]
    least = np.sum([module.values[1:].min(axis=1) for module in modules], axis=0)
    span = np.sum([np.ptp(module.values[1:], axis=1) for module in modules], axis=0)
    rows, room, span = 1 + np.flatnonzero(span), (most - least)[span > 0], span[span > 0]
    cut = min(range(1, len(sizes) + 1), key=lambda at: math.prod(sizes[:at]) + math.prod(sizes[at:]))
    reach, onward = _reach(diagram, modules[:cut]), _failing(diagram, modules, cut)
    side = max(4, int(min(math.prod(sizes) / 12, _MOST_CELLS) ** (1 / len(rows))))
    step = span / (side - 1)
    strides = side ** np.arange(len(rows))[::-1]
    head, tail = (
        strides @ (_extras(part, rows) / step[:, None]).astype(np.intp)
        for part in (modules[:cut], modules[cut:])
    )
    # Both halves are rounded down, so a combination lies less than two steps above its cell's corner.
    fewest = np.full((side,) * len(rows), np.inf)
    corners = np.indices(fewest.shape).reshape(len(rows), fewest.size)
    too_much = ((corners * step[:, None]) > room[:, None] + 1e-9 * span[:, None]).any(axis=0)

    def to_beat() -> Floats:
        below = fewest.copy()
        for axis in range(len(rows)):
            np.minimum.accumulate(below, axis=axis, out=below)
        table = np.full_like(below, np.inf)
        table[(slice(2, None),) * len(rows)] = below[(slice(None, -2),) * len(rows)]
        return np.where(too_much, -1, table.ravel() * (1 - 1e-14))

    def released() -> Iterator[Ints]:
        table = to_beat()
        kept = np.concatenate(
            [numbers[fails < table.take(cells)] for numbers, cells, fails in held] or [order[:0]]
        )
        held.clear()
        return (kept[some] for some in batches(len(kept), _AT_ONCE // len(sizes)))

    held: list[tuple[Ints, Ints, Floats]] = []
    # In a shuffled order the grid is soon nearly as good as it will get.
    order, table = np.random.default_rng(0).permutation(len(head)), to_beat()
    for number, some in enumerate(batches(len(order), _AT_ONCE // len(tail)), start=1):
        heads = order[some]
        fails, cells = (reach[heads] @ onward).ravel(), (head[heads, None] + tail).ravel()
        kept = np.flatnonzero(fails < table.take(cells))
        np.minimum.at(fewest.reshape(-1), cells[kept], fails[kept])
        first, second = np.divmod(kept, len(tail))
        held.append((heads[first] * len(tail) + second, cells[kept], fails[kept]))
        if number.bit_count() == 1 or number % (2 * _BATCHES_A_STEP) == 0:
            table = to_beat()
        if number % _BATCHES_A_STEP == 0:
            # The longer they wait, the more of them the grid drops.
            yield from released() if sum(len(each[0]) for each in held) > _MOST_HELD else [order[:0]]
    yield from released()


def _extras(modules: list[Module], rows: Ints) -> Floats:
    """How far each combination of these modules is above their least, in each row."""
    extras = np.zeros((len(rows), 1))
    for module in modules:
        own = module.values[rows] - module.values[rows].min(axis=1, keepdims=True)
        extras = (extras[:, :, None] + own[:, None]).reshape(len(rows), extras.shape[1] * len(module))
    return extras


def _reach(diagram: Diagram, modules: list[Module]) -> Floats:
    """[combination of the first members, node]: the chance of standing there after them."""
    reach = np.eye(ROOT + 1)[ROOT:]
    for module, up, down in zip(modules, diagram.up, diagram.down, strict=False):
        nodes = np.eye(max(up.max(), down.max()) + 1)
        works, fails = reliability_of(module.values[0, :, None]), unreliability_of(module.values[0, :, None])
        reach = (reach @ nodes[up])[:, None] * works + (reach @ nodes[down])[:, None] * fails
        reach = reach.reshape(-1, len(nodes))
    return reach


def _failing(diagram: Diagram, modules: list[Module], cut: int) -> Floats:
    """[node, combination of the members from `cut` on]: the chance of failing from there."""
    chance = np.eye(2)[:, FAILS, None]
    for layer in reversed(range(cut, len(modules))):
        log_loss = modules[layer].values[0, :, None]
        up, down = chance[diagram.up[layer], None], chance[diagram.down[layer], None]
        chance = (reliability_of(log_loss) * up + unreliability_of(log_loss) * down).reshape(len(up), -1)
    return chance
