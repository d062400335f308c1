"""A report's sections in order, and the analyses that they need."""

from dataclasses import dataclass

from rapdesk.core.arrays import Steps
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.tradeoffs import tradeoffs_of
from rapdesk.files.report.alternatives import alternative_blocks
from rapdesk.files.report.blocks import Block, Paragraph, Schematic
from rapdesk.files.report.design import figure_blocks, material_blocks, weak_point_blocks
from rapdesk.files.report.inputs import input_blocks
from rapdesk.files.report.sensitivity import sensitivity
from rapdesk.files.report.summary import caveat_blocks, decision_blocks, title_blocks

# Longer notes would push the decision off the first page, so they follow it.
_SHORT_NOTES, _FEW_LINES = 300, 3


@dataclass(frozen=True)
class Report:
    """`title` stands at the foot of every page."""

    title: str
    blocks: list[Block]


def report_of(chosen: Chosen) -> Steps[Report]:
    design, problem, revision = chosen.design, chosen.problem, chosen.review.revision
    how_sure = yield from sensitivity(chosen)
    notes_fit = len(problem.notes) <= _SHORT_NOTES and problem.notes.count("\n") < _FEW_LINES
    blocks = list(title_blocks(chosen))
    if problem.notes and notes_fit:
        blocks.append(Paragraph(problem.notes))
    blocks += yield from decision_blocks(chosen, how_sure.range)
    blocks += yield from alternative_blocks(chosen)
    blocks += caveat_blocks(chosen, how_sure.margins)
    if not notes_fit:
        blocks += [Paragraph("Notes", "heading"), Paragraph(problem.notes)]
    blocks += [
        Paragraph("Schematic", "heading"),
        Schematic(design),
        *material_blocks(design),
        *figure_blocks(chosen),
    ]
    sweep = yield from tradeoffs_of(chosen)
    if sweep.points:
        blocks += [Paragraph("Trade-offs", "heading"), sweep, Paragraph(sweep.caption, "muted")]
    blocks += yield from weak_point_blocks(design)
    blocks += [*how_sure.blocks, *input_blocks(design, chosen.locks)]
    title = ", ".join(filter(None, [problem.name[:200], revision and f"revision {revision}"]))
    return Report(f"What if: {title}" if chosen.trial else title, blocks)
