"""Axes that are linear, logarithmic, or in nines of reliability, with ticks that people can read.

Points are plotted already transformed, since pyqtgraph's own log mode is ignored by scatters and lines.
"""

import math
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg

from rapdesk.text.labels import amount_text
from rapdesk.text.readings import ODDS, FailureScale

_LARGEST_WRITTEN_OUT = 9e8


class Spacing(Enum):
    LINEAR = auto()
    LOG = auto()
    SUCCESS = auto()  # 1 minus the chance of failure
    NINES = auto()  # -log10 of the chance of failure


class Ruler(NamedTuple):
    """With a `scale` the axis is of a chance of failure or of trips, and its ticks are round in that scale's terms."""

    spacing: Spacing
    scale: FailureScale | None = None

    @property
    def is_logarithmic(self) -> bool:
        return self.spacing in (Spacing.LOG, Spacing.NINES)

    def position(self, loss: Any) -> Any:
        """Where an amount, or a chance of failure, is plotted."""
        if not self.is_logarithmic:
            return 1 - loss if self.spacing is Spacing.SUCCESS else loss
        power = np.log10(np.maximum(loss, 1e-300))
        return -power if self.spacing is Spacing.NINES else power

    def loss(self, position: float) -> float:
        if not self.is_logarithmic:
            return 1 - position if self.spacing is Spacing.SUCCESS else position
        return float(10 ** np.clip(-position if self.spacing is Spacing.NINES else position, -250, 250))


LINEAR = Ruler(Spacing.LINEAR)
LOG = Ruler(Spacing.LOG)


class Axis(pg.AxisItem):
    kind = LINEAR

    def tickValues(self, least: float, most: float, size: float) -> list[tuple[float, list[float]]]:
        kind, scale = self.kind, self.kind.scale
        if scale is None:
            return [
                (1, (self._round_powers if kind.is_logarithmic else self._round_values)(least, most, size))
            ]
        first, last = (scale.figure(kind.loss(end)) for end in (least, most))
        if kind.is_logarithmic:
            figures = [10**power for power in self._round_powers(math.log10(first), math.log10(last), size)]
        else:
            figures = self._round_values(first, last, size)
        largest = math.inf if kind.spacing is Spacing.LOG else 1
        return [
            (1, [float(kind.position(loss)) for loss in map(scale.failure, figures) if 0 <= loss <= largest])
        ]

    def tickStrings(self, values: list[float], scale: float, spacing: Any) -> list[str]:
        if reading := self.kind.scale:
            return [reading.tick(self.kind.loss(value)) for value in values]
        numbers = [10**value if self.kind == LOG else value for value in values]
        # One notation for the whole axis.
        is_vast = self.kind == LOG and max(numbers, default=0) > _LARGEST_WRITTEN_OUT
        if is_vast and all(f"{number:.1e}"[2] == "0" for number in numbers):
            return [f"{number:.0e}".replace("e+0", "e").replace("e+", "e") for number in numbers]
        return [amount_text(number, 10) for number in numbers]

    def _round_powers(self, least: float, most: float, size: float) -> list[float]:
        """The logarithms of round numbers, between two logarithms."""
        low, high = sorted(min(max(end, -300), 300) for end in (least, most))
        room = max(2, size / self._pixels_a_label)
        if high - low < 1:
            values = self._round_values(10**low, 10**high, size * 0.8)
        else:
            stride = math.ceil((high - low) / room)
            multiples = (
                (1, 2, 5) if 3 * (high - low) <= room else (1, 3) if 2 * (high - low) <= room else (1,)
            )
            powers = range(math.floor(low / stride) * stride, math.ceil(high) + 1, stride)
            values = [each * 10.0**power for power in powers for each in multiples]
        inside = [math.log10(value) for value in values if value > 0 and low <= math.log10(value) <= high]
        # A label at the very end of the axis is not drawn.
        is_short, edge = 1 <= high - low < 3, (high - low) * 9 / max(size, 40)
        low, high = low + edge, high - edge
        if is_short and sum(low <= each <= high for each in inside) < 2:
            # One label gives no scale, so a short axis takes the round values nearest to its ends.
            rounds = (
                power + math.log10(each)
                for power in range(math.floor(low), math.ceil(high))
                for each in (1, 2, 5)
            )
            within = [each for each in rounds if low <= each <= high]
            inside = sorted({*within[:1], *within[-1:]})
        return inside

    @property
    def _pixels_a_label(self) -> int:
        if self.orientation in ("left", "right"):
            return 30
        return 95 if self.kind.scale is ODDS else 52

    def _round_values(self, least: float, most: float, size: float) -> list[float]:
        least, most = sorted((least, most))
        pixels = self._pixels_a_label
        if self.orientation == "bottom":
            pixels = max(pixels, 9 * len(amount_text(max(-least, most), 3)))
        rough = (most - least) / max(2.5, size / pixels)
        if not 1e-300 < rough < 1e300:
            return []
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough * 0.999)
        return [number * step for number in range(math.ceil(least / step), math.floor(most / step) + 1)]
