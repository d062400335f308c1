"""`rapdesk import`."""

import argparse
import sys
from pathlib import Path

from rapdesk.cli.common import (
    DONE,
    refuse_overwriting_input,
)
from rapdesk.core.errors import located

SUMMARY = "turn a CSV, TSV or XLSX component table into a problem file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="TABLE")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--mission-time", type=float, metavar="TIME", help="in hours where the table states units"
    )
    parser.add_argument("--encoding", help="such as cp1250; default: detected")
    parser.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="settles numbers such as 1,234")
    parser.add_argument("--sheet", metavar="NAME")


def run(options: argparse.Namespace) -> int:
    from rapdesk.files.project import Project, project_bytes, save_project
    from rapdesk.files.table.columns import guess_columns
    from rapdesk.files.table.importing import import_sheet
    from rapdesk.files.table.sheet import read_sheet

    refuse_overwriting_input(options)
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
