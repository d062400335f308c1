"""A result as a worker hands it to the window."""

from typing import NamedTuple

from rapdesk.core.analysis.choosing import knee, most_alike
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.solvers.result import Result
from rapdesk.text.doubts import design_doubts


class Outcome(NamedTuple):
    result: Result
    row: int


def outcome_of(result: Result, follow: Evaluation | None) -> Outcome:
    """The design selected is the one most like `follow`, or else the knee."""
    if result.found is None:
        return Outcome(result, 0)
    figures = result.found.figures
    row = most_alike(follow, figures) if follow else knee(figures, in_nines=True)
    # Worked out here, in the worker, and remembered for the window.
    design_doubts(result.problem, result.found)
    _ = result.found.evaluation(row).repair
    return Outcome(result, row)
