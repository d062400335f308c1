"""The report's tables of what to build, and of how that differs from other designs."""

from collections.abc import Iterator, Sequence

import numpy as np

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import differing
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.materials import Material, materials
from rapdesk.files.report.blocks import Block, Row, Table, Words
from rapdesk.text.figures import design_figures
from rapdesk.text.labels import (
    amount_text,
    choice_text,
    measure_label,
    measure_name,
    reliability_text,
)

_RIVALS_A_TABLE, _MOST_COMPARED, _MOST_DIFFERENCES, _RESOURCES_A_TABLE = 3, 12, 25, 4
_Named = tuple[str, Evaluation]


def material_blocks(design: Evaluation) -> Iterator[Block]:
    problem = design.problem
    lines = [line for option in design.single.picks[0] for line in materials(design.single, option)]
    yield Words("Bill of materials", "heading")
    for start in range(0, max(len(problem.resources), 1), _RESOURCES_A_TABLE):
        shown = slice(start, start + _RESOURCES_A_TABLE)
        rows = [
            Row(
                [
                    line.choice.name,
                    _part_text(line),
                    line.redundancy,
                    str(line.count),
                    *(amount_text(each, 7) for each in line.totals[shown]),
                ]
            )
            for line in lines
        ]
        totals = (amount_text(design.resources[name], 7) for name in problem.resource_names[shown])
        rows.append(Row(["Total", "", "", f"{sum(line.count for line in lines):,}", *totals], bold=True))
        labels = [measure_label(problem, name) for name in problem.resource_names[shown]]
        yield Table(
            ["Subsystem", "Component", "Redundancy", "Units", *labels], rows, range(3, 4 + len(labels))
        )


def comparison_blocks(chosen: Chosen) -> Iterator[Block]:
    rivals, own = _rivals(chosen), (chosen.names[chosen.lead], chosen.design)
    # Pages of differences are worth having only from designs that the user asked for.
    most = None if chosen.baseline or 1 < len(chosen.designs) <= _MOST_COMPARED else _MOST_DIFFERENCES
    if rivals:
        yield Words("Comparison", "heading")
        for start in range(0, len(rivals), _RIVALS_A_TABLE):
            yield _side_by_side([own, *rivals[start : start + _RIVALS_A_TABLE]], most)
        yield Words(
            "Shaded: built differently from the first column. Subsystems alike in all are left out.", "muted"
        )


def _part_text(line: Material) -> str:
    level = line.choice.unit_reliability
    return line.part.name + ("" if level is None else f", tuned to r = {reliability_text(1 - level, 10)}")


def _rivals(chosen: Chosen) -> list[_Named]:
    """The baseline, and the other chosen designs if they are few, or else the best in each goal."""
    designs, run = chosen.designs, chosen.run
    if 1 < len(designs) <= _MOST_COMPARED:
        rivals = [(name, designs.evaluation(row)) for row, name in enumerate(chosen.names)]
    else:
        pool = designs if len(designs) > 1 or run is None or run.found is None else run.found
        rivals = [
            (
                f"Best in {measure_name(goal).lower()}",
                pool.evaluation(int(np.argmin(pool.figures.loss(goal)))),
            )
            for goal in chosen.problem.objectives
        ]
    if chosen.baseline and (baseline := chosen.baseline_design):
        rivals.insert(0, (f"{chosen.baseline.name} (baseline)", baseline))
    distinct: list[_Named] = [("", chosen.design)]
    for name, rival in rivals:
        if all(differing(rival.design, other.design) for _, other in distinct):
            distinct.append((name, rival))
    return distinct[1:]


def _side_by_side(shown: Sequence[_Named], most: int | None) -> Table:
    designs = [design for _, design in shown]
    rows = [
        Row([line[0].label, *(figure.text for figure in line)])
        for line in zip(*map(design_figures, designs), strict=True)
    ]
    rows.append(Row(["Within limits", *("yes" if each.feasible else "no" for each in designs)]))
    differences = []
    for first, *others in zip(*(each.design.subsystems for each in designs), strict=True):
        if marked := [place for place, other in enumerate(others, start=2) if other != first]:
            differences.append(Row([first.name, *map(choice_text, (first, *others))], marked=marked))
    if most and len(differences) > most:
        counts = [f"{len(differing(designs[0].design, each.design)):,}" for each in designs[1:]]
        differences = [Row(["Subsystems that differ", "", *counts], marked=range(2, 2 + len(counts)))]
    return Table(["", *(name for name, _ in shown)], rows + differences)
