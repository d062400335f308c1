"""What a slider or a sweep can vary: a limit, a figure of the problem, or one that many parts have."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.component import Component
from rapdesk.core.model.edits import Setting, setting_value, with_setting
from rapdesk.core.model.figures import FIGURES, InputFigure
from rapdesk.core.model.life_edits import each_component
from rapdesk.core.model.problem import LIFE_CYCLE_COST, SPURIOUS_TRIPS, Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.time_units import years_in
from rapdesk.core.value import Value

V = TypeVar("V", bound=Value)
LIMIT = "limit"
SPREAD: Setting = ("fuzzy_spread", "")
_TRIP_LIMIT = "max_spurious_trips"
_BOUNDS = ("min_reliability", "min_availability", _TRIP_LIMIT)
_OFTEN_SCALED = ("repair_time", "lead_time", "common_cause", "undetected_rate")
_FIGURES = {each.field: each for each in FIGURES if each.varied or each.field in (*_BOUNDS, SPREAD[0])}


@dataclass(frozen=True)
class Dial:
    """Of a figure that many have, the value is the largest, and turning the dial scales them all alike.

    For a chance of success, what counts as large and what is scaled is the chance of failure.
    """

    setting: Setting

    @classmethod
    def bounding(cls, problem: Problem, measure: str) -> "Dial":
        """That of the floor or the limit on a measure."""
        if measure == problem.main_measure:
            return cls((problem.floor_field, ""))
        return cls((LIMIT, measure) if measure in problem.resource_names else (_TRIP_LIMIT, ""))

    @property
    def figure(self) -> InputFigure | None:
        """None for the limit on a resource."""
        return _FIGURES.get(self.setting[0])

    @property
    def scales_many(self) -> bool:
        return self.figure is not None and self.figure.owner is not Problem

    @property
    def is_success(self) -> bool:
        return self.figure is not None and self.figure.is_success

    @property
    def is_about_money(self) -> bool:
        """Whether it bears on what a design costs, and on nothing else."""
        figure = self.figure
        return figure is not None and (
            figure.dimension.startswith("money") or figure.field == "discount_rate"
        )

    def bounded(self, problem: Problem) -> str | None:
        """The measure on which it is a floor or a limit."""
        field, resource = self.setting
        return resource or {problem.floor_field: problem.main_measure, _TRIP_LIMIT: SPURIOUS_TRIPS}.get(field)

    def size(self, value: float) -> float:
        """What a factor applies to. The size of a size is the value again."""
        return float(f"{1 - value:.15f}") if self.is_success else value

    def value(self, problem: Problem) -> float:
        if self.figure is None or not self.scales_many:
            return setting_value(problem, self.setting) or 0
        holders: Iterable[Value] = problem.subsystems
        if self.figure.owner is Component:
            field = self.figure.field
            holders = (part for part in problem.components if field not in part.blank)
        values = set(map(attrgetter(self.figure.field), holders)) - {self.figure.default}
        return max(values, key=self.size, default=self.size(0))

    def turned(self, problem: Problem, value: float) -> Problem:
        figure = self.figure
        if figure is None:
            # No rule of the problem involves a limit, and checking them all would slow a slider.
            resources = (
                each.changed(limit=value) if each.name == self.setting[1] else each
                for each in problem.resources
            )
            return problem.model_copy(update={"resources": tuple(resources)})
        if not self.scales_many:
            return with_setting(problem, self.setting, value)
        old, new = self.size(self.value(problem)), self.size(value)
        if not old:
            raise RapDeskError(f"{figure.label}: nothing has it, so it cannot be scaled. Enter some first.")

        def scaled(holder: V) -> V:
            if not _has(holder, figure):
                return holder
            return figure.put(holder, self.size(float(f"{self.size(figure.of(holder)) * new / old:.12g}")))

        is_own = figure.owner is Subsystem
        return problem.changed(
            subsystems=list(map(scaled, problem.subsystems)) if is_own else each_component(problem, scaled)
        )

    def applies(self, problem: Problem) -> bool:
        """Whether the problem has such a figure, and a use for it."""
        (field, resource), figure = self.setting, self.figure
        if figure is None:
            return resource in problem.resource_names and setting_value(problem, self.setting) is not None
        if not figure.applies(problem) or (self.is_about_money and LIFE_CYCLE_COST not in problem.measures):
            return False
        if self.scales_many:
            return self.size(self.value(problem)) > 0
        if field == "trip_cost":
            return problem.counts_trips
        if field == "discount_rate":
            return years_in(problem.time_unit) is not None
        return field not in _BOUNDS or figure.is_used(problem)

    def is_often_asked(self, problem: Problem) -> bool:
        """A mission time is, but not a service life; nor a price on the downtime of a safety function."""
        field = self.setting[0]
        if field == "mission_time":
            return not problem.measure.repairs
        if field == "downtime_cost":
            return bool(problem.downtime_cost) or not problem.safety_function
        return field in _OFTEN_SCALED or not self.scales_many


def _has(holder: Value, figure: InputFigure) -> bool:
    return figure.is_used(holder) and not (isinstance(holder, Component) and figure.field in holder.blank)


def dials_of(problem: Problem) -> list[Dial]:
    """The limits and floors first, and those seldom asked about last."""
    limits = [(LIMIT, name) for name in problem.resource_names]
    others = [(field, "") for field in sorted(_FIGURES, key=lambda field: field not in _BOUNDS)]
    dials = [dial for dial in map(Dial, (*limits, *others)) if dial.applies(problem)]
    return sorted(dials, key=lambda dial: not dial.is_often_asked(problem))
