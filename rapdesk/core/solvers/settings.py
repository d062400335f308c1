"""What the user chooses about a solve."""

from typing import Annotated

from pydantic import Field

from rapdesk.core.value import Name, Number, Positive, Value, Whole

DEFAULT_TIME_LIMIT = 60.0


class Settings(Value):
    """`parameters` holds, by method, the values that differ from its defaults."""

    solver: Name = "auto"
    seed: Annotated[Whole, Field(ge=0)] = 0
    time_limit: Positive = DEFAULT_TIME_LIMIT
    memory_mb: Annotated[Whole, Field(ge=64, le=1_000_000)] = 2048
    parameters: dict[Name, dict[Name, Number]] = Field(default={})

    def with_parameters(self, method: str, values: dict[str, float]) -> "Settings":
        return self.changed(parameters=self.parameters | {method: self.parameters.get(method, {}) | values})
