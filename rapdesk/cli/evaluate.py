"""`rapdesk evaluate`."""

import argparse
from pathlib import Path

from rapdesk.cli.common import (
    DONE,
    add_file_and_json,
    print_result,
)
from rapdesk.core.errors import located

SUMMARY = "print the figures of one design"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_and_json(parser)
    parser.add_argument("design", type=Path, metavar="DESIGN.json")


def run(options: argparse.Namespace) -> int:
    from rapdesk.core.analysis.lifetime import evaluation_data
    from rapdesk.core.evaluation.designs import evaluate
    from rapdesk.files import printing
    from rapdesk.files.project import load_design, load_project
    from rapdesk.text.labels import amount_text

    problem, design = load_project(options.file).problem, load_design(options.design)
    with located(str(options.design)):
        evaluation = evaluate(problem, design)
    data, lines = evaluation_data(evaluation), printing.design_lines(evaluation)
    if "mttf" in data:
        mean = "infinite" if data["mttf"] is None else f"{amount_text(data['mttf'], 6)} {problem.time_unit}"
        lines += ["", f"Mean time to failure: {mean.strip()}"]
    print_result(options, data, lines)
    return DONE
