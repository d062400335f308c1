"""Turning a mission without repair into a repaired plant, and back."""

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.component import Component
from rapdesk.core.model.life_edits import at_constant_rate, each_component
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.repair_rules import check_repairable
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, STRATEGIES


def lacking_repair_time(problem: Problem) -> set[tuple[str, str]]:
    """The subsystem and the name of each such component."""
    return {(each.name, part.name) for each in problem.subsystems for part in each.components if _lacks(part)}


def repaired(problem: Problem, repair_time: float) -> Problem:
    """With repair, and this time for each component that has none."""
    return problem.with_repair(True, subsystems=_timed(problem, repair_time))


def adapted_to_repair(problem: Problem, repair_time: float) -> Problem:
    """As `repaired`, giving up what is not modelled with repair: the spread, some strategies, and wear."""
    subsystems = [_adapted(each, problem.mission_time) for each in _timed(problem, repair_time)]
    return problem.with_repair(True, subsystems=subsystems, fuzzy_spread=0)


def unrepaired(problem: Problem) -> Problem:
    """Life-cycle cost weighs failures and a price does not, so reliability joins it if nothing else does."""
    flipped = problem.with_repair(False)
    lost = set(problem.objectives) - set(flipped.measures)
    if (
        lost
        and flipped.main_measure not in flipped.objectives
        and len(flipped.objectives) == 1
        and not flipped.floor
    ):
        return flipped.changed(objectives=[flipped.main_measure, *flipped.objectives])
    return flipped


def _lacks(part: Component) -> bool:
    return not part.repair_time and part.life.age(1) > 0


def _timed(problem: Problem, time: float) -> list[Subsystem]:
    return each_component(problem, lambda part: part.changed(repair_time=time) if _lacks(part) else part)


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
