"""Each kind of goal as a function of the rows that add up, and a line that stays below that function."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.entropy import concentration, entropy_of
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.limits import EQUAL_TOLERANCE
from rapdesk.core.log_loss import crisp, reliability_of, unreliability_of
from rapdesk.core.solvers.target import Target

# A tangent this far above the least log loss is already e^5 times steeper; further out it would overflow.
_FURTHEST_TANGENT = 5.0
# An entropy of 0 is a difference of equal terms, so a line can lie above it by their rounding.
_ENTROPY_ROUNDING = 1e-11


@dataclass(frozen=True)
class Line:
    """`slope` · totals + `intercept`. It falls short of its goal by up to about `error` on account of each bend."""

    slope: Floats
    intercept: float
    error: Floats


@dataclass(frozen=True)
class Goal(ABC):
    """A loss of the totals of `size` rows, less being better. With `sign` -1 the search is for its worst value."""

    name: str
    sign: int
    size: int

    @property
    @abstractmethod
    def rising(self) -> list[int]:
        """The rows with which the measure's loss rises, whatever the others are."""

    @property
    def wavering(self) -> list[int]:
        """The rows with which it may rise or fall."""
        return []

    @cached_property
    def bends(self) -> Floats:
        """One row for each weighted sum of the totals in which the loss is not linear."""
        return np.empty((0, self.size))

    @abstractmethod
    def loss(self, totals: Floats) -> Floats:
        """Of whole designs, one a column."""

    @abstractmethod
    def line(self, low: Floats, high: Floats, losses: Floats) -> Line:
        """At or below the loss of every design whose bends, and whose loss, lie in these ranges."""

    def span(self, least: Floats, most: Floats) -> tuple[float, float]:
        """The range of the loss, given that of the totals."""
        ends = self.loss(np.column_stack([least, most]))
        return float(ends.min()), float(ends.max())

    def found(self, figures: Figures, target: Target) -> Floats:
        """The loss of evaluated designs."""
        return self.sign * target.loss(figures, self.name)

    def to_beat(self, figures: Figures, target: Target) -> Floats:
        """The loss below which a design no longer counts as equal to each of these."""
        loss = self.found(figures, target)
        return loss - EQUAL_TOLERANCE / 2 * np.abs(loss)

    def shown(self, loss: Floats) -> Floats:
        """The loss on the scale of `Figures.loss`."""
        return loss

    def _unit(self, rows: int | list[int]) -> Floats:
        return np.eye(self.size)[rows]


@dataclass(frozen=True)
class Amount(Goal):
    """The total of a resource."""

    row: int

    @property
    def rising(self) -> list[int]:
        return [self.row]

    def loss(self, totals: Floats) -> Floats:
        return self.sign * totals[self.row]

    def line(self, low: Floats, high: Floats, losses: Floats) -> Line:
        return Line(self.sign * self._unit(self.row), 0.0, np.empty(0))


@dataclass(frozen=True)
class Chance(Goal):
    """Reliability or availability, as the log loss of its mean over the scenarios, which are the first rows.

    Adding the same to every scenario's log loss adds it to that log loss. So the goal is linear in the scenarios'
    mean log loss, and is bent only in their deviations from it, which vary much less than they do.
    """

    weights: Floats

    @property
    def rising(self) -> list[int]:
        return list(range(len(self.weights)))

    @cached_property
    def bends(self) -> Floats:
        rows = self._unit(self.rising)
        return rows - self.weights @ rows if len(rows) > 1 else rows[:0]

    def log_loss(self, totals: Floats) -> Floats:
        """Unlike `crisp` it does not stop at CERTAIN, since a line would rise above it there."""
        log_losses = totals[: len(self.weights)]
        if len(log_losses) == 1:
            return log_losses[0]
        least = log_losses.min(axis=0)
        return least + crisp((log_losses - least).T, self.weights)

    def loss(self, totals: Floats) -> Floats:
        return self.sign * self.log_loss(totals)

    def line(self, low: Floats, high: Floats, losses: Floats) -> Line:
        """The log loss of the deviations is concave in them, so a tangent lies above it and chords below."""
        mean = self.weights @ self._unit(self.rising)
        if not len(low):
            return Line(self.sign * mean, 0.0, np.empty(0))
        middle = (low + high) / 2
        least, central = (float(self.log_loss(each)) for each in (low, middle))
        if self.sign < 0:
            slope = shares = self.weights * np.exp(central - middle)
            intercept = central - slope @ middle
        else:
            # Their log loss is least - ln(1 - X), where X is the share of reliability lost beyond `low`.
            # Chords bound X from below, and a tangent bounds -ln(1 - X).
            beyond = min(max(central - least, 0), _FURTHEST_TANGENT)
            shares = self.weights * np.exp(least + beyond - low)
            slope = shares * _chord(high - low)
            intercept = least + beyond - np.expm1(beyond) - slope @ low
        return Line(
            self.sign * (mean + slope @ self.bends), self.sign * float(intercept), shares * _sag(high - low)
        )

    def found(self, figures: Figures, target: Target) -> Floats:
        return self.sign * figures.log_loss

    def to_beat(self, figures: Figures, target: Target) -> Floats:
        # A front compares unreliabilities, which are all equal where failure is next to certain.
        if len(target.objectives) > 1:
            return -np.log1p(-figures.unreliability * (1 - EQUAL_TOLERANCE / 2))
        return super().to_beat(figures, target)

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
        return [self.row, *self._log_losses]

    @cached_property
    def bends(self) -> Floats:
        return self._unit(self._log_losses)

    def loss(self, totals: Floats) -> Floats:
        return self.sign * (totals[self.row] + self.price * unreliability_of(self.chance.log_loss(totals)))

    def line(self, low: Floats, high: Floats, losses: Floats) -> Line:
        """Each scenario's unavailability is concave in its log loss: a chord lies below it and a tangent above."""
        prices = self.price * self.chance.weights[self._log_losses]
        touch = low if self.sign > 0 else (low + high) / 2
        rise = prices * reliability_of(touch) * (_chord(high - low) if self.sign > 0 else 1)
        intercept = float(prices @ unreliability_of(touch) - rise @ touch)
        error = prices * reliability_of(low) * _sag(high - low)
        return Line(self.sign * (self._unit(self.row) + rise @ self.bends), self.sign * intercept, error)

    @property
    def _log_losses(self) -> list[int]:
        return self.chance.rising if self.price else []


@dataclass(frozen=True)
class Evenness(Goal):
    """Minus the entropy, (C - T ln T) / T, with the total T in `total` and C = Σ x ln x in `row`.

    `most` is the entropy of equal shares, and `nat` that of one nat, both in the problem's base.
    """

    row: int
    total: int
    most: float
    nat: float

    @property
    def rising(self) -> list[int]:
        return [self.row]

    @property
    def wavering(self) -> list[int]:
        return [self.total]

    @cached_property
    def bends(self) -> Floats:
        return self._unit([self.total])

    def loss(self, totals: Floats) -> Floats:
        return -self.sign * self.nat * entropy_of(totals[self.total], totals[self.row], "e")

    def span(self, least: Floats, most: Floats) -> tuple[float, float]:
        return (-self.most, _ENTROPY_ROUNDING) if self.sign > 0 else (0.0, self.most + _ENTROPY_ROUNDING)

    def line(self, low: Floats, high: Floats, losses: Floats) -> Line:
        """T × (loss - least) is never negative, so dividing it by the largest T understates loss - least.

        In it stands T ln T, which is convex: a chord lies above it and a tangent below.
        """
        first, last, least = max(low[0], 0.0), high[0], losses[0]
        if last <= 0:
            return Line(np.zeros(self.size), least, np.zeros(1))
        touch = first if self.sign > 0 else (first + last) / 2
        if self.sign < 0 or first <= 0 or last <= first:
            rise = np.log(touch) + 1 if touch > 0 else np.log(last)
        else:
            rise = np.log(last) + first * np.log1p((last - first) / first) / (last - first)
        scale = self.sign * self.nat / last
        slope = scale * self._unit(self.row) - (scale * rise + least / last) * self._unit(self.total)
        intercept = least - scale * (concentration(np.array(touch)) - rise * touch)
        spread = (last - first) / last
        error = self.nat * spread**2 / 8 + (losses[1] - least) * spread / 2
        return Line(slope, float(intercept), np.array([error]))


def _chord(span: Floats) -> Floats:
    """The slope of 1 - e^-x from 0 to `span`."""
    span = np.maximum(span, 1e-300)
    return unreliability_of(span) / span


def _sag(span: Floats) -> Floats:
    """How far 1 - e^-x is above that chord at its middle."""
    return unreliability_of(span / 2) ** 2 / 2
