"""How each entered figure is shown and read, the same in the editor, on sliders and in sweeps."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from rapdesk.core.model.figures import InputFigure
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.time_units import YEAR
from rapdesk.text.labels import measure_unit
from rapdesk.text.lives import FIT
from rapdesk.text.numbers import local_mark, parse_chance, parse_typed, typed_number
from rapdesk.text.quantities import figure_text, parse_amount, parse_per_time, parse_rate, parse_stated_time
from rapdesk.text.repair import ShortTimes
from rapdesk.text.units import HOUR, per, time_factor

_LONG_UNITS = ("years", "months", "weeks", "days", HOUR)


class Quantity(NamedTuple):
    """A figure whose unit differs from row to row."""

    number: float
    unit: str

    def __bool__(self) -> bool:
        return bool(self.number)


class Absence(Enum):
    MISSING = auto()


# A figure that has to be entered before anything can be worked out.
MISSING = Absence.MISSING
# A bool is a tick box, "" is left empty, and None means that the column does not apply to the row.
Shown: TypeAlias = str | float | bool | Quantity | Absence | None


@dataclass(frozen=True)
class Notation:
    """How a figure is shown, and how it is read. `read` is also given the value that was on show."""

    show: Callable[[Any], Shown]
    read: Callable[[str, Any], object]
    unit: str = ""


def entry_text(value: Shown) -> str:
    """A value as it is edited and copied."""
    if isinstance(value, Quantity):
        return _with_own_unit(entry_text(value.number), value.unit)
    if value is None or isinstance(value, str | bool | Absence):
        return value if isinstance(value, str) else ""
    return "∞" if math.isinf(value) else figure_text(value, min(12 + _nines(value), 16))


def shown_text(value: Shown, digits: int = 6) -> str:
    """A value as it is read: in thousands, and rounded only if it has more digits than anyone types."""
    if isinstance(value, Quantity):
        return _with_own_unit(shown_text(value.number, digits), value.unit)
    if value is None or isinstance(value, str | bool | Absence) or math.isinf(value):
        return entry_text(value)
    is_typed = float(f"{value:.10g}") == float(f"{value:.14g}")
    digits = 10 if is_typed and digits >= 6 else digits
    whole = len(f"{value:.0f}") if value < 1e12 else 0
    text = figure_text(value, min(max(digits + _nines(value), whole), 16), grouped=True)
    return text.replace(",", thousands_mark())


def percent(chance: float) -> Quantity:
    return Quantity(100 * chance, "%")


def notation_of(problem: Problem, figure: InputFigure) -> Notation:
    unit, money, short = problem.time_unit, measure_unit(problem, COST), ShortTimes.of(problem)
    is_real_time = time_factor(unit, HOUR) is not None
    span = YEAR if is_real_time and figure.unit == YEAR else unit
    match figure.dimension:
        case "time":
            return _long_times(unit, figure.is_list)
        case "duration":
            return Notation(lambda time: time * short.scale, lambda text, _: short.parse(text), short.unit)
        case "rate":
            return _rates(unit, FIT if is_real_time and figure.unit == FIT else per(span))
        case "money":
            return Notation(float, lambda text, _: parse_amount(text, money), money)
        case "money rate":
            span = span if figure.unit == YEAR else short.unit
            spans = time_factor(unit, span) or 1
            return Notation(
                lambda cost: cost / spans,
                lambda text, _: parse_per_time(text, money, span) * spans,
                money + per(span),
            )
        case "chance" if figure.field != "fuzzy_spread":
            return Notation(percent, lambda text, _: parse_chance(text))
    if figure.is_list:
        return Notation(lambda votes: "; ".join(map(str, votes)), lambda text, _: _votes(text), "M of MooN")
    return Notation(lambda number: number, lambda text, _: parse_typed(text))


def _votes(text: str) -> list[float]:
    """From "1; 2", or from "1oo2 or 2oo3". The number of units is the solver's to choose."""
    votes = re.split(r"(?:[,;\s]|or|and)+", re.sub(r"(?i)(?<=\d)oo(\d+|n)", "", text))
    return sorted({parse_typed(each) for each in votes if each})


def _rates(time_unit: str, shown: str) -> Notation:
    size = 1 if shown == per(time_unit) else parse_rate(f"1 {shown}", time_unit)

    def read(text: str, _: float) -> float:
        number, stated = typed_number(text)
        return parse_rate(text, time_unit, or_time=True) if stated else float(number) * size

    return Notation(lambda rate: rate / size, read, shown)


def _long_times(time_unit: str, is_list: bool) -> Notation:
    """Each in the longest unit that gives a round figure. In a list, "3; 6; 12 months" is three times in months."""

    def rounded(time: float) -> Quantity:
        for unit in _LONG_UNITS:
            number = time * (time_factor(time_unit, unit) or 0)
            if number > 0.99 and abs(number - round(number)) < 1e-9:
                return Quantity(round(number), unit)
        return Quantity(time, time_unit)

    def read_list(text: str, _: object) -> list[float]:
        entries = [each for each in re.split(r"\s*(?:;|,\s|\bor\b|\band\b)\s*", text) if each]
        return sorted(parse_stated_time(each, time_unit, typed_number(entries[-1])[1]) for each in entries)

    if is_list:
        return Notation(
            lambda times: "; ".join(shown_text(rounded(each)).strip() for each in times), read_list
        )
    return Notation(
        rounded, lambda text, old: parse_stated_time(text, time_unit, rounded(old).unit if old else "")
    )


def _with_own_unit(number: str, unit: str) -> str:
    if number == "1" and len(unit) > 3:
        unit = unit.removesuffix("s")
    return number + unit if unit == "%" else f"{number} {unit}"


def _nines(value: float) -> int:
    """Digits that say nothing of a chance near 1, and without which it would read as certain."""
    return int(-math.log10(1 - value)) if 0.9 < value < 1 else 0


@cache
def thousands_mark() -> str:
    return "," if local_mark() == "." else "\xa0"
