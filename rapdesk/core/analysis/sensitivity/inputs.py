"""The figures that a choice rests on, and the problem with one of them multiplied by a factor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import InputFigure, figure, figures_of
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.value import Value

LIFE = "life"


@dataclass(frozen=True)
class Input:
    """`figure` is LIFE, a field of its owner, or with `is_use` a resource's name. None stands for a wider owner."""

    subsystem: str | None
    component: str | None
    figure: str
    is_use: bool = False

    @property
    def is_life(self) -> bool:
        return self.figure == LIFE and not self.is_use

    @property
    def described(self) -> InputFigure:
        """Of an input that is neither a life nor a use."""
        owner = Component if self.component else Subsystem if self.subsystem else Problem
        return figure(owner, self.figure)

    @property
    def is_amount(self) -> bool:
        """Whether it is a price or a use. Those change no chance, and every total is linear in them."""
        return self.is_use or (not self.is_life and self.described.dimension in ("money", "money rate"))


def inputs_of(problem: Problem) -> list[Input]:
    """The figures that a factor would change, in the problem's order. Unused components have theirs too."""
    inputs = [Input(None, None, field) for field in _varied(problem, problem)]
    for subsystem in problem.subsystems:
        for part in subsystem.components:
            names = subsystem.name, part.name
            if part.life.age(1):
                inputs.append(Input(*names, LIFE))
            inputs += [
                Input(*names, name, is_use=True) for name in problem.resource_names if part.uses.get(name)
            ]
            inputs += [
                Input(*names, field)
                for field in _varied(problem, part)
                if field != "spare_share" or part.lead_time
            ]
        inputs += [Input(subsystem.name, None, field) for field in _varied(problem, subsystem)]
    return inputs


def _varied(problem: Problem, owner: Value) -> Iterator[str]:
    for each in figures_of(type(owner)):
        if (
            each.varied
            and each.applies(problem)
            and (each.of(owner) < 1 if each.is_success else each.of(owner))
        ):
            yield each.field


def largest_factor(subsystem: Subsystem, varied: Input) -> float:
    """Beyond this factor a chance stays at 1."""
    if varied.is_life or varied.is_use or varied.described.dimension != "chance":
        return math.inf
    owner = next((part for part in subsystem.components if part.name == varied.component), subsystem)
    value: float = varied.described.of(owner)
    return 1 / (1 - value) if varied.described.is_success else varied.described.bounds[1] / value


def scaled(problem: Problem, varied: Input, factor: float) -> Problem:
    if varied.subsystem is None:
        return varied.described.scaled(problem, factor)
    subsystems = tuple(
        scaled_subsystem(each, varied, factor) if each.name == varied.subsystem else each
        for each in problem.subsystems
    )
    return problem.model_copy(update={"subsystems": subsystems})


def scaled_subsystem(subsystem: Subsystem, varied: Input, factor: float) -> Subsystem:
    if varied.component is None:
        return varied.described.scaled(subsystem, factor)
    parts = tuple(
        _scaled_component(part, varied, factor) if part.name == varied.component else part
        for part in subsystem.components
    )
    return subsystem.model_copy(update={"components": parts})


def _scaled_component(part: Component, varied: Input, factor: float) -> Component:
    if varied.is_use:
        return part.model_copy(
            update={"uses": part.uses | {varied.figure: part.uses[varied.figure] * factor}}
        )
    if varied.is_life:
        return part.model_copy(update={LIFE: part.life.rescaled(factor)})
    return varied.described.scaled(part, factor)
