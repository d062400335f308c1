"""What an earlier result says about a problem in which a dial has been turned. See docs/developer/proofs.md."""

import math
import operator
import time
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np

from rapdesk.core.arrays import Bools, evenly
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.evaluator import Evaluator, Figures
from rapdesk.core.evaluation.options import Options, evaluated
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.limits import LIMIT_TOLERANCE
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.decisions import Scope
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.result import Result, Status

# A search may keep one of two designs whose goals differ by less than this factor.
_BEYOND_A_TIE = 1 + 10 * LIMIT_TOLERANCE
# What is carried over only bridges the wait for a search, so it has to be quick rather than complete.
_MOST_CARRIED = 1500


def is_proved(result: Result) -> bool:
    return result.status in ("optimal", "infeasible")


def settling(earlier: Iterable[Result], problem: Problem, locks: Mapping[str, Choice]) -> Result | None:
    """A proved result whose designs that still fit are the proved answer to `problem`, if there is one."""
    looser = [
        each
        for each in earlier
        if is_proved(each) and each.locks == locks and _is_tightening(each.problem, problem)
    ]
    nearest = min(looser, key=lambda each: _bounds(each.problem), default=None)
    if nearest is None or nearest.found is None:
        return nearest
    figures = replace(nearest.found.figures, problem=problem)
    return nearest if (figures.feasible | _breaks_bound_on_goal(figures)).all() else None


def narrowed(earlier: Result, problem: Problem) -> Result:
    """The answer to a problem for which `earlier` is `settling`. Its time includes that of the proof."""
    start, found = time.perf_counter(), earlier.found
    if found is not None and earlier.problem != problem:
        fits = replace(found.figures, problem=problem).feasible
        evaluator = Evaluator(Catalogue(problem), found.evaluator.options)
        found = DesignSet(evaluator, found.picks[fits]).compacted() if fits.any() else None
    status: Status = "infeasible" if found is None else "optimal"
    seconds = earlier.seconds + time.perf_counter() - start
    return Result(problem, status, earlier.solver, seconds, found, locks=earlier.locks)


def carried_over(earlier: Result, problem: Problem, wanted: int = 0) -> Result | None:
    """The best of the earlier designs as they fare in `problem`, with nothing proved; None if none is feasible.

    The two problems must differ only in what dials vary. A long front is thinned, but keeps the row `wanted`.
    """
    start = time.perf_counter()
    if earlier.found is None or _scopes(earlier.problem) != _scopes(problem):
        return None
    rows = np.append(evenly(len(earlier), _MOST_CARRIED), wanted)
    designs, catalogue = earlier.found[rows].compacted(), Catalogue(problem)
    options = designs.evaluator.options
    # A wider fuzzy spread narrows the range of a tunable reliability.
    least, most = catalogue.tuning[options.kind, :2].T
    levels = np.where(np.isnan(options.level), np.nan, np.clip(options.level, least, most))
    found = _best_of(DesignSet(Evaluator(catalogue, evaluated(catalogue, options, levels)), designs.picks))
    if found is None:
        return None
    return Result(
        problem, "best-found", earlier.solver, time.perf_counter() - start, found, locks=earlier.locks
    )


def with_designs(result: Result, known: DesignSet) -> Result:
    """With any of these designs of the same problem that improve on it. A gap holds for better designs too."""
    if is_proved(result):
        return result
    if result.found is None:
        return replace(result, status="best-found", found=known)
    own = result.found.evaluator
    options = Options.joined([own.options, known.evaluator.options])
    picks = np.concatenate([result.found.picks, known.picks + len(own.options)])
    return replace(result, found=_best_of(DesignSet(Evaluator(own.catalogue, options), picks)))


def has_same_front(before: Problem, after: Problem, axes: Collection[str]) -> bool:
    """Whether they differ only in the bounds on these measures, which cut their front short but do not move it."""
    bounds = [each.summed_limits | {each.main_measure: each.floor} for each in (before, after)]
    others = [{name: bound for name, bound in each.items() if name not in axes} for each in bounds]
    return others[0] == others[1] and _without_bounds(before) == _without_bounds(after)


def _best_of(designs: DesignSet) -> DesignSet | None:
    archive = Archive(designs.evaluator)
    archive.offer(designs.picks)
    return None if archive.designs is None else archive.designs.compacted().ordered()


def _is_tightening(before: Problem, after: Problem) -> bool:
    """Whether the problems are the same, but for limits and a floor of which none is looser."""
    old, new = _bounds(before), _bounds(after)
    return (
        len(old) == len(new)
        and all(map(operator.le, new, old))
        and _without_bounds(before) == _without_bounds(after)
    )


def _bounds(problem: Problem) -> list[float]:
    """Less is tighter."""
    return [
        problem.log_loss_limit,
        *(math.inf if each is None else each for each in problem.summed_limits.values()),
    ]


def _without_bounds(problem: Problem) -> dict[str, object]:
    resources = [vars(each) | {"limit": None} for each in problem.resources]
    return vars(problem) | {"resources": resources, problem.floor_field: 0, "max_spurious_trips": None}


def _breaks_bound_on_goal(figures: Figures) -> Bools:
    """Every design that such a one beats breaks the same bound."""
    problem = figures.problem
    is_goal = np.array([name in problem.objectives for name in problem.summed_names], dtype=bool)
    breaks: Bools = np.any((figures.use > _BEYOND_A_TIE * resource_limits(problem)) & is_goal, axis=1)
    if problem.main_measure in problem.objectives:
        breaks |= figures.unreliability > _BEYOND_A_TIE * unreliability_of(np.array(problem.log_loss_limit))
    return breaks


def _scopes(problem: Problem) -> list[Scope]:
    """Which decisions arise for each type. A figure that is turned to 0 can take one away."""
    return [Scope.of(problem, each, [part]) for each in problem.subsystems for part in each.components]
