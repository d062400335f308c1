"""Listing the designs whose value is within a threshold, from the first layer to the last.

The completions tell the best that can become of each partial design, so hardly any is followed in vain.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, batches
from rapdesk.core.evaluation.bdd import FAILS, ROOT, WORKS
from rapdesk.core.evaluation.dominance import grid_cells
from rapdesk.core.log_loss import log_loss_of
from rapdesk.core.solvers.exact.diagram_dp.backward import Completions
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers

# Pairs of a candidate and a completion in one array, and in one step, which then takes some milliseconds.
_PAIRS_AT_ONCE, _PAIRS_A_STEP = 100_000, 3_000_000
# The other work for a candidate, and for an array, in such pairs.
_A_CANDIDATE, _AN_ARRAY = 100, 50_000
# This many of the best are followed even if they are of no use: they show which way to correct the prices.
_GUIDES = 40
# Testing dominance or shifted prices among fewer candidates than this costs more than carrying them all.
_FEW = 500
# Partial designs are likely rivals if their chances agree to about this share.
_ALIKE = 1 / 8


@dataclass(frozen=True)
class Shifted:
    """Completions at other prices of the limits. They see that a partial design has drifted away from those limits.

    `offset` is how much more the limits themselves are worth at these prices.
    """

    prices: Floats
    tables: list[Completions]
    offset: float

    def bounds(self, layer: int, reach: Floats, amounts: Floats) -> Floats:
        table, bounds = self.tables[layer], self.prices[1:] @ amounts - self.offset
        for some in batches(len(bounds), _PAIRS_AT_ONCE // len(table)):
            bounds[some] += table.least_values(reach[..., some])
        return bounds


@dataclass(frozen=True)
class Beam:
    """Which partial designs are followed: at most `width` of those within the `threshold` and the `scope`.

    The scope is the most of each total. For a front, half of the width is `spread` along one of the amounts.
    """

    threshold: float
    scope: Floats
    width: int
    spread: int | None = None
    shifted: tuple[Shifted, ...] = ()


@dataclass(frozen=True)
class Listing:
    """Whole designs, as a column for each [layer, design] and as `values` in the rows of the criteria.

    They match every design in scope whose value is below `level`. That is the threshold, unless the beam `was_crowded`.
    With shifted prices this holds for the feasible designs, with the limits in place of their limited totals.
    """

    designs: Ints
    values: Floats
    level: float
    was_crowded: bool
    candidates: int


def listed(
    layers: Layers, columns: Ints, tables: list[Completions], prices: Floats, beam: Beam
) -> Steps[Listing]:
    # [scenario, node, partial design]: the chance of standing there.
    reach = np.zeros((len(layers.weights), layers.width, 1))
    reach[:, ROOT] = 1
    amounts = np.zeros((len(layers.amounts), 1))
    room = (beam.scope - layers.least)[1:, None] + np.cumsum(layers.least_amounts, axis=1)
    level, trail = beam.threshold, []
    work = candidates = 0
    for layer, (choices, table) in enumerate(zip(layers.by_layer(columns), tables[1:], strict=True)):
        states = reach.shape[2]
        count = len(choices) * states
        by_outcome = layers.arrivals[layer].transpose(1, 0, 2) @ reach[:, None]
        reach = (layers.chances[:, None, choices] @ by_outcome).reshape(-1, layers.width, count)
        amounts = (layers.amounts[:, choices, None] + amounts[:, None]).reshape(len(amounts), count)
        bounds = prices[1:] @ amounts
        for some in batches(count, _PAIRS_AT_ONCE // len(table)):
            bounds[some] += table.least_values(reach[..., some])
            work += (some.stop - some.start) * (len(table) + _A_CANDIDATE) + _AN_ARRAY
            if work > _PAIRS_A_STEP:
                work = 0
                yield None
        candidates += count
        failed = layers.weights @ reach[:, FAILS]
        is_useful = (bounds <= beam.threshold) & (failed <= beam.scope[0])
        is_useful &= (amounts <= room[:, layer, None]).all(axis=0)
        guides = np.argpartition(bounds, min(_GUIDES, count) - 1)[:_GUIDES]
        is_useful[guides] = False
        for shifted in beam.shifted:
            rest = np.flatnonzero(is_useful)
            if len(rest) > _FEW:
                others = shifted.bounds(layer + 1, reach.take(rest, axis=2), amounts.take(rest, axis=1))
                bounds[rest] = np.maximum(bounds[rest], others)
                is_useful[rest] = bounds[rest] <= beam.threshold
                work += len(rest) * _A_CANDIDATE
        is_useful[guides] = True
        kept = np.flatnonzero(is_useful)
        if len(kept) > _FEW:
            undecided = reach[:, ROOT:].take(kept, axis=2).reshape(-1, len(kept))
            kept = kept[_undominated(undecided, failed[kept], amounts.take(kept, axis=1), beam.scope[0])]
        if len(kept) > beam.width:
            kept, dropped = _thinned(kept[np.argsort(bounds[kept])], amounts, beam)
            level = min(level, float(bounds[dropped].min(initial=np.inf)))
        reach, amounts = reach.take(kept, axis=2), amounts.take(kept, axis=1)
        choice, source = np.divmod(kept, states)
        trail.append((choices[choice], source))
    values = np.vstack([log_loss_of(reach[:, WORKS], reach[:, FAILS]), amounts])
    return Listing(_traced(trail), values, level, level < beam.threshold, candidates)


def _undominated(undecided: Floats, failed: Floats, amounts: Floats, most_failing: float) -> Ints:
    """Drop the partial designs that a likely rival matches in every total, however they are completed.

    If the rival reaches no undecided node more than 1 + x times as often, then what is yet to fail is at most
    1 + x times as much. Likely rivals are alike in those chances, and come earlier in the order of the amounts.
    """
    undecided = np.maximum(undecided, 1e-300)
    # Uneven weights give each cell of the grid its own sum. Should two cells share one, only time is lost.
    cells = np.sqrt(np.arange(len(undecided)) + np.pi) @ np.rint(np.log(undecided) / _ALIKE)
    order = np.lexsort((failed, *_without_last_bits(amounts[::-1]), cells))
    own = np.arange(len(order))
    # Each cell ranks below all before it, so that a running minimum starts afresh there.
    ranks = np.argsort(np.argsort(failed[order], kind="stable"))
    ranks[1:] -= np.cumsum(np.diff(cells[order]) != 0) * len(order)
    most_reliable = np.maximum.accumulate(np.where(ranks == np.minimum.accumulate(ranks), own, 0))
    previous = np.maximum(own - 1, 0)
    for rivals in (most_reliable, previous) if len(amounts) > 1 else (most_reliable,):
        rival, candidate = order[rivals[own]], order[own]
        excess = (undecided.take(rival, axis=1) / undecided.take(candidate, axis=1)).max(axis=0) - 1
        at_worst = failed[rival] + np.maximum(excess, 0) * np.maximum(most_failing - failed[candidate], 0)
        uses_no_more = (amounts.take(rival, axis=1) <= amounts.take(candidate, axis=1) * (1 + 1e-15)).all(
            axis=0
        )
        own = own[~(uses_no_more & (at_worst <= failed[candidate]) & (rival != candidate))]
    return order[own]


def _without_last_bits(amounts: Floats) -> Ints:
    """In the same order, with sums that differ only by the order of adding mostly equal."""
    return (amounts.view(np.int64) + 128) >> 8


def _thinned(best_first: Ints, amounts: Floats, beam: Beam) -> tuple[Ints, Ints]:
    """Those that are followed, and those that find no room."""
    if beam.spread is None:
        return best_first[: beam.width], best_first[beam.width :]
    half, along = beam.width // 2, amounts[beam.spread, best_first]
    is_followed = np.arange(len(best_first)) < half
    is_followed[np.unique(grid_cells(along[None], beam.width - half), return_index=True)[1]] = True
    return best_first[is_followed], best_first[~is_followed]


def _traced(trail: list[tuple[Ints, Ints]]) -> Ints:
    """For each layer, the trail has each partial design's column and its place in the layer before."""
    places = np.arange(len(trail[-1][0]))
    designs = np.empty((len(trail), len(places)), dtype=np.intp)
    for layer, (column, source) in reversed(list(enumerate(trail))):
        designs[layer], places = column[places], source[places]
    return designs
