"""Each kind of goal as a function of the rows that add up, and a line that stays below that function."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.entropy import concentration, entropy_of
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.hazard import crisp, reliability_of, unreliability_of
from rapdesk.core.limits import EQUAL_TOLERANCE

# A tangent this far above the least hazard is already e^5 times steeper; further out it would overflow.
_FURTHEST_TANGENT = 5.0


@dataclass(frozen=True)
class Line:
    """`slope` · totals + `intercept`. It falls short of its goal by up to about `error` on account of each row."""

    slope: Floats
    intercept: float
    error: Floats


@dataclass(frozen=True)
class Goal(ABC):
    """A loss, less being better. With `sign` -1 it is turned over, for the search for the worst value."""

    name: str
    sign: int

    @property
    @abstractmethod
    def rising(self) -> list[int]:
        """The rows with which the measure's loss rises, whatever the others are."""

    @property
    def wavering(self) -> list[int]:
        """The rows with which it may rise or fall."""
        return []

    @property
    def bent(self) -> list[int]:
        """The rows in which it is not linear."""
        return []

    @abstractmethod
    def loss(self, totals: Floats) -> Floats:
        """Of whole designs, one a column."""

    @abstractmethod
    def line(self, low: Floats, high: Floats, losses: tuple[float, float]) -> Line:
        """At or below the loss of every design whose totals, and whose loss, lie in these ranges."""

    def span(self, low: Floats, high: Floats) -> tuple[float, float]:
        """The least and the most loss of totals in this range."""
        ends = self.loss(np.column_stack([low, high]))
        return float(ends.min()), float(ends.max())

    def highest(self, low: Floats, high: Floats, ceiling: float) -> Floats:
        """`high`, lowered to what a design with a loss up to `ceiling` can reach."""
        return high

    def found(self, figures: Figures) -> Floats:
        """The loss of evaluated designs."""
        return self.sign * figures.loss(self.name)

    def to_beat(self, figures: Figures) -> Floats:
        """The loss below which a design no longer counts as equal to each of these."""
        loss = self.found(figures)
        return loss - EQUAL_TOLERANCE / 2 * np.abs(loss)

    def shown(self, loss: Floats) -> Floats:
        """The loss on the scale of `Figures.loss`."""
        return loss


@dataclass(frozen=True)
class Amount(Goal):
    """The total of a resource."""

    row: int

    @property
    def rising(self) -> list[int]:
        return [self.row]

    def loss(self, totals: Floats) -> Floats:
        return self.sign * totals[self.row]

    def line(self, low: Floats, high: Floats, losses: tuple[float, float]) -> Line:
        return Line(_on_rows(low, self.row, self.sign), 0.0, np.zeros_like(low))


@dataclass(frozen=True)
class Chance(Goal):
    """Reliability or availability, as the hazard of its mean over the scenarios, which are the first rows."""

    weights: Floats

    @property
    def rising(self) -> list[int]:
        return list(range(len(self.weights)))

    @property
    def bent(self) -> list[int]:
        return self.rising if len(self.weights) > 1 else []

    def hazard(self, totals: Floats) -> Floats:
        return crisp(totals[: len(self.weights)].T, self.weights)

    def loss(self, totals: Floats) -> Floats:
        return self.sign * self.hazard(totals)

    def line(self, low: Floats, high: Floats, losses: tuple[float, float]) -> Line:
        """The hazard is concave in the scenarios' hazards, so a tangent lies above it and chords below."""
        rows = slice(len(self.weights))
        if not self.bent:
            return Line(_on_rows(low, rows, self.sign), 0.0, np.zeros_like(low))
        middle, least = (low + high) / 2, float(self.hazard(low))
        if self.sign < 0:
            hazard = float(self.hazard(middle))
            slope = self.weights * np.exp(hazard - middle[rows])
            error = _on_rows(low, rows, slope * _sag(high[rows] - low[rows]))
            return Line(_on_rows(low, rows, -slope), float(slope @ middle[rows] - hazard), error)
        # The hazard is least - ln(1 - X), where X is the share of reliability lost beyond `low`.
        # Chords bound X from below, and a tangent bounds -ln(1 - X).
        beyond = float(np.clip(np.clip(self.hazard(middle), *losses) - least, 0, _FURTHEST_TANGENT))
        shares = self.weights * np.exp(least + beyond - low[rows])
        slope = shares * _chord(high[rows] - low[rows])
        intercept = least + beyond - np.expm1(beyond) - slope @ low[rows]
        error = _on_rows(low, rows, shares * _sag(high[rows] - low[rows]))
        return Line(_on_rows(low, rows, slope), float(intercept), error)

    def highest(self, low: Floats, high: Floats, ceiling: float) -> Floats:
        if self.sign < 0 or not self.bent:
            return high
        rows, least = slice(len(self.weights)), self.hazard(low)
        spare = unreliability_of(np.maximum(ceiling * (1 + 1e-13) - least, 0))
        shares = np.maximum(self.weights * np.exp(least - low[rows]), 1e-300)
        with np.errstate(divide="ignore"):
            reach = -np.log1p(-np.minimum(spare / shares, 1))
        return np.concatenate([np.minimum(high[rows], low[rows] + reach), high[rows.stop :]])

    def found(self, figures: Figures) -> Floats:
        return self.sign * figures.hazard

    def to_beat(self, figures: Figures) -> Floats:
        # A front compares unreliabilities, which are all equal where failure is next to certain.
        if len(figures.problem.objectives) > 1:
            return -np.log1p(-figures.unreliability * (1 - EQUAL_TOLERANCE / 2))
        return super().to_beat(figures)

    def shown(self, loss: Floats) -> Floats:
        return self.sign * unreliability_of(np.maximum(self.sign * loss, 0))


@dataclass(frozen=True)
class LifeCycle(Goal):
    """The outlay in `row`, plus `price` times the unavailability."""

    row: int
    price: float
    chance: Chance

    @property
    def rising(self) -> list[int]:
        return [self.row, *self.bent]

    @property
    def bent(self) -> list[int]:
        return self.chance.rising if self.price else []

    def loss(self, totals: Floats) -> Floats:
        return self.sign * (totals[self.row] + self.price * unreliability_of(self.chance.hazard(totals)))

    def line(self, low: Floats, high: Floats, losses: tuple[float, float]) -> Line:
        """Each scenario's unavailability is concave in its hazard: a chord lies below it and a tangent above."""
        rows, prices = self.chance.rising, self.price * self.chance.weights
        span = high[rows] - low[rows]
        touch = low[rows] if self.sign > 0 else low[rows] + span / 2
        rise = prices * reliability_of(touch) * (_chord(span) if self.sign > 0 else 1)
        slope = _on_rows(low, rows, rise) + _on_rows(low, self.row, 1)
        intercept = float(prices @ unreliability_of(touch) - rise @ touch)
        error = _on_rows(low, rows, prices * reliability_of(low[rows]) * _sag(span))
        return Line(self.sign * slope, self.sign * intercept, error)

    def highest(self, low: Floats, high: Floats, ceiling: float) -> Floats:
        spare = ceiling * (1 + 1e-13) - low[self.row]
        if self.sign < 0 or not 0 <= spare < self.price:
            return high
        hazard = -np.log1p(-spare / self.price)
        if len(self.bent) > 1:
            return self.chance.highest(low, high, hazard)
        return np.append(min(high[0], hazard), high[1:])


@dataclass(frozen=True)
class Evenness(Goal):
    """Minus the entropy, (C - T ln T) / T, with the total T in `total` and C = Σ x ln x in `row`.

    `most` is the entropy of equal shares, and `unit` that of one nat, both in the problem's base.
    """

    row: int
    total: int
    most: float
    unit: float

    @property
    def rising(self) -> list[int]:
        return [self.row]

    @property
    def wavering(self) -> list[int]:
        return [self.total]

    @property
    def bent(self) -> list[int]:
        return [self.total]

    def loss(self, totals: Floats) -> Floats:
        return -self.sign * self.unit * entropy_of(totals[self.total], totals[self.row], "e")

    def span(self, low: Floats, high: Floats) -> tuple[float, float]:
        return (-self.most, 0.0) if self.sign > 0 else (0.0, self.most)

    def line(self, low: Floats, high: Floats, losses: tuple[float, float]) -> Line:
        """T × (loss - least) is never negative, so dividing it by the largest T understates loss - least.

        In it stands T ln T, which is convex: a chord lies above it and a tangent below.
        """
        first, last, least = low[self.total], high[self.total], losses[0]
        if last <= 0:
            return Line(np.zeros_like(low), least, np.zeros_like(low))
        touch = first if self.sign > 0 else (first + last) / 2
        if self.sign < 0 or first <= 0 or last <= first:
            rise = np.log(touch) + 1 if touch > 0 else np.log(last)
        else:
            rise = np.log(last) + first * np.log1p((last - first) / first) / (last - first)
        scale = self.sign * self.unit / last
        slope = _on_rows(low, self.row, scale) - _on_rows(low, self.total, scale * rise + least / last)
        intercept = least - scale * (concentration(np.array(touch)) - rise * touch)
        spread = (last - first) / last
        error = _on_rows(low, self.total, self.unit * spread**2 / 8 + (losses[1] - least) * spread / 2)
        return Line(slope, float(intercept), error)


def _on_rows(like: Floats, rows: int | slice | list[int], values: Floats | float) -> Floats:
    spread = np.zeros_like(like)
    spread[rows] = values
    return spread


def _chord(span: Floats) -> Floats:
    """The slope of 1 - e^-x from 0 to `span`."""
    span = np.maximum(span, 1e-300)
    return unreliability_of(span) / span


def _sag(span: Floats) -> Floats:
    """How far 1 - e^-x is above that chord at its middle."""
    return unreliability_of(span / 2) ** 2 / 2
