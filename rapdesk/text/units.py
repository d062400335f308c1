"""What a unit means: a rate, or an amount of money or mass. Spans are read in `core/time_units.py`."""

import re
from decimal import Decimal
from functools import lru_cache

from rapdesk.core.numerals import plain_text
from rapdesk.core.time_units import (
    HOUR,
    NAMED_RATES,
    PREFIXES,
    TIMES,
    Unit,
    is_rate,
    leading_multiple,
    span_unit,
    tidy_unit,
)
from rapdesk.text.numbers import CURRENCY

TIME_UNITS = tuple(TIMES)
_EVENTS = r"\b(failures?|fails?|faults?|events?|occ(urrences?)?|outages?|ausfälle|f|fr|no|nr)\b\.?|#|次"
_CURRENCY_SIGNS = {"usd": "$", "us$": "$", "eur": "€", "euro": "€", "gbp": "£", "jpy": "¥", "inr": "₹"}
_MEASURES = {
    "kg": {"g": "0.001", "kg": "1", "t": "1000", "lb": "0.45359237", "lbs": "0.45359237"},
    "w": {"mW": "0.001", "w": "1", "kw": "1000", "MW": "1e6"},
    "va": {"va": "1", "kva": "1000", "mva": "1e6"},
    "l": {"l": "1", "cm3": "0.001", "m3": "1000"},
}


@lru_cache(maxsize=1024)
def rate_unit(text: str) -> Unit | None:
    """The meaning of "FIT", "per year", "E-6/hr", "×10⁻⁶ h⁻¹" or "%/1000 h". A span stands for "per" it."""
    text = re.sub(r"\bp\.?a$", "per year", tidy_unit(text))
    for pattern, power in NAMED_RATES.items():
        if re.fullmatch(rf"(?:{pattern})( ?[(=,].*)?", text):
            return Unit(Decimal(1).scaleb(-power), HOUR)
    text = re.sub(r"(?<=[^\d^e])\^?[({]?-1[)}]?$", "", re.sub(_EVENTS, " ", text).strip())
    *above, below = re.split(r"/|\b(?:per|pro|par|por|every|in)\b", text, maxsplit=1)
    count, rest = leading_multiple(above[0] if above else "")
    if rest in ("%", "percent", "ppm"):
        count, rest = count.scaleb(-6 if rest == "ppm" else -2), ""
    if not above and below in ("%", "percent"):
        return Unit(Decimal("0.01"), "")
    span = span_unit(below)
    if rest or not count or span is None:
        return None
    # Tables head a column of rates per million hours with 10^6 and 10^-6 alike, on either side of the stroke.
    multiple = leading_multiple(below)[0]
    return Unit(min(count, 1 / count) * min(Decimal(1), multiple) ** 2 / span.size, span.base)


def states_rate(text: str) -> bool:
    """Whether a unit is written as a rate, not as a span."""
    return is_rate(tidy_unit(text))


@lru_cache(maxsize=1024)
def amount_unit(text: str) -> Unit:
    """The meaning of "k€", "USD" or "lb". An unknown unit is its own base."""
    text = plain_text(text).replace("^", "")
    money = re.fullmatch(rf"([kKM]?) ?((?i:{CURRENCY}|euro))|({CURRENCY}) ?([kKM])|([kKM])", text)
    if money:
        prefix, sign = money[1] or money[4] or money[5] or "", (money[2] or money[3] or "").casefold()
        return Unit(Decimal(1).scaleb(PREFIXES.get(prefix.lower(), 0)), _CURRENCY_SIGNS.get(sign, sign))
    text = text if text in ("mW", "MW") else text.casefold()
    return next(
        (Unit(Decimal(sizes[text]), base) for base, sizes in _MEASURES.items() if text in sizes),
        Unit(Decimal(1), text),
    )


def is_money(text: str) -> bool:
    return bool(re.fullmatch(CURRENCY, amount_unit(text).base, re.IGNORECASE))


def time_factor(old: str, new: str) -> float | None:
    """What a time in `old` is multiplied by to be in `new`; None unless they measure the same thing."""
    first, second = span_unit(old), span_unit(new)
    if first is None or second is None or first.base != second.base or not first.base:
        return None
    return float(first.size / second.size)


def per(unit: str) -> str:
    """The unit of a rate in this time unit: "/h", "/year"."""
    return unit and "/" + (unit.removesuffix("s") if len(unit) > 3 else unit)
