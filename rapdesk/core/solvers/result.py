"""What a solve gives."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem

Status = Literal["optimal", "best-found", "infeasible", "none-found"]


class Sample(NamedTuple):
    """A point on the convergence plot. `best` is a loss, or for several objectives a hypervolume."""

    seconds: float
    evaluations: int
    best: float | None
    mean: float | None
    bound: float | None


@dataclass(frozen=True, eq=False)
class Result:
    """`status` is "optimal" or "infeasible" only where that is proved."""

    problem: Problem
    status: Status
    solver: str
    seconds: float
    found: DesignSet | None
    evaluations: int = 0
    bound: float | None = None
    seed: int = 0
    history: tuple[Sample, ...] = ()
    locks: dict[str, Choice] = field(default_factory=dict)

    def __len__(self) -> int:
        return 0 if self.found is None else len(self.found)

    @property
    def designs(self) -> list[Evaluation]:
        """The best design, or the front, best first by the first objective."""
        return [] if self.found is None else [self.found.evaluation(row) for row in range(len(self))]

    @property
    def best_loss(self) -> float | None:
        return (
            None if self.found is None else float(self.found.figures.loss(self.problem.objectives[0]).min())
        )

    @property
    def gap(self) -> float | None:
        """The share of the best loss that a better design could still save, where a bound is known."""
        best = self.best_loss
        if self.status != "best-found" or self.bound is None or not best:
            return None
        return max(0.0, (best - self.bound) / abs(best))

    def answers(self, problem: Problem, locks: dict[str, Choice]) -> bool:
        """Whether the result still stands: the problem and locks are those that it was solved for."""
        return self.locks == locks and (self.problem is problem or self.problem == problem)

    def to_data(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "solver": self.solver,
            "seconds": self.seconds,
            **({} if self.gap is None else {"gap": self.gap}),
            "designs": [] if self.found is None else self.found.to_data(),
        }
