"""What a solve gives."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.redrawing import is_same_system
from rapdesk.core.solvers.gaps import single_gap

Status = Literal["optimal", "best-found", "infeasible", "none-found"]


class Sample(NamedTuple):
    """A point on the convergence plot. `best` is a loss, or for several objectives a hypervolume."""

    seconds: float
    evaluations: int
    best: float | None
    mean: float | None
    bound: float | None
    gap: float | None = None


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
    front_gap: float | None = None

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
        """How much better a design could be, where that is proved and the answer itself is not.

        For one goal, the share of the best loss that could still be saved. For a front, the ε within which
        every feasible design is matched by a returned one: a factor 1 + ε in each loss, 1 - ε in evenness.
        """
        if self.status != "best-found":
            return None
        return self.front_gap if len(self.problem.objectives) > 1 else single_gap(self.best_loss, self.bound)

    def answers(self, problem: Problem, locks: dict[str, Choice]) -> bool:
        """Whether the result still stands: the problem and locks are those that it was solved for."""
        return self.locks == locks and (self.problem is problem or is_same_system(self.problem, problem))

    def to_data(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "solver": self.solver,
            "seconds": self.seconds,
            **({} if self.gap is None else {"gap": self.gap}),
            "designs": [] if self.found is None else self.found.to_data(),
        }
