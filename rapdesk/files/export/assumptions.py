"""Everything that a result rests on, in words and exact figures, for the workbook and the report."""

from dataclasses import replace

from rapdesk.core.lives import Life
from rapdesk.core.model.problem import COST, ENTROPY, Problem, Resource
from rapdesk.core.model.structure import NETWORK, Group, Node, names_in
from rapdesk.core.model.subsystem import Component, Subsystem
from rapdesk.core.model.wiring import wiring_data
from rapdesk.core.strategies import STRATEGIES
from rapdesk.files.export.xml_text import kept_in_place
from rapdesk.text.labels import amount_text, exact_text, goal_text, measure_label, measure_unit, node_text
from rapdesk.text.quantities import figure_text, rate_text, time_text
from rapdesk.text.repair import mission_text
from rapdesk.text.units import per

Facts = list[list[str]]
# Enough to recompute with, and short of the noise that a change of unit leaves.
DIGITS = 12


def goals_text(problem: Problem) -> str:
    text = "; ".join(goal_text(goal, problem) for goal in problem.objectives)
    return text[0].upper() + text[1:]


def problem_facts(problem: Problem) -> Facts:
    unit = problem.time_unit
    facts = [
        ["Goal", goals_text(problem)],
        [
            "Repair",
            "Failed units are repaired" if problem.repairable else "Nothing is repaired during the mission",
        ],
        ["Service life" if problem.repairable else "Mission time", mission_text(problem)],
        *([measure_label(problem, each.name), _resource_text(each)] for each in problem.resources),
    ]
    if problem.floor:
        facts.append([f"Least {problem.main_measure}", exact_text(problem.floor)])
    if problem.repairable and problem.downtime_cost:
        money = measure_unit(problem, COST) + (per(unit) or " a unit of time")
        facts.append(["Cost of downtime", f"{amount_text(problem.downtime_cost, DIGITS)} {money.strip()}"])
    if problem.loads != {1: 1}:
        levels = (
            f"{figure_text(100 * load)}% of the demand for {figure_text(100 * share)}% of the time"
            for load, share in problem.loads.items()
        )
        facts.append(["Load profile", "\n".join(levels)])
    if problem.fuzzy_spread:
        facts.append(["Fuzzy spread", f"Each unit's reliability ± {exact_text(problem.fuzzy_spread)}"])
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
    fewest, most = subsystem.fewest, subsystem.max
    allowed = [STRATEGIES[name] for name in subsystem.strategies]
    rules = [f"{fewest} to {most} units" if most > fewest else f"{most} unit{'s' * (most > 1)}"]
    if subsystem.demand is None:
        rules.append(f"{subsystem.required} must work")
    else:
        rules.append(f"demand {amount_text(subsystem.demand, DIGITS)}")
    rules.append(" or ".join(each.title for each in allowed))
    if subsystem.mixing:
        rules.append("types may be mixed")
    if any(each.spares for each in allowed):
        each_time = subsystem.switch.model == "each" or problem.repairable
        tried = "at each switchover" if each_time else "once a mission"
        rules.append(
            f"the switch works with chance ρ = {exact_text(subsystem.switch.reliability)}, tried {tried}"
        )
    if any(each.spares == "warm" for each in allowed):
        rules.append(f"dormancy {figure_text(subsystem.dormancy)}")
    if subsystem.load_dependence:
        rules.append(f"load dependence δ = {figure_text(subsystem.load_dependence)}")
    if subsystem.common_cause:
        rules.append(f"common cause β = {figure_text(subsystem.common_cause)}")
    if problem.repairable and subsystem.crews:
        rules.append(f"{subsystem.crews} repair crew{'s' * (subsystem.crews > 1)}")
    return "; ".join(rules)


def own_rules(part: Component) -> list[str]:
    """What holds for one type alone."""
    rules = [f"At least {part.min} of this type."] * bool(part.min)
    rules += [f"At most {part.max} of this type."] * (part.max is not None)
    return rules + [
        f"Of {name}, n units use {formula} times one unit's figure." for name, formula in part.growth.items()
    ]


def exact_life_text(life: Life, unit: str) -> str:
    writers = {
        "time": lambda value: time_text(value, unit, DIGITS),
        "rate": lambda value: rate_text(value, unit, DIGITS),
        "chance": exact_text,
        "number": figure_text,
    }
    figures = (
        f"{figure.label.lower()} {writers[figure.dimension](getattr(life, name))}"
        for name, figure in life.figures.items()
    )
    return ", ".join([life.title, *figures])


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
