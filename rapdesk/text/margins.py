"""How sure a choice is, in plain sentences."""

from dataclasses import replace

from rapdesk.core.analysis.margins.inputs import COMMON_CAUSE, DOWNTIME_COST, LIFE, REPAIR_TIME, SWITCH, Input
from rapdesk.core.analysis.margins.study import Edge, Margin, Margins
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import differing
from rapdesk.core.model.problem import ENTROPY, Measure, Problem
from rapdesk.text.labels import (
    amount_text,
    choice_text,
    goal_text,
    loss_name,
    measure_name,
    measure_unit,
    part_name,
)

_FIGURES = {
    LIFE: "failure rate",
    REPAIR_TIME: "repair time",
    COMMON_CAUSE: "common cause β",
    SWITCH: "switch's chance of failure",
    DOWNTIME_COST: "cost of downtime",
}
_MOST_CHANGES = 3


def is_held(study: Margins, figure: Input, edge: Edge | None) -> bool:
    """Whether the edge says only that a goal held at today's value has no slack, which is so by definition."""
    if edge is None or edge.fits or abs(edge.factor - 1) >= 0.01:
        return False
    held = study.question.held
    if figure.is_use:
        return figure.figure in held or ENTROPY + figure.figure in held
    return study.design.problem.main_measure in held


def telling_margins(study: Margins) -> list[Margin]:
    """The margins found so far without their held edges, the tightest first."""
    margins = [
        replace(
            each,
            low=None if is_held(study, each.input, each.low) else each.low,
            high=None if is_held(study, each.input, each.high) else each.high,
        )
        for each in study.margins
    ]
    return sorted(margins, key=lambda each: each.width)


def input_name(problem: Problem, figure: Input) -> str:
    """Such as "Gate valve: failure rate"."""
    what = figure.figure if figure.is_use else _FIGURES[figure.figure]
    return f"{_owner(problem, figure)}: {what}" if figure.subsystem else measure_name(what)


def factor_text(edge: Edge | None) -> str:
    return "–" if edge is None else f"× {edge.factor:.{4 if abs(edge.factor - 1) < 0.01 else 3}g}"


def change_clause(problem: Problem, figure: Input, edge: Edge) -> str:
    """Such as "Gate valve fails 1.8 times as often"."""
    owner, factor = _owner(problem, figure), edge.factor
    if figure.is_use:
        return f"the {figure.figure} of {owner} is {_by(factor, 'as high', 'higher', 'lower')}"
    if figure.figure in (LIFE, SWITCH):
        who = owner if figure.figure == LIFE else f"the switch of {owner}"
        return f"{who} fails {_by(factor, 'as often', 'more often', 'less often')}"
    if figure.figure == REPAIR_TIME:
        return f"repairs of {owner} take {_by(factor, 'as long', 'longer', 'less time')}"
    of_owner = f" of {owner}" if figure.subsystem else ""
    return f"the {_FIGURES[figure.figure]}{of_owner} is {_by(factor, 'as high', 'higher', 'lower')}"


def edge_sentence(study: Margins, margin: Margin, edge: Edge) -> str:
    design, successor = study.at_edge(margin.input, edge)
    text = f"Stays best until {change_clause(study.design.problem, margin.input, edge)}; then "
    if not edge.fits:
        text += f"it {_misfit(study, design)}, " + ("and no design fits." if successor is None else "so ")
    if successor is None or edge.successor is None:
        return text
    names = differing(edge.successor, study.design.design)
    changes = [
        f"“{choice_text(each)}” for {each.name}" for each in edge.successor.subsystems if each.name in names
    ]
    if (more := len(changes) - _MOST_CHANGES) > 0:
        changes[_MOST_CHANGES:] = [f"{more} more change{'s' * (more > 1)}"]
    return f"{text}choose {' and '.join(changes)}, which {_difference(study, design, successor)}."


def margin_sentence(study: Margins, margin: Margin) -> str:
    if (edge := margin.nearest) is None:
        return f"{input_name(study.design.problem, margin.input)} may be anything from a tenth to ten times as much."
    return edge_sentence(study, margin, edge)


def margins_summary(study: Margins, stopped: bool = True) -> str:
    """What the margins amount to, and what they rest on. Unless `stopped`, more are on their way."""
    question, problem = study.question, study.design.problem
    if not study.design.feasible:
        return "This design is outside the limits, so it has no margins."
    if not study.is_best:
        return "Another design is already better, so this one has no margins."
    margins, total = telling_margins(study), len(study.inputs)
    close, edged = (sum(each.width < ratio for each in margins) for ratio in (1.1, 10))
    sentences = [
        f"Of {total:,} inputs, {close or 'none'} change{'s' * (close < 2)} the choice within 10%, "
        f"and {total - edged:,} not even at ten times."
    ]
    if len(margins) < total:
        sentences = [
            f"{'Stopped after' if stopped else 'Checked'} {len(margins):,} of {total:,} inputs{'.' if stopped else '…'}"
        ]
    if question.held:
        held = " and ".join(
            each if each == problem.main_measure else loss_name(problem, each) for each in question.held
        )
        at_once = any(each != study.found[each.input] for each in margins)
        aside = "; a change that merely worsens that is not counted" * at_once
        sentences.append(
            f"Best means {goal_text(question.goal, problem)}, with {held} no worse than today's{aside}."
        )
    if study.locked:
        sentences.append("Locked subsystems stay as they are.")
    if question.levels:
        sentences.append("Tunable units keep their reliabilities.")
    if not study.proved:
        sentences.append("Not proved: some searches were cut short, so a margin may be narrower than shown.")
    return " ".join(sentences)


def _owner(problem: Problem, figure: Input) -> str:
    subsystem = figure.subsystem or ""
    return part_name(problem, subsystem, figure.component or subsystem)


def _by(factor: float, as_much: str, more: str, less: str) -> str:
    if factor >= 1.5:
        return f"{factor:.{2 if factor < 9.95 else 3}g} times {as_much}"
    share = abs(factor - 1)
    return f"{f'{share:.0%}' if share >= 0.01 else 'even 1%'} {more if factor > 1 else less}"


def _misfit(study: Margins, design: Evaluation) -> str:
    problem, faults = design.problem, []
    for name in design.broken:
        is_floor = name == problem.main_measure
        if name in study.question.held:
            faults.append(f"is {'below' if is_floor else 'above'} today's {name}")
        else:
            faults.append(f"is below the {name} floor" if is_floor else f"is over the {name} limit")
    return " and ".join(faults) or "is less even than today"


def _difference(study: Margins, design: Evaluation, successor: Evaluation) -> str:
    problem, goal = design.problem, study.question.goal
    before, after = (float(each.single.figures.loss(goal)[0]) for each in (design, successor))
    name, change = loss_name(problem, goal), abs(after - before)
    if change <= 1e-9 * abs(before):
        return f"has the same {name}"
    if study.question.kind is Measure.ENTROPY:
        return f"{'gains' if after < before else 'loses'} {amount_text(change, 2)} in {name}"
    if study.question.kind is Measure.CHANCE:
        amount = f"{amount_text(100 * change / before, 2)}%" if before else amount_text(change, 2)
        if after < before:
            loss = "downtime" if problem.repairable else name
            return f"gains {amount_text(change, 2)} in {goal}: {amount} less {loss}"
    else:
        amount = f"{amount_text(change, 3)} {measure_unit(problem, goal)}".strip()
    return f"cuts the {name} by {amount}" if after < before else f"adds {amount} to the {name}"
