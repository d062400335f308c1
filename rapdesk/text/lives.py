"""A constant failure rate as it was typed: an MTBF or a rate, in any unit."""

import math
from functools import lru_cache

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.component import Component
from rapdesk.core.model.life_edits import CONSTANT_RATE
from rapdesk.core.model.problem import Problem
from rapdesk.text.labels import life_text
from rapdesk.text.numbers import typed_number
from rapdesk.text.quantities import figure_text, parse_rate
from rapdesk.text.units import HOUR, per, time_factor, time_name

FIT = "FIT"
# What a system with no unit of time counts in.
_NO_UNIT = "time units"


def typed_life(part: Component, problem: Problem) -> str:
    """Such as "MTBF 50,000 h" or "rate 120 FIT". A life of another model is given by its figures."""
    if type(part.life) is not CONSTANT_RATE:
        return life_text(part.life)
    number, unit = life_figure(part, problem)
    form = "rate" if _meaning(unit, problem.time_unit)[1] else "MTBF"
    return f"{form} {figure_text(number, 10, grouped=True)} {unit}"


def life_figure(part: Component, problem: Problem) -> tuple[float, str]:
    """The number and unit of a constant rate. If it is not known how it was typed, the roundest form."""
    rate = part.life.age(1)
    try:
        return _in_unit(rate, part.life_unit, problem.time_unit), part.life_unit
    except RapDeskError:
        forms = [(_in_unit(rate, unit, problem.time_unit), unit) for unit in _usual_units(problem)]
        return min(forms, key=lambda form: _digits(form[0]) if math.isfinite(form[0]) else math.inf)


def with_typed_life(part: Component, problem: Problem, text: str, bare_unit: str) -> Component:
    """`text` is an MTBF or a rate, in `bare_unit` if it states none."""
    number, unit = typed_number(text)
    if not unit:
        unit, text = bare_unit, f"{number:e} {bare_unit}"
    life = CONSTANT_RATE.like(_rate(text, problem.time_unit), 1)
    if not any(letter.isalpha() for letter in unit):
        unit = own_unit(problem)
    typed, unit = part.changed(life=life, life_unit=""), time_name(unit) or unit
    # Recording the unit takes a newer file format, so it is done only where the unit cannot be told.
    return typed if life_figure(typed, problem)[1] == unit else typed.changed(life_unit=unit)


def own_unit(problem: Problem) -> str:
    """The unit of an MTBF in the system's own time."""
    unit = problem.time_unit or _NO_UNIT
    return f"× {unit}" if unit[0].isdigit() else unit


def _usual_units(problem: Problem) -> list[str]:
    units = [per(problem.time_unit or _NO_UNIT), own_unit(problem)]
    if not time_factor(problem.time_unit, HOUR):
        return units
    if problem.safety_function:
        return [FIT]
    return [*reversed(units), HOUR, "years", per("years"), per(HOUR)]


def _digits(number: float) -> int:
    """The significant digits of a figure that someone may have typed."""
    return min(len(f"{number:.11e}".partition("e")[0].rstrip("0")), 10)


def _rate(text: str, time_unit: str) -> float:
    if not time_unit and "time unit" in text:
        time_unit = _NO_UNIT
    if text.endswith(f" × {time_unit}"):
        text = "1/" + text
    return parse_rate(text, time_unit, or_time=True)


@lru_cache(maxsize=256)
def _meaning(unit: str, time_unit: str) -> tuple[float, bool]:
    """The rate that 1 of this unit stands for, and whether the unit is one of a rate."""
    if not unit:
        raise RapDeskError("no unit is known.")
    one, two = (_rate(f"{number} {unit}", time_unit) for number in (1, 2))
    return one, two > one


def _in_unit(rate: float, unit: str, time_unit: str) -> float:
    size, is_rate = _meaning(unit, time_unit)
    if is_rate:
        return rate / size
    return size / rate if rate else math.inf
