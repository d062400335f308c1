"""The part of the report from which its result can be recomputed."""

from collections import Counter
from collections.abc import Iterator, Mapping

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.component import Component
from rapdesk.core.model.design import Choice
from rapdesk.core.model.figures import figures_of
from rapdesk.core.model.kinds import Kind
from rapdesk.core.model.problem import SPURIOUS_TRIPS
from rapdesk.files.export.assumptions import (
    DIGITS,
    component_facts,
    exact_life_text,
    problem_facts,
    rules_text,
)
from rapdesk.files.report.blocks import Block, Paragraph, Row, Table
from rapdesk.files.report.formulas import formula_facts
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    choice_text,
    is_trips,
    measure_label,
    shown_measures,
    with_unit,
)
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.readings import PFD, reading_of
from rapdesk.text.repair import cost_parts
from rapdesk.text.units import per

_MOST_COLUMNS, _CHECK_DIGITS = 4, 9
_SAFETY_RATES = [
    each.label for each in figures_of(Component) if each.field in ("undetected_rate", "trip_rate")
]


def input_blocks(design: Evaluation, locks: Mapping[str, Choice]) -> Iterator[Block]:
    problem = design.problem
    yield Paragraph("Goals, limits and structure", "heading")
    yield Table.of_facts(problem_facts(problem))
    yield Paragraph("Components and rules", "heading")
    yield _component_table(design, locks)
    yield Paragraph(
        f"Figures are for one unit, to at most {DIGITS} digits. Shaded: used in this design.", "muted"
    )
    yield Paragraph("Formulas", "heading")
    yield Table.of_facts(formula_facts(problem))
    yield Paragraph("Figures to check against", "heading")
    yield from _checks(design)


def _component_table(design: Evaluation, locks: Mapping[str, Choice]) -> Table:
    """The first figures that most components have get a column. The others follow under their component."""
    problem = design.problem
    facts = [[component_facts(problem, part) for part in each.components] for each in problem.subsystems]
    given = Counter(label for each in facts for one in each for label in one)
    common = [label for label, count in given.items() if 2 * count > sum(map(len, facts))]
    is_tested = any(part.undetected_rate for part in problem.components)
    # A certificate's other rates stand beside λDD, however few parts have them.
    rates = [label for label in _SAFETY_RATES if is_tested and label in given]
    columns = list(dict.fromkeys([*rates, *common]))[:_MOST_COLUMNS]
    rows = []
    for subsystem, choice, own_facts in zip(problem.subsystems, design.design.subsystems, facts, strict=True):
        rules = rules_text(problem, subsystem)
        if choice.name in locks:
            rules += f"; locked to {choice_text(locks[choice.name], problem.time_unit)}"
        rows.append(Row([subsystem.name], rules, bold=True))
        for part, figures in zip(subsystem.components, own_facts, strict=True):
            cells = [
                part.name,
                exact_life_text(part, problem),
                *(figures.get(label, "–") for label in columns),
            ]
            others = "; ".join(f"{label}: {text}" for label, text in figures.items() if label not in columns)
            note = "\n".join(filter(None, [others, part.notes]))
            rows.append(Row(cells, note, [0] if part.name in choice.units else []))
    return Table(
        ["Component", "Life (λDD)" if is_tested else "Life", *columns], rows, range(2, 2 + len(columns))
    )


def _checks(design: Evaluation) -> Iterator[Block]:
    problem, repair, rate = design.problem, design.repair, per(design.problem.time_unit)
    columns = {
        capitalised(words_of(problem).failure): [*design.subsystem_unreliability, design.unreliability]
    }
    if repair is not None and reading_of(problem).tells_outages:
        columns[with_unit("Outages", rate)] = [*repair.subsystem_outages, repair.failure_frequency]
    if design.spurious_trips is not None:
        trips = design.options.use[:, problem.summed_names.index(SPURIOUS_TRIPS)]
        columns[with_unit("Spurious trips", rate)] = [*trips, design.spurious_trips]
    write = PFD.text if Kind.of(problem) is Kind.SAFETY else chance_text
    *lines, whole = (
        [write(each, _CHECK_DIGITS) for each in line] for line in zip(*columns.values(), strict=True)
    )
    rows = [
        Row([choice.name, choice_text(choice, problem.time_unit), *line])
        for choice, line in zip(design.design.subsystems, lines, strict=True)
    ]
    rows.append(Row(["Whole system", "", *whole], bold=True))
    yield Table(["Subsystem", "Built as", *columns], rows, range(2, 2 + len(columns)))
    amounts = [name for name in shown_measures(problem)[1:] if not is_trips(problem, name)]
    totals = [(measure_label(problem, name), design.value(name)) for name in amounts]
    totals[1:1] = [(f"  {label.lower()}", amount) for label, amount in cost_parts(design)]
    if problem.discounted_life != problem.mission_time:
        totals.append((with_unit("Discounted life H", problem.time_unit), problem.discounted_life))
    if totals:
        yield Table.of_facts([[label, amount_text(amount, _CHECK_DIGITS)] for label, amount in totals])
