"""`rapdesk margins`."""

import argparse
import json
from typing import TYPE_CHECKING

from rapdesk.cli.common import DONE, NO_DESIGN, add_file_and_json, print_result, project_to_solve, solved
from rapdesk.core.errors import RapDeskError

if TYPE_CHECKING:
    from rapdesk.core.analysis.margins.study import Margins

SUMMARY = "find how far each input may be wrong before the best design changes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_and_json(parser)
    parser.add_argument(
        "--design",
        type=int,
        metavar="N",
        help="with several objectives, the design's number in 'rapdesk solve'; default the selected one, or 1",
    )


def run(options: argparse.Namespace) -> int:
    from rapdesk.core.analysis.margins.study import Margins
    from rapdesk.core.arrays import complete
    from rapdesk.core.evaluation.designs import evaluate

    project = project_to_solve(options.file)
    found = solved(project, solver="auto").found
    if found is None:
        print_result(options, {"design": None, "margins": []}, ["No feasible design was found."])
        return NO_DESIGN
    if options.design is not None and not 1 <= options.design <= len(found):
        raise RapDeskError(f"--design: give a number from 1 to {len(found):,}, not {options.design}.")
    selected = found.row_of(project.selected) if project.selected else None
    study = Margins(found.evaluation(options.design - 1 if options.design else selected or 0), project.locks)
    complete(study.steps())
    # A solve without a proof may have missed a better design.
    while study.better is not None:
        study = Margins(evaluate(project.problem, study.better), project.locks)
        complete(study.steps())
    print(json.dumps(study.to_data()) if options.json else "\n".join(_lines(study)))
    return DONE


def _lines(study: "Margins") -> list[str]:
    from rapdesk.files import printing
    from rapdesk.text.margins import (
        factor_text,
        input_name,
        margin_sentence,
        margins_summary,
        telling_margins,
    )

    problem, margins = study.design.problem, study.margins
    rows = [
        [input_name(problem, each.input), factor_text(each.low), factor_text(each.high)] for each in margins
    ]
    tightest = [[margin_sentence(study, each)] for each in telling_margins(study)[:5] if each.nearest]
    return [
        *printing.design_lines(study.design),
        "",
        margins_summary(study),
        *(line for row in tightest for line in printing.aligned([row])),
        "",
        *printing.aligned([["Input", "Best down to", "Best up to"], *rows]),
    ]
