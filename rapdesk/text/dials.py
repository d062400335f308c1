"""How what a slider or a sweep varies is named, shown and read: as in the editor, but always in one unit."""

import re
from dataclasses import dataclass
from typing import cast

from rapdesk.core.analysis.dials import Dial, dials_of
from rapdesk.core.model.problem import Problem
from rapdesk.text.labels import amount_text, has_life_cycle_cost, measure_name, measure_unit, with_unit
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.money import unit_amount_text
from rapdesk.text.notation import Notation, Quantity, notation_of
from rapdesk.text.numbers import parse_chance, parse_typed
from rapdesk.text.quantities import parse_amount, time_text
from rapdesk.text.readings import PFD
from rapdesk.text.units import TIME_UNITS

_LONGEST = {"repair_time": "Longest repair", "lead_time": "Longest lead time"}


@dataclass(frozen=True)
class Wording:
    """A value is shown as `offset` + `scale` × it, in `unit`."""

    name: str
    help: str
    notation: Notation
    unit: str
    scale: float = 1
    offset: float = 0
    is_pfd: bool = False

    @property
    def label(self) -> str:
        return with_unit(self.name, self.unit)

    def number(self, value: float) -> float:
        return float(f"{self.offset + self.scale * value:.{8 if self.offset else 12}g}")

    def text(self, value: float) -> str:
        if self.is_pfd:
            return PFD.tick(self.number(value))
        if self.unit == "%":
            return f"{self.number(value):.10g}%"
        if self.unit in TIME_UNITS and self.number(value) == 1:
            return time_text(1, self.unit)
        money, stroke, span = self.unit.partition("/")
        if not money:
            return f"{amount_text(self.number(value), 6)} {self.unit}".strip()
        return unit_amount_text(self.number(value), money, 6) + stroke + span

    def read(self, text: str) -> float:
        """A bare number is in `unit`; any other unit is converted."""
        if re.fullmatch(r"[\d\s.,'eE+-]*", text):
            return float(f"{(parse_typed(text) - self.offset) / self.scale:.15g}")
        return cast(float, self.notation.read(text, None))


def wording_of(problem: Problem, dial: Dial) -> Wording:
    (field, resource), figure, words = dial.setting, dial.figure, words_of(problem)
    if figure is None:
        unit = measure_unit(problem, resource)
        amounts = Notation(float, lambda text, _: parse_amount(text, unit))
        return Wording(
            f"{measure_name(resource)} limit", "Designs that use more are ruled out.", amounts, unit
        )
    if field == problem.floor_field and problem.safety_function:
        failures = Notation(float, lambda text, _: 1 - parse_chance(text))
        return Wording(
            f"Max {words.failure}", "Designs above this are ruled out.", failures, "", -1, 1, is_pfd=True
        )
    notation, usual = notation_of(problem, figure), dial.value(problem) or 1
    shown = notation.show(usual)
    number, unit = shown if isinstance(shown, Quantity) else (shown, notation.unit)
    assert isinstance(number, int | float)
    name, help_text = _LONGEST.get(field, figure.label), figure.help
    if field == "mission_time":
        name, help_text = capitalised(words.period), words.period_help
    if dial.scales_many:
        help_text += f"\nAll are scaled alike, and the {'worst' if dial.is_success else 'largest'} is shown."
    return Wording(name, help_text, notation, unit, number / usual)


def offered_dials(problem: Problem) -> dict[Dial, Wording]:
    """Those that would change a figure on show."""
    shows_money = has_life_cycle_cost(problem)
    return {
        dial: wording_of(problem, dial)
        for dial in dials_of(problem)
        if shows_money or not dial.is_about_money or dial.setting[0] == "spare_cost"
    }
