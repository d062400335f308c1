"""The report's tables about the design: what to build, its figures beside others', and its weak points."""

from collections.abc import Iterator, Sequence

import numpy as np

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import differing
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.materials import Material, materials
from rapdesk.files.export.weak_points import weak_points
from rapdesk.files.report.blocks import Block, Paragraph, Row, Table
from rapdesk.text.figures import compared_figures
from rapdesk.text.labels import (
    amount_text,
    blame_text,
    chance_text,
    choice_text,
    goal_text,
    measure_label,
    reliability_text,
)
from rapdesk.text.measures import capitalised
from rapdesk.text.readings import reading_of
from rapdesk.text.verdicts import gap_meaning, provenance, verdict

_RIVALS_A_TABLE, _MOST_COMPARED, _MOST_DIFFERENCES, _RESOURCES_A_TABLE = 3, 12, 25, 4
_MOST_CUTS, _MOST_RANKED = 12, 20
_Named = tuple[str, Evaluation]


def material_blocks(design: Evaluation) -> Iterator[Block]:
    problem = design.problem
    lines = [line for option in design.single.picks[0] for line in materials(design.single, option)]
    yield Paragraph("Bill of materials", "heading")
    for start in range(0, max(len(problem.resources), 1), _RESOURCES_A_TABLE):
        shown, rows = slice(start, start + _RESOURCES_A_TABLE), []
        for line in lines:
            amounts = (amount_text(each, 7) for each in line.totals[shown])
            rows.append(Row([line.subsystem, _part_text(line), line.role, str(line.count), *amounts]))
        totals = (amount_text(design.resources[name], 7) for name in problem.resource_names[shown])
        rows.append(Row(["Total", "", "", f"{sum(line.count for line in lines):,}", *totals], bold=True))
        labels = [measure_label(problem, name) for name in problem.resource_names[shown]]
        yield Table(
            ["Subsystem", "Component", "Redundancy", "Units", *labels], rows, range(3, 4 + len(labels))
        )


def figure_blocks(chosen: Chosen) -> Iterator[Block]:
    rivals = _rivals(chosen)
    own = chosen.names[chosen.lead] if rivals else "This design", chosen.design
    # Pages of differences are worth having only from designs that the user asked for.
    most = None if chosen.baseline or 1 < len(chosen.designs) <= _MOST_COMPARED else _MOST_DIFFERENCES
    yield Paragraph("Comparison" if rivals else "Figures", "heading")
    for start in range(0, max(len(rivals), 1), _RIVALS_A_TABLE):
        yield _side_by_side([own, *rivals[start : start + _RIVALS_A_TABLE]], most)
    if rivals:
        yield Paragraph(
            "The first column is this report's design. Shaded: built differently from it. "
            "Subsystems alike in all are left out.",
            "muted",
        )
    yield Paragraph("What was proved", "subheading")
    yield Paragraph(_proof(chosen))


def weak_point_blocks(design: Evaluation) -> Steps[list[Block]]:
    found = yield from weak_points(design, _MOST_CUTS)
    scale = reading_of(design.problem).failing_scale([each.failure for each in found.subsystems])
    ranked = [
        Row(
            [
                each.subsystem,
                scale.text(each.failure),
                blame_text(each.fussell_vesely),
                chance_text(each.birnbaum, 3),
            ]
        )
        for each in found.subsystems[:_MOST_RANKED]
    ]
    note = found.subsystems_note
    if len(found.subsystems) > _MOST_RANKED:
        note += (
            f" These are the first {_MOST_RANKED} of {len(found.subsystems):,}; the workbook has them all."
        )
    blocks: list[Block] = [Paragraph("Importance and minimal cut sets", "heading")]
    if ranked:
        header = ["Subsystem", scale.label, "Fussell-Vesely", "Birnbaum"]
        blocks += [Table(header, ranked, (1, 2, 3)), Paragraph(note, "muted")]
    cuts = [
        Row([" + ".join(cut.subsystems), scale.text(cut.chance), blame_text(cut.share)]) for cut in found.cuts
    ]
    if cuts:
        blocks.append(Table(["Minimal cut set", scale.label, "Share"], cuts, (1, 2)))
    return [*blocks, Paragraph(found.cuts_note, "muted")]


def _part_text(line: Material) -> str:
    if line.part is None:
        return "–"
    tuning = "" if line.level is None else f", tuned to r = {reliability_text(1 - line.level, 10)}"
    return line.part.name + tuning


def _proof(chosen: Chosen) -> str:
    run = chosen.run
    if run is None:
        return "Nothing. The design was evaluated, but the problem as it stands was not solved. A better one may exist."
    sentences = [f"{verdict(run)}.", provenance(run)]
    if run.gap is not None and run.gap < 1 and len(run.problem.objectives) > 1:
        sentences.append(gap_meaning(run.problem, run.gap))
    if run.locks:
        sentences.append("Locked subsystems were not varied.")
    if run.status == "optimal" or run.gap is not None:
        sentences.append("This holds for the figures and rules in this report, and cannot vouch for them.")
    return " ".join(sentences)


def _rivals(chosen: Chosen) -> list[_Named]:
    """The baseline, and the other chosen designs if they are few, or else the best in each goal."""
    designs, run = chosen.designs, chosen.run
    if 1 < len(designs) <= _MOST_COMPARED:
        rivals = [(name, designs.evaluation(row)) for row, name in enumerate(chosen.names)]
    else:
        pool = designs if len(designs) > 1 or run is None or run.found is None else run.found
        rivals = [
            (
                capitalised(goal_text(goal, chosen.problem)),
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
        for line in zip(*compared_figures(designs), strict=True)
    ]
    rows.append(Row(["Within limits", *("yes" if each.feasible else "no" for each in designs)]))
    differences = []
    for first, *others in zip(*(each.design.subsystems for each in designs), strict=True):
        if marked := [place for place, other in enumerate(others, start=2) if other != first]:
            texts = (choice_text(each, designs[0].problem.time_unit) for each in (first, *others))
            differences.append(Row([first.name, *texts], marked=marked))
    if most and len(differences) > most:
        counts = [f"{len(differing(designs[0].design, each.design)):,}" for each in designs[1:]]
        differences = [Row(["Subsystems that differ", "", *counts], marked=range(2, 2 + len(counts)))]
    return Table(["", *(name for name, _ in shown)], rows + differences)
