"""A life of several exponential phases in a row."""

from collections.abc import Callable
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from rapdesk.core import special
from rapdesk.core.arrays import Floats
from rapdesk.core.lives.life import Figure, Life
from rapdesk.core.lives.quadrature import TINY, tanh_sinh
from rapdesk.core.log_loss import SURELY_ENDED, log_loss_of, reliability_of, unreliability_of
from rapdesk.core.value import Amount, Whole


class Erlang(Life):
    title = "Erlang"
    summary = "Wears out in phases of equal rate"
    formula = "r = P(Poisson(rate × t) < shape)"
    figures: ClassVar = {
        "rate": Figure("Rate", "rate", "Rate λ of each phase; the mean life is shape / rate"),
        "shape": Figure("Shape", "number", "The whole number of phases. Above 1, units wear out."),
    }
    shape_field = "shape"
    usual_shapes = (1, 2, 3)
    slow_sums = False

    model: Literal["erlang"]
    rate: Amount
    shape: Annotated[Whole, Field(ge=1, le=1000)]

    @property
    def memoryless(self) -> bool:
        return self.shape == 1

    def age(self, mission: float) -> float:
        return self.rate * mission

    @classmethod
    def at_age(cls, age: float, mission: float, shape: float) -> Self:
        return cls.from_data({"model": "erlang", "rate": age / mission, "shape": shape})

    @staticmethod
    def cumulative_hazard(age: Floats, shape: Floats) -> Floats:
        return log_loss_of(special.gammaincc(shape, age), special.gammainc(shape, age))

    @staticmethod
    def age_at(hazard: Floats, shape: Floats) -> Floats:
        early = special.gammaincinv(shape, unreliability_of(hazard))
        return np.where(hazard < 5, early, special.gammainccinv(shape, reliability_of(hazard)))

    @staticmethod
    def mean_age(shape: float) -> float:
        return float(shape)

    @staticmethod
    def draw(random: np.random.Generator, shape: float, size: tuple[int, ...]) -> Floats:
        return random.standard_gamma(shape, size)

    @classmethod
    def ended_after(cls, together: int, age: Floats, shape: Floats, spares: int) -> Floats:
        age, phases = np.minimum(age, SURELY_ENDED), shape[:, None]
        if together == 1:
            return special.gammainc(phases * np.arange(2, spares + 2), age[:, None])
        return erlang_after(lambda ages: special.gammainc(phases, ages) ** together, age, shape, spares)


def erlang_after(first_ended: Callable[[Floats], Floats], age: Floats, shape: Floats, spares: int) -> Floats:
    """P(a first stage and then j Erlang lives end), for j = 1..spares in columns.

    `first_ended` gives the first stage's distribution function at a matrix of ages, one row a unit.
    """
    phases = shape * spares
    nodes, weights = tanh_sinh(16 if phases.max() < 40 and age.max() < 20 else 96)
    reach = np.minimum(age, phases + 12 * np.sqrt(phases) + 50)[:, None]
    spent = np.maximum(reach * nodes, TINY)
    weighted = first_ended(np.maximum(age[:, None] - spent, 0)) * reach * weights
    log_spent = np.log(spent)
    ended = np.empty((len(age), spares))
    for lives in range(1, spares + 1):
        order = (shape * lives)[:, None]
        ended[:, lives - 1] = (
            weighted * np.exp((order - 1) * log_spent - spent - special.gammaln(order))
        ).sum(1)
    # The quadrature stops a rounding error short of 1, which would leave some systems working for ever.
    ended[(first_ended(age[:, None] / 2)[:, 0] == 1) & (age / 2 > reach[:, 0])] = 1
    return np.minimum(ended, 1)
