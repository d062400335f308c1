"""What the subcommands share."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rapdesk.core.errors import RapDeskError, located, printable

if TYPE_CHECKING:
    from rapdesk.core.solvers.result import Result
    from rapdesk.files.project import Project
    from rapdesk.text.doubts import Doubt

DONE, NO_DESIGN, BAD_INPUT, CRASHED, INTERRUPTED = 0, 1, 2, 3, 130


def add_file_and_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def print_result(options: argparse.Namespace, data: dict[str, Any], lines: list[str]) -> None:
    print(json.dumps(data) if options.json else "\n".join(lines))


def note(text: str) -> None:
    print(f"rapdesk: {text}", file=sys.stderr)


def project_to_solve(path: Path) -> "Project":
    """Refuses a drawing with no route, and tells the doubts that need no design."""
    from rapdesk.files.project import load_project
    from rapdesk.text.doubts import input_doubts
    from rapdesk.text.drawing import require_route

    project = load_project(path)
    with located(str(path)):
        require_route(project.problem)
    tell_doubts(input_doubts(project.problem))
    return project


def tell_doubts(doubts: "list[Doubt]") -> None:
    for doubt in doubts:
        if not doubt.is_accepted:
            note(f"doubt: {printable(doubt.text)}")


def solved(project: "Project", **choices: object) -> "Result":
    from rapdesk.core.solvers.running import Run

    settings = project.settings.changed(**{key: value for key, value in choices.items() if value is not None})
    run = Run(project.problem, settings, project.locks)
    try:
        for _ in run:
            pass
    except KeyboardInterrupt:
        note("stopped; this is the best so far.")
    return run.result()


def refuse_overwriting_input(options: argparse.Namespace) -> None:
    from rapdesk.files.disk import same_file

    if options.output and same_file(options.output, options.file):
        raise RapDeskError(f"{options.output}: this is the input file. Choose another name for the output.")
