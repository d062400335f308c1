"""The three kinds of system: how each starts, and how one becomes another."""

from enum import Enum

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import edits
from rapdesk.core.model.completeness import REPAIR_TIME, SAFETY_RATES, blanked, filled
from rapdesk.core.model.component import Component
from rapdesk.core.model.life_edits import at_constant_rate, each_component
from rapdesk.core.model.problem import COST, LIFE_CYCLE_COST, Problem
from rapdesk.core.model.repair_rules import check_repairable
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, STRATEGIES

# The least hardware fault tolerance for each safety integrity level: IEC 61511-1:2016, low demand.
SIL_TOLERANCES = {1: 0, 2: 0, 3: 1, 4: 2}
# The subsystems that a safety function starts with, and the votes that each may use.
_SAFETY_CHAIN = {"Sensors": (1, 2), "Logic solver": (1, 2), "Final elements": (1,)}


class Kind(Enum):
    MISSION = "mission"
    PLANT = "plant"
    SAFETY = "safety"

    @classmethod
    def of(cls, problem: Problem) -> "Kind":
        if not problem.measure.repairs:
            return cls.MISSION
        return cls.SAFETY if problem.safety_function else cls.PLANT


def new_system(kind: Kind, time_unit: str) -> Problem:
    """With blank parts, and the trade-off against cost as its goal. Its mission time is for the caller to replace."""
    problem = as_kind(edits.new_problem().changed(time_unit=time_unit), kind)
    if kind is Kind.SAFETY:
        (first,) = problem.subsystems
        chain = [first.changed(name=name, votes=votes) for name, votes in _SAFETY_CHAIN.items()]
        problem = problem.changed(subsystems=chain)
    return problem.changed(objectives=[problem.main_measure, COST])


def with_fitting_goal(problem: Problem) -> Problem:
    """Least life-cycle cost, once failures have a price or a bound. Before that the cheapest design would win."""
    if problem.measure.repairs and (problem.downtime_cost or problem.floor):
        return problem.changed(objectives=[LIFE_CYCLE_COST])
    return problem


def as_kind(problem: Problem, kind: Kind) -> Problem:
    """Figures that the other kind calls for are blank. Raises RapDeskError if it does not model the system."""
    subsystems = each_component(problem, lambda part: suited(part, kind, problem.mission_time))
    flipped = problem.with_repair(
        kind is not Kind.MISSION, safety_function=kind is Kind.SAFETY, subsystems=subsystems
    )
    # Life-cycle cost weighs failures and a price does not, so reliability joins it if nothing else does.
    is_lost = not set(problem.objectives) <= set(flipped.measures)
    if is_lost and flipped.objectives == (COST,) and not flipped.floor:
        return flipped.changed(objectives=[flipped.main_measure, COST])
    return flipped


def adapted(problem: Problem, kind: Kind) -> Problem:
    """Without what the kind does not model.

    For a mission that is votes, trips and hidden failures. With repair it is the fuzzy spread, some strategies
    and wear.
    """
    if kind is Kind.MISSION:
        plain = each_component(
            problem, lambda part: part.changed(undetected_rate=0, standby_rate=0, trip_rate=0)
        )
        return problem.changed(subsystems=[each.changed(votes=()) for each in plain])
    subsystems = [_adapted(each, problem.mission_time) for each in problem.subsystems]
    return problem.changed(subsystems=subsystems, fuzzy_spread=0)


def target_sil(problem: Problem) -> int:
    """The level whose band the floor lies in; 0 if there is none."""
    return max((level for level in SIL_TOLERANCES if problem.floor >= 1 - 10.0**-level), default=0)


def with_target_sil(problem: Problem, level: int) -> Problem:
    """The floor and every subsystem's fault tolerance for this level; 0 takes both away."""
    tolerance = SIL_TOLERANCES.get(level, 0)
    subsystems = [each.changed(tolerance=tolerance) for each in problem.subsystems]
    return problem.changed(min_availability=1 - 10.0**-level, subsystems=subsystems)


def suited(part: Component, kind: Kind, stand_in_time: float) -> Component:
    """With blanks for the figures that this kind of system calls for, and for no others."""
    if kind is Kind.SAFETY:
        part = blanked(part, *(rate for rate in SAFETY_RATES if not getattr(part, rate)))
    else:
        unknown = [rate for rate in SAFETY_RATES if rate in part.blank]
        part = filled(part, *unknown, **dict.fromkeys(unknown, 0))
    if kind is Kind.MISSION:
        return filled(part, REPAIR_TIME, repair_time=None) if REPAIR_TIME in part.blank else part
    if not part.repair_time and (part.can_fail or kind is Kind.SAFETY):
        return blanked(part, REPAIR_TIME, repair_time=stand_in_time)
    return part


def _adapted(subsystem: Subsystem, mission: float) -> Subsystem:
    kept = [name for name in subsystem.strategies if STRATEGIES[name].repairable]
    subsystem = subsystem.changed(strategies=kept or [BY_NUMBER[ACTIVE].name])
    try:
        check_repairable(
            subsystem.changed(components=[suited(part, Kind.PLANT, mission) for part in subsystem.components])
        )
    except RapDeskError:
        parts = [
            part if part.life.memoryless else at_constant_rate(part, mission) for part in subsystem.components
        ]
        return subsystem.changed(components=parts)
    return subsystem
