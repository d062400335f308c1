"""Edits of lives and of time that keep their meaning."""

import math
from collections.abc import Callable

from rapdesk.core.lives import LIVES, Life
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Component, Subsystem


def has_constant_rate(model: type[Life]) -> bool:
    """Whether a failure rate says all, so that an MTBF does too."""
    return [figure.dimension for figure in model.figures.values()] == ["rate"]


CONSTANT_RATE = next(filter(has_constant_rate, LIVES.values()))


def life_as(model: type[Life], life: Life, problem: Problem) -> Life:
    """A life of another model, in round figures, with about the same reliability over the mission."""
    mission = problem.mission_time
    return _rounded(model.like(min(max(life.hazard_at(mission), 1e-12), 30), mission), 4)


def usual_life(model: type[Life], mission: float) -> Life:
    """About nine in ten such units last the mission."""
    return _rounded(model.like(-math.log(0.9), mission), 1)


def in_time_unit(problem: Problem, unit: str, ratio: float) -> Problem:
    """The same problem in a unit of time of which `ratio` make one of the present unit."""
    subsystems = each_component(problem, lambda part: part.changed(life=part.life.converted(ratio)))
    return problem.changed(time_unit=unit, mission_time=problem.mission_time * ratio, subsystems=subsystems)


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
