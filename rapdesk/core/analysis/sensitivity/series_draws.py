"""The best design of a plain series in many draws at once, by Lagrangian bounds and reduced costs.

A design's loss is at least a sum of one *gain* for each subsystem. With any prices on the limits, a design that fits
loses at least a `bound` plus the reduced costs of its options. So all designs whose reduced costs stay within a gap
are listed, and if the best of them loses no more than the bound plus that gap, no other design is better.
"""

from collections.abc import Sequence

import numpy as np

from rapdesk.core.analysis.sensitivity.question import Question
from rapdesk.core.analysis.sensitivity.variants import Variants
from rapdesk.core.arrays import Bools, Floats, Ints, Steps, segment_argmin, starts_of
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.dominance import nondominated_in_sets
from rapdesk.core.log_loss import log_loss_of, unreliability_of
from rapdesk.core.model.problem import GoalKind
from rapdesk.core.solvers.target import Target

# The steps of a subgradient ascent in the logarithms of the prices. Poor prices cost time, and never a proof.
_PRICE_STEPS = np.geomspace(1.5, 0.02, 30)
# The first gap as a share of the loss, its growth, and the most passes.
_FIRST_GAP, _GROWTH, _PASSES = 2e-3, 2, 9
# Each price is also tried this much higher and lower, which catches partial designs that use too much or too little.
_FAN = 1.5
_CHORDS, _FLATTER = 2, 0.8
_COMPARED = 24
_ROUNDING = 1e-12
# Partial designs times options, in one extension. A draw that needs more than its share is left unproved.
_MOST_CELLS = 1_000_000


def is_plain_series(question: Question, design: DesignSet) -> bool:
    return design.evaluator.system.is_chain and len(design.evaluator.weights) == 1 and not question.evenness


class SeriesDraws:
    """`table` is [draw, option], and each draw has its own target. Where `proved`, `picks` has the best design.

    With reliability as the goal, that is the best regardless of the floor.
    """

    def __init__(
        self, question: Question, design: DesignSet, table: Variants, targets: Sequence[Target]
    ) -> None:
        self._sizes = np.bincount(design.evaluator.options.subsystem)
        self._starts = starts_of(self._sizes)
        self._log_loss = table.log_loss[..., 0]
        limits = np.array([[*each.limits, each.log_loss_limit] for each in targets])
        if question.kind is GoalKind.CHANCE:
            self._summed, self._price = self._log_loss, 0.0
            limits[:, -1] = np.inf
        else:
            self._summed, self._price = question.summed(table.use, table.upkeep), question.price
        limited = np.isfinite(limits).all(axis=0)
        self._loads = np.dstack([table.use, table.log_loss])[..., limited]
        self._limits, self._floor = limits[:, limited], limits[:, -1]
        self._draws = np.arange(len(targets))
        self.picks = np.repeat(design.picks, len(targets), axis=0)
        self._least = self._fitting_loss(self._draws, self.picks)
        self.proved: Bools = np.zeros(len(targets), dtype=bool)

    def steps(self) -> Steps[None]:
        gain = self._summed + self._chord()[:, None] * self._log_loss
        shifts = np.eye(self._limits.shape[1])
        prices = self._prices(gain) * np.vstack([np.ones(len(shifts)), _FAN**shifts, _FAN**-shifts])[:, None]
        priced = self._priced(gain, prices)
        priced[:, ~self._undominated(priced[0])] = np.inf
        cheapest = np.minimum.reduceat(priced, self._starts, axis=2)
        reduced = priced - cheapest.repeat(self._sizes, axis=2)
        bounds = cheapest.sum(axis=2) - (prices * self._limits).sum(axis=2)
        noise, bound = _ROUNDING * cheapest.sum(axis=2), bounds.max(axis=0)
        is_open = np.ones_like(self.proved)
        for number in range(_PASSES):
            yield None
            ceiling = np.minimum(bound + _FIRST_GAP * _GROWTH**number * np.abs(bound), self._least)
            self._keep_best(*self._listed(reduced, ceiling - bounds + noise, is_open))
            self.proved |= is_open & (self._least <= ceiling)
            is_open &= ~self.proved
            if not is_open.any():
                return

    def _undominated(self, priced: Floats) -> Bools:
        """[draw, option]. Only each subsystem's cheapest options are compared, as the others are seldom listed."""
        keys = np.dstack([self._summed, self._log_loss * bool(self._price), self._loads]).transpose(2, 0, 1)
        kept, draws = np.ones(priced.shape, dtype=bool), self._draws[:, None]
        for start, size in zip(self._starts, self._sizes, strict=True):
            rows = start + priced[:, start : start + size].argsort(axis=1, kind="stable")[:, :_COMPARED]
            kept[draws, rows] = nondominated_in_sets(keys[:, draws, rows])
        return kept

    def _chord(self) -> Floats:
        """The slope of a line below the price of failure, which is concave, up to any log loss that could win.

        A winner's gain is at most the least loss known, and its gain at a flatter slope at least the least there is.
        The difference of the two limits its log loss, which makes the next chord shorter.
        """
        if not self._price:
            return np.zeros(len(self._draws))
        worst = np.maximum.reduceat(self._log_loss, self._starts, axis=1).sum(axis=1)
        failure = np.clip(
            (self._least * (1 + _ROUNDING) - self._least_gain(self._summed)) / self._price, 0, 1
        )
        reach = np.where(failure < 1, log_loss_of(1 - failure, failure), worst)
        slope = self._slope_to(reach := np.minimum(reach, self._floor))
        for _ in range(_CHORDS):
            self._keep_best(self._draws, self._cheapest(self._summed + slope[:, None] * self._log_loss))
            flatter = _FLATTER * slope
            room = self._least * (1 + _ROUNDING) - self._least_gain(
                self._summed + flatter[:, None] * self._log_loss
            )
            slope = self._slope_to(reach := np.minimum(reach, room / (slope - flatter)))
        return slope

    def _slope_to(self, log_loss: Floats) -> Floats:
        log_loss = np.maximum(log_loss, 1e-300)
        return self._price * (unreliability_of(log_loss) / log_loss)

    def _least_gain(self, gain: Floats) -> Floats:
        return np.minimum.reduceat(gain, self._starts, axis=1).sum(axis=1)

    def _cheapest(self, gain: Floats) -> Ints:
        """[draw, subsystem]"""
        sizes = np.tile(self._sizes, len(gain))
        return segment_argmin(gain.ravel(), starts_of(sizes), sizes).reshape(len(gain), -1) % gain.shape[1]

    def _priced(self, gain: Floats, prices: Floats) -> Floats:
        return gain + (self._loads @ prices[..., None])[..., 0]

    def _prices(self, gain: Floats) -> Floats:
        """[draw, limit]: those with the highest bound that the ascent meets."""
        units = np.where(self._limits > 1e-100, self._limits, 1)
        prices = np.take_along_axis(gain, self.picks, axis=1).sum(axis=1, keepdims=True) / units
        best, highest = prices.copy(), np.full(len(gain), -np.inf)
        for step in _PRICE_STEPS if prices.size else ():
            chosen = self._draws[:, None], self._cheapest(self._priced(gain, prices))
            excess = self._loads[chosen].sum(axis=1) - self._limits
            bound = gain[chosen].sum(axis=1) + (prices * excess).sum(axis=1)
            is_higher = bound > highest
            best[is_higher], highest[is_higher] = prices[is_higher], bound[is_higher]
            prices = prices * np.exp(step * np.sign(excess))
        return best

    def _listed(self, reduced: Floats, gaps: Floats, is_open: Bools) -> tuple[Ints, Ints]:
        """Every design within its draw's gap at all prices, by draw. A draw with too many is struck from `is_open`."""
        draws = np.flatnonzero(is_open)
        left, links = gaps[:, draws], []
        near = np.flatnonzero((reduced[:, draws] <= left[..., None]).all(axis=0).any(axis=0))
        for start, size in zip(self._starts, self._sizes, strict=True):
            rows = near[(near >= start) & (near < start + size)]
            if len(draws) * len(rows) > _MOST_CELLS:
                counts = np.bincount(draws, minlength=len(is_open))
                is_open &= counts * len(rows) * is_open.sum() <= _MOST_CELLS
            earlier, place = np.nonzero(
                (reduced[0][:, rows][draws] <= left[0, :, None]) & is_open[draws, None]
            )
            cells = draws[earlier] * reduced.shape[2] + rows[place]
            left = left.take(earlier, axis=1) - reduced.reshape(len(left), -1).take(cells, axis=1)
            kept = (left >= 0).all(axis=0)
            draws, left = draws[earlier[kept]], left.compress(kept, axis=1)
            links.append((earlier[kept], rows[place[kept]]))
        picks, at = np.empty((len(draws), len(links)), dtype=np.intp), np.arange(len(draws))
        for subsystem, (earlier, rows) in reversed(list(enumerate(links))):
            picks[:, subsystem], at = rows[at], earlier[at]
        return draws, picks

    def _keep_best(self, draws: Ints, picks: Ints) -> None:
        if not len(draws):
            return
        loss = self._fitting_loss(draws, picks)
        best = segment_argmin(loss, *np.unique(draws, return_index=True, return_counts=True)[1:])
        best = best[loss[best] < self._least[draws[best]]]
        self.picks[draws[best]], self._least[draws[best]] = picks[best], loss[best]

    def _fitting_loss(self, draws: Ints, picks: Ints) -> Floats:
        """Infinite for a design that does not fit."""
        cells = draws[:, None] * self._summed.shape[1] + picks
        loss = self._summed.take(cells).sum(axis=1)
        if self._price:
            loss += self._price * unreliability_of(self._log_loss.take(cells).sum(axis=1))
        for place, limit in enumerate(self._limits.T):
            loss[self._loads[..., place].take(cells).sum(axis=1) > limit[draws]] = np.inf
        return loss
