"""Units as arrays: each one's life, and the rules of its subsystem."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.lives import LIVES, Life
from rapdesk.core.lives.exponential import Exponential
from rapdesk.core.lives.life import OLDEST
from rapdesk.core.log_loss import log_loss_of, reliability_of, unreliability_of

MEMORYLESS = -1
_FAMILIES = tuple(LIVES.values())


def family_of(life: Life) -> int:
    return MEMORYLESS if life.memoryless else _FAMILIES.index(type(life))


@dataclass(frozen=True)
class Units:
    """One entry a unit type."""

    family: Ints  # the life's place in the registry, or MEMORYLESS
    age: Floats  # at the end of the mission; the log loss itself if memoryless
    shape: Floats
    required: Ints
    load: Floats  # load dependence
    dormancy: Floats
    switch: Floats
    each: Bools  # whether the switch is tried at each switchover
    shock: Floats  # the share of the log loss that is a common cause
    none_starts: Floats  # the chance that a common cause keeps every spare from starting
    no_start: Floats  # otherwise, the chance of each that it fails to start

    def __len__(self) -> int:
        return len(self.age)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Units":
        return Units(*[column[rows] for column in vars(self).values()])

    def lives(self) -> list[type[Life]]:
        return [Exponential if family == MEMORYLESS else _FAMILIES[family] for family in self.family]

    def ageing(self) -> Iterator[tuple[type[Life], Bools]]:
        """Each life model among the units that are not memoryless, and its rows."""
        if self.family.max(initial=MEMORYLESS) != MEMORYLESS:
            for family in np.flatnonzero(np.bincount(self.family + 1)[1:]):
                yield _FAMILIES[family], self.family == family

    @property
    def log_loss(self) -> Floats:
        """-ln r of one unit."""
        log_loss = self.age.copy()
        for life, rows in self.ageing():
            log_loss[rows] = life.cumulative_hazard(self.age[rows], self.shape[rows])
        return log_loss

    @property
    def joint_rate(self) -> Floats:
        """The failure rate of the k required units together, in units of λ."""
        return self.required - self.load * (self.required - 1)

    @property
    def may_not_start(self) -> bool:
        return bool(self.no_start.any() or self.none_starts.any())

    def starting_independently(self) -> "Units":
        return replace(self, none_starts=np.zeros(len(self)))

    def tuned(self, reliability: Floats) -> "Units":
        """With the tunable units at these reliabilities; NaN leaves a unit as it is."""
        return replace(self, age=np.where(np.isnan(reliability), self.age, -np.log(reliability)))

    def later(self, factor: Floats) -> "Units":
        """The same lives at `factor` times the mission time."""
        with np.errstate(over="ignore"):
            return replace(self, age=np.minimum(self.age * factor, OLDEST))

    def rescaled(self, log_loss: Floats) -> "Units":
        """The lives stretched in time to these log losses."""
        age = log_loss.copy()
        for life, rows in self.ageing():
            age[rows] = life.age_at(log_loss[rows], self.shape[rows])
        return replace(self, age=np.minimum(age, OLDEST))

    def without_shocks(self) -> tuple[Floats, "Units"]:
        """The log loss of each type's common cause, and the units with only the rest of their log loss."""
        log_loss = self.log_loss
        age = np.where(self.shock > 0, self.rescaled(log_loss * (1 - self.shock)).age, self.age)
        return log_loss * self.shock, replace(self, age=age, shock=np.zeros(len(self)))

    def corners(self, spread: float) -> list["Units"]:
        """The lives rescaled to r - I, r and r + I; just themselves without a spread."""
        return [self._shifted(-spread), self, self._shifted(spread)] if spread else [self]

    def _shifted(self, change: float) -> "Units":
        log_loss = self.log_loss
        works = np.clip(reliability_of(log_loss) + change, 0, 1)
        fails = np.clip(unreliability_of(log_loss) - change, 0, 1)
        return self.rescaled(np.where((works == 0) | (fails == 1), OLDEST, log_loss_of(works, fails)))
