"""`rapdesk uncertainty`."""

import argparse
import json
import math
from typing import TYPE_CHECKING

from rapdesk.cli.common import DONE, NO_DESIGN, note, print_result, tell_doubts
from rapdesk.cli.studies import Studying, add_study_arguments
from rapdesk.core.errors import RapDeskError

if TYPE_CHECKING:
    from rapdesk.core.analysis.sensitivity.uncertainty import Uncertainty

SUMMARY = "find the range of a design's figures, and its regret, if all failure rates are wrong at once"
# The rest of the time is for comparing the draws' winners.
_SOLVING_SHARE = 0.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--samples", type=int, default=500, metavar="N", help="how many draws; default 500")
    parser.add_argument("--seed", type=int, metavar="N")
    parser.add_argument(
        "--error-factor", type=float, default=1, metavar="X", help="for all components, if the file has none"
    )


def run(options: argparse.Namespace) -> int:
    from rapdesk.core.analysis.sensitivity.uncertainty import Uncertainty, has_error_factors
    from rapdesk.text.doubts import design_doubts
    from rapdesk.text.uncertainty import method_text

    if not 1 <= options.error_factor < math.inf:
        raise RapDeskError(f"--error-factor: must be 1 or more, not {options.error_factor:g}.")
    studying = Studying(options)
    project = studying.project
    if has_error_factors(project.problem) and options.error_factor > 1:
        raise RapDeskError(
            "--error-factor: the file has error factors of its own. Leave it out, or edit those."
        )
    if (design := studying.design()) is None:
        nothing = dict.fromkeys(("design", "samples", "figures", "meets_floor", "regret", "best_on_average"))
        print_result(options, nothing, ["No feasible design was found."])
        return NO_DESIGN
    seed = project.settings.seed if options.seed is None else options.seed
    study = Uncertainty(design, project.locks, options.samples, seed, options.error_factor)
    if study.error_factors.max() == 1:
        note("note: no error_factor is entered, so every draw is the same. Try --error-factor 3.")
    tell_doubts(design_doubts(design.problem, design.single))
    studying.run(
        study.steps(_SOLVING_SHARE * studying.seconds_left), lambda: method_text(study, stopped=False)
    )
    if study.advised and len(study.regrets) < study.samples:
        note(f"there was time to solve only {len(study.regrets):,} draws. Raise --time-limit for the rest.")
    print(json.dumps(study.to_data()) if options.json else "\n".join(_lines(study)))
    return DONE


def _lines(study: "Uncertainty") -> list[str]:
    from rapdesk.files import printing
    from rapdesk.text import uncertainty as text

    tellers = (
        text.ranges_text,
        text.regret_sentence,
        text.average_sentence,
        text.driver_sentence,
    )
    sentences = [*(tell(study) for tell in tellers), text.method_text(study)]
    return [
        *printing.design_lines(study.design),
        "",
        *printing.aligned([text.SPREAD_COLUMNS, *text.spread_rows(study)]),
        "",
        *printing.aligned([[each] for each in sentences if each]),
    ]
