"""Dead-end elimination (Goldstein, 1994): dropping the columns that another beats whatever the other modules are.

Exchanging a column changes U by the module's Birnbaum importance times the change in its chance of being down. The
importance is enclosed in a range. Each column that is dropped narrows the ranges of its neighbours.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, ragged_range
from rapdesk.core.evaluation.bdd import FAILS, ROOT
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers

# Another round is not worth its time once one has left this share of the columns.
_SETTLED = 0.9
# A saving below this share of the slack may be rounding, by which three columns could beat each other in a ring.
_TIE = 1e-3
# A column is compared with at most this many of its module.
_RIVALS = 24
# A range is held as its least and minus its most, so that one minimum widens both ends.
_SIGNS = np.array([1.0, -1.0])[:, None, None]


@dataclass(frozen=True)
class Survivors:
    """The columns that are left, and what they allow.

    A best completion needs only those that are `unbeaten` even without a slack.
    `reach` is [layer, least or most, scenario, set of nodes]: the range of the chance of standing in that set.
    """

    columns: Ints
    reach: Floats
    unbeaten: Ints


def without_dead_ends(
    layers: Layers, columns: Ints, prices: Floats, slack: float, most_failing: float
) -> Survivors:
    """Every design of these columns is left whose value is within `slack` of their least, and U within the most."""
    charges = prices[1:] @ layers.amounts
    while True:
        chances = layers.chance_ranges(columns)
        reach = _reach_ranges(layers, chances, most_failing)
        worth = _importance_ranges(layers, chances, reach) * prices[0] * layers.weights
        savings = _best_savings(layers, columns, charges[columns], worth)
        kept = columns[savings <= slack]
        if len(kept) > _SETTLED * len(columns):
            return Survivors(kept, reach, columns[savings <= _TIE * slack])
        columns = kept


def _widened(ranges: Floats, sources: Ints, chances: Floats) -> Floats:
    """Of p × one quantity + q × another. That is linear in q, so it is extreme at the best or the worst column."""
    both = chances @ ranges.take(sources, axis=2)
    return np.minimum(both[:, :, 0], both[:, :, 1])


def _reach_ranges(layers: Layers, chances: Floats, most_failing: float) -> Floats:
    sets = np.arange(1 << layers.width)
    ranges = np.empty((len(layers) + 1, 2, len(layers.weights), len(sets)))
    ranges[0] = _SIGNS * (sets >> ROOT & 1)
    most_failed = most_failing / np.maximum(layers.weights[:, None], 1e-300) + 1e-13
    for layer, sources in enumerate(layers.set_sources):
        ranges[layer + 1] = _widened(ranges[layer], sources, chances[layer])
        # FAILS is the lowest bit, so each odd set is the one before it with that node added.
        least = ranges[layer + 1, 0]
        np.maximum(least[:, ::2], least[:, 1::2] - most_failed, out=least[:, ::2])
    return ranges * _SIGNS


def _importance_ranges(layers: Layers, chances: Floats, reach: Floats) -> Floats:
    """[layer, least or most, scenario]"""
    fails = 1.0 * (np.arange(layers.width) == FAILS)
    # For each pair of nodes: how much likelier failure is from the first than from the second.
    apart = np.empty((len(layers), 2, len(layers.weights), layers.width**2))
    apart[-1] = _SIGNS * (fails[:, None] - fails).ravel()
    for layer in range(len(layers) - 1, 0, -1):
        apart[layer - 1] = _widened(apart[layer], layers.pair_ends[layer], chances[layer])
    down_and_up = layers.ends[:, 1] * layers.width + layers.ends[:, 0]
    at_node = np.take_along_axis(apart, down_and_up[:, None, None], axis=3) * _SIGNS
    # The mean over the nodes is summed level by level, each times the chance of the set of nodes that reach it.
    order = np.argsort(-at_node, axis=3)
    levels = -np.diff(np.take_along_axis(at_node, order, axis=3), axis=3, append=0)
    return (levels * np.take_along_axis(reach[:-1], np.cumsum(1 << order, axis=3), axis=3)).sum(axis=3)


def _best_savings(layers: Layers, columns: Ints, charges: Floats, worth: Floats) -> Floats:
    """For each column, the most that is sure to be saved by taking another in its place."""
    starts, layer = layers.starts_in(columns), layers.layer[columns]
    sizes = np.diff(starts, append=len(columns))[layer]
    counts = np.minimum(sizes, _RIVALS)
    own, place = ragged_range(counts)
    rival = starts[layer][own] + place * sizes[own] // counts[own]
    savings = charges[own] - charges[rival]
    for fails, (least, most) in zip(layers.chances[:, columns, 1], worth[layer].T, strict=True):
        worse = fails[own] - fails[rival]
        savings += np.minimum(worse * least[own], worse * most[own])
    return np.maximum.reduceat(savings, np.flatnonzero(place == 0))
