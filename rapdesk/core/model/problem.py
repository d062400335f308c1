"""A redundancy allocation problem."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.limits import (
    LIMIT_TOLERANCE,
    MAX_LOADS,
    MAX_NUMBER,
    MAX_OBJECTIVES,
    MAX_RESOURCES,
    MAX_SUBSYSTEMS,
)
from rapdesk.core.lives.tunable import Tunable, is_tunable
from rapdesk.core.model.component import COST, Component, Formula
from rapdesk.core.model.formula import check_growth
from rapdesk.core.model.measure import AVAILABILITY, LONG_RUN, MISSION, RELIABILITY, Measure
from rapdesk.core.model.structure import (
    Group,
    Node,
    check_placement,
    parse_structure,
    structure_data,
    structure_version,
)
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.time_units import years_in
from rapdesk.core.value import (
    Amount,
    Factor,
    Flag,
    Name,
    Positive,
    Probability,
    Since,
    Text,
    Value,
    Whole,
    require_distinct,
)

FORMAT_VERSION = 3
LIFE_CYCLE_COST = "life_cycle_cost"
ENTROPY = "entropy:"
COUNT = "count"
SPURIOUS_TRIPS = "spurious_trips"


class GoalKind(Enum):
    """What an objective's name stands for. Ask `Problem.kind_of`: without repair a resource may be "availability"."""

    CHANCE = auto()  # reliability, or availability if units are repaired
    LIFE_CYCLE = auto()
    RESOURCE = auto()  # one of `Problem.summed_names`
    ENTROPY = auto()


class Load(Value):
    """A fraction of every demand, and its share of the time."""

    load: Probability
    share: Amount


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
    import_warnings: Annotated[tuple[Text, ...], Since(3)] = ()
    accepted_doubts: Annotated[tuple[Text, ...], Since(3)] = ()
    mission_time: Positive = 1.0
    time_unit: Text = ""
    repairable: Annotated[Flag, Since(2)] = False
    safety_function: Annotated[Flag, Since(3)] = False
    downtime_cost: Annotated[Amount, Since(2)] = 0.0
    discount_rate: Annotated[Amount, Field(le=10), Since(3)] = 0.0
    trip_cost: Annotated[Amount, Since(3)] = 0.0
    max_spurious_trips: Annotated[Amount | None, Since(3)] = None
    error_factor: Annotated[Factor, Since(3)] = 1.0
    load_profile: Annotated[tuple[Load, ...], Field(max_length=MAX_LOADS), Since(2)] = ()
    fuzzy_spread: Probability = 0.0
    objectives: Annotated[tuple[Text, ...], Field(min_length=1, max_length=MAX_OBJECTIVES)] = (RELIABILITY,)
    min_reliability: Probability = 0.0
    min_availability: Annotated[Probability, Since(2)] = 0.0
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
    def components(self) -> Iterator[Component]:
        """Those of every subsystem."""
        return (part for each in self.subsystems for part in each.components)

    @property
    def resource_names(self) -> list[str]:
        return [resource.name for resource in self.resources]

    @property
    def counts_trips(self) -> bool:
        """Whether spurious trips are one of a design's figures."""
        if self.version < 3 or not self.repairable or SPURIOUS_TRIPS in self.resource_names:
            return False
        return self.safety_function or SPURIOUS_TRIPS in self.objectives or self._has_trips

    @property
    def summed_limits(self) -> dict[str, float | None]:
        """What adds up over the subsystems, with its limit: each resource, then any spurious trips."""
        limits = {resource.name: resource.limit for resource in self.resources}
        return limits | {SPURIOUS_TRIPS: self.max_spurious_trips} if self.counts_trips else limits

    @property
    def summed_names(self) -> list[str]:
        """The columns of `use` in an option table."""
        return list(self.summed_limits)

    @property
    def measures(self) -> list[str]:
        """Everything that can be an objective."""
        resources = self.resource_names
        life_cycle = [LIFE_CYCLE_COST] if self.repairable and COST in resources else []
        entropies = [ENTROPY + name for name in (COUNT, *resources)]
        return [self.main_measure, *life_cycle, *self.summed_names, *entropies]

    @property
    def measure(self) -> Measure:
        return LONG_RUN if self.repairable else MISSION

    @property
    def main_measure(self) -> str:
        return self.measure.name

    @property
    def floor_field(self) -> str:
        return self.measure.floor_field

    @property
    def floor(self) -> float:
        """The least reliability, or availability, that a design must have."""
        return float(getattr(self, self.floor_field))

    @property
    def log_loss_limit(self) -> float:
        """The largest log loss that meets the floor, allowing for the floor's own rounding."""
        if self.floor in (0, 1):
            return math.inf if self.floor == 0 else 0.0
        return -math.log(self.floor) * (1 + LIMIT_TOLERANCE) + 1e-16

    @property
    def downtime_price(self) -> float:
        """What being down for the whole service life would cost."""
        return self.discounted_life * self.downtime_cost if self.repairable else 0.0

    @property
    def discounted_life(self) -> float:
        """The present value of spending 1 per unit of time, evenly, over the service life."""
        return self.present_value(self.mission_time)

    @property
    def discount_decay(self) -> float:
        """The rate, per unit of time, at which a future cost loses its present value."""
        return math.log1p(self.discount_rate) * (years_in(self.time_unit) or 0)

    def present_value(self, time: float) -> float:
        """Of spending 1 per unit of time from now until `time`."""
        growth = self.discount_decay * time
        return time * (-math.expm1(-growth) / growth if growth else 1)

    @property
    def loads(self) -> dict[float, float]:
        """Each load that matters and its share of the time. The shares add up to 1."""
        if not self.load_profile or not any(each.demand for each in self.subsystems):
            return {1.0: 1.0}
        total, shares = sum(each.share for each in self.load_profile), dict[float, float]()
        for each in self.load_profile:
            shares[each.load] = shares.get(each.load, 0) + each.share / total
        return {load: share for load, share in shares.items() if share}

    def kind_of(self, measure: str) -> GoalKind:
        if measure == self.main_measure:
            return GoalKind.CHANCE
        if self.repairable and measure == LIFE_CYCLE_COST:
            return GoalKind.LIFE_CYCLE
        return GoalKind.ENTROPY if measure.startswith(ENTROPY) else GoalKind.RESOURCE

    def with_repair(self, repairable: bool, **changes: object) -> Self:
        """With the goals and the floor carried over to the other view, and any further changes."""
        main = AVAILABILITY if repairable else RELIABILITY
        instead = {GoalKind.CHANCE: main, GoalKind.LIFE_CYCLE: LIFE_CYCLE_COST if repairable else COST}
        objectives = list(dict.fromkeys(instead.get(self.kind_of(each), each) for each in self.objectives))
        if not repairable and SPURIOUS_TRIPS not in self.resource_names:
            objectives = [each for each in objectives if each != SPURIOUS_TRIPS] or [main]
        floors = {self.floor_field: 0, "min_" + main: self.floor}
        return self.changed(**{"repairable": repairable, "objectives": objectives, **floors, **changes})

    @property
    def is_tunable(self) -> bool:
        return any(part.life.tunable for part in self.components)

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
        if version not in range(1, FORMAT_VERSION + 1):
            raise RapDeskError(
                f"version: must be a whole number from 1 to {FORMAT_VERSION}, not {quoted(version)}."
            )
        if isinstance(data.get("subsystems"), list) and len(data["subsystems"]) > MAX_SUBSYSTEMS:
            raise RapDeskError(f"subsystems: has more than the limit of {MAX_SUBSYSTEMS:,}. Remove some.")
        return {"objectives": [AVAILABILITY], **data} if data.get("repairable") is True else data

    @model_validator(mode="after")
    def _settle_version(self) -> Self:
        needed, place = 1, ""
        while needed < FORMAT_VERSION and (newer := next(self._content_newer_than(needed), None)):
            needed, place = newer
        if needed > self.version:
            raise RapDeskError(f'{place} needs format version {needed}. Set "version" to {needed}.')
        self.__dict__["version"] = needed
        return self

    @model_validator(mode="after")
    def _check_view(self) -> Self:
        """A goal or a floor of the other view, with repair or without, would be dropped in silence."""
        if self.load_profile and not any(each.share for each in self.load_profile):
            raise RapDeskError("load_profile: every share is 0. Give some load a share of the time.")
        if not self.repairable:
            for name in (AVAILABILITY, LIFE_CYCLE_COST, SPURIOUS_TRIPS):
                if name in self.objectives and name not in self.resource_names:
                    raise RapDeskError(
                        f'objectives: {name} needs repair. Set "repairable" to true, or remove it.'
                    )
            if self.min_availability:
                raise RapDeskError(
                    'min_availability: needs repair. Set "repairable" to true, or use min_reliability.'
                )
            return self
        if RELIABILITY in self.objectives:
            raise RapDeskError("objectives: reliability is not modelled with repair. Choose availability.")
        if self.min_reliability:
            raise RapDeskError("min_reliability: is not modelled with repair. Use min_availability.")
        if self.fuzzy_spread:
            raise RapDeskError("fuzzy_spread: is not modelled with repair. Set it to 0.")
        for name in (AVAILABILITY, LIFE_CYCLE_COST):
            if name in self.resource_names:
                raise RapDeskError(
                    f"resources: {quoted(name)} is an objective when units are repaired. Rename it."
                )
        if SPURIOUS_TRIPS in self.resource_names and self._has_trips:
            raise RapDeskError(
                f'resources: "{SPURIOUS_TRIPS}" is a figure of units that can trip. Rename it.'
            )
        if self.discount_rate and years_in(self.time_unit) is None:
            raise RapDeskError(
                'discount_rate: is a rate a year, so it needs a time_unit that is a time. Set one, such as "h".'
            )
        if LIFE_CYCLE_COST in self.objectives and COST not in self.resource_names:
            raise RapDeskError(
                'objectives: life_cycle_cost takes prices from a resource named "cost". Add one.'
            )
        return self

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        require_distinct(self.resource_names, "resources > name")
        require_distinct(self.subsystem_names, "subsystems > name")
        require_distinct(self.objectives, "objectives", "List it once.")
        measures = self.measures
        for objective in self.objectives:
            if objective not in measures:
                raise RapDeskError(
                    f"objectives: {quoted(objective)} is unknown. {suggestion(objective, measures)}"
                )
        if self.structure is not None:
            check_placement(self.structure, self.subsystem_names)
        resources, loads = set(self.resource_names), list(self.loads)
        for subsystem in self.subsystems:
            self._check_components(subsystem, resources)
            try:
                self.measure.check(subsystem, loads)
            except RapDeskError as error:
                raise RapDeskError(f"{subsystem.place()} > {error}") from None
        return self

    def _content_newer_than(self, version: int) -> Iterator[tuple[int, str]]:
        """The version and the place of things that format version 1 or 2 lacks."""
        if field := self.field_newer_than(version):
            yield field
        if SPURIOUS_TRIPS in self.objectives and SPURIOUS_TRIPS not in self.resource_names:
            yield 3, f"objectives: {SPURIOUS_TRIPS}"
        if self.structure is not None:
            needed, cause = structure_version(self.structure)
            if needed > version:
                yield needed, f"structure: {cause}"
        for subsystem in self.subsystems:
            yield from subsystem.content_newer_than(version)
            if self.repairable and subsystem.crews and (subsystem.mixing or subsystem.ordered_strategies):
                yield 3, f"{subsystem.place()} > crews together with mixing or backup"

    @property
    def _has_trips(self) -> bool:
        return self.max_spurious_trips is not None or any(part.trip_rate for part in self.components)

    def _check_components(self, subsystem: Subsystem, resources: set[str]) -> None:
        fewest = 1 if subsystem.mixing or subsystem.ordered_strategies else subsystem.fewest
        checked = None
        for part in subsystem.components:
            try:
                if not (resources.issuperset(part.uses) and resources.issuperset(part.growth)):
                    field = "growth" if resources.issuperset(part.uses) else "uses"
                    name = min(set(getattr(part, field)) - resources)
                    raise RapDeskError(
                        f"{field}: unknown resource {quoted(name)}. {suggestion(name, self.resource_names)}"
                    )
                if part.growth != checked:
                    self._check_growth(checked := part.growth, fewest, subsystem.max)
                if is_tunable(part.life):
                    self._check_tunable(part.life, resources)
            except RapDeskError as error:
                raise RapDeskError(f"{subsystem.place(part)} > {error}") from None

    def _check_growth(self, own: dict[str, str], fewest: int, most: int) -> None:
        for resource in self.resources:
            try:
                check_growth(own.get(resource.name, resource.growth), fewest, most)
            except RapDeskError as error:
                raise RapDeskError(f"growth of {quoted(resource.name)}: {error}") from None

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
