"""A unit whose reliability the solver chooses, at a price."""

import math
from typing import Annotated, ClassVar, Literal, Self, TypeGuard

from pydantic import Field, model_validator

from rapdesk.core.errors import RapDeskError
from rapdesk.core.lives.life import Figure, Life
from rapdesk.core.value import Amount, Number, Probability

# The cost is infinite at reliability 1, so every fuzzy corner keeps this far from 0 and 1.
_MARGIN = 1e-9


class Tunable(Life):
    title = "Tunable"
    summary = "The solver chooses the reliability and pays for it"
    formula = "r is chosen, and a unit costs α (−t / ln r)^β more"
    figures: ClassVar = {
        "min": Figure("Min r", "chance", "Least unit reliability that may be chosen"),
        "max": Figure("Max r", "chance", "Highest unit reliability that may be chosen"),
        "alpha": Figure(
            "α", "number", "One unit of reliability r costs α (−t / ln r)^β more, with t the mission time"
        ),
        "beta": Figure("β", "number", "How steeply the cost rises with reliability: α (−t / ln r)^β"),
    }
    timed = False
    tunable = True

    model: Literal["tunable"]
    min: Probability
    max: Probability
    alpha: Amount
    beta: Annotated[Number, Field(ge=0, le=100)]

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.min > self.max:
            raise RapDeskError(f"min ({self.min}) is above max ({self.max}). Lower min or raise max.")
        return self

    def span(self, spread: float) -> tuple[float, float]:
        """The reliabilities that may be chosen under this fuzzy spread."""
        return max(self.min, spread + _MARGIN), min(self.max, 1 - spread - _MARGIN)

    def age(self, mission: float) -> float:
        """At the least reliability."""
        return abs(math.log(self.span(0)[0]))

    @classmethod
    def at_age(cls, age: float, mission: float, shape: float) -> Self:
        """A usual range, whatever the age."""
        return cls.from_data(
            {"model": "tunable", "min": 0.5, "max": 0.999, "alpha": mission**-1.5, "beta": 1.5}
        )

    def rescaled(self, factor: float) -> Self:
        """Each price buys a unit that fails `factor` times as fast."""
        return self.changed(min=self.min**factor, max=self.max**factor, alpha=self.alpha * factor**self.beta)

    def converted(self, ratio: float) -> Self:
        return self.changed(alpha=self.alpha / ratio**self.beta)


def is_tunable(life: Life) -> TypeGuard[Tunable]:
    """Several times faster than `isinstance`, which tells over thousands of components."""
    return life.tunable
