"""A report's sections in order, and the analyses that they need."""

from dataclasses import dataclass

from rapdesk.core.analysis.lifetime import mean_life
from rapdesk.core.arrays import Steps
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.tradeoffs import tradeoffs_of
from rapdesk.files.report.blocks import Block, Schematic, Words
from rapdesk.files.report.design import comparison_blocks, material_blocks
from rapdesk.files.report.inputs import input_blocks
from rapdesk.files.report.summary import decision_blocks, title_blocks
from rapdesk.files.report.sureness import sureness

# Longer notes would push the decision off the first page, so they follow it.
_SHORT_NOTES, _FEW_LINES = 500, 5


@dataclass(frozen=True)
class Report:
    """`title` stands at the foot of every page."""

    title: str
    blocks: list[Block]


def report_of(chosen: Chosen) -> Steps[Report]:
    design, problem, revision = chosen.design, chosen.problem, chosen.review.revision
    mean = None if problem.repairable else (yield from mean_life(design))
    tradeoffs = yield from tradeoffs_of(chosen)
    how_sure, margins = yield from sureness(chosen)
    notes, decision = (
        [Words(problem.notes)] * bool(problem.notes),
        list(decision_blocks(chosen, mean, how_sure)),
    )
    blocks = list(title_blocks(chosen))
    if chosen.basis:
        blocks.append(Words(chosen.basis, "bad" if chosen.trial else "muted"))
    if len(problem.notes) <= _SHORT_NOTES and problem.notes.count("\n") < _FEW_LINES:
        blocks += [*notes, *decision]
    else:
        blocks += [*decision, Words("Notes", "heading"), *notes]
    blocks += [
        Words("Schematic", "heading"),
        Schematic(design),
        *material_blocks(design),
        *comparison_blocks(chosen),
    ]
    if not tradeoffs.is_one_dot:
        blocks += [Words("Trade-offs", "heading"), tradeoffs, Words(tradeoffs.caption, "muted")]
    blocks += margins
    blocks += input_blocks(design, chosen.run.locks if chosen.run else {})
    title = ", ".join(filter(None, [problem.name[:200], revision and f"revision {revision}"]))
    return Report(f"What if: {title}" if chosen.trial else title, blocks)
