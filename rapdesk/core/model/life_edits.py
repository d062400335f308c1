"""Edits of lives and of time that keep their meaning."""

import math
from collections.abc import Callable

from rapdesk.core.lives import LIVES, Life
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem


def has_constant_rate(model: type[Life]) -> bool:
    """Whether a failure rate says all, so that an MTBF does too."""
    return [figure.dimension for figure in model.figures.values()] == ["rate"]


CONSTANT_RATE = next(filter(has_constant_rate, LIVES.values()))


def life_as(model: type[Life], life: Life, problem: Problem) -> Life:
    """A life of another model, in round figures, with about the same reliability over the mission.

    With repair it is the mean life that counts, and is kept.
    """
    mission = problem.mission_time
    if problem.repairable and model.timed and 0 < life.mean(mission) < math.inf:
        return _rounded(model.with_mean(life.mean(mission)), 4)
    return _rounded(model.like(min(max(life.cumulative_hazard_at(mission), 1e-12), 30), mission), 4)


def usual_life(model: type[Life], mission: float) -> Life:
    """About nine in ten such units last the mission."""
    return _rounded(model.like(-math.log(0.9), mission), 1)


def in_time_unit(problem: Problem, unit: str, ratio: float) -> Problem:
    """The same problem in a unit of time of which `ratio` make one of the present unit."""

    def converted(part: Component) -> Component:
        return part.changed(
            life=part.life.converted(ratio), repair_time=part.repair_time and part.repair_time * ratio
        )

    return problem.changed(
        time_unit=unit,
        mission_time=problem.mission_time * ratio,
        downtime_cost=problem.downtime_cost / ratio,
        subsystems=each_component(problem, converted),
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


def _rounded(life: Life, digits: int) -> Life:
    def short(value: float) -> float:
        return float(f"{value:.{digits}g}")

    figures = {}
    for name, figure in life.figures.items():
        value = getattr(life, name)
        if figure.dimension == "chance":
            figures[name] = round(1 - short(1 - value), 15) if value > 0.5 else short(value)
        else:
            figures[name] = float(f"{value:.4g}") if figure.dimension == "number" else short(value)
    return life.changed(**figures)
