"""A constant failure rate."""

from typing import ClassVar, Literal, Self

from rapdesk.core.lives.life import Figure, Life
from rapdesk.core.value import Amount


class Exponential(Life):
    title = "Exponential"
    summary = "A constant failure rate"
    formula = "r = exp(−rate × t)"
    figures: ClassVar = {"rate": Figure("Rate", "rate", "Failure rate λ")}

    model: Literal["exponential"]
    rate: Amount

    def age(self, mission: float) -> float:
        return self.rate * mission

    @classmethod
    def at_age(cls, age: float, mission: float, shape: float) -> Self:
        return cls.from_data({"model": "exponential", "rate": age / mission})
