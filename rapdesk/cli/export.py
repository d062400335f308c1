"""`rapdesk export`."""

import argparse
import sys
from pathlib import Path

from rapdesk.cli.common import (
    DONE,
    NO_DESIGN,
    project_to_solve,
    refuse_overwriting_input,
    solved,
)

SUMMARY = "write the chosen designs, or the solved ones"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help=".csv .json .xlsx .svg .png .pdf, or .xml for an Open-PSA fault tree",
    )
    parser.add_argument(
        "--picture", choices=["schematic", "front"], default="schematic", help="for SVG and PNG"
    )
    parser.add_argument("--components", action="store_true", help="write the component table instead")


def run(options: argparse.Namespace) -> int:
    from rapdesk.core.arrays import complete
    from rapdesk.files.export import formats
    from rapdesk.files.export.chosen import chosen_in
    from rapdesk.files.export.fault_tree import fault_tree_caveat
    from rapdesk.files.project import load_project

    refuse_overwriting_input(options)
    if options.components:
        complete(formats.export_components(load_project(options.file).problem, options.output))
        return DONE
    suffix = formats.format_of(options.output, (*formats.DATA_FORMATS, *formats.DRAWN_FORMATS))
    project = project_to_solve(options.file)
    run = project.current_run
    chosen = chosen_in(project, solved(project, solver="auto") if run is None else run)
    if chosen is None:
        print(
            "rapdesk: no feasible design, so nothing was written. 'rapdesk solve' says which limit blocks.",
            file=sys.stderr,
        )
        return NO_DESIGN
    chosen = chosen.within(project)
    if suffix in formats.DATA_FORMATS:
        complete(formats.export_designs(chosen, options.output))
        if suffix == formats.FAULT_TREE and (caveat := fault_tree_caveat(chosen.problem)):
            print(f"warning: {caveat}", file=sys.stderr)
    else:
        from rapdesk.gui.shell.startup import export_without_display

        export_without_display(chosen, options.output, "pdf" if suffix == ".pdf" else options.picture)
    return DONE
