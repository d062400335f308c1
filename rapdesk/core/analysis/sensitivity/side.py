"""One input moving one way from its value: how far the design is known to stay best, and what it may lose."""

import math
from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.curves import POST_STEPS, POSTS
from rapdesk.core.analysis.sensitivity.findings import Stake, scale_of
from rapdesk.core.analysis.sensitivity.question import to_beat
from rapdesk.core.analysis.sensitivity.rivals import Rivals
from rapdesk.core.analysis.sensitivity.variants import DOUBT_STEPS, FACTORS, STEPS, Variants
from rapdesk.core.arrays import Bools, Floats, Ints, Steps


@dataclass(frozen=True)
class Threats:
    """Variants of these `rows` of the table, each with the loss to beat."""

    rows: Ints
    variants: Variants
    to_beat: Floats

    @classmethod
    def joined(cls, several: list["Threats"]) -> "Threats":
        return cls(
            np.concatenate([each.rows for each in several]),
            Variants.joined([each.variants for each in several]),
            np.concatenate([each.to_beat for each in several]),
        )

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, which: Bools) -> "Threats":
        return Threats(self.rows[which], self.variants[which], self.to_beat[which])


class Side:
    """`variants` is [step, option], from the input as given outwards, for these `rows` of the table.

    Those are the options that have been traced, of which the design's own is the first. The others are known only by
    the least that their figures can be in each stretch between two posts, until that is no longer enough.

    `edge` is the first step at which the design fails to fit, or a rival met so far wins; it only comes nearer.
    `regret` is the most by which such a rival wins; it only grows.
    """

    variants: Variants
    edge: int

    def __init__(self, way: int, rows: Ints, least: Variants, chosen: Completions, rivals: Rivals) -> None:
        """`way` is 1 for factors above 1, and -1 for those below. `least` is [post, option], for all posts."""
        self.way, self._chosen, self._rivals = way, chosen, rivals
        self.factors = FACTORS[STEPS::way]
        columns = least[POSTS::way].columns
        columns[1:] = np.minimum(columns[1:], columns[:-1])
        self._all_rows, self._least = rows, least[0].with_columns(columns)
        self._is_untraced = np.ones(len(rows), dtype=bool)
        self.rows = rows[:0]
        self.winner: Ints | None = None
        self.regret = self.overrun = Stake()
        self._threats: Threats | None = None

    def add(self, rows: Ints, variants: Variants) -> None:
        """Options that have now been traced, as [factor, option]. The design's own comes first of all."""
        variants = variants[STEPS :: self.way]
        if len(self.rows):
            self.variants = Variants.joined([self.variants, variants], axis=1)
        else:
            self.variants = variants
            self._follow_own(variants[:, 0])
        self.rows = np.concatenate([self.rows, rows])
        self._is_untraced[np.searchsorted(self._all_rows, rows)] = False
        self._threats = None

    @property
    def highest_limit(self) -> float:
        return float(self._open_steps()[1].max())

    def threats(self, reach: float = 1) -> Threats:
        """The variants that stand for all that could bring the edge in or raise the regret.

        With a `reach` below 1, only those within that share of the way to the edge.
        """
        if reach < 1:
            steps = np.arange(math.ceil(reach * (self.edge - 1)) + 1)
            return self._threats_at(steps, to_beat(self._loss[steps]))
        if self._threats is None:
            self._threats = self._threats_at(*self._open_steps())
        return self._threats

    def suspects(self, completions: Completions) -> Ints:
        """The rows that may win in these completions, for all that is known of them without tracing."""
        rows, variants, limits = self._untraced(*self._open_steps())
        return rows[(completions.least_fitting_loss(variants) < limits[:, None]).any(axis=0)]

    def meet(self, completions: Completions) -> Steps[None]:
        """Try every traced option in these completions."""
        for some in completions.in_lots(self.variants):
            self._meet(some)
            yield None

    def _meet(self, completions: Completions) -> None:
        before, steps = (self.edge, self.regret), self._open_steps()[0][1:]
        losses = completions.fitting_loss(self.variants[steps])
        least = losses.min(axis=(1, 2))
        is_beaten = least < to_beat(self._loss[steps])
        if is_beaten.any() and steps[first := is_beaten.argmax()] < self.edge:
            option, place = np.unravel_index(losses[first].argmin(), losses[first].shape)
            self.edge = int(steps[first])
            self.winner = completions.completed(int(place), int(self.rows[option]))
        if (near := is_beaten & (steps <= DOUBT_STEPS)).any():
            regret = Stake.of_regret(self._loss[steps[near]], least[near], self.factors[steps[near]])
            self.regret = max(self.regret, regret, key=lambda each: each.share)
        if (self.edge, self.regret) != before:
            self._threats = None

    def _follow_own(self, own: Variants) -> None:
        chosen = self._chosen
        self._loss, self._fits = chosen.loss(own)[:, 0], chosen.fits(own)[:, 0]
        self._fits[0] = True
        self.edge = STEPS + 1 if self._fits.all() else int(self._fits.argmin())
        if self.edge <= DOUBT_STEPS:
            own = own[1 : DOUBT_STEPS + 1]
            totals = own.use + chosen.use, chosen.unreliability(own.log_loss)
            self.overrun = Stake.of_overrun(self._rivals.question.problem, *totals, self.factors[1:])

    def _threats_at(self, steps: Ints, limits: Floats) -> Threats:
        traced = self._among(self.rows, self.variants[steps], limits)
        return Threats.joined([traced, self._among(*self._untraced(steps, limits))])

    def _untraced(self, steps: Ints, limits: Floats) -> tuple[Ints, Variants, Floats]:
        """Their rows, their least figures in the stretches of these steps, and the highest limit in each."""
        stretches, firsts = np.unique(-(-steps // POST_STEPS), return_index=True)
        variants = self._least[stretches[:, None], np.flatnonzero(self._is_untraced)]
        return self._all_rows[self._is_untraced], variants, np.maximum.reduceat(limits, firsts)

    def _among(self, rows: Ints, variants: Variants, limits: Floats) -> Threats:
        """An option that is no better than as given cannot win.

        If it wins at one step while no better than at the next, or at the last, it wins there too.
        """
        keys = np.array(self._rivals.keys(self._rivals.charged(self.rows, variants, limits[:, None])))
        is_new = np.logical_or.reduce(keys < keys[:, :1])
        is_new[:-1] &= (keys[:, :-1] < keys[:, 1:]).any(axis=0) & (keys[:, :-1] < keys[:, -1:]).any(axis=0)
        places, options = np.nonzero(is_new)
        return Threats(rows[options], variants[places, options], limits[places])

    def _open_steps(self) -> tuple[Ints, Floats]:
        """The steps at which a rival would be news, and the loss that it must beat at each."""
        step = np.arange(STEPS + 1)
        steps = np.flatnonzero((step < self.edge) | (self._fits & (step <= DOUBT_STEPS)))
        loss = self._loss[steps]
        return steps, to_beat(loss) - np.where(steps < self.edge, 0, self.regret.share * scale_of(loss))
