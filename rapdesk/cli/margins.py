"""`rapdesk margins`."""

import argparse
import json
from typing import TYPE_CHECKING

from rapdesk.cli.common import DONE, NO_DESIGN, note, print_result, tell_doubts
from rapdesk.cli.studies import Studying, add_study_arguments
from rapdesk.core.errors import RapDeskError

if TYPE_CHECKING:
    from rapdesk.core.analysis.sensitivity.margins import Margins
    from rapdesk.core.evaluation.designs import Evaluation

SUMMARY = "find how far each input may be wrong before the best design changes, and what that would cost"
_MOST_EXPLAINED = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument(
        "--negligible",
        type=float,
        metavar="PERCENT",
        help="a loss not worth a warning; default the project's, or 1",
    )


def run(options: argparse.Namespace) -> int:
    from rapdesk.core.evaluation.designs import evaluate
    from rapdesk.text.doubts import design_doubts

    if options.negligible is not None and not 0 <= options.negligible <= 100:
        raise RapDeskError(f"--negligible: give a percentage from 0 to 100, not {options.negligible:g}.")
    studying = Studying(options)
    if (design := studying.design()) is None:
        print_result(options, {"design": None, "margins": []}, ["No feasible design was found."])
        return NO_DESIGN
    study = _studied(studying, design)
    # A solve without a proof may have missed a better design. One that was asked for by number is never replaced.
    while study.better is not None and options.design is None:
        note("a better design than the solve's was found, and these are its margins.")
        study = _studied(studying, evaluate(design.problem, study.better))
    tell_doubts(design_doubts(design.problem, study.design.single))
    negligible = (
        studying.project.review.negligible if options.negligible is None else options.negligible / 100
    )
    print(json.dumps(study.to_data()) if options.json else "\n".join(_lines(study, negligible)))
    return DONE


def _studied(studying: Studying, design: "Evaluation") -> "Margins":
    from rapdesk.core.analysis.sensitivity.margins import Margins
    from rapdesk.text.margins import margins_verdict

    study = Margins(design, studying.project.locks)
    studying.run(study.steps(), lambda: margins_verdict(study, stopped=False))
    return study


def _lines(study: "Margins", negligible: float) -> list[str]:
    from rapdesk.files import printing
    from rapdesk.text.margins import (
        MARGIN_COLUMNS,
        margin_cells,
        margin_sentences,
        margins_summary,
        ranked_margins,
        worth_explaining,
    )

    ranked = ranked_margins(study)
    mattering = worth_explaining(ranked, negligible, _MOST_EXPLAINED)
    sentences = [margins_summary(study, negligible), *(margin_sentences(study, each) for each in mattering)]
    lines = [*printing.design_lines(study.design), "", *printing.aligned([[each] for each in sentences])]
    if ranked:
        lines += ["", *printing.aligned([MARGIN_COLUMNS, *(margin_cells(study, each) for each in ranked)])]
    return lines
