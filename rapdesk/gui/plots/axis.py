"""Axes that are linear, logarithmic, or in nines of reliability.

Points are plotted already transformed, since pyqtgraph's own log mode is ignored by scatters and lines.
"""

import math
from typing import Any

import pyqtgraph as pg

from rapdesk.text.labels import amount_text, chance_text

LINEAR, LOG, NINES = "linear", "log", "nines"


class Axis(pg.AxisItem):
    kind = LINEAR

    def tickValues(self, least: float, most: float, size: float) -> list[tuple[float, list[float]]]:
        if self.kind == LINEAR:
            return [(1, self._round_values(least, most, size))]
        sign = -1 if self.kind == NINES else 1
        low, high = sorted(min(max(sign * end, -300), 300) for end in (least, most))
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
        shown = [value for value in values if value > 0 and (sign > 0 or value <= 1)]
        inside = [math.log10(value) for value in shown if low <= math.log10(value) <= high]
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
            within = [each for each in rounds if low <= each <= high and (sign > 0 or each <= 0)]
            inside = sorted({*within[:1], *within[-1:]})
        return [(1, [sign * each for each in inside])]

    def tickStrings(self, values: list[float], scale: float, spacing: Any) -> list[str]:
        if self.kind == NINES:
            return [
                f"{1 - 10**-value:.10g}"
                if value < 7.01
                else f"1−{chance_text(10**-value, 2)}".replace(".0e", "e")
                for value in values
            ]
        numbers = [10**value if self.kind == LOG else value for value in values]
        return [
            f"{number:.0e}".replace("e+0", "e").replace("e+", "e")
            if self.kind == LOG and number >= 1e7 and f"{number:.1e}"[2] == "0"
            else amount_text(number, 10)
            for number in numbers
        ]

    @property
    def _pixels_a_label(self) -> int:
        return 30 if self.orientation in ("left", "right") else 52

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
