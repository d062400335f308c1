"""What the commands that study one design share: which design, the time limit, and progress on a terminal."""

import argparse
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from rapdesk.cli.common import add_file_and_json, note, project_to_solve, solved
from rapdesk.core.errors import RapDeskError

if TYPE_CHECKING:
    from rapdesk.core.arrays import Steps
    from rapdesk.core.evaluation.designs import Evaluation

_PROGRESS_SECONDS = 0.25


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_and_json(parser)
    parser.add_argument(
        "--design",
        type=int,
        metavar="N",
        help="with several objectives, the design's number in 'rapdesk solve'; default the selected one, or 1",
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="for the solve and the study together; default 60"
    )


class Studying:
    """The project, and the clock that its solve and its study share."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.project, self._number = project_to_solve(options.file), options.design
        settings = self.project.settings
        if options.time_limit is not None:
            settings = settings.changed(time_limit=options.time_limit)
        self._seconds = settings.time_limit
        self._deadline = time.monotonic() + self._seconds

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def design(self) -> "Evaluation | None":
        """None if no design is feasible."""
        with _StatusLine() as line:
            line.show("Solving…")
            result = solved(self.project, solver="auto", time_limit=self._seconds / 2)
        found, selected = result.found, self.project.selected
        if found is None:
            return None
        if self._number is None:
            return found.evaluation((selected and found.row_of(selected)) or 0)
        if not 1 <= self._number <= len(found):
            raise RapDeskError(f"--design: give a number from 1 to {len(found):,}, not {self._number}.")
        if result.status != "optimal" and len(found) > 1:
            note("the trade-offs are not proved complete, so another solve may number them differently.")
        return found.evaluation(self._number - 1)

    def run(self, steps: "Steps[None]", progress: Callable[[], str]) -> None:
        """To the end, the time limit or Ctrl+C."""
        try:
            with _StatusLine() as line:
                for _ in steps:
                    if time.monotonic() > self._deadline:
                        break
                    if line.is_due:
                        line.show(progress())
                else:
                    return
            note(f"stopped at the time limit of {self._seconds:g} s. Raise --time-limit for the rest.")
        except KeyboardInterrupt:
            note("stopped; this is what was found so far.")


class _StatusLine:
    """One line of standard error that is written over and at last cleared, if that is a terminal."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._width, self._next = 0, 0.0

    @property
    def is_due(self) -> bool:
        return self._is_terminal and time.monotonic() >= self._next

    def show(self, text: str) -> None:
        if self._is_terminal:
            print(f"\r{text:{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width, self._next = len(text), time.monotonic() + _PROGRESS_SECONDS

    def __enter__(self) -> "_StatusLine":
        return self

    def __exit__(self, *_: object) -> None:
        self.show("")
