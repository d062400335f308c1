"""The answer in the user's terms: the figure that they asked about, and the decision in one sentence."""

from typing import NamedTuple

from rapdesk.core.analysis.payback import payback_time, without_redundancy
from rapdesk.core.arrays import Steps, complete
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.decisions import STOCK
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST, LIFE_CYCLE_COST, SPURIOUS_TRIPS, GoalKind, Problem
from rapdesk.text.labels import (
    all_listed,
    choice_text,
    counted,
    decision_phrase,
    exact_text,
    has_life_cycle_cost,
    measure_name,
    part_name,
)
from rapdesk.text.measures import words_of
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import reading_of
from rapdesk.text.repair import discounting_text, payback_text, period_text

_MOST_NAMED = 6
# Nobody reads 110,711 s as 31 h, so beyond this each downtime takes its own unit.
_MOST_IN_ONE_UNIT = 10_000


class Headline(NamedTuple):
    """`measure` is the one shown large. `margin` is that over any floor; `remark` must not be left out."""

    measure: str
    title: str
    figure: str
    aside: str
    margin: str
    remark: str
    exact: str


def headline(design: Evaluation, digits: int = 3) -> Headline:
    """Of several goals the chance of failing leads, if it is one. `digits` are those of that chance."""
    problem, failure = design.problem, design.unreliability
    reading = reading_of(problem)
    margin = reading.margin(failure) if problem.floor else ""
    remark = reading.remark(failure)
    goal = problem.main_measure if problem.main_measure in problem.objectives else problem.objectives[0]
    period = f" over {period_text(problem)}" if problem.time_unit else ""
    if goal == problem.main_measure:
        scale = reading.scale([failure])
        # A figure by the year needs no other period.
        title = scale.name + (period if design.repair is None else "")
        exact = reading.exact(failure, design.reliability)
        return Headline(
            goal, title, scale.phrase(failure, digits), reading.aside(failure), margin, remark, exact
        )
    title, aside = measure_name(goal), ""
    if problem.kind_of(goal) is GoalKind.LIFE_CYCLE:
        title, aside = title + period, discounting_text(problem)
    value = design.value(goal)
    return Headline(
        goal, title, measure_amount_text(problem, goal, value), aside, margin, remark, exact_text(value)
    )


def decision_text(design: Evaluation, baseline: Evaluation | None = None, name: str = "the baseline") -> str:
    """What to buy, compared with the baseline or else with no redundancy; its cost, its gain and its payback."""
    return complete(decision_steps(design, baseline, name))


def decision_steps(design: Evaluation, baseline: Evaluation | None, name: str) -> Steps[str]:
    before = (yield from without_redundancy(design)) if baseline is None else baseline
    pairs = zip(before.design.subsystems, design.design.subsystems, strict=True)
    changes = [(old, new) for old, new in pairs if vars(old) != vars(new)]
    if not changes:
        return _no_redundancy_text(design) if baseline is None else f"Keep “{name}” as it is."
    against = f"“{name}”"
    if baseline is None:
        has_spares = any(choice.strategy != "none" for choice in before.design.subsystems)
        against = "the least that the rules allow" if has_spares else "no redundancy"
    outcome = "".join(part(design, before) for part in (_price_text, _gain_text, _trips_text, _payback_text))
    return f"Compared with {against}, {_purchase_text(design.problem, changes)}: {outcome}."


def _no_redundancy_text(design: Evaluation) -> str:
    problem = design.problem
    scale = reading_of(problem).scale([design.unreliability])
    price = (
        f"it costs {measure_amount_text(problem, COST, design.resources[COST])}, and "
        if COST in design.resources
        else ""
    )
    outcome = f"{price}{scale.subject} is {scale.phrase(design.unreliability)}"
    return f"Buy the least that the rules allow, with no further redundancy: {outcome}."


def _is_growth(old: Choice, new: Choice) -> bool:
    """Whether all that `old` has stays as it is."""
    keeps_units = all(new.units.get(part, 0) >= count for part, count in old.units.items())
    keeps_strategy = old.strategy in ("none", new.strategy)
    keeps_level = old.is_left_out or old.unit_reliability == new.unit_reliability
    return keeps_units and keeps_strategy and keeps_level and (new.stock or 0) >= (old.stock or 0)


def _purchase_text(problem: Problem, changes: list[tuple[Choice, Choice]]) -> str:
    if len(changes) > _MOST_NAMED:
        if not all(_is_growth(old, new) for old, new in changes):
            return f"change {len(changes):,} subsystems"
        units = sum(new.count - old.count for old, new in changes)
        shelved = sum((new.stock or 0) - (old.stock or 0) for old, new in changes)
        counts = [
            counted(count, word) for count, word in ((units, "unit"), (shelved, "shelf spare")) if count
        ]
        return f"{f'add {all_listed(counts)} in' if counts else 'change'} {len(changes):,} subsystems"
    additions, others = [], []
    for old, new in changes:
        if not _is_growth(old, new):
            built = f"change {new.name} to {choice_text(new, problem.time_unit)}"
            others.append(f"leave out {new.name}" if new.is_left_out else built)
            continue
        settings = ", ".join(
            decision_phrase(new, decision, problem.time_unit)
            for decision, value in new.decided.items()
            if decision is not STOCK and value != old.decided.get(decision)
        )
        more = {part: count - old.units.get(part, 0) for part, count in new.units.items()}
        units_added = [
            f"{count} × {part_name(problem, new.name, part)}" for part, count in more.items() if count
        ]
        if settings and units_added:
            units_added[-1] += f" ({settings})"
        elif settings:
            others.append(f"have {new.name} {settings}")
        additions += units_added
        if shelved := (new.stock or 0) - (old.stock or 0):
            additions.append(f"{counted(shelved, 'shelf spare')} for {new.name}")
    return "; ".join([f"add {all_listed(additions)}", *others] if additions else others)


def _price_text(design: Evaluation, before: Evaluation) -> str:
    problem = design.problem
    resource = COST if COST in design.resources else next(iter(design.resources), None)
    if resource is None:
        return ""
    rise = design.resources[resource] - before.resources[resource]
    if abs(rise) <= 1e-9 * before.resources[resource]:
        return "for the same price, " if resource == COST else f"for the same {resource}, "
    amount = measure_amount_text(problem, resource, abs(rise), 4)
    is_plain_money = resource == COST and problem.resources[problem.resource_names.index(COST)].unit
    return f"for {amount} {'more' if rise > 0 else 'less'}{'' if is_plain_money else f' in {resource}'}, "


def _gain_text(design: Evaluation, before: Evaluation) -> str:
    failures = before.unreliability, design.unreliability
    reading = reading_of(design.problem)
    scale = reading.scale(failures)
    if scale.unit.endswith("/yr") and max(map(scale.figure, failures)) >= _MOST_IN_ONE_UNIT:
        old, new = (reading.scale([each]).phrase(each) for each in failures)
        return f"{scale.subject} goes from {old} to {new}"
    digits = next((each for each in range(3, 8) if len({scale.text(one, each) for one in failures}) > 1), 0)
    if not digits:
        return f"{scale.subject} stays at {scale.phrase(failures[1])}"
    return (
        f"{scale.subject} goes from {scale.text(failures[0], digits)} to {scale.phrase(failures[1], digits)}"
    )


def _trips_text(design: Evaluation, before: Evaluation) -> str:
    if design.spurious_trips is None:
        return ""
    old, new = (
        measure_amount_text(design.problem, SPURIOUS_TRIPS, each.spurious_trips or 0)
        for each in (before, design)
    )
    return "" if old == new else f" and spurious trips from {old} to {new}"


def _payback_text(design: Evaluation, before: Evaluation) -> str:
    problem = design.problem
    if not has_life_cycle_cost(problem):
        return ""
    if design.resources.get(COST, 0) > before.resources.get(COST, 0):
        time = payback_time(design, before)
        if time is not None and time <= problem.mission_time:
            return f", which pays back in {payback_text(time, problem.time_unit)}"
        if problem.main_measure in set(before.broken) - set(design.broken):
            return f", which meets the {words_of(problem).floor.lower()}"
        # Where failing has no price, the gain is not counted in money and could never pay back.
        if problem.downtime_cost:
            return ", which does not pay back in the service life"
    # A price alone would hide dearer tests or more downtime.
    rise = design.value(LIFE_CYCLE_COST) - before.value(LIFE_CYCLE_COST)
    amount = measure_amount_text(problem, LIFE_CYCLE_COST, abs(rise), 4)
    return f", and the life-cycle cost {'rises' if rise > 0 else 'falls'} by {amount}" if rise else ""
