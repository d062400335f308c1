"""What is found about one input: where the design stops being best, and what staying with it would lose."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.analysis.sensitivity.inputs import Input
from rapdesk.core.analysis.sensitivity.question import FLOOR_ROUNDING
from rapdesk.core.analysis.sensitivity.variants import FACTORS, STEPS
from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.target import Target


@dataclass(frozen=True)
class Edge:
    """Where the design stops being best, or unless it `fits`, stops fitting.

    Its successor is best just `beyond` the `factor`. It is kept as the rows of the table that it `changes`,
    since whole designs for every input of a large system would fill the memory. None means that nothing fits.
    """

    factor: float
    beyond: float
    fits: bool
    changes: tuple[int, ...] | None

    @classmethod
    def at(cls, step: int, fits: bool, own: Ints, successor: Ints | None) -> "Edge":
        """The change lies between this step, which is negative below 1, and the one before. So half way is given."""
        beyond, before = FACTORS[STEPS + step], FACTORS[STEPS + step - np.sign(step)]
        changes = None if successor is None else tuple(successor[successor != own].tolist())
        return cls(float(f"{np.sqrt(beyond * before):.4g}"), float(beyond), fits, changes)


@dataclass(frozen=True)
class Stake:
    """The most that staying with the design would lose, which is at this `factor`.

    `amount` is what the best design would save in the goal, and `share` is that over the design's own loss. Or else
    the design is outside the limit on the measure `broken`, by this amount and this share of the limit.
    """

    share: float = 0.0
    amount: float = 0.0
    factor: float = 1.0
    broken: str = ""

    @classmethod
    def of_regret(cls, loss: Floats, least: Floats, factors: Floats) -> "Stake":
        """From the design's loss and the least loss, at each factor."""
        shares = (loss - least) / scale_of(loss)
        at = int(shares.argmax())
        return cls(float(shares[at]), float(loss[at] - least[at]), float(factors[at]))

    @classmethod
    def of_overrun(cls, problem: Problem, use: Floats, unreliability: Floats, factors: Floats) -> "Stake":
        """From the design's totals at each factor. Goals that are only held are no limits here."""
        own = Target.of(problem)
        limits = np.append(own.limits, unreliability_of(np.array(own.log_loss_limit)) * (1 + FLOOR_ROUNDING))
        excess = np.maximum(np.column_stack([use, unreliability]) - limits, 0)
        shares = excess / scale_of(limits)
        at, place = np.unravel_index(shares.argmax(), shares.shape)
        if not shares[at, place]:
            return cls()
        measure = [*problem.summed_names, problem.main_measure][place]
        return cls(float(shares[at, place]), float(excess[at, place]), float(factors[at]), measure)


def scale_of(values: Floats) -> Floats:
    """What a share of these values is taken of."""
    return np.where(values == 0, 1.0, np.abs(values))


@dataclass(frozen=True)
class Margin:
    """`stake` is the largest within a factor of DOUBT. A limit that breaks within it matters, however slightly."""

    input: Input
    low: Edge | None
    high: Edge | None
    stake: Stake
    breaks_limit: bool

    @classmethod
    def of(cls, figure: Input, low: Edge | None, high: Edge | None, stakes: list[Stake]) -> "Margin":
        return cls(
            figure, low, high, max(stakes, key=lambda each: each.share), any(each.broken for each in stakes)
        )

    @property
    def nearest(self) -> Edge | None:
        edges = [edge for edge in (self.high, self.low) if edge is not None]
        return min(edges, key=lambda edge: max(edge.factor, 1 / edge.factor), default=None)

    @property
    def costly(self) -> Edge | None:
        """The edge on the side of the stake; the nearest, if nothing is at stake."""
        if not self.stake.share:
            return self.nearest
        return self.high if self.stake.factor > 1 else self.low

    @property
    def width(self) -> float:
        """The ratio by which the input may be wrong either way."""
        return np.inf if self.nearest is None else max(self.nearest.factor, 1 / self.nearest.factor)

    def matters(self, negligible: float) -> bool:
        return self.breaks_limit or self.stake.share > negligible

    def to_data(self) -> dict[str, Any]:
        figure = self.input.figure if self.input.is_use else self.input.figure.removesuffix(".reliability")
        names = {"subsystem": self.input.subsystem, "component": self.input.component, "figure": figure}
        edges = {"low": self.low and self.low.factor, "high": self.high and self.high.factor}
        stake = vars(self.stake) | {"broken": self.stake.broken or None}
        return (
            names | edges | {"stake": stake if self.stake.share else None, "breaks_limit": self.breaks_limit}
        )
