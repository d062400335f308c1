"""What a unit means: a span of time, a rate, or an amount of money or mass."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from rapdesk.core.time_units import HOUR, TIMES
from rapdesk.text.numbers import CURRENCY, plain_text, written

TIME_UNITS = tuple(TIMES)
_MULTIPLES = {"hundred": 2, "thousand": 3, "million": 6, "mio": 6, "mill": 6, "mil": 6, "billion": 9}
_PREFIXES = {"k": 3, "m": 6, "g": 9}
_NAMED_RATES = {r"fits?( rate)?": 9, r"fpmh|fpm|fmh|pmh|fr?/?mh": 6, r"fpbh": 9}
_EVENTS = r"\b(failures?|fails?|faults?|events?|occ(urrences?)?|outages?|ausfälle|f|fr|no|nr)\b\.?|#|次"
_WHEN = r"\b(operating|operational|op|running|calendar|flight|service|unit|device|component|part)\b[ .-]+"
_POWER = (
    r"(?:1(?:\.0+)? ?)?e ?([-+]?\d{1,2})|10 ?(?:\^|\*\*|e) ?[({]?([-+]?\d{1,2})[)}]?|10(-\d{1,2}|[369](?!\d))"
)
_CURRENCY_SIGNS = {"usd": "$", "us$": "$", "eur": "€", "euro": "€", "gbp": "£", "jpy": "¥", "inr": "₹"}
_MEASURES = {
    "kg": {"g": "0.001", "kg": "1", "t": "1000", "lb": "0.45359237", "lbs": "0.45359237"},
    "w": {"mW": "0.001", "w": "1", "kw": "1000", "MW": "1e6"},
    "va": {"va": "1", "kva": "1000", "mva": "1e6"},
    "l": {"l": "1", "cm3": "0.001", "m3": "1000"},
}


class Unit(NamedTuple):
    """`size` times `base`; for a rate, `size` per `base`.

    The base of every time is HOUR. Any other base is a label, such as "cycle", and a bare multiple has none.
    """

    size: Decimal
    base: str

    @property
    def is_time(self) -> bool:
        return self.base == HOUR


def _tidy(text: str) -> str:
    text = re.sub(_WHEN, "", plain_text(text[:100]).casefold().replace("_", " "))
    return re.sub(r"^in ", "", text.strip(" .,:[]"))


def _multiple(text: str) -> tuple[Decimal, str]:
    """The factor that a unit begins with, and the rest."""
    text = re.sub(r"^[x×*·] ?(?=[\de])", "", text.strip(" ()"))
    size = Decimal(1)
    if power := re.match(_POWER, text):
        size, text = size.scaleb(int(power[power.lastindex or 0])), text[power.end() :]
    elif (count := re.match(r"\d[\d,.' ]*", text)) and (found := written(count[0].strip())):
        size, text = max(found.readings.values()), text[count.end() :]
    text = text.strip(" -)")
    if word := re.match(rf"({'|'.join(_MULTIPLES)})s?\b\.?( of\b)?", text):
        size, text = size.scaleb(_MULTIPLES[word[1]]), text[word.end() :]
    elif prefix := re.match(r"k$|[kmg](?= \w|-?(h|hrs?|hours?|cycles?)$)", text):
        size, text = size.scaleb(_PREFIXES[prefix[0]]), text[1:]
    return size, text.strip(" -")


def time_name(text: str) -> str | None:
    """The entry of TIME_UNITS that this spells, such as "years" for "yr"."""
    text = _tidy(text)
    return next((name for name, (_, spellings) in TIMES.items() if re.fullmatch(spellings, text)), None)


@lru_cache(maxsize=1024)
def span_unit(text: str) -> Unit | None:
    """The meaning of "years", "10^6 h" or "cycles"; None for a rate or for nonsense."""
    size, rest = _multiple(_tidy(text))
    if not size or _is_rate(rest):
        return None
    if name := time_name(rest):
        return Unit(size * TIMES[name][0], HOUR)
    if not re.fullmatch(r"([^\W\d][\w .-]*)?", rest):
        return None
    return Unit(size, rest.removesuffix("s") if len(rest) > 3 else rest)


def _is_rate(text: str) -> bool:
    named = "|".join(_NAMED_RATES)
    return bool(re.search(rf"/|\b(per|pro|par|por|every|{named}|p\.?a)\b|(?<=[^\d^])\^?-1$", text))


@lru_cache(maxsize=1024)
def rate_unit(text: str) -> Unit | None:
    """The meaning of "FIT", "per year", "E-6/hr", "×10⁻⁶ h⁻¹" or "%/1000 h". A span stands for "per" it."""
    text = re.sub(r"\bp\.?a$", "per year", _tidy(text))
    for pattern, power in _NAMED_RATES.items():
        if re.fullmatch(rf"(?:{pattern})( ?[(=,].*)?", text):
            return Unit(Decimal(1).scaleb(-power), HOUR)
    text = re.sub(r"(?<=[^\d^e])\^?[({]?-1[)}]?$", "", re.sub(_EVENTS, " ", text).strip())
    *above, below = re.split(r"/|\b(?:per|pro|par|por|every|in)\b", text, maxsplit=1)
    count, rest = _multiple(above[0] if above else "")
    if rest in ("%", "percent", "ppm"):
        count, rest = count.scaleb(-6 if rest == "ppm" else -2), ""
    if not above and below in ("%", "percent"):
        return Unit(Decimal("0.01"), "")
    span = span_unit(below)
    if rest or not count or span is None:
        return None
    # Tables head a column of rates per million hours with 10^6 and 10^-6 alike, on either side of the stroke.
    multiple = _multiple(below)[0]
    return Unit(min(count, 1 / count) * min(Decimal(1), multiple) ** 2 / span.size, span.base)


def states_rate(text: str) -> bool:
    """Whether a unit is written as a rate, not as a span."""
    return _is_rate(_tidy(text))


@lru_cache(maxsize=1024)
def amount_unit(text: str) -> Unit:
    """The meaning of "k€", "USD" or "lb". An unknown unit is its own base."""
    text = plain_text(text).replace("^", "")
    money = re.fullmatch(rf"([kKM]?) ?((?i:{CURRENCY}|euro))|({CURRENCY}) ?([kKM])|([kKM])", text)
    if money:
        prefix, sign = money[1] or money[4] or money[5] or "", (money[2] or money[3] or "").casefold()
        return Unit(Decimal(1).scaleb(_PREFIXES.get(prefix.lower(), 0)), _CURRENCY_SIGNS.get(sign, sign))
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
