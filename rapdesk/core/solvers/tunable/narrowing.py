"""Bounding a batch of boxes, and cutting away the parts of them in which no design matters."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Steps
from rapdesk.core.log_loss import crisp, unreliability_of
from rapdesk.core.model.problem import COUNT, ENTROPY
from rapdesk.core.solvers.tunable.boxes import Batch, Box
from rapdesk.core.solvers.tunable.cuts import cut_for
from rapdesk.core.solvers.tunable.dual_ascent import DualAscent
from rapdesk.core.solvers.tunable.evenness import most_entropy
from rapdesk.core.solvers.tunable.intervals import Intervals
from rapdesk.core.solvers.tunable.search_region import SearchRegion

# Sums taken in another order may differ by this share.
_ROUNDING = 1e-13
_STAIRS = 16


@dataclass(frozen=True)
class Narrowed:
    """What is left of a box. The rest is advice on where to look and where to split."""

    box: Box
    origin: int  # its place in the batch
    chances: Floats  # how strongly each entry is favoured
    levels: Floats  # the favoured reliability of each entry
    doubt: Floats  # what each subsystem's freedom costs the bound


class Narrowing:
    """One pass over a batch. On creation, `batch.low` rises to what each subsystem at its best would give."""

    def __init__(self, batch: Batch, cover: SearchRegion) -> None:
        self._batch, self._cover = batch, cover
        evaluator, problem, entries = batch.evaluator, batch.evaluator.problem, np.arange(len(batch.options))
        (worst, lean), (best, lavish) = (batch.figures(entries, levels) for levels in batch.ranges)
        self._best, self._worst = batch.least(best), batch.most(worst)
        self._lean, lavish = batch.least(lean), batch.most(lavish)
        counts = evaluator.options.count[batch.options] * 1.0
        amounts = {
            name: (self._lean[..., at], lavish[..., at]) for at, name in enumerate(problem.resource_names)
        }
        amounts[COUNT] = batch.least(counts), batch.most(counts)
        log_loss = crisp(evaluator.system.log_loss(self._best.swapaxes(0, 1)), evaluator.weights)
        evenness = [
            -most_entropy(*amounts[measure.removeprefix(ENTROPY)], problem.entropy_base)
            for measure in cover.evenness
        ]
        batch.low = np.maximum(
            batch.low, np.column_stack([unreliability_of(log_loss), self._lean.sum(axis=1), *evenness])
        )
        batch.high = np.minimum(batch.high, lavish.sum(axis=1) * (1 + _ROUNDING))

    def run(self, precision: float) -> Steps[list[Narrowed]]:
        """The boxes that may still hold a design that matters. `precision` is the least gap of interest."""
        batch, cover, evaluator = self._batch, self._cover, self._batch.evaluator
        cost = evaluator.catalogue.cost
        limited = [place for place, each in enumerate(evaluator.problem.resources) if each.limit is not None]
        priced = sorted({cost, *limited, *cover.spending})
        if len(cover.goals) == 1 and cover.spending:
            batch.high[:, cover.spending] = np.minimum(
                batch.high[:, cover.spending], cover.found().min(initial=np.inf)
            )
        stairs, unspent = self._stairs()
        ceilings = cover.ceilings(stairs.reshape(-1, stairs.shape[2])).reshape(unspent.shape)
        yield None
        pricing = DualAscent(batch, cut_for(evaluator, self._best, self._worst, ceilings[:, 0]), priced)
        yield from pricing.improve()
        cut, prices = pricing.cut, pricing.prices
        # What a design on each stair leaves unspent raises its bound by this much.
        relief = unspent * prices[:, [priced.index(cost)]]
        target = (cut.score(ceilings) - relief).max(axis=1)

        # Where little reliability buys much of a goal, the bound on reliability has to be that much finer.
        worth = prices[:, np.isin(priced, cover.spending)].sum(axis=1) + cut.unit * (0 in cover.goals)
        tolerance = np.maximum(np.abs(target - pricing.estimate), precision * np.minimum(worth, cut.unit))
        cells = Intervals(pricing)
        yield from cells.refine(np.clip(tolerance, 1e-7 * cut.unit, cut.unit) / (4 * batch.subsystems))
        shares = batch.by_box(cells.least)
        score = cut.constant + shares.sum(axis=1) - prices.sum(axis=1)
        score -= 10 * _ROUNDING * (np.abs(cut.constant) + np.abs(shares).sum(axis=1) + prices.sum(axis=1))

        batch.low[:, 0] = np.maximum(batch.low[:, 0], cut.unreliability(score))
        stairs[..., 0] = cut.unreliability(score[:, None] + relief)
        # A design that leaves more of a resource unspent than this would be above the ceiling.
        spare = np.clip((cut.score(ceilings[:, :1]) - score[:, None]) / prices, 0, 1)
        use = batch.low[:, 1 : 1 + batch.high.shape[1]]
        use[:, priced] = np.maximum(use[:, priced], batch.high[:, priced] * (1 - spare))
        ranges = cells.hull(self._hopeful(cells, target - score))
        alive = batch.most(ranges[0] <= ranges[1]).all(axis=1) & (
            batch.low[:, 0] <= cover.ceilings(batch.low)
        )
        alive &= (use <= batch.high * (1 + _ROUNDING)).all(axis=1)
        return self._survivors(pricing, ranges, alive, stairs, (target - score) / cut.unit)

    def _stairs(self) -> tuple[Floats, Floats]:
        """`low` at the foot of each slice of a box's cost, and the share of `high` that the slice leaves unspent.

        A front of reliability and cost slopes across a box. Slices let the bound slope too.
        """
        batch, cost = self._batch, self._batch.evaluator.catalogue.cost
        count = _STAIRS if self._cover.goals == [0, 1 + cost] else 1
        low, high = batch.low[:, 1 + cost], np.maximum(batch.high[:, cost], 1e-150)
        tops = np.clip(low / high, 1e-6, 1)[:, None] ** (np.arange(count)[::-1] / count)
        stairs = np.repeat(batch.low[:, None], count, axis=1)
        stairs[:, 1:, 1 + cost] = tops[:, :-1] * batch.high[:, cost, None]
        return stairs, 1 - tops

    def _hopeful(self, cells: Intervals, slack: Floats) -> Bools:
        """The cells that, beside the least of every other subsystem, stay within the slack and the budgets."""
        batch = self._batch
        slot = batch.slot[cells.entry]
        room = (batch.high * (1 + _ROUNDING) - self._lean.sum(axis=1))[:, None] + self._lean
        fits = (room.reshape(len(batch.starts), -1)[slot] >= cells.use.T).all(axis=1)
        return fits & (cells.bound - cells.least[slot] <= slack[batch.box[cells.entry]])

    def _survivors(
        self, pricing: DualAscent, ranges: Floats, alive: Bools, stairs: Floats, slack: Floats
    ) -> list[Narrowed]:
        batch, kept = self._batch, np.flatnonzero(ranges[0] <= ranges[1])
        ends = np.searchsorted(batch.box[kept], np.arange(len(batch) + 1))
        chances, levels, doubt = (
            pricing.entry_chances(),
            np.clip(pricing.entry_levels(), *ranges),
            pricing.doubt(),
        )
        survivors = []
        for number in np.flatnonzero(alive).tolist():
            own = kept[ends[number] : ends[number + 1]]
            box = Box(
                options=batch.options[own],
                ranges=ranges[:, own],
                low=batch.low[number],
                high=batch.high[number],
                stairs=stairs[number],
                prices=pricing.prices[number],
                centre=pricing.centre[number],
                slack=slack[number],
            )
            survivors.append(Narrowed(box, number, chances[own], levels[own], doubt[number]))
        return survivors
