"""A report as the lines that a reviewer reads, with " | " between cells."""

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report.blocks import Bars, Paragraph, Table, Tiles
from rapdesk.files.report.contents import report_of
from tests.builders import design


def text_of(chosen):
    return as_text(complete(report_of(chosen)).blocks)


def as_text(blocks):
    lines = []
    for block in blocks:
        if isinstance(block, Paragraph):
            lines.append(block.text)
        elif isinstance(block, Tiles):
            lines += map(" | ".join, block.tiles)
        elif isinstance(block, Bars):
            lines += [" | ".join([bar.label, bar.figure, bar.remark]) for bar in block.bars]
        elif isinstance(block, Table):
            lines += [" | ".join(block.header), *(" | ".join([*row.cells, row.note]) for row in block.rows)]
    return "\n".join(lines).replace("\xa0", "")


def evaluated(system, *choices, **more):
    return Chosen(evaluate(system, design(*choices)).single, ["Proposal"], [""], **more)
