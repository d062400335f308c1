"""One *pass*: at given prices, find the least value, and offer the designs that come within some *slack* of it.

A design's *value* is the priced sum of its totals.
"""

from dataclasses import dataclass, replace

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, Steps, segment_argmin
from rapdesk.core.evaluation.bdd import ROOT, TooIntricateError
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.diagram_dp.backward import CANDIDATES_A_PLACE, BackwardPass
from rapdesk.core.solvers.exact.diagram_dp.cuts import ROUNDING, Cut, SearchRegion
from rapdesk.core.solvers.exact.diagram_dp.dead_ends import Survivors, without_dead_ends
from rapdesk.core.solvers.exact.diagram_dp.forward import Beam, Shifted, listed
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers
from rapdesk.core.solvers.exact.diagram_dp.pool import Pool

# Designs whose values differ by less than this share are always compared, since their goals may be equal.
TIE = 1e-9
# What may be lost by merging similar completions, as a share of the slack or of the distance to the level needed.
_TOLERANCE = 0.2
# A pass of a front also serves the corners with up to this many times as much of each total, above its least.
_REACH = 4
# From this width on, a beam repays the passes at prices shifted by this share, if they need few completions.
_SHIFTING_WIDTH, _SHIFT, _SHIFTED_CAPACITY = 1600, 0.25, 300
# The memory that one layer may take even where more is allowed: a larger one would hold up Stop.
# What is kept of all the layers may take as much again, and so may the ranges of their chances.
_MOST_BYTES = 150 << 20
# A range is kept for every set of a layer's nodes. Past this width, that takes longer than the rest of a pass.
_NARROW = 12


def is_narrow(case: Case) -> bool:
    try:
        width = case.tree.diagram.width
    except TooIntricateError:
        return False
    ranges = (len(case.tree.modules) * case.criteria.scenarios) << width
    return width <= _NARROW and 50 * ranges <= _bytes_allowed(case)


def _bytes_allowed(case: Case) -> int:
    return min(case.memory // 4, _MOST_BYTES)


@dataclass(frozen=True)
class Aim:
    """Prices for one corner. A cut at the level `needed` would close it.

    `best` is the least value known, and `tied` has the designs with that value, as a column for each [layer, design].
    """

    multipliers: Floats
    prices: Floats
    scope: Floats
    columns: Ints
    needed: float
    best: float
    tied: Ints

    @property
    def enough_slack(self) -> float:
        """Enough to close the corner, if no design has a lower value than the best known."""
        return (self.needed - self.best) * (1 + _TOLERANCE)


@dataclass(frozen=True)
class Outcome:
    """There is no `cut` if the completions were too many. `best` is the least value found."""

    cut: Cut | None
    best: float
    was_crowded: bool


class Passes:
    """They share one pool of designs. `most_capacity` is the most completions a layer that fit in memory."""

    def __init__(self, case: Case, layers: Layers, region: SearchRegion) -> None:
        self._case, self._layers, self._region = case, layers, region
        self._pool = Pool(np.empty((len(region.forms), 0)), np.empty((len(layers), 0), dtype=np.intp))
        # A candidate has some copies of its chances, and its values in the samples or against its rivals.
        chances = case.criteria.scenarios * layers.width
        self._most_candidates = _bytes_allowed(case) // (40 * chances + 800)
        self._most_kept = _bytes_allowed(case) // (len(layers) * (8 * chances + 80))
        self.most_capacity = min(self._most_kept, self._most_candidates // CANDIDATES_A_PLACE)

    def scope(self, corner: Floats) -> Floats:
        most = self._region.most_totals(corner[None])[0]
        return most + (_REACH - 1) * np.maximum(most - self._layers.least, 0) if len(corner) > 1 else most

    def aim(self, corner: Floats, gap: float, is_allowed: Bools) -> Steps[Aim]:
        """At the designs of the allowed columns that lie more than `gap` inside the corner."""
        columns, sides = np.flatnonzero(is_allowed), self._region.sides(corner[None], gap)[0]
        if len(pool := self._pool.within(is_allowed)) < 2:
            self._add_extremes(columns)
            pool = self._pool.within(is_allowed)
        limits = sides.copy()
        limits[np.flatnonzero(np.isinf(corner))] = np.inf
        multipliers = yield from pool.multipliers(int(np.isfinite(corner).argmax()), limits)
        return Aim(
            multipliers,
            prices=multipliers @ self._region.forms,
            scope=self.scope(corner),
            columns=columns,
            needed=float(multipliers @ sides) * (1 + 4 * ROUNDING),
            best=pool.least(multipliers),
            tied=pool.best_designs(multipliers),
        )

    def run(self, aim: Aim, slack: float, capacity: int, width: int) -> Steps[Outcome]:
        """With at most `capacity` completions a layer, and about `width` partial designs."""
        layers, criteria, prices = self._layers, self._case.criteria, aim.prices
        ceiling = aim.best + 2 * slack
        # No design with a value up to the ceiling has a greater U.
        spare = ceiling * (1 + ROUNDING) - prices[1:] @ layers.least[1:]
        most_failing = max(spare, 0) / prices[0] if prices[0] > abs(spare) else 1.0
        survivors = without_dead_ends(layers, aim.columns, prices, slack, most_failing)
        tolerance = _TOLERANCE * min(slack, abs(aim.needed - aim.best) + TIE * aim.best)
        backward = BackwardPass(layers, prices, tolerance, capacity)
        tables = yield from backward.completions(survivors)
        least = float((tables[0].failing[:, ROOT].sum(axis=0) + tables[0].charges).min())
        # Many completions took long to sift, so a wider beam puts them to more use.
        width = max(width, max(map(len, tables)) // 4)
        beam = self._beam(aim, min(ceiling, least + slack), survivors.columns, width)
        if self._region.goals == 1 and width >= _SHIFTING_WIDTH:
            beam = replace(beam, shifted=(yield from self._shifted(aim, survivors, tolerance)))
        listing = yield from listed(layers, survivors.columns, tables, prices, beam)
        self._case.archive.offer_finalists(
            layers.picks(listing.designs[:, criteria.finalists(listing.values)])
        )
        self._case.progress.evaluations += listing.candidates
        failing = unreliability_of(criteria.chance.log_loss(listing.values))
        totals = np.vstack([failing, listing.values[criteria.scenarios :]])
        self._pool.add(self._region.forms @ totals, listing.designs)
        cut = Cut(aim.multipliers, listing.level * (1 - ROUNDING), aim.scope)
        return Outcome(
            cut if backward.is_bound else None, float((prices @ totals).min()), listing.was_crowded
        )

    def _beam(self, aim: Aim, threshold: float, columns: Ints, width: int) -> Beam:
        largest_module = int(np.bincount(self._layers.layer[columns]).max())
        width = max(1, min(width, self._most_kept, self._most_candidates // largest_module))
        scope = aim.scope * (1 + ROUNDING)
        if self._region.goals == 1:
            return Beam(min(threshold, aim.needed), scope, width)
        return Beam(threshold, scope, width, spread=int(np.argmax((aim.prices * self._layers.most)[1:])))

    def _shifted(self, aim: Aim, survivors: Survivors, tolerance: float) -> Steps[tuple[Shifted, ...]]:
        """With the price of each limit, and of all together, raised and lowered."""
        sides = self._region.sides(np.array([[np.inf]]))[0]
        changes = [change for change in np.diag(aim.multipliers)[1:] if change.any()]
        if len(changes) > 1:
            changes.append(np.sum(changes, axis=0))
        found = []
        for change in [share * change for change in changes for share in (-_SHIFT, _SHIFT)]:
            prices = (aim.multipliers + change) @ self._region.forms
            backward = BackwardPass(self._layers, prices, tolerance, _SHIFTED_CAPACITY)
            tables = yield from backward.completions(replace(survivors, unbeaten=survivors.columns))
            if backward.is_bound:
                found.append(Shifted(prices, tables, float(change @ sides)))
        return tuple(found)

    def _add_extremes(self, columns: Ints) -> None:
        """For each total, a design that is low in it."""
        layers, archive = self._layers, self._case.archive
        modules = layers.starts_in(columns), np.bincount(layers.layer[columns])
        designs = np.column_stack(
            [columns[segment_argmin(row[columns], *modules)] for row in layers.least_with]
        )
        picks = layers.picks(designs)
        figures = archive.evaluate(picks)
        archive.offer(picks, figures=figures)
        totals = np.vstack([figures.unreliability, layers.amounts[:, designs].sum(axis=1)])
        self._pool.add(self._region.forms @ totals, designs)
