"""Units as arrays: each one's life and the rules of its subsystem, and their fuzzy corners."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.evaluation.hazard import hazard_of, reliability_of, unreliability_of
from rapdesk.core.model.life import Erlang, Exponential, Fixed, Life, Weibull
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Component, Subsystem

_OLDEST = 1e300


@dataclass(frozen=True)
class Units:
    """One entry a unit type. `age` is λt for an Erlang life and (t/scale)^shape for a Weibull one."""

    age: Floats
    shape: Floats
    weibull: Bools
    required: Ints
    load: Floats
    dormancy: Floats
    switch: Floats
    each: Bools

    @classmethod
    def of(cls, problem: Problem, pairs: Sequence[tuple[Subsystem, Component]]) -> "Units":
        """Tunable types stand at their least reliability."""
        with np.errstate(divide="ignore", over="ignore"):
            rows = [
                (
                    *_scaled_life(part.life, problem),
                    owner.required,
                    owner.load_dependence,
                    owner.dormancy,
                    owner.switch.reliability,
                    owner.switch.model == "each",
                )
                for owner, part in pairs
            ]
        age, shape, weibull, required, load, dormancy, switch, each = np.array(rows, dtype=float).T
        age = np.minimum(np.abs(age), _OLDEST)
        return cls(age, shape, weibull > 0, required.astype(np.intp), load, dormancy, switch, each > 0)

    def __len__(self) -> int:
        return len(self.age)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Units":
        return Units(*(column[rows] for column in vars(self).values()))

    @property
    def hazard(self) -> Floats:
        """-ln r of one unit."""
        hazard = self.age.copy()
        erlang = (self.shape != 1) & ~self.weibull
        if erlang.any():
            shape, age = self.shape[erlang], self.age[erlang]
            hazard[erlang] = hazard_of(special.gammaincc(shape, age), special.gammainc(shape, age))
        return hazard

    def tuned(self, reliability: Floats) -> "Units":
        """With the tunable units at these reliabilities; NaN leaves a unit as it is."""
        return replace(self, age=np.where(np.isnan(reliability), self.age, -np.log(reliability)))

    def later(self, factor: Floats) -> "Units":
        """The same lives at `factor` times the mission time."""
        with np.errstate(over="ignore"):
            stretch = np.minimum(factor ** np.where(self.weibull, self.shape, 1), _OLDEST)
            return replace(self, age=np.minimum(self.age * stretch, _OLDEST))

    def corners(self, spread: float) -> list["Units"]:
        """The lives rescaled in time to r - I, r and r + I; just themselves without a spread."""
        return [self._shifted(-spread), self, self._shifted(spread)] if spread else [self]

    def _shifted(self, change: float) -> "Units":
        hazard = self.hazard
        works = np.clip(reliability_of(hazard) + change, 0, 1)
        fails = np.clip(unreliability_of(hazard) - change, 0, 1)
        age = hazard_of(works, fails)
        erlang = (self.shape != 1) & ~self.weibull
        age[erlang] = special.gammaincinv(self.shape[erlang], fails[erlang])
        dead = (works == 0) | (fails == 1)
        return replace(self, age=np.where(dead, _OLDEST, age), weibull=self.weibull & ~dead)


def _scaled_life(life: Life, problem: Problem) -> tuple[float, float, bool]:
    if isinstance(life, Erlang):
        return life.rate * problem.mission_time, life.shape, False
    if isinstance(life, Exponential):
        return life.rate * problem.mission_time, 1, False
    if isinstance(life, Weibull):
        return np.float64(problem.mission_time / life.scale) ** life.shape, life.shape, life.shape != 1
    reliability = life.reliability if isinstance(life, Fixed) else life.span(problem.fuzzy_spread)[0]
    return -np.log(reliability), 1, False
