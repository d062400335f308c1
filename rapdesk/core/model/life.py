"""The life models of a unit."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.value import Amount, Number, Positive, Probability, Value, Whole

# A tunable unit's cost is infinite at reliability 1, so every fuzzy corner keeps this far from 0 and 1.
_TUNABLE_MARGIN = 1e-9


class Fixed(Value):
    model: Literal["fixed"]
    reliability: Probability


class Exponential(Value):
    model: Literal["exponential"]
    rate: Amount


class Erlang(Value):
    model: Literal["erlang"]
    rate: Amount
    shape: Annotated[Whole, Field(ge=1, le=1000)]


class Weibull(Value):
    model: Literal["weibull"]
    scale: Positive
    shape: Annotated[Number, Field(ge=0.05, le=100)]


class Tunable(Value):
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
        return max(self.min, spread + _TUNABLE_MARGIN), min(self.max, 1 - spread - _TUNABLE_MARGIN)


Life = Annotated[Fixed | Exponential | Erlang | Weibull | Tunable, Field(discriminator="model")]


def is_exponential(life: Life) -> bool:
    return not isinstance(life, Erlang | Weibull) or life.shape == 1
