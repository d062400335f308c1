"""A constant failure rate as it was typed: an MTBF or a rate, in any unit."""

import math
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.completeness import LIFE, is_blank
from rapdesk.core.model.component import Component
from rapdesk.core.model.life_edits import CONSTANT_RATE
from rapdesk.core.model.problem import Problem
from rapdesk.core.time_units import time_name
from rapdesk.text.labels import life_text
from rapdesk.text.measures import words_of
from rapdesk.text.numbers import typed_number
from rapdesk.text.quantities import figure_text, parse_rate
from rapdesk.text.units import HOUR, per, time_factor

FIT = "FIT"
# What a system with no unit of time counts in.
_NO_UNIT = "time units"
# So many lives tell which unit a file's author thought in.
_SAMPLE = 30


def typed_life(part: Component, problem: Problem) -> str:
    """Such as "MTBF 50,000 h" or "rate 120 FIT". A life of another model is given by its figures."""
    if type(part.life) is not CONSTANT_RATE:
        return life_text(part.life)
    number, unit = life_figure(part, problem)
    form = "rate" if _meaning(unit, problem.time_unit)[1] else "MTBF"
    return f"{form} {figure_text(number, 10, grouped=True)} {unit}"


def life_figure(part: Component, problem: Problem) -> tuple[float, str]:
    """The number and unit of a constant rate. Lives with no unit of their own share that in which they are roundest."""
    rate = part.life.age(1)
    # "%" is left from a time when the life was a reliability.
    if part.life_unit not in ("", "%"):
        with suppress(RapDeskError):
            return _in_unit(rate, part.life_unit, problem.time_unit), part.life_unit
    parts = islice(problem.components, _SAMPLE)
    rates = tuple(other.life.age(1) for other in parts if _has_rate_only(other)) or (rate,)
    unit = _roundest_unit(rates, _usual_units(problem), problem.time_unit)
    return _in_unit(rate, unit, problem.time_unit), unit


def with_typed_life(part: Component, problem: Problem, text: str, bare_unit: str) -> Component:
    """`text` is an MTBF or a rate, in `bare_unit` if it states none."""
    number, unit = typed_number(text)
    if unit:
        rate = _rate(text, problem.time_unit)
    else:
        unit = bare_unit
        size, is_rate = _meaning(unit, problem.time_unit)
        if not (is_rate or number):
            raise RapDeskError(
                "An MTBF must be above 0. For a unit that never fails, type 0 with a rate's unit."
            )
        rate = size * float(number if is_rate else 1 / number)
    life = CONSTANT_RATE.like(rate, 1)
    if not any(letter.isalpha() for letter in unit):
        unit = own_unit(problem)
    unit = time_name(unit) or unit
    # Recording a unit takes a newer file format, which correcting a figure of an older file should not.
    is_as_before = _has_rate_only(part) and life_figure(part, problem)[1] == unit
    return part.changed(life=life, life_unit="" if is_as_before else unit)


def own_unit(problem: Problem) -> str:
    """The unit of an MTBF in the system's own time."""
    unit = problem.time_unit or _NO_UNIT
    return f"× {unit}" if unit[0].isdigit() else unit


def _has_rate_only(part: Component) -> bool:
    return (
        type(part.life) is CONSTANT_RATE and not part.life_unit and not (part.blank and is_blank(part, LIFE))
    )


def _usual_units(problem: Problem) -> tuple[str, ...]:
    own = per(problem.time_unit or _NO_UNIT), own_unit(problem)
    if not time_factor(problem.time_unit, HOUR):
        return own
    customary = words_of(problem).rate_unit
    return (customary,) if customary else (*own, HOUR, per(HOUR), "years", per("years"))


@lru_cache(maxsize=16)
def _roundest_unit(rates: tuple[float, ...], units: tuple[str, ...], time_unit: str) -> str:
    return min(
        units, key=lambda unit: sum(_digits(_in_unit(rate, unit, time_unit)) for rate in rates if rate)
    )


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
    # The system's own unit may be any label, which need not be readable as a unit.
    if unit in (per(time_unit), time_unit, f"× {time_unit}"):
        return 1, unit == per(time_unit)
    one, two = (_rate(f"{number} {unit}", time_unit) for number in (1, 2))
    return one, two > one


def _in_unit(rate: float, unit: str, time_unit: str) -> float:
    size, is_rate = _meaning(unit, time_unit)
    if is_rate:
        return rate / size
    return size / rate if rate else math.inf
