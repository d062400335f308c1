"""One input moving one way from its value: how far the design is known to stay best."""

import numpy as np

from rapdesk.core.analysis.margins.rests import Rests
from rapdesk.core.analysis.margins.rivals import Rivals
from rapdesk.core.analysis.margins.variants import STEPS, Parts
from rapdesk.core.arrays import Floats, Ints

# A rival has to win by more than rounding. A tie leaves the design best.
TIE = 1e-9


def beats(loss: Floats, to_beat: Floats | float) -> Floats:
    return loss < to_beat - TIE * np.abs(to_beat)


class Side:
    """`parts` is [step, option], from the input as given outwards, for these `rows` of the table.

    `edge` is the first step at which the design fails to fit, or a rival met so far wins. It only comes nearer.
    """

    def __init__(self, rows: Ints, parts: Parts, own: Parts, chosen: Rests, rivals: Rivals) -> None:
        """`own` is the design's option at each step, and `chosen` the rest of the design."""
        self.rows, self.parts = rows, parts
        self.to_beat, fits = (each[:, 0] for each in chosen.judge(own))
        self.edge = STEPS + 1 if fits[1:].all() else 1 + int(fits[1:].argmin())
        self.winner: Ints | None = None
        self.shifted = rivals.shifted(rows, parts[: self.edge + 1], self.to_beat[: self.edge + 1, None])
        self._keys = rivals.keys(self.shifted)
        # Two designs that share the option differ linearly in its chance of failure, so the last step decides.
        rises = np.diff(own.log_loss[:, 0])
        self._shared = (parts.log_loss == own.log_loss[:, None]).all(axis=(0, 2)) & (
            parts.use == own.use[0]
        ).all(axis=(0, 2))
        self._shared &= rivals.is_linear and bool((rises >= 0).all() or (rises <= 0).all())
        self._threats: tuple[Ints, Ints] | None = None

    @property
    def is_steady(self) -> bool:
        return not np.ptp(self.to_beat)

    @property
    def threats(self) -> tuple[Ints, Ints]:
        """The steps and options short of the edge that stand for all there.

        An option that is no better than as given cannot win. If it wins anywhere while no better than at the
        last step, it wins there too.
        """
        if self._threats is None:
            last = self.edge - 1
            keys = [key[: last + 1] for key in self._keys]
            new = np.logical_or.reduce([key < key[0] for key in keys])
            new[:last] &= np.logical_or.reduce([key[:last] < key[last] for key in keys]) & ~self._shared
            steps, options = np.nonzero(new)
            self._threats = steps, options
        return self._threats

    def meet(self, rests: Rests, subsystem: int) -> bool:
        """Bring the edge in to where an option in one of these rests first wins. Returns whether it moved."""
        steps, options = self.threats
        if not len(steps):
            return False
        loss, fits = rests.judge(self.parts[steps, options])
        wins = fits & beats(loss, self.to_beat[steps, None])
        if not wins.any():
            return False
        options = np.unique(options[wins.any(axis=1)])
        winners = rests[np.flatnonzero(wins.any(axis=0))]
        last = steps[wins.any(axis=1)].min()
        loss, fits = winners.judge(self.parts[1 : last + 1, options])
        loss[~fits] = np.inf
        step = int(beats(loss.min(axis=(1, 2)), self.to_beat[1 : last + 1]).argmax())
        option, rest = np.unravel_index(loss[step].argmin(), loss[step].shape)
        self.edge, self.winner, self._threats = 1 + step, winners.picks[rest].copy(), None
        self.winner[subsystem] = self.rows[options[option]]
        return True
