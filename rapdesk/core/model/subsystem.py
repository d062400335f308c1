"""A subsystem and the components it may be built from."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.formula import growth_table
from rapdesk.core.model.life import Life, Tunable, is_exponential
from rapdesk.core.model.limits import MAX_COMPONENTS
from rapdesk.core.model.value import Amount, Count, Flag, Name, Probability, Text, Value, require_distinct

Strategy = Literal["none", "active", "cold", "warm", "hybrid"]
STRATEGIES: tuple[Strategy, ...] = ("none", "active", "cold", "warm", "hybrid")


def _parsable(formula: str) -> str:
    growth_table(formula)
    return formula


Formula = Annotated[Text, AfterValidator(_parsable)]


class Switch(Value):
    reliability: Probability = 1.0
    model: Literal["once", "each"] = "once"


class Component(Value):
    name: Name
    life: Life
    uses: dict[Name, Amount] = Field(default={})
    growth: dict[Name, Formula] = Field(default={})
    notes: Text = ""


class Subsystem(Value):
    name: Name
    max: Count
    min: Count | None = None
    required: Count = 1
    strategies: Annotated[tuple[Strategy, ...], Field(min_length=1)] = ("active",)
    mixing: Flag = False
    switch: Switch = Switch.model_construct()
    load_dependence: Probability = 0.0
    dormancy: Probability = 0.0
    components: Annotated[tuple[Component, ...], Field(min_length=1, max_length=MAX_COMPONENTS)]

    @property
    def fewest(self) -> int:
        return self.required if self.min is None else self.min

    @property
    def mixes(self) -> bool:
        """Whether any design of this subsystem can hold several types."""
        active = "active" in self.strategies or self.fewest == self.required > 1
        return self.mixing and active and len(self.components) > 1 and self.max > 1

    def counts(self, strategy: Strategy) -> range:
        """The unit counts at which a strategy is allowed."""
        if strategy == "none":
            return range(self.fewest, self.required + 1)
        if strategy not in self.strategies:
            return range(0)
        return range(max(self.fewest, 3 if strategy == "hybrid" else self.required + 1), self.max + 1)

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        require_distinct((component.name for component in self.components), "components > name")
        require_distinct(self.strategies, "strategies", "List it once.")
        if self.fewest < self.required:
            raise RapDeskError(f"min ({self.min}) is below required ({self.required}). Raise min.")
        if self.max < self.fewest:
            field = "required" if self.fewest == self.required else "min"
            raise RapDeskError(f"max ({self.max}) is below {field} ({self.fewest}). Raise max.")
        if not any(self.counts(strategy) for strategy in STRATEGIES):
            raise RapDeskError('strategies: none applies to any count from min to max. Allow "active".')
        return self

    @model_validator(mode="after")
    def _check_defined(self) -> Self:
        """Refuse the combinations that the model does not define."""
        if "hybrid" in self.strategies and self.required > 1:
            raise RapDeskError("strategies: hybrid is defined only for required = 1. Change one of the two.")
        if self.mixing and self.load_dependence:
            raise RapDeskError("load_dependence is not defined with mixing. Turn one of the two off.")
        for component in self.components:
            if self.mixing and isinstance(component.life, Tunable):
                raise RapDeskError(
                    f"mixing is not defined for the tunable {quoted(component.name)}. Turn it off."
                )
            if (self.load_dependence or "warm" in self.strategies) and not is_exponential(component.life):
                raise RapDeskError(
                    f"{'load_dependence' if self.load_dependence else 'warm standby'} needs exponential lives, "
                    f"but {quoted(component.name)} is {component.life.model}. Turn it off or change the life."
                )
        return self
