"""Cutting boxes in two, where their bounds are furthest from any real design."""

from dataclasses import replace

import numpy as np

from rapdesk.core.arrays import Bools
from rapdesk.core.solvers.exact.convex.blends import Blends
from rapdesk.core.solvers.exact.convex.boxes import Boxes
from rapdesk.core.solvers.exact.convex.epsilon_constraint import Objectives
from rapdesk.core.solvers.exact.convex.tangents import DOWN, UP

# A window is cut if its middle needs less than this share of the room that the whole of it needs.
_CURVED = 0.35
_INDECISION_WEIGHT, _ABSENCE_WEIGHT = 0.01, 3
_LEAK_WEIGHT = 12
# A train is cut as a whole if one of its modules is left out by more than this share.
_ABSENT = 0.05


def halves(objectives: Objectives, boxes: Boxes) -> Boxes:
    """Each box cut in its window if one line cannot follow the front across that, or else between its entries."""
    staircase = objectives.staircase(boxes)
    middle, room = staircase.high[staircase.middle], staircase.room(boxes.intercept, boxes.slope)
    is_wide = (room[staircase.middle] < _CURVED * staircase.most(room)) & (middle < boxes.high)
    lower = replace(boxes, high=np.where(is_wide, middle, boxes.high))
    upper = replace(boxes, low=np.where(is_wide, middle, boxes.low))
    is_first, is_cut = _cut(Blends(objectives.columns, boxes))
    in_both = boxes.spread(~is_cut | is_wide[:, None])
    return Boxes.joined([lower.keeping(in_both | is_first), upper.keeping(in_both | ~is_first)])


def _cut(blends: Blends) -> tuple[Bools, Bools]:
    """Which entries go to the first half, and in which modules of each box that applies.

    The cut goes where blending flatters most: by averaging or holding ln q, by leaking chance as p + q falls below 1,
    or by leaving a module partly out. In the last case its whole train is built in one half and left out in the other.
    """
    boxes, columns, shape = blends.boxes, blends.columns, blends.boxes.sizes.shape
    by_place, _ = columns.split(blends.features())
    tangent = columns.failure.tangent(blends.mean(by_place), len(boxes))
    logs, slopes = (each.reshape(2, -1, boxes.sizes.size) for each in (tangent.logs, tangent.slopes))
    down = slice(columns.scenarios, 2 * columns.scenarios)
    variance = blends.mean((by_place[down] - logs[DOWN][:, None]) ** 2)
    held_back = (
        blends.mean(columns.features[boxes.column[blends.support], down].transpose(2, 0, 1)) - logs[DOWN]
    )
    leak = slopes[UP] * (1 - np.exp(logs).sum(axis=0))
    flattery = slopes[DOWN] * (variance + 2 * held_back) + _LEAK_WEIGHT * leak
    is_down = columns.is_down.take(boxes.column)
    absence = blends.mean(is_down[blends.support]).reshape(shape) * _is_mixed(boxes, is_down)
    doubt = (flattery.sum(axis=0) + _INDECISION_WEIGHT * (1 - blends.weights.max(axis=0))).reshape(shape)
    doubt += _ABSENCE_WEIGHT * absence + 1e-9 * boxes.sizes
    module = np.where(boxes.sizes > 1, doubt, -np.inf).argmax(axis=1)
    is_cut = module[:, None] == np.arange(shape[1])

    scenario = flattery.argmax(axis=0)
    middle = logs[DOWN][scenario, np.arange(len(scenario))]
    is_first = columns.features[boxes.column, down.start + scenario[boxes.slot]] <= middle[boxes.slot]
    is_mixed = _is_mixed(boxes, is_first)
    is_first &= boxes.spread(is_mixed)
    is_first[blends.favourites()[~is_mixed]] = True

    cuts_train = absence[is_cut] > _ABSENT
    is_cut[cuts_train] = columns.train[module[cuts_train], None] == columns.train
    return np.where(np.repeat(cuts_train, boxes.counts), ~is_down, is_first), is_cut


def _is_mixed(boxes: Boxes, entries: Bools) -> Bools:
    """[box, module]: whether it is true of some of the slot's entries, but not of all."""
    return boxes.reduced(np.logical_or, entries) & ~boxes.reduced(np.logical_and, entries)
