"""The figures that a choice rests on, and the problem with one of them multiplied by a factor."""

from dataclasses import dataclass

from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES

LIFE, REPAIR_TIME = "life", "repair_time"
COMMON_CAUSE, SWITCH, DOWNTIME_COST = "common_cause", "switch", "downtime_cost"


@dataclass(frozen=True)
class Input:
    """`figure` is one of the names above, or with `is_use` a resource's. None stands for a wider owner."""

    subsystem: str | None
    component: str | None
    figure: str
    is_use: bool = False


def inputs_of(problem: Problem) -> list[Input]:
    """Every component's, used or not, in the problem's order, and the others where they apply."""
    inputs = []
    for subsystem in problem.subsystems:
        for part in subsystem.components:
            inputs.append(Input(subsystem.name, part.name, LIFE))
            inputs += [Input(subsystem.name, part.name, name, is_use=True) for name in problem.resource_names]
            if problem.repairable and part.repair_time:
                inputs.append(Input(subsystem.name, part.name, REPAIR_TIME))
        if subsystem.common_cause:
            inputs.append(Input(subsystem.name, None, COMMON_CAUSE))
        if subsystem.switch.reliability < 1 and any(STRATEGIES[name].spares for name in subsystem.strategies):
            inputs.append(Input(subsystem.name, None, SWITCH))
    return inputs + [Input(None, None, DOWNTIME_COST)] * bool(problem.downtime_price)


def scaled(problem: Problem, figure: Input, factor: float) -> Problem:
    if figure.subsystem is None:
        return problem.model_copy(update={DOWNTIME_COST: problem.downtime_cost * factor})
    subsystems = tuple(
        scaled_subsystem(each, figure, factor) if each.name == figure.subsystem else each
        for each in problem.subsystems
    )
    return problem.model_copy(update={"subsystems": subsystems})


def scaled_subsystem(subsystem: Subsystem, figure: Input, factor: float) -> Subsystem:
    """A chance stops at 1. For the switch, the factor is on its chance of failure."""
    if figure.component is not None:
        parts = tuple(
            _scaled_component(part, figure, factor) if part.name == figure.component else part
            for part in subsystem.components
        )
        return subsystem.model_copy(update={"components": parts})
    if figure.figure == COMMON_CAUSE:
        return subsystem.model_copy(update={COMMON_CAUSE: min(subsystem.common_cause * factor, 1.0)})
    works = max(1 - (1 - subsystem.switch.reliability) * factor, 0.0)
    return subsystem.model_copy(update={SWITCH: subsystem.switch.model_copy(update={"reliability": works})})


def _scaled_component(part: Component, figure: Input, factor: float) -> Component:
    if figure.is_use:
        use = part.uses.get(figure.figure, 0) * factor
        return part.model_copy(update={"uses": part.uses | {figure.figure: use}})
    if figure.figure == LIFE:
        return part.model_copy(update={LIFE: part.life.rescaled(factor)})
    return part.model_copy(update={REPAIR_TIME: (part.repair_time or 0) * factor})
