"""What a result amounts to, in plain sentences."""

import numpy as np

from rapdesk.core.analysis.choosing import standing
from rapdesk.core.analysis.infeasibility import Loosening
from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.registry import method_title
from rapdesk.core.solvers.result import Result
from rapdesk.text.labels import (
    amount_text,
    gap_text,
    is_trips,
    loss_name,
    seconds_text,
)
from rapdesk.text.measures import capitalised
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import reading_of

# A wider gap says too little to be called a proof.
_LOOSE_GAP = 1.0


def verdict(result: Result) -> str:
    if result.found is None:
        return "No design fits (proved)" if result.status == "infeasible" else "No design found"
    text = "Proved best" if result.status == "optimal" else "Best found"
    if result.gap is not None and result.gap < _LOOSE_GAP:
        text = f"Proved within {gap_text(result.gap)}"
    if len(result.problem.objectives) > 1:
        complete = "all " if result.status == "optimal" else ""
        text += f": {complete}{len(result):,} trade-offs" if len(result) > 1 else ": a single design"
    return text + (f", with {len(result.locks)} locked" if result.locks else "")


def provenance(result: Result) -> str:
    text = f"{method_title(result.solver)}, {seconds_text(result.seconds)}."
    if result.status == "optimal":
        several = len(result.problem.objectives) > 1
        return f"{text} No design within the limits {'beats any of these' if several else 'is better'}."
    if result.gap is not None:
        return f"{text} {gap_sentence(result.problem, result.gap)}"
    return (
        text
        if result.status == "infeasible"
        else f"{text} Not proved: {'a better' if len(result) else 'a feasible'} design may exist."
    )


def gap_sentence(problem: Problem, gap: float) -> str:
    if gap >= _LOOSE_GAP:
        return "Not proved: a much better design may exist."
    several = len(problem.objectives) > 1
    against = "than these" if several else f"in {loss_name(problem, problem.objectives[0])}"
    return f"No design is more than {gap_text(gap)} better {against}."


def gap_meaning(problem: Problem, gap: float) -> str:
    """What a front's gap promises, in full."""
    goals = " and ".join(loss_name(problem, each) for each in problem.objectives)
    return (
        f"For every design within the limits, one of these is at most {gap_text(gap)} worse in {goals}. "
        "The limits hold exactly. A longer time limit narrows the gap."
    )


def is_vouched_for(design: Evaluation, run: Result) -> bool:
    """Whether the design is as good as one that the run found, so that its verdict holds for the design too."""
    if run.found is None or not design.feasible:
        return False
    beaten, matched = standing(design, run.found.figures)
    return bool(matched and not beaten)


def standing_text(design: Evaluation, run: Result | None) -> str:
    """What may truthfully be said of a design beside a run of the same problem."""
    if not design.feasible:
        return f"Outside the limits: {broken_text(design)}"
    if run is None or run.found is None:
        return "Within the limits"
    beaten, matched = standing(design, run.found.figures)
    several, locked = len(run.problem.objectives) > 1, " with the locks" * bool(run.locks)
    if beaten:
        return f"Beaten by {beaten:,} of the solved designs" if several else "Beaten by the solved design"
    if not matched:
        return "Not beaten by any solved design"
    if run.status == "optimal":
        return ("Proved best trade-off" if several else "Proved best") + locked
    if run.gap is None or run.gap >= _LOOSE_GAP:
        return "Best found, not proved"
    within = f"within {gap_text(run.gap)}"
    return (f"On a front proved {within}" if several else f"Proved {within} of the best") + locked


def unlimited_text(problem: Problem) -> str:
    """Why a design is as large as the rules allow, if nothing weighs against more units."""
    if problem.objectives != (problem.main_measure,) or any(
        limit is not None for limit in problem.summed_limits.values()
    ):
        return ""
    remedy = "Set a limit" if problem.resources else "Add a resource, such as cost,"
    return f"Nothing limits this design, so it has all the units that help. {remedy} under Goals and limits."


def remedy_text(problem: Problem, remedy: Loosening) -> str:
    changes = []
    for name, value in remedy.needed.items():
        new = sufficient(problem, name, value)
        if name == problem.main_measure:
            changes.append(reading_of(problem).loosening(new))
        else:
            old_text, new_text = (
                _limit_text(problem, name, each) for each in (problem.summed_limits[name] or 0, new)
            )
            changes.append(f"raise the {loss_name(problem, name)} limit from {old_text} to {new_text}")
    return capitalised(" and ".join(changes)) + (", the least change that will do." if remedy.least else ".")


def _limit_text(problem: Problem, name: str, limit: float) -> str:
    return measure_amount_text(problem, name, limit) if is_trips(problem, name) else amount_text(limit, 12)


def sufficient(problem: Problem, name: str, value: float) -> float:
    """A needed limit or floor in few digits, rounded to the side on which it still does the job."""
    if name == problem.main_measure:
        places = min(15, 4 + int(-np.log10(max(1 - value, 1e-16))))
        return float(f"{np.floor(value * 10**places + 1e-7) / 10**places:.{places}f}")
    rounded = float(f"{value:.6g}")
    return (
        rounded
        if rounded >= value * (1 - 1e-10)
        else float(f"{value + 10 ** (np.floor(np.log10(value)) - 5) / 2:.6g}")
    )


def broken_text(design: Evaluation) -> str:
    problem, faults = design.problem, []
    for name in design.broken:
        if name == problem.main_measure:
            faults.append(reading_of(problem).margin(design.unreliability))
        elif is_trips(problem, name):
            faults.append("too many spurious trips")
        else:
            excess = design.value(name) - (problem.summed_limits[name] or 0)
            faults.append(f"{measure_amount_text(problem, name, excess, 4)} over the {name} limit")
    return "; ".join(faults)


def telling_digits(unreliabilities: Floats, near: float | None = None) -> int:
    """The digits of unreliability, from 3 to 9, that tell these designs apart, or just those `near` a value."""
    values = np.unique(unreliabilities)
    if near is not None:
        place = int(np.searchsorted(values, near))
        values = values[max(0, place - 1) : place + 2]
    steps = np.diff(values) / values[1:]
    return int(np.clip(np.ceil(-np.log10(steps[steps > 1e-12].min(initial=1))) + 1, 3, 9))
