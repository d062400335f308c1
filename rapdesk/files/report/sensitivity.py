"""The report's answer to "what if the data are wrong?"."""

import time
from collections.abc import Iterator
from typing import NamedTuple

from rapdesk.core.analysis.sensitivity.findings import Margin
from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.uncertainty import USUAL_ERROR_FACTOR, Uncertainty
from rapdesk.core.analysis.sensitivity.variants import DOUBT
from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report.blocks import Block, Paragraph, Row, Table
from rapdesk.text import uncertainty
from rapdesk.text.margins import (
    MARGIN_COLUMNS,
    margin_cells,
    margin_sentences,
    margins_summary,
    margins_verdict,
    ranked_margins,
    stake_sentence,
    worth_explaining,
)

# For the margins; the draws get a third as much. A large system gets what is found by then, and the report says so.
MOST_SECONDS = 15.0
_MOST_EXPLAINED = 5


class Sensitivity(NamedTuple):
    """`range` and `margins` are a sentence or two each, for the first page. `blocks` are the later sections."""

    range: str
    margins: str
    blocks: list[Block]


def sensitivity(chosen: Chosen) -> Steps[Sensitivity]:
    """A design that was never solved for has no margins."""
    seed, negligible = chosen.run.seed if chosen.run else 0, chosen.review.negligible
    spread = Uncertainty(chosen.design, (), seed=seed, assumed=USUAL_ERROR_FACTOR)
    yield from _for_a_while(spread.spread_steps(), MOST_SECONDS / 3)
    span = uncertainty.ranges_text(spread)
    blocks = list(_uncertainty_section(spread))
    if chosen.run is None:
        return Sensitivity(span, "", blocks)
    study = Margins(chosen.design, chosen.run.locks)
    try:
        yield from _for_a_while(study.steps(), MOST_SECONDS)
    except RapDeskError as error:
        return Sensitivity(span, f"The margins could not be found: {error}", blocks)
    edged = [margin for margin in ranked_margins(study) if margin.nearest]
    if edged:
        blocks += _margins_section(study, edged, negligible)
    brief = " ".join(
        [
            margins_verdict(study, negligible),
            *(stake_sentence(study, each) for each in worth_explaining(edged, negligible, 1)),
        ]
    )
    return Sensitivity(span, brief, blocks)


def _for_a_while(steps: Steps[None], seconds: float) -> Steps[None]:
    deadline = time.monotonic() + seconds
    for _ in steps:
        if time.monotonic() > deadline:
            return
        yield None


def _uncertainty_section(study: Uncertainty) -> Iterator[Block]:
    yield Paragraph("Uncertainty: if all failure rates are wrong at once", "heading")
    yield Table(
        uncertainty.SPREAD_COLUMNS, [Row(cells) for cells in uncertainty.spread_rows(study)], (1, 2, 3, 4)
    )
    if sentences := f"{uncertainty.floor_sentence(study)} {uncertainty.driver_sentence(study)}".strip():
        yield Paragraph(sentences)
    yield Paragraph(
        f"These figures hold {uncertainty.premise_text(study)}. In each draw, a component's failure rates share a "
        f"lognormal factor with mean 1 and σ = ln(error factor) / 1.645. {uncertainty.method_text(study)}",
        "muted",
    )


def _margins_section(study: Margins, edged: list[Margin], negligible: float) -> Iterator[Block]:
    # Reviewers doubt the failure rates first, so the first of those are explained too.
    lives = [margin for margin in edged if margin.input.is_life]
    explained = {
        each.input for some in (edged, lives) for each in worth_explaining(some, negligible, _MOST_EXPLAINED)
    }
    rows = [
        Row(margin_cells(study, margin), margin_sentences(study, margin) if margin.input in explained else "")
        for margin in edged
    ]
    yield Paragraph("Margins: how far each input may be wrong", "heading")
    yield Table(MARGIN_COLUMNS, rows, (1, 2, 3))
    yield Paragraph(
        "One input is multiplied at a time, by 0.1 to 10. A dash, or an input that was checked and is not listed, "
        "means no change in that range. At stake is the most that another design would save, within a factor of "
        f"{DOUBT}. {margins_summary(study, negligible)}",
        "muted",
    )
