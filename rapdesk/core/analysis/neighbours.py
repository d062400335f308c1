"""The designs one step away from a design, which show why it is better than a little more or a little less."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from rapdesk.core.analysis import variations
from rapdesk.core.analysis.importance import importance
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem

_MOST_SUBSYSTEMS, _MOST_TYPES = 30, 8


class Neighbour(NamedTuple):
    """The design with the choice `after` in place of `before`."""

    before: Choice
    after: Choice
    design: Evaluation


def telling_neighbours(design: Evaluation, locked: Collection[str] = ()) -> Steps[list[Neighbour]]:
    """Up to two that fail more and two that fail less, each from a different subsystem of its side.

    On each side, every subsystem puts forward its step that is nearest in the first goal. Of those, one is the
    nearest of all, and the other changes the chance of failing the most.
    """
    problem, own = design.problem, design.design.subsystems
    weakest_first = np.argsort(-importance(design).criticality, kind="stable").tolist()
    steps: list[Choice] = []
    for number in [each for each in weakest_first if own[each].name not in locked][:_MOST_SUBSYSTEMS]:
        steps += _steps(problem, problem.subsystems[number], own[number])
        yield None
    if not steps:
        return []
    catalogue = design.single.evaluator.catalogue
    options = options_of(catalogue, [*own, *steps])
    changed = options.subsystem[len(own) :]
    picks = np.tile(np.arange(len(own)), (len(steps), 1))
    picks[np.arange(len(steps)), changed] = np.arange(len(own), len(options))
    designs = DesignSet(Evaluator(catalogue, options), picks)
    goal = problem.objectives[0]
    distance = np.abs(designs.figures.loss(goal) - design.single.figures.loss(goal)[0])
    rise = designs.figures.unreliability - design.unreliability
    rows = []
    for side in (rise, -rise):
        # A step that changes next to nothing explains nothing.
        candidates = np.flatnonzero(side > 1e-3 * design.unreliability)
        nearest: dict[int, int] = {}
        for row in sorted(candidates.tolist(), key=lambda row: distance[row]):
            nearest.setdefault(changed[row], row)
        first, others = list(nearest.values())[:1], list(nearest.values())[1:]
        rows += first + sorted(others, key=lambda row: abs(rise[row]))[-1:]
    return [Neighbour(own[changed[row]], steps[row], designs.evaluation(row)) for row in rows]


def _steps(problem: Problem, subsystem: Subsystem, choice: Choice) -> list[Choice]:
    """A unit more or less, another type or strategy, or another value of one decision."""
    place = problem, subsystem, choice
    steps: list[Choice | None] = [variations.with_unit_removed(*place, part) for part in choice.units]
    for part in subsystem.components[:_MOST_TYPES]:
        steps += [*variations.ways_to_add_unit(*place, part.name), variations.with_type(*place, part.name)]
    steps += [variations.with_strategy(*place, strategy) for strategy in subsystem.strategies]
    for choices in variations.alternatives(*place).values():
        steps += choices.values()
    return [step for step in steps if step is not None and step != choice]
