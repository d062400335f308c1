"""A unit known only by its reliability over the mission."""

import math
from typing import ClassVar, Literal, Self

from rapdesk.core.lives.life import Figure, Life
from rapdesk.core.value import Probability


class Fixed(Life):
    title = "Fixed"
    summary = "A reliability for the mission; a constant failure rate is assumed where a lifetime is needed"
    formula = "r as given"
    figures: ClassVar = {
        "reliability": Figure(
            "Reliability", "chance", "Chance that one unit lasts the mission, such as 0.95 or 95%"
        )
    }
    timed = False

    model: Literal["fixed"]
    reliability: Probability

    def age(self, mission: float) -> float:
        return abs(math.log(self.reliability)) if self.reliability else math.inf

    @classmethod
    def at_age(cls, age: float, mission: float, shape: float) -> Self:
        return cls.from_data({"model": "fixed", "reliability": math.exp(-age)})

    def rescaled(self, factor: float) -> Self:
        return self.model_copy(update={"reliability": self.reliability**factor})
