"""Turning a mission without repair into a repaired plant, and back."""

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.completeness import REPAIR_TIME, blanked, filled
from rapdesk.core.model.component import Component
from rapdesk.core.model.life_edits import at_constant_rate, each_component
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.repair_rules import check_repairable
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, STRATEGIES


def repaired(problem: Problem) -> Problem:
    """With repair, and a blank repair time for each component that has none."""
    return problem.with_repair(True, subsystems=_timed(problem))


def adapted_to_repair(problem: Problem) -> Problem:
    """As `repaired`, giving up what is not modelled with repair: the spread, some strategies, and wear."""
    subsystems = [_adapted(each, problem.mission_time) for each in _timed(problem)]
    return problem.with_repair(True, subsystems=subsystems, fuzzy_spread=0)


def unrepaired(problem: Problem) -> Problem:
    """Life-cycle cost weighs failures and a price does not, so reliability joins it if nothing else does."""
    subsystems = each_component(
        problem, lambda part: filled(part, REPAIR_TIME, repair_time=None) if REPAIR_TIME in part.blank else part
    )
    flipped = problem.with_repair(False, subsystems=subsystems)
    lost = set(problem.objectives) - set(flipped.measures)
    if (
        lost
        and flipped.main_measure not in flipped.objectives
        and len(flipped.objectives) == 1
        and not flipped.floor
    ):
        return flipped.changed(objectives=[flipped.main_measure, *flipped.objectives])
    return flipped


def _timed(problem: Problem) -> list[Subsystem]:
    def timed(part: Component) -> Component:
        if part.repair_time or not part.life.age(1):
            return part
        return blanked(part, REPAIR_TIME, repair_time=problem.mission_time)

    return each_component(problem, timed)


def _adapted(subsystem: Subsystem, mission: float) -> Subsystem:
    kept = [name for name in subsystem.strategies if STRATEGIES[name].repairable]
    subsystem = subsystem.changed(strategies=kept or [BY_NUMBER[ACTIVE].name])
    try:
        check_repairable(subsystem)
    except RapDeskError:
        parts = [
            part if part.life.memoryless else at_constant_rate(part, mission) for part in subsystem.components
        ]
        return subsystem.changed(components=parts)
    return subsystem
