"""Times, rates and amounts, read with whatever unit was typed and written so that they read back."""

import re
from decimal import Decimal

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.numerals import plain_text
from rapdesk.core.time_units import Unit, span_unit, time_name
from rapdesk.text.numbers import CURRENCY, typed_number, written
from rapdesk.text.units import HOUR, amount_unit, is_money, per, rate_unit, states_rate, time_factor


def parse_time(text: str, unit: str, *, or_rate: bool = False) -> float:
    """A time such as "5 years", in `unit`. With `or_rate`, "120 FIT" gives the mean time between failures."""
    number, stated = typed_number(text.removesuffix(f" × {unit}"))
    if stated and states_rate(stated) and not _same_label(stated, unit):
        if not or_rate:
            raise RapDeskError(
                f"{quoted(text)} is a rate, not a time. Type a time, such as 5000 {unit or HOUR}."
            )
        return _inverse(parse_rate(text, unit), text)
    if not stated or _same_label(stated, unit):
        return float(number)
    given, own = _sizes(text, span_unit(stated), unit)
    return float(number * given / own)


def parse_stated_time(text: str, unit: str, bare_unit: str = "") -> float:
    """As `parse_time`, for a field with no unit beside it. A bare number is in `bare_unit`, or else refused."""
    if typed_number(text)[1] or not time_factor(unit, HOUR):
        return parse_time(text, unit)
    if not bare_unit:
        raise RapDeskError(f"{quoted(text)} has no unit. Add one, such as h, weeks or years.")
    return parse_time(f"{text} {bare_unit}", unit)


def parse_rate(text: str, unit: str, *, or_time: bool = False) -> float:
    """A rate such as "120 FIT" or "1/50000", per `unit`. With `or_time`, "50 000 h" gives one per that time."""
    number, stated = typed_number(text)
    if not stated:
        return float(number)
    if fraction := re.fullmatch(r"(?:failures? )?(?:/|per |in |every ) ?\(?([\d.].*?)\)?", stated):
        return float(number) * _inverse(parse_time(fraction[1], unit), text)
    if stated == per(unit):
        return float(number)
    if not states_rate(stated) and (span := span_unit(stated)) and span.base:
        time = parse_time(text, unit)
        if not or_time:
            raise RapDeskError(
                f"{quoted(text)} is a time, not a rate. For one failure in it, type 1/{text.strip()}."
            )
        return _inverse(time, text)
    given, own = _sizes(text, rate_unit(stated), unit)
    return float(number * given * own)


def parse_amount(text: str, unit: str = "") -> float:
    """An amount such as "$1,200.50", "12 k€" or "500 g", in `unit`. With no `unit`, a sign is only dropped."""
    number, stated = typed_number(text)
    if not stated or _same_label(stated, unit):
        return float(number)
    given, own = amount_unit(stated), amount_unit(unit)
    if given.base == own.base:
        return float(number * given.size / own.size)
    if own.size == 1 and (not given.base or (not unit and is_money(stated))):
        return float(number * given.size)
    if not unit:
        raise RapDeskError(f"{quoted(text)} has a unit, but the resource has none. Set it, or type a number.")
    raise RapDeskError(f"{quoted(text)} is not in {unit}. Convert it.")


def parse_per_time(text: str, money: str, unit: str) -> float:
    """A cost such as "$80,000 per day" or "500 /h", in `money` per `unit`."""
    amount, *spans = re.split(r"\s*(?:/|\bper\b|\ban?\b)\s*", text, maxsplit=1)
    if not spans or "/" + spans[0] == per(unit):
        return parse_amount(amount, money)
    time = parse_time(spans[0] if spans[0][:1].isdigit() else f"1 {spans[0]}", unit)
    return parse_amount(amount, money) * _inverse(time, text)


def stated_currency(text: str) -> str:
    """The sign or code in an amount such as "$1,200" or "12 k€ a day"; "" if there is none."""
    found = re.search(rf"(?<![A-Za-z])[kKM]?({CURRENCY})(?![A-Za-z])", plain_text(text))
    return found[1] if found else ""


def stated_time_unit(text: str) -> str:
    """The unit that a time or a rate was typed in, for a system that has none yet; "" if it states none."""
    found = written(text.strip())
    if found is None or not found.unit:
        return ""
    if states_rate(found.unit):
        rate = rate_unit(found.unit)
        return HOUR if rate and rate.is_time else rate.base if rate else ""
    span = span_unit(found.unit)
    return time_name(found.unit) or (
        HOUR if span and span.is_time else found.unit if span and span.base else ""
    )


def figure_text(number: float, digits: int = 12, *, grouped: bool = False) -> str:
    """A number without the noise that a conversion leaves in its last digits."""
    rounded = Decimal(f"{number:.{digits}g}")
    if rounded and not Decimal("1e-4") <= abs(rounded) < Decimal("1e12"):
        return f"{rounded.normalize():e}".replace("e+", "e")
    return f"{rounded:,f}" if grouped and abs(rounded) >= 10_000 else f"{rounded:f}"


def time_text(time: float, unit: str, digits: int = 12) -> str:
    """Such as "50 000 h". A space parts the thousands, since it reads back the same everywhere."""
    figure = figure_text(time, digits, grouped=True).replace(",", "\xa0")
    if unit[:1].isdigit():
        return f"{figure} × {unit}"
    return f"{figure} {per(unit)[1:] if figure == '1' else unit}".strip()


def rate_text(rate: float, unit: str, digits: int = 12) -> str:
    """Such as "2e-5 /h"."""
    return f"{figure_text(rate, digits)} {per(unit)}".strip()


def _same_label(stated: str, unit: str) -> bool:
    return stated.casefold() == plain_text(unit).casefold()


def _inverse(value: float, text: str) -> float:
    if not value:
        raise RapDeskError(f"{quoted(text)} divides by zero. Type a figure above 0.")
    return 1 / value


def _sizes(text: str, given: Unit | None, unit: str) -> tuple[Decimal, Decimal]:
    """The sizes of the unit given and of the system's, which must measure the same thing."""
    own = span_unit(unit)
    if given and not given.base:
        return given.size, Decimal(1)
    if given and own and given.base == own.base:
        return given.size, own.size
    if given and given.base == "m":
        raise RapDeskError(f"{quoted(text)} could be in minutes or months. Type min or months.")
    if not unit:
        raise RapDeskError(f"{quoted(text)} has a unit, but the system has none. Set its time unit first.")
    if own and own.is_time and not (given and given.is_time):
        raise RapDeskError(f"the unit of {quoted(text)} is not one of time. Use h, days, years or FIT.")
    raise RapDeskError(f"{quoted(text)} cannot be converted to {unit}. Give it in {unit}.")
