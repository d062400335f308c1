"""A subsystem as independent failures of its units, where that is exact."""

import math
from dataclasses import dataclass

import numpy as np

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem
from rapdesk.core.strategies import STRATEGIES

# With more, a vote alone has thousands of cut sets.
_MOST_UNITS = 12


@dataclass(frozen=True)
class UnitEvents:
    """The subsystem is down if `fatal` units are, or if the common-cause shock strikes."""

    chances: list[tuple[str, float]]  # each unit's type, and the chance that it is down
    fatal: int
    shock: float


def unit_events(design: Evaluation, number: int) -> UnitEvents | None:
    """None for a single unit, and where units depend on each other: by a switch, a load, a crew, a shelf or a test.

    No list of such dependences is kept here. The events are offered only if they give the subsystem's own figure.
    """
    problem, choice = design.problem, design.design.subsystems[number]
    subsystem = problem.subsystems[number]
    if not 1 < choice.count <= _MOST_UNITS or STRATEGIES[choice.strategy].spares:
        return None
    parts = [part for part in subsystem.components for _ in range(choice.units.get(part.name, 0))]
    if len({subsystem.size(part) for part in parts}) > 1:
        return None
    log_losses = [_log_loss(problem, part, choice.unit_reliability) for part in parts]
    common = subsystem.common_cause
    events = UnitEvents(
        chances=[
            (part.name, -math.expm1(-(1 - common) * log_loss))
            for part, log_loss in zip(parts, log_losses, strict=True)
        ],
        fatal=len(parts) - (choice.required or subsystem.needed(parts[0], max(problem.loads))) + 1,
        shock=-math.expm1(-common * log_losses[0]),
    )
    is_exact = math.isclose(_chance(events), design.subsystem_unreliability[number], rel_tol=1e-11)
    return events if is_exact and events.fatal > 0 else None


def _log_loss(problem: Problem, part: Component, tuned: float | None) -> float:
    if tuned:
        return -math.log(tuned)
    if problem.measure.repairs:
        mean = part.life.mean(problem.mission_time)
        return math.log1p((part.repair_time or 0) / mean) if mean else math.inf
    return part.life.cumulative_hazard_at(problem.mission_time)


def _chance(events: UnitEvents) -> float:
    down = np.ones(1)
    for _, chance in events.chances:
        down = np.convolve(down, [1 - chance, chance])
    return events.shock + (1 - events.shock) * float(down[events.fatal :].sum())
