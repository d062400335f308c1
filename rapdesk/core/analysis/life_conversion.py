"""Changing a component's life model without changing much else."""

import math

from rapdesk.core.evaluation.units import Units
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Component


def life_as(model: str, part: Component, problem: Problem) -> dict[str, object]:
    """The fields of a life of another model, with about the same reliability over the mission."""
    unit = Units.of(problem, [(problem.subsystems[0], part)])
    hazard, mission = min(max(float(unit.hazard[0]), 1e-12), 30), problem.mission_time

    def short(value: float) -> float:
        return float(f"{value:.4g}")

    models: dict[str, dict[str, object]] = {
        "fixed": {"reliability": round(1 - short(-math.expm1(-hazard)), 15)},
        "exponential": {"rate": short(hazard / mission)},
        "erlang": {"rate": short(hazard / mission), "shape": 1},
        "weibull": {"scale": short(mission / hazard), "shape": 1},
        "tunable": {"min": 0.5, "max": 0.999, "alpha": short(mission**-1.5), "beta": 1.5},
    }
    return {"model": model, **models[model]}
