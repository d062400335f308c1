"""A subsystem and the components it may be built from."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Literal, Self, TypeAlias, Union

from pydantic import AfterValidator, Field, model_validator

from rapdesk.core import strategies as registry
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.limits import MAX_COMPONENTS
from rapdesk.core.lives import LIVES, Life
from rapdesk.core.model.formula import growth_table
from rapdesk.core.strategies.strategy import Conditions
from rapdesk.core.value import Amount, Count, Flag, Name, Probability, Text, Value, require_distinct

# Files are validated against the registries, which a type checker cannot read.
if TYPE_CHECKING:
    StrategyName: TypeAlias = str
    AnyLife: TypeAlias = Life
else:
    StrategyName = Literal[tuple(registry.STRATEGIES)]
    AnyLife = Annotated[Union[tuple(LIVES.values())], Field(discriminator="model")]  # noqa: UP007
Strategy: TypeAlias = StrategyName
STRATEGIES = tuple(registry.STRATEGIES)


def _parsable(formula: str) -> str:
    growth_table(formula)
    return formula


Formula = Annotated[Text, AfterValidator(_parsable)]


class Switch(Value):
    reliability: Probability = 1.0
    model: Literal["once", "each"] = "once"


class Component(Value):
    name: Name
    life: AnyLife
    uses: dict[Name, Amount] = Field(default={})
    growth: dict[Name, Formula] = Field(default={})
    notes: Text = ""


class Subsystem(Value):
    name: Name
    max: Count
    min: Count | None = None
    required: Count = 1
    strategies: Annotated[tuple[StrategyName, ...], Field(min_length=1)] = ("active",)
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

    def place(self, component: Component | None = None) -> str:
        """The subsystem, or one of its components, as a message names it."""
        return f"subsystem {quoted(self.name)}" + (
            f" > component {quoted(component.name)}" if component else ""
        )

    def needed(self, component: Component, load: float = 1.0) -> int:
        """The k of k-out-of-n for units of one type."""
        return self.required

    def works_with(self, units: Mapping[str, int], load: float = 1.0) -> bool:
        """Whether these running units are enough."""
        return sum(units.values()) >= self.required

    def counts(self, strategy: str) -> range:
        """The unit counts at which a strategy is allowed."""
        if strategy != "none" and strategy not in self.strategies:
            return range(0)
        possible = registry.STRATEGIES[strategy].counts(self.required, self.max)
        return range(max(possible.start, self.fewest), possible.stop)

    def strategies_for(self, units: Mapping[str, int]) -> list[str]:
        """The strategies under which exactly these units are allowed."""
        count, several = sum(units.values()), sum(map(bool, units.values())) > 1
        return [
            name
            for name, strategy in registry.STRATEGIES.items()
            if count in self.counts(name) and (not several or (self.mixing and strategy.mixes))
        ]

    def simplest(self) -> tuple[str, dict[str, int]]:
        """An allowed strategy and units: the fewest of the first type."""
        count, strategy = min((counts[0], each) for each in STRATEGIES if (counts := self.counts(each)))
        return strategy, {self.components[0].name: count}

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
        if self.mixing and self.load_dependence:
            raise RapDeskError("load_dependence is not defined with mixing. Turn one of the two off.")
        ageing = ""
        for part in reversed(self.components):
            if self.mixing and part.life.tunable:
                raise RapDeskError(f"mixing is not defined for the tunable {quoted(part.name)}. Turn it off.")
            if not part.life.memoryless:
                ageing = f"{quoted(part.name)} is {part.life.model}"
        if self.load_dependence and ageing:
            raise RapDeskError(
                f"load_dependence needs exponential lives, but {ageing}. Turn it off or change the life."
            )
        conditions = Conditions(self.required, ageing)
        for name in self.strategies:
            if refusal := registry.STRATEGIES[name].refusal(conditions):
                raise RapDeskError(refusal)
        return self
