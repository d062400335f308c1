"""One input moving one way from its value: how far the design is known to stay best, and what it may lose."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.findings import Stake, scale_of
from rapdesk.core.analysis.sensitivity.question import to_beat
from rapdesk.core.analysis.sensitivity.rivals import Rivals
from rapdesk.core.analysis.sensitivity.variants import DOUBT_STEPS, FACTORS, STEPS, Variants
from rapdesk.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Threats:
    """Variants of these `options` of a side, which are these `rows` of the table, each with the loss to beat."""

    options: Ints
    rows: Ints
    variants: Variants
    to_beat: Floats


class Side:
    """`variants` is [step, option], from the input as given outwards, for these `rows` of the table.

    The design's own option comes first. `edge` is the first step at which the design fails to fit, or a rival met
    so far wins; it only comes nearer. `regret` is the most by which such a rival wins; it only grows.
    """

    def __init__(self, way: int, rows: Ints, variants: Variants, chosen: Completions, rivals: Rivals) -> None:
        """`way` is 1 for factors above 1, and -1 for those below."""
        self.way, self.rows, self.variants, self._rivals = way, rows, variants, rivals
        self.factors, own = FACTORS[STEPS::way], variants[:, 0]
        self._loss, self._fits = chosen.loss(own)[:, 0], chosen.fits(own)[:, 0]
        self._fits[0] = True
        self.edge = STEPS + 1 if self._fits.all() else int(self._fits.argmin())
        self.winner: Ints | None = None
        self.regret = self.overrun = Stake()
        if self.edge <= DOUBT_STEPS:
            own = own[1 : DOUBT_STEPS + 1]
            totals = own.use + chosen.use, chosen.unreliability(own.log_loss)
            self.overrun = Stake.of_overrun(rivals.question.problem, *totals, self.factors[1:])

    @cached_property
    def threats(self) -> Threats:
        """The variants that stand for all that could bring the edge in or raise the regret."""
        return self._threats_at(*self._open_steps())

    def threats_within(self, reach: float) -> Threats:
        """Those within this share of the way to the edge. With 1, all `threats`."""
        if reach == 1:
            return self.threats
        steps = np.arange(math.ceil(reach * (self.edge - 1)) + 1)
        return self._threats_at(steps, to_beat(self._loss[steps]))

    def _threats_at(self, steps: Ints, limits: Floats) -> Threats:
        """An option that is no better than as given cannot win.

        If it wins at one step while no better than at the next, or at the last, it wins there too.
        """
        keys = self._rivals.keys(self._rivals.charged(self.rows, self.variants[steps], limits[:, None]))
        is_new = np.logical_or.reduce([key < key[0] for key in keys])
        is_new[:-1] &= np.logical_or.reduce([key[:-1] < key[1:] for key in keys])
        is_new[:-1] &= np.logical_or.reduce([key[:-1] < key[-1] for key in keys])
        places, options = np.nonzero(is_new)
        return Threats(options, self.rows[options], self.variants[steps[places], options], limits[places])

    def meet(self, completions: Completions) -> None:
        """Try every option in these completions."""
        threats = self.threats
        wins = completions.fitting_loss(threats.variants) < threats.to_beat[:, None]
        if not wins.any():
            return
        options = np.unique(threats.options[wins.any(axis=1)])
        winners = completions[np.flatnonzero(wins.any(axis=0))]
        steps = self._open_steps()[0][1:]
        losses = winners.fitting_loss(self.variants[np.ix_(steps, options)])
        least = losses.min(axis=(1, 2))
        is_beaten = least < to_beat(self._loss[steps])
        if is_beaten.any() and steps[first := is_beaten.argmax()] < self.edge:
            option, place = np.unravel_index(losses[first].argmin(), losses[first].shape)
            self.edge, self.winner = (
                int(steps[first]),
                winners.completed(int(place), self.rows[options[option]]),
            )
        if (near := is_beaten & (steps <= DOUBT_STEPS)).any():
            regret = Stake.of_regret(self._loss[steps[near]], least[near], self.factors[steps[near]])
            self.regret = max(self.regret, regret, key=lambda each: each.share)
        del self.threats

    def _open_steps(self) -> tuple[Ints, Floats]:
        """The steps at which a rival would be news, and the loss that it must beat at each."""
        step = np.arange(STEPS + 1)
        steps = np.flatnonzero((step < self.edge) | (self._fits & (step <= DOUBT_STEPS)))
        loss = self._loss[steps]
        return steps, to_beat(loss) - np.where(steps < self.edge, 0, self.regret.share * scale_of(loss))
