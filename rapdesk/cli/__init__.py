"""The command line. Imports are late, so that the window opens fast and the subcommands never load Qt unasked."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from rapdesk import __version__
from rapdesk.cli import compromise, evaluate, export, import_table, margins, solve, uncertainty
from rapdesk.cli.common import BAD_INPUT, CRASHED, DONE, INTERRUPTED, note
from rapdesk.core.errors import RapDeskError

# Each has a SUMMARY, add_arguments(parser) and run(options).
_COMMANDS = {
    "solve": solve,
    "evaluate": evaluate,
    "compromise": compromise,
    "margins": margins,
    "uncertainty": uncertainty,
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
        return _run(words)
    except RapDeskError as error:
        return _end(BAD_INPUT, str(error))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return DONE
    except OSError as error:
        # Files report their own faults as RapDeskError, so one with no name is the output's.
        return _end(
            BAD_INPUT,
            f"{error.filename or 'standard output'}: could not be written ({str(error.strerror).lower()}). "
            "Free some space or choose another place.",
        )
    except MemoryError:
        return _end(CRASHED, "ran out of memory. Close other programs, or make the problem smaller.")
    except Exception:
        # Left to Python, this would exit with 1, which means that no design is feasible.
        return _end(
            CRASHED, f"a fault in RapDesk itself. Please report it, with this:\n{traceback.format_exc()}"
        )
    finally:
        _drop_unwritable_output()


def _run(words: list[str]) -> int:
    try:
        if words and words[0] in (*_COMMANDS, "-h", "--help"):
            options = _command_parser().parse_args(words)
            return _COMMANDS[options.command].run(options)
        return _open_window(words)
    finally:
        # Short output would otherwise fail only as Python exits, too late for a plain message.
        if sys.stdout:
            sys.stdout.flush()


def _end(status: int, message: str) -> int:
    with suppress(OSError):
        note(message)
    return status


def _drop_unwritable_output() -> None:
    """Stops Python from failing again when it flushes at exit."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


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
