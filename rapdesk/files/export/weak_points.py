"""A design's minimal cut sets and its subsystems' importance, for the report and the workbook."""

from dataclasses import dataclass
from typing import NamedTuple

from rapdesk.core.analysis.cut_sets import CutSet, cut_sets
from rapdesk.core.analysis.importance import importance
from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.text.measures import words_of


class Ranked(NamedTuple):
    subsystem: str
    failure: float
    fussell_vesely: float
    birnbaum: float


@dataclass(frozen=True)
class WeakPoints:
    """Both lists have the worst first. Each note says how to read its list, and what it leaves out."""

    cuts: list[CutSet]
    cuts_note: str
    subsystems: list[Ranked]
    subsystems_note: str


def weak_points(design: Evaluation, most_cuts: int) -> Steps[WeakPoints]:
    try:
        found = yield from cut_sets(design, most_cuts)
        cuts, note = (
            found.likeliest,
            (
                "The subsystems of a minimal cut set stop the system if all are down, and no fewer of them would. "
                "Its share is of the summed chances of all the cut sets."
            ),
        )
        if found.total > len(cuts):
            note = f"These are the {len(cuts):,} likeliest of {found.total:,}. {note}"
    except RapDeskError as error:
        cuts, note = [], f"The cut sets could not be listed: {error}"
    shares = importance(design)
    rows = zip(
        design.design.subsystems,
        design.subsystem_unreliability,
        shares.criticality,
        shares.birnbaum,
        strict=True,
    )
    ranked = [
        Ranked(choice.name, *map(float, figures)) for choice, *figures in rows if not choice.is_left_out
    ]
    meaning = (
        f"Fussell-Vesely importance is the share of the system's {words_of(design.problem).failure} that would go "
        "if the subsystem never failed. It is exact, and is also called criticality. The shares need not add up "
        "to 100%. Birnbaum importance is the chance that the system depends on the subsystem."
    )
    return WeakPoints(cuts, note, sorted(ranked, key=lambda each: -each.fussell_vesely), meaning)
