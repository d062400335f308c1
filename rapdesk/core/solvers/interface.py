"""What every method takes and gives."""

import math
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.gaps import single_gap


@dataclass(frozen=True)
class Task:
    """A problem to solve. With `worst`, the search is for the worst feasible value of its one objective."""

    problem: Problem
    locks: Mapping[str, Choice] = field(default_factory=dict)
    seed: int = 0
    parameters: Mapping[str, float] = field(default_factory=dict)
    memory_bytes: int = 2 << 30
    worst: bool = False


@dataclass(frozen=True)
class Snapshot:
    """A search at one moment. `bound` and `mean` are losses of the first objective: less is better.

    `front_gap` is the proved gap of a front that is not complete, as `gaps.front_gap` defines it.
    `figures` are those of `designs`, already worked out, with entropies only where one is a goal.
    """

    designs: DesignSet | None = None
    evaluations: int = 0
    bound: float | None = None
    mean: float | None = None
    fraction: float | None = None
    proved: bool = False
    front_gap: float | None = None
    figures: Figures | None = None

    @property
    def gap(self) -> float | None:
        """The proved gap so far, of one goal or of a front: 0 once proved, None while unknown."""
        if self.figures is None:
            return None
        objectives = self.figures.problem.objectives
        if self.proved or len(objectives) > 1:
            return 0.0 if self.proved else self.front_gap
        return single_gap(float(self.figures.loss(objectives[0]).min()), self.bound)


@dataclass
class Progress:
    """What a running search has so far. The search writes it; `report` turns it into snapshots."""

    archive: Archive | None = None
    evaluations: int = 0
    bound: float | None = None
    mean: float | None = None
    fraction: float | None = None
    proved: bool = False
    front_gap: float | None = None

    def raise_bound(self, bound: float) -> None:
        """Record that no feasible design has a loss below this."""
        self.bound = bound if self.bound is None else max(self.bound, bound)

    def narrow_gap(self, gap: float) -> None:
        """Record a proved gap of the archive's front. An earlier one still holds, as the archive only improves."""
        if gap < (math.inf if self.front_gap is None else self.front_gap):
            self.front_gap = gap

    def report(self, steps: Steps[None]) -> Generator[Snapshot, None, None]:
        for _ in steps:
            yield self._snapshot()
        yield self._snapshot()

    def _snapshot(self) -> Snapshot:
        designs, figures = (
            (None, None) if self.archive is None else (self.archive.designs, self.archive.figures)
        )
        return Snapshot(
            designs,
            self.evaluations,
            self.bound,
            self.mean,
            self.fraction,
            self.proved,
            self.front_gap,
            figures,
        )


@dataclass(frozen=True)
class Parameter:
    """A method's setting. `study` is the range over which a tuning study varies it."""

    key: str
    label: str
    help: str
    default: float
    least: float
    most: float
    whole: bool = False
    study: tuple[float, float] | None = None


@dataclass(frozen=True)
class Method:
    """A way to search. `objection` says why it does not apply to a problem, or returns None.

    `effort` names the parameter that sets the length of a run.
    """

    key: str
    title: str
    summary: str
    search: Callable[[Task, Progress], Steps[None]]
    objection: Callable[[Problem], str | None] = lambda problem: None
    parameters: tuple[Parameter, ...] = ()
    presets: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    effort: str = ""

    def snapshots(self, task: Task) -> Generator[Snapshot, None, None]:
        progress = Progress()
        return progress.report(self.search(task, progress))
