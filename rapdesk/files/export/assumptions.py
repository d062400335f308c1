"""Everything that a result rests on, in words and exact figures, for the workbook and the report."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

from rapdesk.core.model.figures import figures_of
from rapdesk.core.model.kinds import Kind
from rapdesk.core.model.life_edits import CONSTANT_RATE
from rapdesk.core.model.problem import COST, ENTROPY, Problem, Resource
from rapdesk.core.model.structure import NETWORK, Group, Node, names_in
from rapdesk.core.model.subsystem import Component, Subsystem
from rapdesk.core.model.wiring import wiring_data
from rapdesk.core.strategies import STRATEGIES
from rapdesk.core.time_units import HOUR, YEAR
from rapdesk.core.value import Value
from rapdesk.files.export.xml_text import kept_in_place
from rapdesk.text.labels import (
    amount_text,
    counted,
    exact_text,
    goal_text,
    measure_label,
    measure_name,
    measure_unit,
    node_text,
)
from rapdesk.text.lives import FIT, typed_life
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.money import measure_amount_text, unit_amount_text
from rapdesk.text.quantities import figure_text, rate_text, time_text
from rapdesk.text.readings import PFD
from rapdesk.text.repair import mission_text
from rapdesk.text.units import per, time_factor

Facts = list[list[str]]
# Enough to recompute with, and short of the noise that a change of unit leaves.
DIGITS = 12
_USUAL_UNITS = (HOUR, YEAR, "months", "weeks", "days", "min")


def problem_facts(problem: Problem) -> Facts:
    words = words_of(problem)
    facts = [
        ["Goal", capitalised("; ".join(goal_text(goal, problem) for goal in problem.objectives))],
        ["Repair", words.premise],
        [capitalised(words.period), mission_text(problem)],
        *([measure_label(problem, each.name), _resource_text(each)] for each in problem.resources),
        *map(list, _entered(problem, problem, "mission_time", problem.floor_field).items()),
    ]
    if problem.floor:
        failure = float(1 - Decimal(repr(problem.floor)))
        write = PFD.tick if Kind.of(problem) is Kind.SAFETY else figure_text
        most = f"{words.failure} at most {write(failure)}"
        facts.append(
            [
                "Floor",
                f"{capitalised(words.success)} at least {figure_text(100 * problem.floor, 15)}%: {most}",
            ]
        )
    if problem.loads != {1: 1}:
        levels = (
            f"{figure_text(100 * load)}% of the demand for {figure_text(100 * share)}% of the time"
            for load, share in problem.loads.items()
        )
        facts.append(["Load profile", "\n".join(levels)])
    if any(goal.startswith(ENTROPY) for goal in problem.objectives):
        facts.append(["Evenness", f"Entropy, with logarithms to base {problem.entropy_base}"])
    return facts + structure_facts(problem)


def structure_facts(problem: Problem) -> Facts:
    """The nested groups in one sentence. Networks and sets of paths are numbered, and spelt out after it."""
    if problem.structure is None:
        return [["Structure", "All subsystems in series"]]
    spelt_out: Facts = []

    def text_of(node: Node) -> str:
        if isinstance(node, str):
            return kept_in_place(f"“{node}”" if set(node) & set(",()→") else node)
        members = [text_of(member) for member in node.members]
        if node.kind not in (NETWORK, "paths"):
            return f"{node_text(node)} ({', '.join(members)})"
        name = f"{node.kind.title()} {len(spelt_out) + 1}"
        spelt_out.append([name, "\n".join(_route_lines(node, members))])
        return name

    facts = [["Structure", text_of(problem.structure)], *spelt_out]
    if len(list(names_in(problem.structure))) > len(problem.subsystems):
        facts.append(
            ["Shared hardware", "A name in several places is bought once, and fails everywhere at once."]
        )
    return facts


def rules_text(problem: Problem, subsystem: Subsystem) -> str:
    fewest, most = subsystem.fewest_tolerant, subsystem.max
    rules = [f"{fewest} to {most} units" if most > fewest else counted(most, "unit")]
    if subsystem.demand is None and not subsystem.votes:
        rules.append(f"{subsystem.required} must work")
    rules.append(" or ".join(STRATEGIES[name].title for name in subsystem.strategies))
    if subsystem.optional:
        rules.append("may be left out")
    if subsystem.mixing:
        rules.append("types may be mixed")
    if subsystem.standby_strategies:
        each_time = subsystem.switch.model == "each" or problem.measure.repairs
        tried = "at each switchover" if each_time else "once a mission"
        rules.append(
            f"the switch works with chance ρ = {exact_text(subsystem.switch.reliability)}, tried {tried}"
        )
    figures = _entered(problem, subsystem, "min", "max", "required", "switch.reliability")
    return "; ".join([*rules, *(f"{label.lower()}: {text}" for label, text in figures.items())])


def component_facts(problem: Problem, part: Component) -> dict[str, str]:
    """Each of its figures but the life, by label."""
    uses = {
        measure_name(name): measure_amount_text(problem, name, part.uses.get(name, 0), DIGITS)
        for name in problem.resource_names
    }
    growths = {
        f"{measure_name(name)} of n units": f"{formula} times one" for name, formula in part.growth.items()
    }
    return uses | _entered(problem, part) | growths


def exact_life_text(part: Component, problem: Problem) -> str:
    if type(part.life) is CONSTANT_RATE:
        return typed_life(part, problem)
    figures = (
        f"{figure.label.lower()} {_quantity_text(problem, figure.dimension, getattr(part.life, name))}"
        for name, figure in part.life.figures.items()
    )
    return ", ".join([part.life.title, *figures])


def _entered(problem: Problem, owner: Value, *told_elsewhere: str) -> dict[str, str]:
    """The figures that count in this problem and are not at their defaults, by label."""
    texts = {}
    for figure in figures_of(type(owner)):
        if figure.applies(problem) and figure.is_used(owner) and figure.field not in told_elsewhere:
            values = figure.of(owner) if figure.is_list else [figure.of(owner)]
            texts[figure.label] = " or ".join(
                _quantity_text(problem, figure.dimension, each) for each in values
            )
    return texts


def _quantity_text(problem: Problem, dimension: str, value: float) -> str:
    """In the usual unit that gives the shortest figure, which is nearly always the one that it was typed in."""
    unit, money = problem.time_unit, measure_unit(problem, COST)
    sizes = {each: size for each in (unit, *_USUAL_UNITS) if (size := time_factor(each, unit))} or {unit: 1.0}
    match dimension:
        case "time" | "duration":
            forms = [(value / size, partial(time_text, unit=each)) for each, size in sizes.items()]
        case "rate":
            forms = [(value * size, partial(rate_text, unit=each)) for each, size in sizes.items()]
            if words_of(problem).rate_unit == FIT and HOUR in sizes and value < 1e-3 / sizes[HOUR]:
                return f"{figure_text(value * sizes[HOUR] * 1e9, grouped=True)} FIT"
        case "money rate":
            forms = [
                (value * size, partial(_money_rate_text, money=money, unit=each))
                for each, size in sizes.items()
            ]
        case "money":
            return unit_amount_text(value, money, DIGITS)
        case "chance":
            return f"{figure_text(100 * value, 15)}%"
        case _:
            return figure_text(value, grouped=True)
    number, write = min(forms, key=lambda form: _awkwardness(form[0], dimension))
    return write(number)


def _money_rate_text(amount: float, money: str, unit: str) -> str:
    return f"{unit_amount_text(amount, money, DIGITS)} {per(unit) or 'a unit of time'}"


def _awkwardness(number: float, dimension: str) -> float:
    """Mostly the significant digits. 48 h and $1,200 a year stay as they are, and half a year becomes 6 months."""
    digits = len(f"{number:.{DIGITS - 1}e}".partition("e")[0].replace(".", "").rstrip("0"))
    if "rate" in dimension or 1 <= number < 100:
        return max(digits, 2)
    return max(digits, 2) + 0.5


def _resource_text(resource: Resource) -> str:
    rules = ["No limit" if resource.limit is None else f"At most {amount_text(resource.limit, DIGITS)}"]
    rules += [f"n units use {resource.growth} times one unit's figure"] * (resource.growth != "n")
    rules += [f"× {figure_text(tier.factor)} from {tier.start} units" for tier in resource.discounts]
    return "; ".join(rules)


def _route_lines(group: Group, members: list[str]) -> list[str]:
    if group.kind != NETWORK:
        return [" → ".join(members[place] for place in path) for path in group.paths]
    network = wiring_data(
        replace(group.wiring, junctions=tuple(map(kept_in_place, group.wiring.junctions))), members
    )
    junctions = network.get("junctions", [])
    onward = {label: list[str]() for label in [*network.get("blocks", members), *junctions]}
    for start, end in [*network["links"], *((label, "Out") for label in network["out"])]:
        onward[start].append(end)
    lines = [
        f"{start} → {', '.join(ends) or 'nothing'}"
        for start, ends in [("In", network["in"]), *onward.items()]
    ]
    if junctions:
        lines.append(f"Junctions, which always work: {', '.join(junctions)}")
    mirrors = network.get("blocks", {}).items()
    return lines + [f"{label} is {name} again" for label, name in mirrors if label != name]
