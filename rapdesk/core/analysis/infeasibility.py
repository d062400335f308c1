"""Why no design fits, and the least change that would let one."""

from collections.abc import Mapping
from dataclasses import dataclass

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.design import Choice
from rapdesk.core.model.edits import with_setting
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings

_SECONDS_EACH = 3.0


@dataclass(frozen=True)
class Loosening:
    """New values for limits or the floor, each by its measure, that together admit a design."""

    needed: dict[str, float]
    least: bool


def remedies(problem: Problem, locks: Mapping[str, Choice]) -> Steps[list[Loosening]]:
    """One remedy for each limit that is enough to change alone; failing that, one that changes several."""
    names = [name for name, limit in problem.summed_limits.items() if limit is not None]
    names += [problem.main_measure] * bool(problem.floor)
    found = []
    for name in names:
        result = yield from _best_without(problem, [name], name, locks)
        if len(result) and name in evaluate(problem, result.designs[0].design).broken:
            found.append(Loosening({name: result.designs[0].value(name)}, result.status == "optimal"))
    # Lift ever more of the limits until something fits.
    for lifted in range(2, len(names) + 1):
        if not found and len(result := (yield from _best_without(problem, names[:lifted], names[0], locks))):
            design = evaluate(problem, result.designs[0].design)
            if design.broken:
                found.append(Loosening({name: design.value(name) for name in design.broken}, False))
    return found


def _lifted(problem: Problem, name: str) -> Problem:
    if name == problem.main_measure:
        return problem.changed(**{problem.floor_field: 0})
    if name in problem.resource_names:
        return with_setting(problem, ("limit", name), None)
    return problem.changed(max_spurious_trips=None)


def _best_without(
    problem: Problem, lifted: list[str], objective: str, locks: Mapping[str, Choice]
) -> Steps[Result]:
    for name in lifted:
        problem = _lifted(problem, name)
    return Run(problem.changed(objectives=[objective]), Settings(time_limit=_SECONDS_EACH), locks).steps()
