"""`rapdesk compromise`."""

import argparse

from rapdesk.cli.common import (
    DONE,
    NO_DESIGN,
    add_file_and_json,
    print_result,
    project_to_solve,
    tell_doubts,
)
from rapdesk.core.errors import RapDeskError

SUMMARY = "find the design nearest to the ideal point"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_and_json(parser)
    parser.add_argument("--weights", required=True, help="one for each objective, such as 0.5,0.3,0.2")
    parser.add_argument("--p", choices=["1", "2", "inf"], default="2")
    parser.add_argument("--nadir", choices=["range", "payoff"], default="range")


def run(options: argparse.Namespace) -> int:
    from rapdesk.core.analysis.compromise import find_compromise
    from rapdesk.core.arrays import complete
    from rapdesk.files import printing
    from rapdesk.text.doubts import design_doubts

    try:
        weights = [float(weight) for weight in options.weights.split(",")]
    except ValueError:
        raise RapDeskError("--weights: give numbers between commas, such as 0.5,0.3,0.2.") from None
    project = project_to_solve(options.file)
    settings = project.settings.changed(solver="auto")
    found = complete(
        find_compromise(project.problem, weights, float(options.p), options.nadir, settings, project.locks)
    )
    if found is None:
        print_result(
            options,
            dict.fromkeys(("ideal", "nadir", "distance", "design")),
            ["No feasible design was found."],
        )
        return NO_DESIGN
    tell_doubts(design_doubts(project.problem, found.design.single))
    print_result(options, found.to_data(), printing.compromise_lines(found))
    return DONE
