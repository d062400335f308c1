"""Edits of lives and of time that keep their meaning."""

import math
from collections.abc import Callable
from typing import Any

from rapdesk.core.lives import LIVES, Life
from rapdesk.core.model.completeness import LIFE, blanked, filled, is_blank, life_figures
from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import figures_of
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.value import Value


def has_constant_rate(model: type[Life]) -> bool:
    """Whether a failure rate says all, so that an MTBF does too."""
    return [figure.dimension for figure in model.figures.values()] == ["rate"]


CONSTANT_RATE = next(filter(has_constant_rate, LIVES.values()))


def with_life_model(part: Component, model: type[Life], problem: Problem) -> Component:
    """A life with one figure keeps the reliability over the mission or, with repair, the mean life.

    The old life cannot tell several figures, so those start blank.
    """
    life, mission = part.life, problem.mission_time
    if len(model.figures) > 1 or is_blank(part, LIFE):
        life = usual_life(model, mission)
        return blanked(filled(part, LIFE), *life_figures(life), life=life)
    if problem.repairable and model.timed and life.mean(mission) > 0:
        return at_constant_rate(part, mission)
    return part.changed(life=model.like(min(life.cumulative_hazard_at(mission), 700), mission))


def usual_life(model: type[Life], mission: float) -> Life:
    """A stand-in: nine in ten such units last the mission."""
    return model.like(-math.log(0.9), mission)


def in_time_unit(problem: Problem, unit: str, ratio: float) -> Problem:
    """The same problem in a unit of time of which `ratio` make one of the present unit."""

    def converted(value: Value) -> dict[str, Any]:
        changes = {}
        for figure in figures_of(type(value)):
            if figure.time_power and (old := figure.of(value)):
                factor = ratio**figure.time_power
                new = [each * factor for each in old] if figure.is_list else old * factor
                holder, _, field = figure.field.partition(".")
                changes[holder] = getattr(value, holder).changed(**{field: new}) if field else new
        return changes

    subsystems = each_component(
        problem, lambda part: part.changed(life=part.life.converted(ratio), **converted(part))
    )
    return problem.changed(
        time_unit=unit,
        subsystems=[each.changed(**converted(each)) for each in subsystems],
        **converted(problem),
    )


def with_mission_time(problem: Problem, time: float) -> Problem:
    """With repair this is the service life, which must not change how often a unit fails.

    A life given as a reliability over the old one therefore becomes the failure rate that it stood for.
    """
    if not problem.repairable or time == problem.mission_time:
        return problem.changed(mission_time=time)
    subsystems = each_component(
        problem, lambda part: part if part.life.timed else at_constant_rate(part, problem.mission_time)
    )
    return problem.changed(mission_time=time, subsystems=subsystems)


def at_constant_rate(part: Component, mission: float) -> Component:
    """With the same mean life."""
    mean = part.life.mean(mission)
    return part.changed(life=CONSTANT_RATE.like(1 / max(mean, 1e-100), 1))


def each_component(problem: Problem, change: Callable[[Component], Component]) -> list[Subsystem]:
    return [each.changed(components=list(map(change, each.components))) for each in problem.subsystems]
