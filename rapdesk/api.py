"""The public Python API. See docs/user/command-line.md."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from rapdesk.core.analysis.compromise import find_compromise
from rapdesk.core.analysis.lifetime import evaluation_data
from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation import designs
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import DEFAULT_TIME_LIMIT, Settings
from rapdesk.files.project import load_project, project_from_data
from rapdesk.text.doubts import answer_data
from rapdesk.text.drawing import require_route

__all__ = ["RapDeskError", "compromise", "evaluate", "load_problem", "solve"]


def load_problem(source: str | PathLike[str] | Mapping[str, Any]) -> Problem:
    """A problem, for the other functions, from a file or from its decoded JSON."""
    return (
        project_from_data(dict(source)) if isinstance(source, Mapping) else load_project(Path(source))
    ).problem


def solve(
    problem: Problem, *, solver: str = "auto", seed: int = 0, time_limit: float = DEFAULT_TIME_LIMIT
) -> dict[str, Any]:
    """What `rapdesk solve --json` prints."""
    require_route(problem)
    settings = Settings.from_data({"solver": solver, "seed": seed, "time_limit": time_limit})
    return answer_data(complete(Run(problem, settings).steps()))


def evaluate(problem: Problem, design: Mapping[str, Any]) -> dict[str, Any]:
    """What `rapdesk evaluate --json` prints."""
    return evaluation_data(designs.evaluate(problem, Design.from_data(dict(design))))


def compromise(
    problem: Problem, weights: Sequence[float], *, p: float = 2, nadir: str = "range"
) -> dict[str, Any] | None:
    """What `rapdesk compromise --json` prints, or None if no design is feasible."""
    require_route(problem)
    found = complete(find_compromise(problem, weights, p, nadir, Settings(), {}))
    return None if found is None else found.to_data()
