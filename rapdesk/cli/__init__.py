"""The command line. Imports are late, so that the window opens fast and the subcommands never load Qt unasked."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from rapdesk import __version__
from rapdesk.cli import compromise, evaluate, export, import_table, solve
from rapdesk.cli.common import BAD_INPUT, DONE
from rapdesk.core.errors import RapDeskError

# Each has a SUMMARY, add_arguments(parser) and run(options).
_COMMANDS = {
    "solve": solve,
    "evaluate": evaluate,
    "compromise": compromise,
    "import": import_table,
    "export": export,
}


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
            return _COMMANDS[options.command].run(options)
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
    for name, command in _COMMANDS.items():
        command.add_arguments(commands.add_parser(name, help=command.SUMMARY, description=command.SUMMARY))
    return parser


def _open_window(words: list[str]) -> int:
    parser = _Parser(prog="rapdesk")
    parser.add_argument("file", type=Path, nargs="?")
    parser.add_argument("--fresh", action="store_true")
    parser.add_argument("--version", action="version", version=f"RapDesk {__version__}")
    options = parser.parse_args(words)
    from rapdesk.gui.shell.startup import run_window

    return run_window(options.file, options.fresh)
