"""The round values at which a slider stops."""

import math
from dataclasses import dataclass

from rapdesk.core.analysis.dials import Dial
from rapdesk.core.model.problem import COST, Problem
from rapdesk.text.dials import Wording
from rapdesk.text.labels import amount_text

_STEPS_A_DECADE = 20
_MOST_DECADES = 6
_FURTHEST = 100_000
# The step, and how many of them the slider starts with on either side.
_FINE_STEPS = {"fuzzy_spread": (0.001, 100), "discount_rate": (0.005, 30)}


@dataclass(frozen=True)
class SliderScale:
    """Position 0 is the `entered` value. Others are round steps from it or, with no `step`, round factors.

    The slider starts with `reach` positions on either side, and never passes `least` or `most`.
    """

    dial: Dial
    entered: float
    step: float | None
    reach: int
    least: int
    most: int = _FURTHEST
    # -1 where the factor is on a chance of failure and the slider shows that of success.
    direction: int = 1

    @classmethod
    def of(cls, problem: Problem, dial: Dial, wording: Wording) -> "SliderScale":
        value, figure = dial.value(problem), dial.figure
        if dial.setting[0] in _FINE_STEPS:
            step, reach = _FINE_STEPS[dial.setting[0]]
            return cls(
                dial, value, step, reach, -int(round(value / step, 9)), max(0, int((1 - value) / step))
            )
        if dial.is_success and value == 1:
            return cls(dial, value, 1e-6, 100, -_FURTHEST, 0)
        if not dial.size(value):
            return cls(dial, value, _cost_step(problem, dial) / wording.scale, 100, least=0)
        if figure is None or figure.field == "mission_time":
            step = 10.0 ** math.floor(math.log10(max(value * wording.scale, 1e-290) / 40)) / wording.scale
            return cls(dial, value, step, max(1, int(0.6 * value / step)), min(0, 1 - round(value / step)))
        # Any other figure is seldom known to better than a factor of a few.
        decades = min(_MOST_DECADES, math.log10(figure.bounds[1] / dial.size(value)))
        least, most = -_MOST_DECADES * _STEPS_A_DECADE, max(0, int(decades * _STEPS_A_DECADE - 0.5))
        if dial.is_success and wording.scale > 0:
            return cls(dial, value, None, _STEPS_A_DECADE, -most, -least, direction=-1)
        return cls(dial, value, None, _STEPS_A_DECADE, least, most)

    def value(self, position: int) -> float:
        if not position:
            return self.entered
        if self.step is not None:
            return float(f"{self.step * round(self.entered / self.step + position, 9):.12g}")
        factor = float(f"{10 ** (self.direction * position / _STEPS_A_DECADE):.2g}")
        return self.dial.size(float(f"{self.dial.size(self.entered) * factor:.12g}"))

    def position(self, value: float) -> int:
        if self.step is not None:
            place = (value - self.entered) / self.step
        else:
            place = self.direction * _STEPS_A_DECADE * math.log10(max(self._ratio(value), 1e-300))
        return round(min(max(place, self.least), self.most))

    def span(self, position: int) -> tuple[int, int]:
        """Doubled until there is room to go on from this position."""
        reach = self.reach
        while reach <= abs(position):
            reach *= 2
        return max(-reach, self.least), min(reach, self.most)

    def change_text(self, value: float) -> str:
        """None for a chance or a rate of interest, of which a percentage would be misread."""
        figure = self.dial.figure
        is_chance = figure is not None and figure.dimension == "chance" and (figure.is_success or self.step)
        if not self.entered or value == self.entered or is_chance:
            return ""
        ratio = self._ratio(value)
        return f" ({ratio - 1:+.0%})" if self.step else f" (×{amount_text(ratio, 2)})"

    def _ratio(self, value: float) -> float:
        return self.dial.size(value) / self.dial.size(self.entered)


def _cost_step(problem: Problem, dial: Dial) -> float:
    """For a figure that was entered as 0: a round hundredth of the dearest part's price, or of its use."""
    resource = dial.setting[1] or COST
    most = max(part.uses.get(resource, 0) for part in problem.components)
    return 10.0 ** math.ceil(math.log10(most / 100)) if most > 1e-100 else 1
