"""`rapdesk import`."""

import argparse
import sys
from pathlib import Path

from rapdesk.cli.common import DONE, refuse_overwriting_input
from rapdesk.core.errors import RapDeskError, located

SUMMARY = "turn a parts list (CSV, TSV, XLSX, XLS or ODS) into a problem file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="TABLE")
    add("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    add(
        "--mission-time",
        default="",
        metavar="TIME",
        help='such as "5 years"; in hours where the table states units',
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="HEADER=ROLE[:UNIT]",
        help='what a column holds, such as "Life=MTBF:years" or "Bay=notes"; may be repeated',
    )
    add(
        "--rows",
        choices=["alternatives", "series"],
        help="a subsystem's rows are choices, or each row is needed",
    )
    add(
        "--roll-ups",
        choices=["parts", "assemblies", "all"],
        help="which rows of an indented or numbered list count",
    )
    add("--similar-names", choices=["apart", "joined"], help="for subsystems with nearly the same name")
    add("--repair", action=argparse.BooleanOptionalAction, help="default: if the table has repair times")
    add(
        "--test-interval",
        metavar="TIME",
        help="for parts with undetected failures and no interval of their own",
    )
    add("--encoding", help="such as cp1250; default: detected")
    add("--decimal", choices=[".", ","], metavar="MARK", help="settles numbers such as 1,234")
    add("--sheet", metavar="NAME")
    add("--table", type=int, metavar="N", help="which of a sheet's tables, counted from 1")
    add("--skip-hidden", action="store_true", help="leave out a workbook's hidden rows")
    add(
        "--into",
        type=Path,
        metavar="FILE",
        help="add the parts to the system in this file, which is not changed",
    )
    add(
        "--update",
        choices=["prices", "lives", "all"],
        help="with --into: change parts of the same name instead",
    )


def run(options: argparse.Namespace) -> int:
    from dataclasses import replace

    from rapdesk.core.arrays import complete
    from rapdesk.files.project import Project, load_project, project_bytes, save_project
    from rapdesk.files.table.choices import Choices, assign
    from rapdesk.files.table.guessing import guess_columns
    from rapdesk.files.table.importing import import_sheet
    from rapdesk.files.table.merging import adding, updating
    from rapdesk.files.table.sheet import read_sheet

    refuse_overwriting_input(options)
    if options.update and not options.into:
        raise RapDeskError("--update needs the system to update. Name its file with --into.")
    if options.into and (options.mission_time or options.repair is not None):
        raise RapDeskError(
            "--into keeps the system's mission time and repair. Leave out --mission-time and --repair."
        )
    sheet = read_sheet(options.file, options.encoding, options.sheet, table=options.table)
    target = load_project(options.into) if options.into else None
    choices = Choices(
        options.mission_time,
        options.decimal,
        options.rows,
        options.repair,
        options.skip_hidden,
        roll_ups=options.roll_ups,
        similar_names=options.similar_names,
        test_interval=options.test_interval,
    )
    with located(str(options.file)):
        columns = guess_columns(sheet, target.problem.resource_names if target else ())
        for assignment in options.column:
            assign(sheet, columns, assignment)
        if target:
            merged = complete(
                updating(target.problem, sheet, columns, choices, options.update)
                if options.update
                else adding(target.problem, sheet, columns, choices)
            )
            project = replace(target, problem=merged.problem)
            warnings = merged.account.all_warnings
            notes = merged.account.facts + [
                f"{each.subsystem}, {each.component}: {each.figure}: {each.old and f'{each.old} -> '}{each.new}"
                for each in merged.changes
            ]
        else:
            imported = import_sheet(sheet, columns, choices)
            project = Project(imported.problem)
            notes, warnings = imported.account.facts, imported.account.all_warnings
    if options.output:
        save_project(project, options.output)
    elif sys.stdout:
        sys.stdout.buffer.write(project_bytes(project))
        # A full standard output must be the only thing said.
        sys.stdout.flush()
    for note in notes:
        print(f"rapdesk: note: {note}", file=sys.stderr)
    for warning in warnings:
        print(f"rapdesk: warning: {warning}", file=sys.stderr)
    return DONE
