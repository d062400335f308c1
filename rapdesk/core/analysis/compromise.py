"""Compromise programming: the design nearest to the ideal point."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats, Ints, Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.core.evaluation.dominance import distinct_front, tolerant_ranks
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings

NORMS = (1.0, 2.0, math.inf)
NADIRS = ("range", "payoff")
_NADIR_SECONDS = 5.0
_PAPER_WEIGHTS: dict[int, list[tuple[float, ...]]] = {
    2: [(0.2, 0.8), (0.5, 0.5), (0.8, 0.2)],
    3: [
        (0.5, 0.3, 0.2),
        (0.3, 0.5, 0.2),
        (0.3, 0.2, 0.5),
        (0.4, 0.3, 0.3),
        (0.3, 0.3, 0.4),
        (0.6, 0.2, 0.2),
        (0.7, 0.2, 0.1),
    ],
}


@dataclass(frozen=True)
class Point:
    """One entry an objective, both as the user reads it and as a loss."""

    values: Floats
    losses: Floats


@dataclass(frozen=True)
class Compromise:
    """`proved` says that the front is complete and the nadir exact."""

    ideal: list[float]
    nadir: list[float]
    distance: float
    design: Evaluation
    proved: bool

    def to_data(self) -> dict[str, Any]:
        return vars(self) | {"design": self.design.to_data()}


@dataclass(frozen=True)
class SweepRow:
    """`score` is the L2 norm after min-max scaling over the sweep's non-dominated rows."""

    weights: tuple[float, ...]
    norm: float
    row: int
    distance: float
    dominated: bool
    score: float
    best: bool


class Tradeoffs:
    """A front, measured from its ideal point. No distance is least off the front, so it is all that is needed."""

    def __init__(self, front: DesignSet, nadir: Point | None = None) -> None:
        """Without a `nadir`, the worst values in the pay-off table serve."""
        self.front = front
        self.losses = front.figures.losses()
        self.values = np.array([front.figures.value(name) for name in front.problem.objectives])
        ranks = np.array([tolerant_ranks(row) for row in self.losses])
        self.payoff_rows: Ints = np.array([np.lexsort([*ranks[::-1], own])[0] for own in ranks])
        self.ideal = self._point(self.losses.argmin(axis=1))
        self.nadir = nadir or self._point(self.payoff_rows[self.losses[:, self.payoff_rows].argmax(axis=1)])
        self._shortfall = _scaled(self.losses, self.ideal.losses, self.nadir.losses)

    def nearest(self, weights: Sequence[float], norm: float) -> tuple[int, float]:
        """The row of the front at the least distance, and that distance."""
        shares = scaled_weights(weights, len(self.losses))[:, None]
        if math.isinf(norm):
            distance = (shares * self._shortfall).max(axis=0)
        else:
            distance = (shares * self._shortfall**norm).sum(axis=0) ** (1 / norm)
        return int(distance.argmin()), float(distance.min())

    def sweep(self, weight_sets: Sequence[Sequence[float]]) -> list[SweepRow]:
        found = [
            (tuple(weights), norm, *self.nearest(weights, norm)) for weights in weight_sets for norm in NORMS
        ]
        rows = np.array([each[2] for each in found])
        dominated = ~np.isin(rows, rows[distinct_front(self.losses[:, rows])])
        kept = self.losses[:, rows[~dominated]]
        scores = np.linalg.norm(_scaled(self.losses[:, rows], kept.min(axis=1), kept.max(axis=1)), axis=0)
        best = rows[np.where(dominated, np.inf, scores).argmin()]
        return [
            SweepRow(weights, norm, row, distance, bool(beaten), float(score), bool(row == best))
            for (weights, norm, row, distance), beaten, score in zip(found, dominated, scores, strict=True)
        ]

    def _point(self, rows: Ints) -> Point:
        objectives = np.arange(len(rows))
        return Point(self.values[objectives, rows], self.losses[objectives, rows])


def scaled_weights(weights: Sequence[float], objectives: int) -> Floats:
    if len(weights) != objectives:
        raise RapDeskError(f"weights: give one for each of the {objectives} objectives, not {len(weights)}.")
    if not all(0 <= weight < 1e100 for weight in weights) or not sum(weights):
        raise RapDeskError("weights: each must be a finite number, 0 or more, and at least one above 0.")
    return np.array(weights) / sum(weights)


def usual_weight_sets(objectives: int) -> list[tuple[float, ...]]:
    """The papers' sets for two and three objectives; otherwise equal weights, then each favoured in turn."""
    favoured = [tuple(0.4 if own == each else 0.2 for each in range(objectives)) for own in range(objectives)]
    return _PAPER_WEIGHTS.get(objectives) or [(1 / objectives,) * objectives, *favoured]


def range_nadir(
    front: DesignSet, settings: Settings, locks: Mapping[str, Choice]
) -> Steps[tuple[Point, bool]]:
    """The worst value of each objective over all feasible designs, and whether all are proved."""
    problem, proved = front.problem, True
    settings = settings.changed(solver="auto", time_limit=min(settings.time_limit, _NADIR_SECONDS))
    worst = []
    for objective in problem.objectives:
        result = yield from Run(problem.changed(objectives=[objective]), settings, locks, worst=True).steps()
        proved &= result.status == "optimal"
        candidates = [designs.figures for designs in (front, result.found) if designs is not None]
        losses = np.concatenate([figures.loss(objective) for figures in candidates])
        values = np.concatenate([figures.value(objective) for figures in candidates])
        worst.append((values[losses.argmax()], losses.max()))
    return Point(*np.array(worst).T), proved


def find_compromise(
    problem: Problem,
    weights: Sequence[float],
    norm: float,
    nadir: str,
    settings: Settings,
    locks: Mapping[str, Choice],
) -> Steps[Compromise | None]:
    scaled_weights(weights, len(problem.objectives))
    if norm not in NORMS or nadir not in NADIRS:
        raise RapDeskError('p must be 1, 2 or infinity, and nadir "range" or "payoff".')
    result = yield from Run(problem, settings, locks).steps()
    if result.found is None:
        return None
    point, proved = (
        (yield from range_nadir(result.found, settings, locks)) if nadir == "range" else (None, True)
    )
    tradeoffs = Tradeoffs(result.found, point)
    row, distance = tradeoffs.nearest(weights, norm)
    ideal, worst = tradeoffs.ideal.values.tolist(), tradeoffs.nadir.values.tolist()
    return Compromise(
        ideal, worst, distance, result.found.evaluation(row), proved and result.status == "optimal"
    )


def _scaled(losses: Floats, best: Floats, worst: Floats) -> Floats:
    span = np.abs(worst - best)
    return (
        np.abs(losses - best[:, None])
        / np.where(span > EQUAL_TOLERANCE * np.abs(best), span, np.inf)[:, None]
    )
