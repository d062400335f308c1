"""Results as readable tables for a terminal."""

from collections.abc import Sequence

from rapdesk.core.analysis.compromise import Compromise
from rapdesk.core.analysis.infeasibility import remedies
from rapdesk.core.arrays import complete
from rapdesk.core.errors import printable
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.solvers.result import Result
from rapdesk.text.decision import decision_text
from rapdesk.text.doubts import doubts_about, open_doubts, with_doubt_count
from rapdesk.text.figures import compared_figures, figure_columns
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    choice_text,
    measure_label,
    measure_name,
    reliability_text,
)
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.readings import PERCENT, reading_of
from rapdesk.text.verdicts import broken_text, provenance, remedy_text, telling_digits, verdict


def design_lines(design: Evaluation) -> list[str]:
    problem = design.problem
    words = words_of(problem)
    exact = {
        capitalised(words.success): reliability_text(design.unreliability, 6, design.reliability),
        capitalised(words.failure): chance_text(design.unreliability, 6),
    }
    figures = [[label, text, ""] for label, text in exact.items()]
    figures += [
        [each.label, each.text, each.limit and f"of {each.limit}"]
        for each in compared_figures([design])[0]
        if each.label not in exact
    ]
    remark = reading_of(problem).remark(design.unreliability)
    failures = design.subsystem_unreliability
    choices = [
        [choice.name, choice_text(choice, problem.time_unit)]
        + ([""] * 2 if choice.is_left_out else [reliability_text(fails), chance_text(fails)])
        for choice, fails in zip(design.design.subsystems, failures, strict=True)
    ]
    broken = [] if design.feasible else [f"Not feasible: {broken_text(design)}."]
    heading = ["Subsystem", "Choice", *exact]
    return [*aligned(figures), *filter(None, [remark]), *broken, "", *aligned([heading, *choices])]


def result_lines(result: Result) -> list[str]:
    problem, found = result.problem, result.found
    doubts = open_doubts(doubts_about(problem, found))
    lines = [with_doubt_count(verdict(result), len(doubts)), provenance(result)]
    if found is None:
        return lines + [remedy_text(problem, each) for each in complete(remedies(problem, result.locks))]
    if len(problem.objectives) == 1:
        design = found.evaluation(0)
        return [*lines, printable(decision_text(design)), "", *design_lines(design)]
    figures = found.figures
    columns = [each for each in figure_columns(figures) if each.scale is not PERCENT]
    digits = max(4, telling_digits(figures.unreliability))
    chances = figures.value(problem.main_measure)
    texts = [choice_text(choice, problem.time_unit) for choice in found.palette]
    rows = [
        [
            str(row + 1),
            reliability_text(figures.unreliability[row], digits, chances[row]),
            *(each.text(figures, row) for each in columns),
            *(texts[pick] for pick in picks),
        ]
        for row, picks in enumerate(found.picks)
    ]
    heading = ["#", measure_name(problem.main_measure), *(each.label for each in columns)]
    return [*lines, "", *aligned([[*heading, *problem.subsystem_names], *rows])]


def compromise_lines(found: Compromise) -> list[str]:
    problem = found.design.problem
    rows = [
        [
            measure_label(problem, name),
            *(amount_text(value, 9) for value in (ideal, nadir, found.design.value(name))),
        ]
        for name, ideal, nadir in zip(problem.objectives, found.ideal, found.nadir, strict=True)
    ]
    distance = f"Distance {found.distance:.6g} ({'proved least' if found.proved else 'best found'})"
    return [
        distance,
        "",
        *aligned([["Objective", "Ideal", "Nadir", "Compromise"], *rows]),
        "",
        *design_lines(found.design),
    ]


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
