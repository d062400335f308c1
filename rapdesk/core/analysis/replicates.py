"""One run of a method, reduced to the single figure that studies compare."""

from collections.abc import Mapping
from dataclasses import dataclass

from rapdesk.core.arrays import Steps
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import ENTROPY, Problem
from rapdesk.core.solvers.hypervolume import Hypervolume
from rapdesk.core.solvers.registry import method_for
from rapdesk.core.solvers.running import Run, parameters_for
from rapdesk.core.solvers.settings import Settings

HYPERVOLUME = "hypervolume"


@dataclass(frozen=True)
class Replicate:
    """`loss` is None when no feasible design was found. For a front it is minus the hypervolume."""

    loss: float | None
    seconds: float
    proved: bool


def response_of(problem: Problem) -> str:
    return HYPERVOLUME if len(problem.objectives) > 1 else problem.objectives[0]


def response_value(problem: Problem, loss: float) -> float:
    """A replicate's loss as the user reads it."""
    goal, *others = problem.objectives
    if others or goal.startswith(ENTROPY):
        return -loss
    return 1 - loss if goal == problem.main_measure else loss


def run_replicate(
    problem: Problem, settings: Settings, locks: Mapping[str, Choice], effort: float = 1
) -> Steps[Replicate]:
    """`effort` scales the length of the run."""
    method = method_for(problem, settings.solver)
    if method.effort:
        length = max(1, round(parameters_for(method, settings)[method.effort] * effort))
        settings = settings.with_parameters(method.key, {method.effort: length})
    result = yield from Run(problem, settings, locks).steps()
    loss = result.best_loss
    if result.found is not None and len(problem.objectives) > 1:
        loss = -Hypervolume(problem)(result.found.figures)
    return Replicate(loss, result.seconds, result.status == "optimal")
