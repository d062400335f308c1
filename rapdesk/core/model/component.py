"""A type of unit."""

from typing import TYPE_CHECKING, Annotated, Self, TypeAlias, Union

from pydantic import AfterValidator, Field, model_validator

from rapdesk.core.errors import RapDeskError
from rapdesk.core.lives import LIVES, Life
from rapdesk.core.model.formula import growth_table
from rapdesk.core.value import Amount, CountOrZero, Factor, Name, Positive, Probability, Since, Text, Value

COST = "cost"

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
    repair_time: Annotated[Amount | None, Since(2)] = None
    repair_cost: Annotated[Amount, Since(2)] = 0.0
    capacity: Annotated[Positive | None, Since(2)] = None
    min: Annotated[CountOrZero, Since(2)] = 0
    max: Annotated[CountOrZero | None, Since(2)] = None
    start_failure: Annotated[Probability, Since(3)] = 0.0
    standby_rate: Annotated[Amount, Since(3)] = 0.0
    undetected_rate: Annotated[Amount, Since(3)] = 0.0
    test_coverage: Annotated[Probability, Since(3)] = 1.0
    trip_rate: Annotated[Amount, Since(3)] = 0.0
    test_cost: Annotated[Amount, Since(3)] = 0.0
    lead_time: Annotated[Amount, Since(3)] = 0.0
    spare_share: Annotated[Probability, Since(3)] = 1.0
    spare_cost: Annotated[Amount | None, Since(3)] = None
    holding_cost: Annotated[Amount, Since(3)] = 0.0
    running_cost: Annotated[Amount, Since(3)] = 0.0
    error_factor: Annotated[Factor | None, Since(3)] = None
    notes: Text = ""
    # How the life was typed, such as "years" for an MTBF or "FIT" for a rate. It changes no figure.
    life_unit: Annotated[Text, Since(3)] = ""
    # Figures that nobody has entered yet. Each holds a stand-in, which must never be shown or solved with.
    blank: Annotated[tuple[Text, ...], Since(3)] = ()

    @property
    def can_fail(self) -> bool:
        """In any way that calls for a repair."""
        hidden = self.start_failure or self.standby_rate or self.undetected_rate or self.trip_rate
        return bool(self.life.age(1) or hidden)

    @property
    def shelf_price(self) -> float:
        """Of one spare part."""
        return self.uses.get(COST, 0.0) if self.spare_cost is None else self.spare_cost

    def most(self, ceiling: int) -> int:
        """The most units of this type in a subsystem that holds `ceiling` in all."""
        return ceiling if self.max is None else min(self.max, ceiling)

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if self.max is not None and self.min > self.max:
            raise RapDeskError(f"min ({self.min}) is above max ({self.max}). Lower min or raise max.")
        return self
