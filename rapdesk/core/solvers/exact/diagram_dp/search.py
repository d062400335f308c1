"""One or two goals on a long, narrow network, by Lagrangian relaxation (Geoffrion, 1974) of the limits alone.

At given prices, a design's *value* is the priced sum of its totals. A *pass* finds the least value, and offers the
designs that come within some *slack* of it. Each pass is aimed at the corner of the search region with the widest gap.
"""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, segment_argmin
from rapdesk.core.evaluation.bdd import ROOT, TooIntricateError
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.solvers.exact.case import Case
from rapdesk.core.solvers.exact.diagram_dp.backward import CANDIDATES_A_PLACE, BackwardPass
from rapdesk.core.solvers.exact.diagram_dp.cuts import ROUNDING, Cut, SearchRegion
from rapdesk.core.solvers.exact.diagram_dp.dead_ends import without_dead_ends
from rapdesk.core.solvers.exact.diagram_dp.forward import Beam, Listing, listed
from rapdesk.core.solvers.exact.diagram_dp.layers import Layers
from rapdesk.core.solvers.exact.diagram_dp.pool import Pool

# A front is searched to each of these gaps in turn.
_GAPS = (0.0099, 0.002, 0.0)
# The first slack, as a share of what one module adds to the value, and on a front also of the whole value.
_SLACK, _FRONT_SLACK = 0.2, 0.01
# The share of the slack that may be lost by merging similar completions.
_TOLERANCE = 0.2
# The prices have settled if a pass lowers the least value known by less than this share of its slack.
_SETTLED = 0.3
# How much wider, or how much slacker, the next pass is if settled prices did not close their corner.
_WIDER, _SLACKER = 4, 2.5
# Up to the first of these numbers of partial designs, a layer costs little more than NumPy's own overhead.
# Past the second a pass takes tenths of a second, and past the last some seconds.
_FIRST_WIDTH, _QUICK_WIDTH, _MOST_WIDTH = 100, 2000, 30_000
# With up to this many completions a layer, a pass takes some hundredths of a second.
_QUICK_CAPACITY = 300
# The memory that one layer may take even where more is allowed: a larger one would hold up Stop.
# What is kept of all the layers may take as much again, and so may the ranges of their chances.
_MOST_BYTES = 150 << 20
# A range is kept for every set of a layer's nodes. Past this width, that takes longer than the rest of a pass.
_NARROW = 12
# A pass of a front also serves the corners with up to this many times as much of each total, above its least.
_REACH = 4
# Prices settle in far fewer corrections than this, unless rounding makes them go round in circles.
_MOST_IN_VAIN = 40
# Nearer to 1 than this, U has too few digits left to tell reliabilities apart.
_HOPELESS = 0.999


@dataclass(frozen=True)
class _Aim:
    """Prices for one corner. A cut at the level `needed` would close it, and `best` is the least value known."""

    multipliers: Floats
    prices: Floats
    scope: Floats
    columns: Ints
    best: float
    needed: float


def is_narrow(case: Case) -> bool:
    try:
        width = case.tree.diagram().width
    except TooIntricateError:
        return False
    ranges = (len(case.tree.modules) * case.criteria.scenarios) << width
    return width <= _NARROW and 50 * ranges <= _bytes_allowed(case)


def _bytes_allowed(case: Case) -> int:
    return min(case.memory // 4, _MOST_BYTES)


class DiagramSearch:
    """Each way to run it returns whether the archive is proved, and goes on from where the last one ended."""

    def __init__(self, case: Case) -> None:
        self._case, self._layers = case, Layers(case)
        self._region = SearchRegion(case, self._layers)
        self._pool = Pool(self._region.forms)
        self._width, self._capacity, self._is_stuck = _FIRST_WIDTH, _QUICK_CAPACITY, False
        # A candidate has some copies of its chances, and its values in the samples or against its rivals.
        chances = case.criteria.scenarios * self._layers.width
        self._most_candidates = _bytes_allowed(case) // (40 * chances + 800)
        self._most_kept = _bytes_allowed(case) // (len(self._layers) * (8 * chances + 80))
        self._fill_pool()

    def while_quick(self) -> Steps[bool]:
        return self._run(_QUICK_WIDTH)

    def to_the_end(self) -> Steps[bool]:
        most = min(self._most_kept, self._most_candidates // CANDIDATES_A_PLACE)
        self._capacity = max(self._capacity, most)
        self._is_stuck = False
        return self._run(_MOST_WIDTH)

    def _run(self, widest: int) -> Steps[bool]:
        region, progress = self._region, self._case.progress
        last: tuple[float, ...] = ()
        in_vain = 0
        while True:
            corners = region.corners()
            gaps = region.gaps(corners)
            corner, gap = corners[gaps.argmax()], float(gaps.max())
            if gap <= 0:
                return self._has_enough_digits()
            if len(corner) > 1:
                progress.narrow_gap(gap)
            elif np.isfinite(corner[0]):
                progress.raise_bound(float(corner[0]) / (1 + gap) * (1 - 2 * ROUNDING))
            in_vain = in_vain + 1 if (gap, *corner) == last else 0
            last = gap, *corner
            if self._is_stuck or self._width > widest or in_vain > _MOST_IN_VAIN:
                return False
            yield None
            yield from self._narrow(corner, gap)

    def _has_enough_digits(self) -> bool:
        criteria, figures = self._case.criteria, self._case.archive.figures
        if criteria.has_floor and unreliability_of(np.array(criteria.log_loss_limit)) > _HOPELESS:
            return False
        is_chance = criteria.target.objectives == (criteria.chance.name,)
        return not (is_chance and figures is not None and figures.unreliability[0] > _HOPELESS)

    def _fill_pool(self) -> None:
        """With the designs found before, and for each total one that is low in it."""
        layers, archive, criteria = self._layers, self._case.archive, self._case.criteria
        sizes = np.bincount(layers.layer)
        extremes = np.column_stack([segment_argmin(row, layers.starts, sizes) for row in layers.least_with])
        picks = layers.picks(extremes)
        archive.offer(picks)
        if archive.designs is not None:
            picks = np.vstack([picks, archive.designs.picks])
        amounts = criteria.values[criteria.scenarios :, picks].sum(axis=2)
        totals = np.vstack([archive.evaluate(picks).unreliability, amounts])
        self._pool.add(totals, np.hstack([layers.scopes_of(extremes), totals[:, len(totals) :]]))

    def _narrow(self, corner: Floats, gap: float) -> Steps[None]:
        """Make passes at one set of prices, until the corner is closed or changed, or the prices need correcting."""
        layers, region = self._layers, self._region
        wanted = next(each for each in _GAPS if each < gap) if len(corner) > 1 else 0.0
        aim = yield from self._aim(corner, wanted)
        if len(np.unique(layers.layer[aim.columns])) < len(layers):
            region.add(Cut(aim.multipliers, np.inf, aim.scope))
            return
        slack = _SLACK * (aim.best - aim.prices @ layers.least) / len(layers)
        slack = max(slack, (_FRONT_SLACK if len(corner) > 1 else 1e-9) * aim.best)
        if np.isfinite(gap):
            reached = float(aim.multipliers @ region.sides(corner[None], gap)[0])
            slack = max(slack, min(_SLACKER * (reached - aim.best), _enough_slack(aim)))
        capacity = _QUICK_CAPACITY
        while True:
            listing, is_proof = yield from self._pass(aim, slack, capacity)
            is_open = region.gaps(corner[None])[0] > wanted and (region.corners() == corner).all(axis=1).any()
            if not is_open or (aim.prices @ self._totals(listing)).min() < aim.best - _SETTLED * slack:
                return
            if not is_proof:
                self._is_stuck = capacity == self._capacity
                if self._is_stuck:
                    return
                capacity = self._capacity
                continue
            if listing.was_cut:
                self._width *= _WIDER
                return
            if not 0 < slack < 2 * aim.needed:
                self._is_stuck = True
                return
            slack = max(1.5 * slack, min(_SLACKER * slack, _enough_slack(aim)))

    def _aim(self, corner: Floats, gap: float) -> Steps[_Aim]:
        layers, region = self._layers, self._region
        scope = region.most_totals(corner[None])[0]
        if len(corner) > 1:
            scope += (_REACH - 1) * np.maximum(scope - layers.least, 0)
        sides = region.sides(corner[None], gap)[0]
        limits = sides.copy()
        limits[np.flatnonzero(np.isinf(corner))] = np.inf
        multipliers, best = yield from self._pool.multipliers(
            scope, int(np.isfinite(corner).argmax()), limits
        )
        columns = np.flatnonzero((layers.least_with <= scope[:, None] * (1 + ROUNDING)).all(axis=0))
        needed = float(multipliers @ sides) * (1 + 4 * ROUNDING)
        return _Aim(multipliers, multipliers @ region.forms, scope, columns, best, needed)

    def _pass(self, aim: _Aim, slack: float, capacity: int) -> Steps[tuple[Listing, bool]]:
        """Also returns whether it left a cut, as it does unless the completions are too many."""
        layers, prices = self._layers, aim.prices
        ceiling = aim.best + 2 * slack
        # No design with a value up to the ceiling has a greater U.
        spare = ceiling * (1 + ROUNDING) - prices[1:] @ layers.least[1:]
        most_failing = max(spare, 0) / prices[0] if prices[0] > abs(spare) else 1.0
        survivors = without_dead_ends(layers, aim.columns, prices, slack, most_failing)
        backward = BackwardPass(layers, prices, _TOLERANCE * slack, capacity)
        tables = yield from backward.completions(survivors)
        least = float((tables[0].failing[:, ROOT].sum(axis=0) + tables[0].charges).min())
        beam = self._beam(aim, min(ceiling, least + slack), survivors.columns, max(map(len, tables)))
        listing = yield from listed(layers, survivors.columns, tables, prices, beam)
        finalists = listing.designs[:, self._case.criteria.finalists(listing.values)]
        self._case.archive.offer_finalists(layers.picks(finalists))
        self._case.progress.evaluations += listing.candidates
        self._pool.add(self._totals(listing), layers.scopes_of(listing.designs))
        if backward.is_bound:
            self._region.add(Cut(aim.multipliers, listing.level * (1 - ROUNDING), aim.scope))
        return listing, backward.is_bound

    def _beam(self, aim: _Aim, threshold: float, columns: Ints, completions: int) -> Beam:
        """Many completions took long to sift, so a wider beam puts them to more use."""
        largest_module = int(np.bincount(self._layers.layer[columns]).max())
        most = max(1, min(self._most_kept, self._most_candidates // largest_module))
        width, scope = min(max(self._width, completions // 4), most), aim.scope * (1 + ROUNDING)
        if self._region.goals == 1:
            return Beam(min(threshold, aim.needed), scope, width, spread=None)
        return Beam(threshold, scope, width, spread=int(np.argmax((aim.prices * self._layers.most)[1:])))

    def _totals(self, listing: Listing) -> Floats:
        criteria = self._case.criteria
        failing = unreliability_of(criteria.chance.log_loss(listing.values))
        return np.vstack([failing, listing.values[criteria.scenarios :]])


def _enough_slack(aim: _Aim) -> float:
    """Enough to close the corner, if no design has a lower value than the best known."""
    return (aim.needed - aim.best) * (1 + _TOLERANCE)
