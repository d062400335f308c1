"""The report's answer to "what if that figure is wrong?"."""

import time
from collections.abc import Iterator

from rapdesk.core.analysis.margins.inputs import LIFE
from rapdesk.core.analysis.margins.study import Margin, Margins
from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report.blocks import Block, Row, Table, Words
from rapdesk.text.margins import (
    factor_text,
    input_name,
    is_held,
    margin_sentence,
    margins_summary,
    telling_margins,
)

# Several times what 14 subsystems need. A larger system gets the margins found by then, and the report says so.
MOST_SECONDS = 15.0
_MOST_EXPLAINED = 6


def sureness(chosen: Chosen) -> Steps[tuple[str, list[Block]]]:
    """A sentence or two for the first page, and the section. A design that was never solved for has neither."""
    if chosen.run is None:
        return "", []
    study, deadline = Margins(chosen.design, chosen.run.locks), time.monotonic() + MOST_SECONDS
    try:
        for _ in study.steps():
            if time.monotonic() > deadline:
                break
            yield None
    except RapDeskError as error:
        return f"The margins could not be found: {error}", []
    edged = [margin for margin in telling_margins(study) if margin.nearest]
    if not edged:
        return margins_summary(study), []
    # Reviewers doubt the failure rates first, so the tightest of those is given too.
    life = next((margin for margin in edged if margin.input.figure == LIFE), edged[0])
    tightest = [edged[0]] if life is edged[0] else [edged[0], life]
    brief = "\n".join([margins_summary(study), *(margin_sentence(study, each) for each in tightest)])
    return brief, list(_section(study, edged))


def _section(study: Margins, edged: list[Margin]) -> Iterator[Block]:
    # At a limit many inputs give way to the same design, which is worth saying once.
    first_to_lead_there = {
        repr(margin.nearest and margin.nearest.successor): margin for margin in reversed(edged)
    }
    telling = sorted(first_to_lead_there.values(), key=lambda margin: margin.width)
    lives = [margin for margin in edged if margin.input.figure == LIFE]
    explained = {margin.input for margin in (*telling[:_MOST_EXPLAINED], *lives[:_MOST_EXPLAINED])}
    rows = [
        Row(
            [
                input_name(study.design.problem, margin.input),
                *(
                    "held" if is_held(study, margin.input, edge) else factor_text(edge)
                    for edge in (study.found[margin.input].low, study.found[margin.input].high)
                ),
            ],
            margin_sentence(study, margin) if margin.input in explained else "",
        )
        for margin in edged
    ]
    yield Words("Margins: how far each input may be wrong", "heading")
    yield Table(["Input", "Stays best down to", "And up to"], rows, (1, 2))
    yield Words(
        "One input is multiplied at a time, by 0.1 to 10. A dash, or an input that was checked and is not listed, "
        f"means no change in that range. {margins_summary(study)}"
        + " Such a change is marked “held”."
        * any("held" in row.cells[1:] for row in rows),
        "muted",
    )
