"""The project file: a problem file with the solver settings, runs, shortlist and locks added."""

import json
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from rapdesk.core.arrays import batches
from rapdesk.core.errors import RapDeskError, located
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.limits import MAX_FILE_BYTES
from rapdesk.core.model.design import Choice, Design, Kept, fitted_choice, fitting_choices
from rapdesk.core.model.problem import ENTROPY, Problem
from rapdesk.core.solvers.result import Result, Sample, Status
from rapdesk.core.solvers.settings import Settings
from rapdesk.core.value import Amount, Name, Number, Value, Whole
from rapdesk.files.disk import TOO_LARGE, parse_json, read_bytes, write_atomically
from rapdesk.files.review import Review

SUFFIX = ".rapdesk"
_NUMBERS_AT_ONCE = 20_000
_Index = Annotated[int, Field(strict=True, ge=0, lt=2**31)]


@dataclass(frozen=True)
class Project:
    problem: Problem
    settings: Settings = field(default_factory=Settings)
    runs: tuple[Result, ...] = ()
    shortlist: tuple[Kept, ...] = ()
    locks: dict[str, Choice] = field(default_factory=dict)
    selected: Design | None = None
    review: Review = field(default_factory=Review)

    @property
    def current_run(self) -> Result | None:
        """The newest run that answers the problem as it now stands."""
        return next((run for run in reversed(self.runs) if run.answers(self.problem, self.locks)), None)


class _StoredRun(Value):
    """`problem` is a place in `solved_problems`; each of `designs` lists places in `choices`.

    `gaps` has an entry for each sample of `history`. It and `front_gap` belong to format version 2.
    """

    problem: _Index
    status: Status
    solver: Name
    seconds: Amount
    evaluations: Whole = 0
    bound: Number | None = None
    seed: Whole = 0
    front_gap: Amount | None = None
    history: tuple[tuple[Amount, Whole, Number | None, Number | None, Number | None], ...] = ()
    gaps: tuple[Amount | None, ...] = ()
    locks: tuple[Choice, ...] = ()
    choices: tuple[Choice, ...] = ()
    designs: tuple[tuple[_Index, ...], ...] = ()


class _Additions(Value):
    settings: Settings = Field(default_factory=Settings)
    shortlist: tuple[Kept, ...] = ()
    locks: tuple[Choice, ...] = ()
    selected: Design | None = None
    review: Review = Field(default_factory=Review)
    solved_problems: tuple[Problem, ...] = ()
    runs: tuple[_StoredRun, ...] = ()


def load_project(path: Path) -> Project:
    content = read_bytes(path)
    with located(str(path)):
        return project_from_data(parse_json(content))


def project_from_data(data: Any) -> Project:
    if not isinstance(data, dict):
        raise RapDeskError('this is not a RapDesk problem. One is an object in { } with "format": "rapdesk".')
    problem = Problem.from_data(
        {key: value for key, value in data.items() if key not in _Additions.model_fields}
    )
    compile_system(problem)
    more = _Additions.from_data({key: value for key, value in data.items() if key in _Additions.model_fields})
    runs = []
    for number, stored in enumerate(more.runs):
        with located(f"runs[{number}]"):
            run = _restored(stored, more.solved_problems)
        runs.append(_without_false_proof(run) if data["version"] == 1 else run)
    locks = fitting_choices(problem, {choice.name: choice for choice in more.locks})
    return Project(problem, more.settings, tuple(runs), more.shortlist, locks, more.selected, more.review)


def save_project(project: Project, path: Path, private: bool = False) -> int:
    """Returns how many of the oldest runs were left out to keep the file small enough to open."""
    for dropped in range(len(project.runs) + 1):
        content = project_bytes(replace(project, runs=project.runs[dropped:]))
        if len(content) <= MAX_FILE_BYTES:
            write_atomically(path, content, private)
            return dropped
    raise RapDeskError(
        f"{path}: not saved, because the project {TOO_LARGE}. Remove components or kept designs."
    )


def project_bytes(project: Project) -> bytes:
    """One field, subsystem or run a line, which is both readable and compact."""
    problems: list[Problem] = []
    runs, version = [], _lowest_version(project)
    for run in project.runs:
        if run.problem not in problems:
            problems.append(run.problem)
        runs.append(_stored(run, problems.index(run.problem), version))
    additions = {
        "version": version,
        "review": project.review.to_data(),
        "settings": project.settings.to_data(),
        "shortlist": [kept.to_data() for kept in project.shortlist],
        "locks": [choice.to_data() for choice in project.locks.values()],
        "selected": project.selected and project.selected.to_data(),
        "solved_problems": [problem.to_data() for problem in problems],
        "runs": runs,
    }
    lines = []
    for key, value in (
        project.problem.to_data() | {key: value for key, value in additions.items() if value}
    ).items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            lines.append(f'  "{key}": [\n    ' + ",\n    ".join(map(_json, value)) + "\n  ]")
        else:
            lines.append(f'  "{key}": {_json(value)}')
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def load_design(path: Path) -> Design:
    """A design as `evaluate` prints it, or the only one in the output of `solve`, `compromise` or an export."""
    content = read_bytes(path)
    with located(str(path)):
        data = parse_json(content)
        if isinstance(data, dict) and isinstance(data.get("designs"), list):
            if len(data["designs"]) != 1:
                raise RapDeskError(f"designs: holds {len(data['designs'])} designs. Keep exactly one.")
            data = data["designs"][0]
        return Design.from_data(data.get("design", data) if isinstance(data, dict) else data)


def _json(value: object) -> str:
    """A run's designs are written in pieces, since one long call would hold up the window's thread."""
    if isinstance(value, np.ndarray):
        pieces = batches(len(value), _NUMBERS_AT_ONCE // value.shape[1])
        return f"[{', '.join(json.dumps(value[rows].tolist())[1:-1] for rows in pieces)}]"
    if isinstance(value, dict) and isinstance(value.get("designs"), np.ndarray):
        return "{" + ", ".join(f'"{key}": {_json(each)}' for key, each in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _lowest_version(project: Project) -> int:
    """Release 1.0.0 refuses a version 1 file with any field that it does not know."""
    has_details = project.review != Review() or any(_front_gap(run) is not None for run in project.runs)
    designs = filter(None, (project.selected, *(kept.design for kept in project.shortlist)))
    problems = (project.problem, *(run.problem for run in project.runs))
    details = 3 if project.review.negligible != Review().negligible else 2 if has_details else 1
    return max(details, *(each.version for each in problems), *(each.version for each in designs))


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and np.isfinite(value) else None


def _front_gap(run: Result) -> float | None:
    """Only of an unproved front: a proof needs none, and one goal's gap follows from its bound."""
    return _finite(run.gap) if len(run.problem.objectives) > 1 else None


def _stored(run: Result, problem: int, version: int) -> dict[str, Any]:
    gaps = [_finite(sample.gap) for sample in run.history]
    newer = {"front_gap": _front_gap(run), "gaps": gaps if version > 1 and any(gaps) else None}
    return {
        "problem": problem,
        **{key: getattr(run, key) for key in ("status", "solver", "seconds", "evaluations", "seed")},
        "bound": _finite(run.bound),
        **{key: value for key, value in newer.items() if value is not None},
        "history": [
            [sample.seconds, sample.evaluations, *map(_finite, sample[2:5])] for sample in run.history
        ],
        "locks": [choice.to_data() for choice in run.locks.values()],
        "choices": [] if run.found is None else [choice.to_data() for choice in run.found.palette],
        "designs": [] if run.found is None else run.found.picks,
    }


def _restored(stored: _StoredRun, problems: tuple[Problem, ...]) -> Result:
    damaged = RapDeskError('its designs do not match its problem. Remove the "runs" field and solve again.')
    if stored.problem >= len(problems) or bool(stored.designs) != (
        stored.status in ("optimal", "best-found")
    ):
        raise damaged
    problem, found = problems[stored.problem], None
    if stored.designs:
        subsystems = {subsystem.name: subsystem for subsystem in problem.subsystems}
        if any(len(row) != len(subsystems) or max(row) >= len(stored.choices) for row in stored.designs):
            raise damaged
        if any(choice.name not in subsystems for choice in stored.choices):
            raise damaged
        choices = [fitted_choice(problem, subsystems[choice.name], choice) for choice in stored.choices]
        found = DesignSet.from_palette(problem, choices, np.array(stored.designs, dtype=np.int32))
        if (found.evaluator.options.subsystem[found.picks] != np.arange(len(subsystems))).any():
            raise damaged
    gaps = chain(stored.gaps, repeat(None))
    history = tuple(Sample(*sample, gap) for sample, gap in zip(stored.history, gaps, strict=False))
    locks = {choice.name: choice for choice in stored.locks}
    return Result(
        problem,
        stored.status,
        stored.solver,
        stored.seconds,
        found,
        stored.evaluations,
        stored.bound,
        stored.seed,
        history,
        locks,
        front_gap=stored.front_gap,
    )


def _without_false_proof(run: Result) -> Result:
    """Release 1.0.0 could prune too much where tunable units met an evenness goal, and still claim a proof."""
    is_doubtful = run.problem.is_tunable and any(goal.startswith(ENTROPY) for goal in run.problem.objectives)
    return replace(run, status="best-found", bound=None) if is_doubtful and run.status == "optimal" else run
