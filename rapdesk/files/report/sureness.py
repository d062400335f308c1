"""The former home of `sensitivity`."""

from rapdesk.core.arrays import Steps
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report.blocks import Block
from rapdesk.files.report.sensitivity import sensitivity


def sureness(chosen: Chosen) -> Steps[tuple[str, list[Block]]]:
    found = yield from sensitivity(chosen)
    return found.margins, found.blocks
