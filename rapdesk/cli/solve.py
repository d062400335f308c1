"""`rapdesk solve`."""

import argparse
import json

from rapdesk.cli.common import (
    DONE,
    NO_DESIGN,
    add_file_and_json,
    project_to_solve,
    solved,
    tell_doubts,
)

SUMMARY = "find the best design, or the trade-offs between several objectives"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_and_json(parser)
    parser.add_argument("--solver", choices=["auto", "exact", "ga", "sa", "mopso"], default="auto")
    parser.add_argument("--seed", type=int, metavar="N")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="default 60")


def run(options: argparse.Namespace) -> int:
    from rapdesk.files import printing
    from rapdesk.text.doubts import answer_data, design_doubts

    result = solved(
        project_to_solve(options.file),
        solver=options.solver,
        seed=options.seed,
        time_limit=options.time_limit,
    )
    tell_doubts(design_doubts(result.problem, result.found))
    print(json.dumps(answer_data(result)) if options.json else "\n".join(printing.result_lines(result)))
    return DONE if len(result) else NO_DESIGN
