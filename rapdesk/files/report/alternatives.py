"""The chart that shows why a design beats the alternatives."""

from rapdesk.core.analysis.neighbours import telling_neighbours
from rapdesk.core.analysis.payback import without_redundancy
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import differing
from rapdesk.core.model.problem import COST, GoalKind
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.tradeoffs import TradeoffChart
from rapdesk.files.report.blocks import Bar, Bars, Block, Paragraph
from rapdesk.text.labels import change_text, choice_text, measure_name
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import reading_of
from rapdesk.text.repair import cost_parts
from rapdesk.text.verdicts import broken_text


def alternative_blocks(chosen: Chosen) -> Steps[list[Block]]:
    """With several goals, the Pareto front. With one, that goal for the design and for those around it."""
    design, problem, front = chosen.design, chosen.problem, TradeoffChart(chosen)
    heading = Paragraph("Beside the alternatives", "subheading")
    if len(problem.objectives) > 1:
        return [] if front.is_one_dot else [heading, front, Paragraph(front.caption, "muted")]
    named = {"This design": design}
    for before, after, neighbour in (yield from telling_neighbours(design, chosen.locks)):
        if before.units == after.units:
            named[change_text(before, after, problem.time_unit)] = neighbour
        else:
            named[f"{after.name}: {choice_text(after, problem.time_unit)}"] = neighbour
    if chosen.baseline and chosen.baseline_design:
        label, reference = f"{chosen.baseline.name} (baseline)", chosen.baseline_design
    else:
        label, reference = "The least that the rules allow", (yield from without_redundancy(design))
    if differing(reference.design, design.design):
        named = {name: each for name, each in named.items() if differing(each.design, reference.design)}
        named[label] = reference
    if len(named) == 1:
        return []
    goal = problem.objectives[0]
    scale = reading_of(problem).failing_scale([each.unreliability for each in named.values()])
    bars, parts = [], []
    for name, each in sorted(named.items(), key=lambda item: -item[1].unreliability):
        chance = scale.phrase(each.unreliability)
        if goal == problem.main_measure:
            lengths, figure, remark = [each.unreliability], chance, _extra_use(each, design)
        else:
            lengths, figure = [each.value(goal)], measure_amount_text(problem, goal, each.value(goal))
            remark = f"{scale.name} {chance}"
        if problem.kind_of(goal) is GoalKind.LIFE_CYCLE:
            parts, lengths = map(list, zip(*cost_parts(each, list(named.values())), strict=True))
        bars.append(Bar(name, lengths, figure, broken_text(each) or remark, each is design, each.feasible))
    subject = scale.name if goal == problem.main_measure else measure_name(goal)
    better = "longer" if problem.kind_of(goal) is GoalKind.ENTROPY else "shorter"
    caption = (
        f"{subject}: {better} is better. A bar named after a subsystem is this design with that one change."
    )
    return [heading, Bars(bars, parts), Paragraph(caption, "muted")]


def _extra_use(other: Evaluation, design: Evaluation) -> str:
    """In cost, as the decision is told, or else in the first resource that differs."""
    for name, own in sorted(design.resources.items(), key=lambda each: each[0] != COST):
        if abs(rise := other.resources[name] - own) > 1e-9 * own:
            amount = measure_amount_text(design.problem, name, abs(rise), 4)
            return f"{name} {'+' if rise > 0 else '−'}{amount}"
    return ""
