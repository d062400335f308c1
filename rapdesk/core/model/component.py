"""A type of unit."""

from typing import TYPE_CHECKING, Annotated, Self, TypeAlias, Union

from pydantic import AfterValidator, Field, model_validator

from rapdesk.core.errors import RapDeskError
from rapdesk.core.lives import LIVES, Life
from rapdesk.core.model.formula import growth_table
from rapdesk.core.value import Amount, CountOrZero, Name, Positive, Text, Value

# Files are validated against the registry, which a type checker cannot read.
if TYPE_CHECKING:
    AnyLife: TypeAlias = Life
else:
    AnyLife = Annotated[Union[tuple(LIVES.values())], Field(discriminator="model")]  # noqa: UP007


def _parsable(formula: str) -> str:
    growth_table(formula)
    return formula


Formula = Annotated[Text, AfterValidator(_parsable)]


class Component(Value):
    name: Name
    life: AnyLife
    uses: dict[Name, Amount] = Field(default_factory=dict)
    growth: dict[Name, Formula] = Field(default_factory=dict)
    repair_time: Amount | None = None
    repair_cost: Amount = 0.0
    capacity: Positive | None = None
    min: CountOrZero = 0
    max: CountOrZero | None = None
    notes: Text = ""
    # Figures that nobody has entered yet. Each holds a stand-in, which must never be shown or solved with.
    blank: tuple[Text, ...] = ()

    def most(self, ceiling: int) -> int:
        """The most units of this type in a subsystem that holds `ceiling` in all."""
        return ceiling if self.max is None else min(self.max, ceiling)

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if self.max is not None and self.min > self.max:
            raise RapDeskError(f"min ({self.min}) is above max ({self.max}). Lower min or raise max.")
        return self
