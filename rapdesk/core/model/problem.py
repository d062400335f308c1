"""A redundancy allocation problem."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.limits import MAX_NUMBER, MAX_OBJECTIVES, MAX_RESOURCES, MAX_SUBSYSTEMS
from rapdesk.core.lives.tunable import Tunable
from rapdesk.core.model.formula import check_growth
from rapdesk.core.model.structure import (
    Group,
    Node,
    check_placement,
    is_drawn,
    parse_structure,
    structure_data,
)
from rapdesk.core.model.subsystem import Component, Formula, Subsystem
from rapdesk.core.value import Amount, Name, Positive, Probability, Text, Value, Whole, require_distinct

FORMAT_VERSION = 2
RELIABILITY = "reliability"
ENTROPY = "entropy:"
COUNT = "count"
COST = "cost"


class Discount(Value):
    start: Annotated[Whole, Field(ge=1, le=1_000_000, alias="from")]
    factor: Annotated[Amount, Field(le=1e6)]


class Resource(Value):
    name: Name
    unit: Text = ""
    limit: Amount | None = None
    growth: Formula = "n"
    discounts: tuple[Discount, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.name in (RELIABILITY, COUNT) or self.name.startswith(ENTROPY):
            raise RapDeskError(
                f"name: {quoted(self.name)} is reserved for an objective. Choose another name."
            )
        require_distinct((tier.start for tier in self.discounts), "discounts > from", "Keep one tier for it.")
        return self


def _optional_structure(data: object) -> Node | None:
    return None if data is None else parse_structure(data)


class Problem(Value):
    """Subsystems, their structure, the resources they use and the objectives.

    Whichever `version` is declared, it becomes the lowest that holds the content.
    """

    format: Literal["rapdesk"]
    version: Whole
    name: Text = ""
    notes: Text = ""
    mission_time: Positive = 1.0
    time_unit: Text = ""
    fuzzy_spread: Probability = 0.0
    objectives: Annotated[tuple[Text, ...], Field(min_length=1, max_length=MAX_OBJECTIVES)] = (RELIABILITY,)
    min_reliability: Probability = 0.0
    entropy_base: Literal["e", "10"] = "e"
    structure: Annotated[Any, PlainValidator(_optional_structure), PlainSerializer(structure_data)] = None
    resources: Annotated[tuple[Resource, ...], Field(max_length=MAX_RESOURCES)]
    subsystems: Annotated[tuple[Subsystem, ...], Field(min_length=1, max_length=MAX_SUBSYSTEMS)]

    @property
    def layout(self) -> Node:
        """The structure, with the default filled in."""
        return Group("series", tuple(self.subsystem_names)) if self.structure is None else self.structure

    @property
    def subsystem_names(self) -> list[str]:
        return [subsystem.name for subsystem in self.subsystems]

    @property
    def resource_names(self) -> list[str]:
        return [resource.name for resource in self.resources]

    @property
    def measures(self) -> list[str]:
        """Everything that can be an objective."""
        resources = self.resource_names
        return [RELIABILITY, *resources, *(ENTROPY + name for name in (COUNT, *resources))]

    @property
    def is_tunable(self) -> bool:
        return any(part.life.tunable for each in self.subsystems for part in each.components)

    def changed(self, **changes: object) -> Self:
        return super().changed(**{"version": FORMAT_VERSION, **changes})

    @model_validator(mode="before")
    @classmethod
    def _check_header(cls, data: Any) -> Any:
        """Checked first, so that another kind of file is not blamed for its fields or walked at length."""
        if not isinstance(data, dict):
            return data
        if data.get("format") != "rapdesk":
            raise RapDeskError(
                'format: this is not a RapDesk problem. One has the field "format": "rapdesk".'
            )
        version = data.get("version", FORMAT_VERSION)
        if isinstance(version, int | float) and version > FORMAT_VERSION:
            raise RapDeskError(
                f"version: format version {quoted(version)} is newer than this RapDesk reads "
                f"({FORMAT_VERSION}). Update RapDesk to open it."
            )
        if version not in (1, 2):
            raise RapDeskError(f"version: must be 1 or 2, not {quoted(version)}.")
        if isinstance(data.get("subsystems"), list) and len(data["subsystems"]) > MAX_SUBSYSTEMS:
            raise RapDeskError(f"subsystems: has more than the limit of {MAX_SUBSYSTEMS:,}. Remove some.")
        return data

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        require_distinct(self.resource_names, "resources > name")
        require_distinct(self.subsystem_names, "subsystems > name")
        require_distinct(self.objectives, "objectives", "List it once.")
        for objective in self.objectives:
            if objective not in self.measures:
                raise RapDeskError(
                    f"objectives: {quoted(objective)} is unknown. {suggestion(objective, self.measures)}"
                )
        if self.structure is not None:
            check_placement(self.structure, self.subsystem_names)
        resources = set(self.resource_names)
        for subsystem in self.subsystems:
            fewest = 1 if subsystem.mixing else subsystem.fewest
            for component in subsystem.components:
                try:
                    self._check_component(component, resources, fewest, subsystem.max)
                except RapDeskError as error:
                    raise RapDeskError(
                        f"subsystem {quoted(subsystem.name)} > component {quoted(component.name)} > {error}"
                    ) from None
        return self

    @model_validator(mode="after")
    def _settle_version(self) -> Self:
        newer = next(self._content_of_version_2(), None)
        if newer and self.version == 1:
            raise RapDeskError(f'{newer} needs format version 2. Set "version" to 2.')
        self.__dict__["version"] = 2 if newer else 1
        return self

    def _content_of_version_2(self) -> Iterator[str]:
        if self.structure is not None and is_drawn(self.structure):
            yield "structure: a network, or a duplicate place for a subsystem,"
        for subsystem in self.subsystems:
            for part in subsystem.components:
                if part.life.version > 1:
                    yield f"{subsystem.place(part)} > life: {part.life.model}"

    def _check_component(self, component: Component, resources: set[str], fewest: int, most: int) -> None:
        for field, names in (("uses", component.uses), ("growth", component.growth)):
            if not resources.issuperset(names):
                name = min(set(names) - resources)
                raise RapDeskError(
                    f"{field}: unknown resource {quoted(name)}. {suggestion(name, self.resource_names)}"
                )
        for resource in self.resources:
            try:
                check_growth(component.growth.get(resource.name, resource.growth), fewest, most)
            except RapDeskError as error:
                raise RapDeskError(f"growth of {quoted(resource.name)}: {error}") from None
        if isinstance(component.life, Tunable):
            self._check_tunable(component.life, resources)

    def _check_tunable(self, life: Tunable, resources: set[str]) -> None:
        if COST not in resources:
            raise RapDeskError('life: a tunable unit is paid for from a resource named "cost". Add one.')
        least, most = life.span(self.fuzzy_spread)
        if least > most:
            raise RapDeskError(
                "life: no reliability from min to max lies between fuzzy_spread and 1 - fuzzy_spread. "
                "Widen the range or lower the spread."
            )
        mean_life = math.log(self.mission_time) - math.log(-math.log(most + self.fuzzy_spread))
        if math.log(max(life.alpha, 1e-100)) + life.beta * mean_life > math.log(MAX_NUMBER):
            raise RapDeskError(
                "life: the cost overflows at the highest reliability. Lower max, alpha or beta."
            )
