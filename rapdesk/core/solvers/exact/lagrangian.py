"""The Lagrangian relaxation of a window: a box of goals and totals in which each goal lies above a line.

The lines and the limits, at the prices of `multipliers`, add up to one term for each module. The least of each
term gives a plane below every design in the window.
"""

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps, segment_argmin
from rapdesk.core.solvers.exact.goals import Chance, LifeCycle, Line
from rapdesk.core.solvers.exact.linear import Model, Series
from rapdesk.core.solvers.exact.reduced_cost_dp import Passes
from rapdesk.core.solvers.exact.search_region import Cells
from rapdesk.core.solvers.interface import Progress

# Multiples of the best prices: close ones for a box's sides, far ones for the steep and flat ends of a front.
_FAN = np.array([0, 0.25, 0.5, 0.7, 0.85, 1.18, 1.4, 2, 4, 16, 256])
# A front is flat where its slope is below this share of the one that its box suggests, as past its last useful spare.
_FLAT = 1e-6
# Multiples of the best tilt that reach across a window still to be halved, and the surcharge on the limits there.
_SPREAD, _CAUTION = np.geomspace(0.4, 2.5, 40), 1.1
# Shares of a bend's range that the whole gap is exchanged for, in narrowing that range.
_EXCHANGE_RATES = np.array([0.0, 0.03, 0.1, 0.3, 1.0])


class Space:
    """The axes of a box: the goals, and then the `bends` of the goals and the floor. A box is [low or high, axis].

    The first goal is minimised, and the others are `traded` against it. Along every axis but the first, a
    shorter box has a tighter bound.
    """

    def __init__(self, series: Series) -> None:
        self.series, criteria = series, series.criteria
        # Only the first goal needs no lower edge, which a line cannot give for the bent ones.
        self.goals = sorted(
            criteria.goals, key=lambda goal: (not isinstance(goal, Chance), not isinstance(goal, LifeCycle))
        )
        # A floor on the first goal is that goal's ceiling. Otherwise it is a load.
        capped = isinstance(self.goals[0], Chance) and not criteria.worst
        self._ceiling = criteria.log_loss_limit if capped else np.inf
        self._lined = self.goals + [criteria.chance] * (criteria.has_floor and not capped)
        self.traded, self.bent = slice(1, len(self.goals)), slice(len(self.goals), None)
        self.bends = np.vstack([goal.bends for goal in self._lined])
        self.owners = np.repeat(np.arange(len(self._lined)), [len(goal.bends) for goal in self._lined])

    def whole(self) -> Floats:
        """A box that holds every feasible design."""
        series = self.series
        losses = np.array([goal.span(series.offset, series.most) for goal in self.goals]).T
        losses[1, 0] = min(losses[1, 0], self._ceiling)
        # A useful design is strictly below the top of the first goal, so the top is raised past the worst.
        losses[1] += 1e-11 * np.abs(losses[1]) + 1e-300
        values = self.bends @ series.values
        bends = [end.reduceat(values, series.starts, axis=1).sum(axis=1) for end in (np.minimum, np.maximum)]
        return np.hstack([losses, bends + self.bends @ series.offset])

    def relaxed(self, box: Floats, progress: Progress) -> Steps["Relaxation"]:
        """Lines for the goals, and the tilt and prices that give the best bound at the box's centre."""
        series, floor, ranges = self.series, self.series.criteria.log_loss_limit, box[:, self.bent]
        losses = [*box[:, : len(self.goals)].T, np.array([0.0, floor])][: len(self._lined)]
        lines = [
            goal.line(ranges[0, self.owners == place], ranges[1, self.owners == place], losses[place])
            for place, goal in enumerate(self._lined)
        ]
        ends = [*box[:, self.traded].mean(axis=0), floor]
        limits = [
            series.within(line, end) for line, end in zip(lines[1:], ends, strict=False)
        ] + series.limits()
        for bend, owner, (low, high) in zip(self.bends, self.owners, ranges.T, strict=True):
            if series.criteria.worst or self._lined[owner].wavering:
                margin, offset = 1e-12 * np.abs(bend) @ np.abs(series.top), bend @ series.offset
                limits += [(bend, high - offset + margin), (-bend, offset - low + margin)]
        centred = yield from series.priced(lines[0].slope, limits)
        return Relaxation(self, box, lines, np.ptp(losses, axis=1), centred, progress)


class Relaxation:
    """For every design in the box, first goal + `tilt` · traded goals ≥ the gain of `passes` + `offset`.

    Each of `planes` is a tilt and then a level which that sum cannot be below.
    """

    def __init__(
        self, space: Space, box: Floats, lines: list[Line], ranges: Floats, centred: Model, progress: Progress
    ) -> None:
        """`lines` are those of the goals and then the floor. They are the gain, then the first loads, of `centred`."""
        self._space, self._centred, count = space, centred, len(space.goals)
        self.spans, self.tilt = np.ptp(box, axis=0)[1:], centred.prices[: count - 1]
        offsets = np.array([space.series.at_offset(line) for line in lines[:count]])
        self.offset = float(offsets[0] + self.tilt @ offsets[1:])
        self.passes = Passes(space.series, self._tilted(box, lines, centred), progress)
        self.planes = np.vstack([self._fan(box, offsets, centred), self.plane(self.passes.base)])
        errors = np.concatenate([line.error for line in lines])
        self._error = errors * np.append(1, centred.prices)[space.owners]
        self._blur = errors / np.maximum(ranges, 1e-100)[space.owners]

    def plane(self, gain: float) -> Floats:
        return np.append(self.tilt, gain + self.offset)

    def cheapest_designs(self) -> Ints:
        """Each module's cheapest column at prices around the best: designs spread thinly along the front.

        The limits are priced a little high, as at the best prices half of these designs would break one.
        """
        series, centred = self._space.series, self._centred
        prices = np.outer(_SPREAD, centred.prices)
        prices[:, len(self.tilt) :] = np.sqrt(_SPREAD[:, None]) * centred.prices[len(self.tilt) :] * _CAUTION
        priced = (centred.gain + prices @ centred.loads) @ series.values
        starts = series.starts + priced.shape[1] * np.arange(len(priced))[:, None]
        columns = segment_argmin(priced.ravel(), starts.ravel(), np.tile(series.sizes, len(priced)))
        return series.picks(columns.reshape(starts.shape).T % priced.shape[1])

    def closing(self, cells: Cells) -> float:
        """The gain up to which a pass must search to leave none of these cells open."""
        return float((cells.high[0] + self.tilt @ cells.high[1:]).max()) - self.offset

    def losses_by_axis(self, box: Floats, cells: Cells) -> Floats:
        """For every axis but the first, how much higher a short box's bound on the gain could be.

        Along a traded goal that is the curve of the front. What all lines lose is put down to the worst bend.
        """
        errors = self._error * self._kept(box)
        return np.append(
            self._rise_at_ends(box, cells, cells.low[0]), errors.sum() * (errors == errors.max(initial=0))
        )

    def holes_by_axis(self, box: Floats, cells: Cells) -> Floats:
        """For every axis but the first, the share of the gap still to be searched that only the box's ends need."""
        share = self._rise_at_ends(box, cells, cells.high[0]) / max(
            self.closing(cells) - self.passes.base, 1e-100
        )
        return np.append(share, 0 * self._error)

    def blur_by_axis(self, box: Floats) -> Floats:
        """For every axis but the first, the share of some goal's range that its line loses along that axis."""
        return np.append(0 * self.tilt, self._blur * self._kept(box))

    def _rise_at_ends(self, box: Floats, cells: Cells, first_goal: Floats) -> Floats:
        """By traded goal, how much further above the best plane the cells are at the box's ends than in its middle."""
        above = first_goal + self.tilt @ cells.high[1:] - self.offset - self.passes.base
        low, high = box[:, self._space.traded, None]
        central = np.abs(cells.high[1:] - (low + high) / 2) <= (high - low) / 4
        return above.max() - np.where(central, above, 0).max(axis=1)

    def _kept(self, box: Floats) -> Floats:
        """The share of each bend's error that new lines would still have, now that the box has shrunk."""
        return (
            np.ptp(box[:, self._space.bent], axis=0) / np.maximum(self.spans[len(self.tilt) :], 1e-300)
        ) ** 2

    def narrow(self, box: Floats, gain: float) -> None:
        """Shorten each bend's range to what designs in the box with a gain up to this can reach, perhaps to nothing.

        Their reduced costs add up to no more than a gap. So adding any positive multiple of (reduced costs - gap)
        to a bend understates it, and the least of that sum is found module by module.
        """
        space, series, passes = self._space, self._space.series, self.passes
        gap, ranges = gain - passes.base + passes.noise, box[:, space.bent]
        if not len(space.bends) or not 0 < gap < np.inf:
            return
        allowed = np.flatnonzero(passes.reduced <= gap)
        first, values = np.searchsorted(allowed, series.starts), space.bends @ series.values[:, allowed]
        rates = np.outer(ranges[1] - ranges[0], _EXCHANGE_RATES)
        charged = rates[..., None] * (passes.reduced[allowed] / gap)
        least, most = (
            way
            * (np.minimum.reduceat(way * values[:, None] + charged, first, axis=2).sum(axis=2) - rates).max(
                axis=1
            )
            + space.bends @ series.offset
            for way in (1, -1)
        )
        margin = 1e-13 * np.abs(ranges).max(axis=0)
        ranges[0] = np.maximum(ranges[0], least - margin)
        ranges[1] = np.minimum(ranges[1], most + margin)

    def _tilted(self, box: Floats, lines: list[Line], centred: Model) -> Model:
        """The model with the traded goals as part of the gain, limited only by the box's edges."""
        space, traded = self._space, len(self.tilt)
        loads = np.vstack([centred.loads[:traded], -centred.loads[:traded], centred.loads[traded:]])
        capacity = np.concatenate([np.zeros(2 * traded), centred.capacity[traded:]])
        for place, (low, high) in enumerate(box[:, space.traded].T):
            capacity[place] = space.series.within(lines[place + 1], high)[1]
            if space.goals[place + 1].bends.size:
                # A line says nothing of how low a bent goal is.
                loads[traded + place] = 0
            else:
                capacity[traded + place] = -space.series.within(lines[place + 1], low - 1e-12 * abs(low))[1]
        moves = np.diag(np.append(self.tilt, centred.prices))
        priced = 2 * traded + np.flatnonzero(centred.prices[traded:])
        return Model(
            centred.gain + self.tilt @ centred.loads[:traded],
            loads,
            capacity,
            np.append(np.zeros(2 * traded), centred.prices[traded:]),
            np.vstack([moves[:traded], moves[priced]]),
            np.vstack([moves[traded : 2 * traded], -moves[priced]]),
        )

    def _fan(self, box: Floats, offsets: Floats, centred: Model) -> Floats:
        """Lagrangian planes steeper and flatter than the best at the centre, which bound the box's sides."""
        series, traded, spans = self._space.series, len(self.tilt), box[1] - box[0]
        fans = [np.empty((0, len(centred.prices)))]
        for axis in range(traded):
            # Where the front is flat at the centre, the box's own shape suggests a slope.
            suggested = spans[0] / max(spans[axis + 1], 1e-100) / 16
            slope = centred.prices[axis] if centred.prices[axis] > _FLAT * suggested else suggested
            for others in (np.ones_like(_FAN), np.minimum(_FAN, 16)):
                fans.append(others[:, None] * centred.prices)
                fans[-1][:, axis] = slope * _FAN
        prices = np.vstack(fans)
        priced = (centred.gain + prices @ centred.loads) @ series.values
        terms = np.column_stack(
            [
                np.minimum.reduceat(priced, series.starts, axis=1),
                -prices[:, traded:] * centred.capacity[traded:],
                prices[:, :traded] * offsets[1:],
            ]
        )
        levels = offsets[0] + terms.sum(axis=1) - 1e-14 * np.abs(terms).sum(axis=1)
        return np.column_stack([prices[:, :traded], levels])
