"""Solving a problem again over a range of one limit or other setting."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.dials import SPREAD, Dial
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import Choice, fitting_choices
from rapdesk.core.model.edits import Setting, with_setting
from rapdesk.core.model.problem import COST, COUNT, ENTROPY, LIFE_CYCLE_COST, Problem, Resource
from rapdesk.core.solvers.result import Result
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings

_ROOM = 1.3
_CUSTOMARY_RANGES = {"fuzzy_spread": (0.01, 0.1, 10), "discount_rate": (0.0, 0.15, 16)}


@dataclass(frozen=True)
class SweepPoint:
    """`changes` are the choices, before and after, in which its first design differs from the last point's."""

    value: float
    result: Result
    changes: tuple[tuple[Choice, Choice], ...] = ()

    @property
    def mean_unreliability(self) -> float:
        return 1.0 if self.result.found is None else float(self.result.found.figures.unreliability.mean())

    def mean(self, measure: str) -> float | None:
        found = self.result.found
        return None if found is None else float(found.figures.value(measure).mean())


def sweep_values(first: float, last: float, steps: int) -> list[float]:
    if steps > 1 and not first < last:
        raise RapDeskError("The range must rise. Make its start lower than its end.")
    return [float(f"{value:.10g}") for value in np.linspace(first, last, steps)]


def values_between(dial: Dial, first: float, last: float, steps: int) -> list[float]:
    """Evenly spaced; for a chance of success, by equal factors of the chance of failure."""
    if not dial.is_success:
        return sweep_values(first, last, steps)
    if first == last or not (0 <= first < 1 and 0 <= last < 1):
        raise RapDeskError("Give two different chances, each of which leaves some chance of failure.")
    failures = np.geomspace(dial.size(first), dial.size(last), steps)
    return [dial.size(float(f"{failure:.3g}")) for failure in failures]


def suggested_range(problem: Problem, dial: Dial, steps: int, scale: float = 1) -> tuple[float, float, int]:
    """The ends, round once multiplied by `scale`, and the number of values."""
    value = dial.value(problem)
    if dial.setting[0] in _CUSTOMARY_RANGES:
        return _CUSTOMARY_RANGES[dial.setting[0]]
    if dial.is_success:
        failure = dial.size(value) or 1e-5
        return dial.size(min(10 * failure, 0.9)), dial.size(failure / 10), steps
    first, last = (end / scale for end in usual_range(value * scale, steps))
    return first, last if dial.figure is None else min(last, dial.figure.bounds[1]), steps


def as_swept(problem: Problem, setting: Setting) -> Problem:
    """The problem with the goals that a sweep of this setting follows.

    That is the one goal which the setting bears on most, or the whole front where the fuzzy spread varies.
    """
    dial, goals, main = Dial(setting), problem.objectives, problem.main_measure
    bounded = dial.bounded(problem)
    if setting == SPREAD and len(goals) > 1:
        return problem
    if dial.is_about_money and LIFE_CYCLE_COST in problem.measures:
        return problem.changed(objectives=[LIFE_CYCLE_COST])
    if bounded == main:
        # What does it take to meet the floor?
        goal = next((each for each in (*goals, *problem.resource_names) if each != main), main)
        return problem.changed(objectives=[goal])
    return problem if len(goals) == 1 and goals[0] != bounded else problem.changed(objectives=[main])


def tightest_limit(design: Evaluation) -> Resource | None:
    limited = [each for each in design.problem.resources if each.limit]
    return max(limited, key=lambda each: design.resources[each.name] / (each.limit or 1), default=None)


def as_tradeoff(design: Evaluation) -> Problem:
    """A problem of one goal as a trade-off: reliability against that goal, or else against the tightest limit.

    What is traded is given room beyond today's limit or floor.
    """
    problem, main = design.problem, design.problem.main_measure
    tightest = tightest_limit(design)
    others = [
        *problem.objectives,
        *([tightest.name] if tightest else sorted(problem.resource_names, key=lambda name: name != COST)),
        ENTROPY + COUNT,
    ]
    other = next(each for each in others if each != main)
    problem = problem.changed(objectives=[main, other], **{problem.floor_field: 0})
    limit = next((each.limit for each in problem.resources if each.name == other), None)
    return with_setting(problem, ("limit", other), _ROOM * limit) if limit else problem


def sweep(
    problem: Problem,
    setting: Setting,
    values: Sequence[float],
    settings: Settings,
    locks: Mapping[str, Choice],
) -> Iterator[tuple[SweepPoint, ...]]:
    """The points finished so far, again and again until all are."""
    points: tuple[SweepPoint, ...] = ()
    before: tuple[Choice, ...] = ()
    for value, varied in [(value, Dial(setting).turned(problem, value)) for value in values]:
        run = Run(varied, settings, fitting_choices(varied, locks))
        for _ in run:
            yield points
        result = run.result()
        now = () if result.found is None else result.found.design(0).subsystems
        changes = tuple((old, new) for old, new in zip(before, now, strict=False) if vars(old) != vars(new))
        points, before = (*points, SweepPoint(value, result, changes)), now
    yield points


def usual_range(value: float, steps: int) -> tuple[float, float]:
    """Ends about 30% either side of a value, a round step apart, with the value itself among the steps."""
    if value < 1e-290:
        return 0, steps - 1
    rough = 0.7 * value / (steps - 1)
    power = 10 ** np.floor(np.log10(rough))
    step = max(each * power for each in (1, 2, 5) if each * power <= rough * 1.0001)
    first = value - (steps - 1) // 2 * step
    return float(f"{first:.10g}"), float(f"{first + (steps - 1) * step:.10g}")
