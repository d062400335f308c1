"""Figures and choices in an engineer's words, the same in the window, the terminal and exports."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal
from string import ascii_uppercase

from rapdesk.core.lives import Life
from rapdesk.core.model.decisions import VOTE, Decision
from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.problem import (
    COST,
    COUNT,
    ENTROPY,
    LIFE_CYCLE_COST,
    SPURIOUS_TRIPS,
    GoalKind,
    Problem,
)
from rapdesk.core.model.structure import Node
from rapdesk.core.strategies import STRATEGIES
from rapdesk.core.time_units import years_in
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.units import per

GROUP_NAMES = {
    "series": "Series",
    "parallel": "Parallel",
    "k_of_n": "k out of n",
    "bridge": "Bridge",
    "paths": "Paths",
    "network": "Network",
}


def exact_text(number: float) -> str:
    """The shortest text that reads back as this very number."""
    return _short_exponent(repr(float(number)).removesuffix(".0"))


def amount_text(amount: float, digits: int = 5) -> str:
    if math.isinf(amount):
        return "∞"
    whole = 10 ** (digits - 1) <= abs(amount) < 1e12
    return f"{amount:,.0f}" if whole else _short_exponent(f"{amount:,.{digits}g}")


def gap_text(gap: float) -> str:
    """A proved gap as a percentage, rounded up so that it stays true."""
    rounded = Context(prec=2, rounding=ROUND_CEILING).multiply(Decimal(repr(max(float(gap), 1e-6))), 100)
    return f"{rounded.normalize():,f}%"


def chance_text(chance: float, digits: int = 4) -> str:
    return _short_exponent(f"{chance:.{digits - 1}e}" if 0 < chance < 1e-4 else f"{chance:.{digits}g}")


def blame_text(share: float) -> str:
    """A share of the system's failures."""
    return "< 0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def reliability_text(unreliability: float, digits: int = 4, reliability: float | None = None) -> str:
    """Enough decimals to show `digits` of the unreliability, so that a chance of failure never reads as 1."""
    if unreliability <= 0:
        return "1"
    if reliability is not None and reliability < 0.01:
        return chance_text(reliability, digits)
    decimals = digits + max(0, math.ceil(-math.log10(unreliability)) - 1)
    return (
        f"{1 - unreliability:.{decimals}f}" if decimals <= 13 else f"1 − {chance_text(unreliability, digits)}"
    )


def odds_text(unreliability: float) -> str:
    if not 0 < unreliability < 0.5:
        return "cannot fail in this model" if unreliability <= 0 else f"{unreliability:.0%} of missions fail"
    odds = 1 / max(unreliability, 1e-300)
    rounded = f"{float(f'{odds:.3g}'):,.0f}" if 10 <= odds < 1e12 else amount_text(odds, 2)
    return f"about 1 mission in {rounded} fails"


def measure_name(measure: str) -> str:
    if measure.startswith(ENTROPY):
        shared = measure.removeprefix(ENTROPY)
        return f"Evenness of {'units' if shared == COUNT else shared}"
    if measure == LIFE_CYCLE_COST:
        return "Life-cycle cost"
    if measure == SPURIOUS_TRIPS:
        return "Spurious trips"
    return capitalised(measure) if measure.islower() else measure


def measure_title(problem: Problem, measure: str) -> str:
    """As the user picks it, for a goal or an axis."""
    return words_of(problem).title if measure == problem.main_measure else measure_name(measure)


def part_name(problem: Problem, subsystem: str, component: str) -> str:
    """A component's name, with its subsystem's unless the name says enough alone."""
    namesakes = sum(part.name == component for part in problem.components)
    alone = component == subsystem or (namesakes == 1 and len(component) > 3)
    return component if alone else f"{component} in {subsystem}"


def is_in_cents(problem: Problem, resource: str) -> bool:
    """Whether its prices read best with two decimals: a large one has cents, and none has anything finer."""
    if resource != COST:
        return False
    prices = [part.uses.get(COST, 0) for part in problem.components]
    has_cents = any(price >= 100 and price % 1 for price in prices)
    return has_cents and all(math.isclose(price, round(price, 2), rel_tol=1e-12) for price in prices)


def is_trips(problem: Problem, measure: str) -> bool:
    """Not so for a resource that merely has the name."""
    return measure == SPURIOUS_TRIPS and measure not in problem.resource_names


def measure_unit(problem: Problem, measure: str) -> str:
    if is_trips(problem, measure):
        return per(problem.time_unit)
    resource = COST if problem.kind_of(measure) is GoalKind.LIFE_CYCLE else measure
    return next((each.unit for each in problem.resources if each.name == resource), "")


def measure_label(problem: Problem, measure: str) -> str:
    return with_unit(measure_name(measure), measure_unit(problem, measure))


def loss_name(problem: Problem, measure: str) -> str:
    """What a gap in this measure is a share of, in running text."""
    if measure == problem.main_measure:
        return words_of(problem).failure
    return measure if measure in problem.resource_names else measure_name(measure).lower()


def value_text(problem: Problem, measure: str, value: float, unreliability: float, digits: int = 4) -> str:
    if measure == problem.main_measure:
        return reliability_text(unreliability, digits, value)
    return amount_text(value, digits + 1)


def listed(items: Sequence[str], most: int = 8) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def some_listed(items: Sequence[str], most: int) -> str:
    """For the middle of a sentence, where a list needs its "and"."""
    return listed(items, most) if len(items) > most else all_listed(items)


def all_listed(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def goal_text(measure: str, problem: Problem) -> str:
    if measure == problem.main_measure:
        return words_of(problem).best
    if measure.startswith(ENTROPY):
        return "most " + measure_name(measure).replace("Evenness of", "even")
    return f"least {loss_name(problem, measure)}"


def shown_measures(problem: Problem) -> list[str]:
    """Reliability or availability, a life-cycle cost where there is one, every resource, trips, and the other goals."""
    life_cycle = [LIFE_CYCLE_COST] if has_life_cycle_cost(problem) else []
    return list(
        dict.fromkeys([problem.main_measure, *life_cycle, *problem.summed_names, *problem.objectives])
    )


def has_life_cycle_cost(problem: Problem) -> bool:
    """Whether it is a goal, or more than the purchase."""
    return problem.measure.repairs and bool(
        LIFE_CYCLE_COST in problem.objectives
        or problem.downtime_cost
        or problem.trip_cost
        or any(
            part.repair_cost or part.running_cost or part.test_cost or part.holding_cost
            for part in problem.components
        )
    )


def units_text(choice: Choice) -> str:
    joint = ", then " if STRATEGIES[choice.strategy].in_order else " + "
    return joint.join(f"{count} × {name}" for name, count in choice.units.items()) or "left out"


def decided_value_text(decision: Decision, value: float, time_unit: str) -> str:
    """A time is given in the longest unit of which it is a whole number: 4,380 h is 6 months."""
    if decision.dimension == "count":
        return str(int(value))
    years = years_in(time_unit)
    for name in ("years", "months", "weeks", "days") if years else ():
        count = value * (years or 0) / (years_in(name) or 1)
        if count > 0.5 and math.isclose(count, round(count)):
            return counted(round(count), name.removesuffix("s"))
    return f"{amount_text(value)} {time_unit}".strip()


def decision_phrase(choice: Choice, decision: Decision, time_unit: str) -> str:
    """Such as "tested every 6 months"."""
    value = decided_value_text(decision, choice.decided[decision], time_unit)
    if decision.dimension == "time":
        value = value.removeprefix("1 ")
    return decision.phrase.format(value=value, count=choice.count)


def choice_text(choice: Choice, time_unit: str) -> str:
    if choice.is_left_out:
        return "left out"
    text, strategy = units_text(choice), STRATEGIES[choice.strategy]
    if choice.unit_reliability is not None:
        text += f" at {reliability_text(1 - choice.unit_reliability)}"
    if strategy.in_order:
        text += f" as {strategy.title}"
    elif choice.strategy != "none" and VOTE not in choice.decided:
        text += f", {strategy.title}"
    for decision, value in choice.decided.items():
        if value != decision.unstated:
            phrase = decision_phrase(choice, decision, time_unit)
            text += f" {phrase}" if phrase.startswith("with") else f", {phrase}"
    return text


def kept_name(design: Design, taken: Sequence[str]) -> str:
    """Such as "Design B (7 units)". It has no figure or place on a front, which an edit would put out of date."""
    stems = [f"Design {letter}" for letter in ascii_uppercase]
    stem = next((each for each in stems if not any(name.startswith(f"{each} (") for name in taken)), "Design")
    units = counted(sum(choice.count for choice in design.subsystems), "unit")
    stock = sum(choice.stock or 0 for choice in design.subsystems)
    return f"{stem} ({units}, {stock:,} on the shelf)" if stock else f"{stem} ({units})"


def change_text(before: Choice, after: Choice, time_unit: str) -> str:
    """How `after` differs, as briefly as it can be said."""
    if before.units.keys() != after.units.keys() or (len(after.units) > 1 and before.units != after.units):
        return f"{after.name}: {choice_text(after, time_unit)}"
    changes = [f"{after.count - before.count:+}".replace("-", "−")] if after.count != before.count else []
    if after.strategy not in (before.strategy, "none") and VOTE not in after.decided:
        changes.append(f"as {STRATEGIES[after.strategy].title}")
    for decision, value in after.decided.items():
        if value != before.decided.get(decision):
            changes.append(decision_phrase(after, decision, time_unit))
    if after.unit_reliability is not None and after.unit_reliability != before.unit_reliability:
        changes.append(f"at {reliability_text(1 - after.unit_reliability)}")
    return " ".join([after.name, *changes])


def life_text(life: Life) -> str:
    """Rates and times are rounded, since one converted from another unit has endless digits."""
    figures = [
        f"{figure.label[0].lower()}{figure.label[1:]} "
        + (exact_text(value) if figure.dimension == "chance" else amount_text(value, 6))
        for field, figure in life.figures.items()
        for value in [getattr(life, field)]
    ]
    return ", ".join([life.title] * (len(figures) > 1) + figures)


def node_text(node: Node) -> str:
    if isinstance(node, str):
        return node
    return f"{node.k} out of {len(node.members)}" if node.kind == "k_of_n" else GROUP_NAMES[node.kind]


def seconds_text(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def _short_exponent(text: str) -> str:
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
