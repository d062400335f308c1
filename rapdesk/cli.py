"""The command line. Imports are late, so that the window opens fast and the subcommands never load Qt unasked."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from rapdesk import __version__
from rapdesk.core.errors import RapDeskError, located

if TYPE_CHECKING:
    from rapdesk.core.solvers.result import Result
    from rapdesk.files.project import Project

DONE, NO_DESIGN, BAD_INPUT = 0, 1, 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RapDeskError(f"{message}. See '{self.prog} --help'.")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        if words and words[0] in (*_COMMANDS, "-h", "--help"):
            options = _command_parser().parse_args(words)
            return _COMMANDS[options.command](options)
        return _open_window(words)
    except RapDeskError as error:
        print(f"rapdesk: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has gone; stop Python from failing again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE


def _command_parser() -> _Parser:
    parser = _Parser(prog="rapdesk", description="Redundancy allocation. 'rapdesk [FILE]' opens the window.")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, prints: bool = True) -> argparse.ArgumentParser:
        each = commands.add_parser(name, help=summary, description=summary)
        each.add_argument("file", type=Path, metavar="TABLE" if name == "import" else "FILE")
        if prints:
            each.add_argument("--json", action="store_true", help="print one JSON object")
        return each

    solve = command("solve", "find the best design, or the trade-offs between several objectives")
    solve.add_argument("--solver", choices=["auto", "exact", "ga", "sa", "mopso"], default="auto")
    solve.add_argument("--seed", type=int, metavar="N")
    solve.add_argument("--time-limit", type=float, metavar="SECONDS", help="default 60")
    command("evaluate", "print the figures of one design").add_argument(
        "design", type=Path, metavar="DESIGN.json"
    )
    compromise = command("compromise", "find the design nearest to the ideal point")
    compromise.add_argument("--weights", required=True, help="one for each objective, such as 0.5,0.3,0.2")
    compromise.add_argument("--p", choices=["1", "2", "inf"], default="2")
    compromise.add_argument("--nadir", choices=["range", "payoff"], default="range")
    table = command("import", "turn a CSV, TSV or XLSX component table into a problem file", prints=False)
    table.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    table.add_argument(
        "--mission-time", type=float, metavar="TIME", help="in hours where the table states units"
    )
    table.add_argument("--encoding", help="such as cp1250; default: detected")
    table.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="settles numbers such as 1,234")
    table.add_argument("--sheet", metavar="NAME")
    export = command("export", "write the chosen designs, or the solved ones", prints=False)
    export.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help=".csv .json .xlsx .svg .png or .pdf"
    )
    export.add_argument(
        "--picture", choices=["schematic", "front"], default="schematic", help="for SVG and PNG"
    )
    export.add_argument("--components", action="store_true", help="write the component table instead")
    return parser


def _open_window(words: list[str]) -> int:
    parser = _Parser(prog="rapdesk")
    parser.add_argument("file", type=Path, nargs="?")
    parser.add_argument("--fresh", action="store_true")
    parser.add_argument("--version", action="version", version=f"RapDesk {__version__}")
    options = parser.parse_args(words)
    from rapdesk.gui.shell.startup import run_window

    return run_window(options.file, options.fresh)


def _print(options: argparse.Namespace, data: dict[str, Any], lines: list[str]) -> None:
    print(json.dumps(data) if options.json else "\n".join(lines))


def _solved(project: "Project", **choices: object) -> "Result":
    from rapdesk.core.solvers.running import Run

    settings = project.settings.changed(**{key: value for key, value in choices.items() if value is not None})
    run = Run(project.problem, settings, project.locks)
    try:
        for _ in run:
            pass
    except KeyboardInterrupt:
        print("rapdesk: stopped; this is the best so far.", file=sys.stderr)
    return run.result()


def _solve(options: argparse.Namespace) -> int:
    from rapdesk.files import printing
    from rapdesk.files.project import load_project

    result = _solved(
        load_project(options.file), solver=options.solver, seed=options.seed, time_limit=options.time_limit
    )
    print(json.dumps(result.to_data()) if options.json else "\n".join(printing.result_lines(result)))
    return DONE if len(result) else NO_DESIGN


def _evaluate(options: argparse.Namespace) -> int:
    from rapdesk.core.evaluation.designs import evaluate
    from rapdesk.files import printing
    from rapdesk.files.project import load_design, load_project

    problem, design = load_project(options.file).problem, load_design(options.design)
    with located(str(options.design)):
        evaluation = evaluate(problem, design)
    _print(options, evaluation.to_data(), printing.design_lines(evaluation))
    return DONE


def _compromise(options: argparse.Namespace) -> int:
    from rapdesk.core.analysis.compromise import find_compromise
    from rapdesk.core.arrays import complete
    from rapdesk.files import printing
    from rapdesk.files.project import load_project

    try:
        weights = [float(weight) for weight in options.weights.split(",")]
    except ValueError:
        raise RapDeskError("--weights: give numbers between commas, such as 0.5,0.3,0.2.") from None
    project = load_project(options.file)
    settings = project.settings.changed(solver="auto")
    found = complete(
        find_compromise(project.problem, weights, float(options.p), options.nadir, settings, project.locks)
    )
    if found is None:
        _print(
            options,
            dict.fromkeys(("ideal", "nadir", "distance", "design")),
            ["No feasible design was found."],
        )
        return NO_DESIGN
    _print(options, found.to_data(), printing.compromise_lines(found))
    return DONE


def _import(options: argparse.Namespace) -> int:
    from rapdesk.files.project import Project, project_bytes, save_project
    from rapdesk.files.table.columns import guess_columns
    from rapdesk.files.table.importing import import_sheet
    from rapdesk.files.table.sheet import read_sheet

    _refuse_overwriting_input(options)
    sheet = read_sheet(options.file, options.encoding, options.sheet)
    with located(str(options.file)):
        imported = import_sheet(sheet, guess_columns(sheet), options.mission_time, options.decimal)
    if options.output:
        save_project(Project(imported.problem), options.output)
    elif sys.stdout:
        sys.stdout.buffer.write(project_bytes(Project(imported.problem)))
    timeless = ["These lives depend on the mission time, which is left at 1. Set it with --mission-time."]
    for notice in imported.notices + timeless * imported.needs_time:
        print(f"rapdesk: note: {notice}", file=sys.stderr)
    return DONE


def _export(options: argparse.Namespace) -> int:
    from rapdesk.core.arrays import complete
    from rapdesk.files.export import formats
    from rapdesk.files.export.chosen import chosen_in
    from rapdesk.files.project import load_project

    _refuse_overwriting_input(options)
    project = load_project(options.file)
    if options.components:
        complete(formats.export_components(project.problem, options.output))
        return DONE
    suffix = formats.format_of(options.output, (*formats.DATA_FORMATS, *formats.DRAWN_FORMATS))
    run = project.current_run
    chosen = chosen_in(project, _solved(project, solver="auto") if run is None else run)
    if chosen is None:
        print(
            "rapdesk: no feasible design, so nothing was written. 'rapdesk solve' says which limit blocks.",
            file=sys.stderr,
        )
        return NO_DESIGN
    if suffix in formats.DATA_FORMATS:
        complete(formats.export_designs(chosen, options.output))
    else:
        from rapdesk.gui.shell.startup import export_without_display

        export_without_display(chosen, options.output, options.picture)
    return DONE


def _refuse_overwriting_input(options: argparse.Namespace) -> None:
    if options.output and os.path.realpath(options.output) == os.path.realpath(options.file):
        raise RapDeskError(f"{options.output}: this is the input file. Choose another name for the output.")


_COMMANDS = {
    "solve": _solve,
    "evaluate": _evaluate,
    "compromise": _compromise,
    "import": _import,
    "export": _export,
}
