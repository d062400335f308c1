"""The part of the report from which its result can be recomputed."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from rapdesk.core.analysis.importance import importance
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.model.subsystem import Component
from rapdesk.files.export.assumptions import (
    DIGITS,
    exact_life_text,
    own_rules,
    problem_facts,
    rules_text,
)
from rapdesk.files.report.blocks import Block, Row, Table, Words
from rapdesk.files.report.formulas import formula_facts
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    choice_text,
    loss_name,
    measure_label,
    measure_unit,
    shown_measures,
    with_unit,
)
from rapdesk.text.units import per

_FIGURES_A_TABLE, _CHECK_DIGITS = 5, 9
_Column = tuple[str, Callable[[Component], float | None]]


def input_blocks(design: Evaluation, locks: Mapping[str, Choice]) -> Iterator[Block]:
    problem = design.problem
    yield Words("Goals, limits and structure", "heading")
    yield Table.of_facts(problem_facts(problem))
    yield Words("Components and rules", "heading")
    yield from _component_tables(design, locks)
    yield Words(
        f"Figures are for one unit, to at most {DIGITS} digits. Shaded: used in this design.", "muted"
    )
    yield Words("Formulas", "heading")
    yield Table.of_facts(formula_facts(problem))
    yield Words("Figures to check against", "heading")
    yield from _checks(design)


def _columns(problem: Problem) -> list[_Column]:
    def use(name: str, part: Component) -> float:
        return part.uses.get(name, 0)

    columns: list[_Column] = [
        (measure_label(problem, name), partial(use, name)) for name in problem.resource_names
    ]
    if any(each.demand for each in problem.subsystems):
        columns.append(("Capacity", lambda part: part.capacity))
    if problem.repairable:
        columns.append((with_unit("Repair time", problem.time_unit), lambda part: part.repair_time))
        columns.append((with_unit("Repair cost", measure_unit(problem, COST)), lambda part: part.repair_cost))
    return columns


def _component_tables(design: Evaluation, locks: Mapping[str, Choice]) -> Iterator[Table]:
    """The first table has the lives, rules and notes. Figures that it has no room for go in further ones."""
    problem, columns = design.problem, _columns(design.problem)
    for start in range(0, max(len(columns), 1), _FIGURES_A_TABLE):
        shown, rows, is_first = columns[start : start + _FIGURES_A_TABLE], [], not start
        for subsystem, choice in zip(problem.subsystems, design.design.subsystems, strict=True):
            lock = f"; locked to {choice_text(locks[choice.name])}" if choice.name in locks else ""
            rows.append(Row([subsystem.name], (rules_text(problem, subsystem) + lock) * is_first, bold=True))
            for part in subsystem.components:
                life = [exact_life_text(part.life, problem.time_unit)] * is_first
                figures = (
                    "" if (value := figure(part)) is None else amount_text(value, DIGITS)
                    for _, figure in shown
                )
                note = " ".join([*own_rules(part), part.notes]).strip() * is_first
                rows.append(Row([part.name, *life, *figures], note, [0] * (part.name in choice.units)))
        header = ["Component", *["Life"] * is_first, *(title for title, _ in shown)]
        yield Table(header, rows, range(len(header) - len(shown), len(header)))


def _checks(design: Evaluation) -> Iterator[Block]:
    problem, repair = design.problem, design.repair
    shares = importance(design).criticality
    header = ["Subsystem", loss_name(problem, problem.main_measure).capitalize()]
    figures = [[*design.subsystem_unreliability, design.unreliability]]
    if repair is not None:
        header.append(with_unit("Outages", per(problem.time_unit)))
        figures.append([*repair.subsystem_outages, repair.failure_frequency])
    *lines, whole = (
        [chance_text(each, _CHECK_DIGITS) for each in line] for line in zip(*figures, strict=True)
    )
    rows = [
        Row([name, *line, f"{share:.1%}"])
        for name, line, share in zip(problem.subsystem_names, lines, shares, strict=True)
    ]
    header.append("Decisive in")
    yield Table(header, [*rows, Row(["Whole system", *whole, ""], bold=True)], range(1, len(header)))
    totals = "; ".join(
        f"{measure_label(problem, name)} {amount_text(design.value(name), _CHECK_DIGITS)}"
        for name in shown_measures(problem)[1:]
    )
    yield Words(
        f"{totals}. " * bool(totals)
        + "A subsystem is decisive in a failure if mending it alone would restore the system; several can be at once.",
        "muted",
    )
