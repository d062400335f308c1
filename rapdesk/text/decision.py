"""The answer in the user's terms: the figure that they asked about, and the decision in one sentence."""

from typing import NamedTuple

from rapdesk.core.analysis.payback import payback_time, without_redundancy
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST, Measure, Problem
from rapdesk.text.labels import choice_text, exact_text, has_life_cycle_cost, measure_name, part_name
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import reading_of
from rapdesk.text.repair import mission_text, payback_text

_MOST_NAMED = 6


class Headline(NamedTuple):
    """`measure` is the one shown large. `margin` is that over the floor, if there is one."""

    measure: str
    title: str
    figure: str
    aside: str
    margin: str
    exact: str


def headline(design: Evaluation, digits: int = 3) -> Headline:
    """Of several goals the chance of failing leads, if it is one. `digits` are those of that chance."""
    problem, failure = design.problem, design.unreliability
    reading = reading_of(problem)
    margin = reading.margin(failure) if problem.floor else ""
    goal = problem.main_measure if problem.main_measure in problem.objectives else problem.objectives[0]
    period = f" over {mission_text(problem, 6)}" if problem.time_unit else ""
    if goal == problem.main_measure:
        scale = reading.scale([failure])
        # A figure by the year needs no other period.
        title = scale.name + (period if design.repair is None else "")
        exact = reading.exact(failure, design.reliability)
        return Headline(goal, title, scale.phrase(failure, digits), reading.aside(failure), margin, exact)
    title = measure_name(goal) + (period if problem.kind_of(goal) is Measure.LIFE_CYCLE else "")
    value = design.value(goal)
    return Headline(goal, title, measure_amount_text(problem, goal, value), "", margin, exact_text(value))


def decision_text(design: Evaluation, baseline: Evaluation | None = None, name: str = "the baseline") -> str:
    """What to buy, compared with the baseline or else with no redundancy; its cost, its gain and its payback."""
    before = without_redundancy(design) if baseline is None else baseline
    pairs = zip(before.design.subsystems, design.design.subsystems, strict=True)
    changes = [(old, new) for old, new in pairs if vars(old) != vars(new)]
    if not changes:
        return (
            "Buy no redundancy beyond what the rules require."
            if baseline is None
            else f"Keep “{name}” as it is."
        )
    against = "no redundancy" if baseline is None else f"“{name}”"
    outcome = _price_text(design, before) + _gain_text(design, before) + _payback_text(design, before)
    return f"Compared with {against}, {_purchase_text(design.problem, changes)}: {outcome}."


def _added(old: Choice, new: Choice) -> dict[str, int]:
    """The further units of each type; none if the change is more than an addition."""
    more = {part: new.units.get(part, 0) - old.units.get(part, 0) for part in old.units | new.units}
    is_addition = min(more.values(), default=0) >= 0 and old.unit_reliability == new.unit_reliability
    return {part: count for part, count in more.items() if count} if is_addition else {}


def _purchase_text(problem: Problem, changes: list[tuple[Choice, Choice]]) -> str:
    added = [(new.name, _added(old, new)) for old, new in changes]
    if len(changes) > _MOST_NAMED:
        units = sum(new.count - old.count for old, new in changes)
        if all(more for _, more in added):
            return f"add {units:,} units in {len(changes):,} subsystems"
        return f"change {len(changes):,} subsystems"
    additions = [
        f"{count} × {part_name(problem, name, part)}" for name, more in added for part, count in more.items()
    ]
    phrases = [f"add {_and(additions)}"] if additions else []
    phrases += [f"change {new.name} to {choice_text(new)}" for old, new in changes if not _added(old, new)]
    return "; ".join(phrases)


def _and(phrases: list[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def _price_text(design: Evaluation, before: Evaluation) -> str:
    problem = design.problem
    resource = COST if COST in design.resources else next(iter(design.resources), None)
    if resource is None:
        return ""
    rise = design.resources[resource] - before.resources[resource]
    if abs(rise) <= 1e-9 * before.resources[resource]:
        return f"for the same {resource}, "
    amount = measure_amount_text(problem, resource, abs(rise), 4)
    is_plain_money = resource == COST and problem.resources[problem.resource_names.index(COST)].unit
    return f"for {amount} {'more' if rise > 0 else 'less'}{'' if is_plain_money else f' {resource}'}, "


def _gain_text(design: Evaluation, before: Evaluation) -> str:
    failures = before.unreliability, design.unreliability
    scale = reading_of(design.problem).scale(failures)
    digits = next((each for each in range(3, 8) if len({scale.text(one, each) for one in failures}) > 1), 0)
    if not digits:
        return f"{scale.subject} stays at {scale.phrase(failures[1])}"
    return (
        f"{scale.subject} goes from {scale.text(failures[0], digits)} to {scale.phrase(failures[1], digits)}"
    )


def _payback_text(design: Evaluation, before: Evaluation) -> str:
    problem = design.problem
    if not has_life_cycle_cost(problem) or design.resources.get(COST, 0) <= before.resources.get(COST, 0):
        return ""
    time = payback_time(design, before)
    if time is None or time > problem.mission_time:
        return ", which does not pay back in the service life"
    return f", which pays back in {payback_text(time, problem.time_unit)}"
