"""The one reader of units of time. Any other unit of a problem, such as cycles, is only a label."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from rapdesk.core.numerals import DIGITS, digit_readings, plain_text

HOUR, YEAR = "h", "years"
# Each unit's usual name, its length in hours, and its spellings. A year has 365 days.
TIMES = {
    "s": (Decimal(1) / 3600, r"s|secs?|seconds?"),
    "min": (Decimal(1) / 60, r"mins?|minutes?"),
    HOUR: (Decimal(1), r"h|hrs?|hours?|hourly|std|stunden?|heures?|horas?|ore|ч|小时|時間"),
    "days": (Decimal(24), r"d|days?|daily|tagen?|tage?|jours?|d[ií]as?|天"),
    "weeks": (Decimal(168), r"wks?|weeks?|weekly|wochen?"),
    "months": (Decimal(730), r"mos?|mths?|months?|monthly|monate?"),
    YEAR: (
        Decimal(8760),
        r"a|y|yrs?|years?|yearly|annum|annual(ly|i[sz]ed)?|jahren?|jahre?|ans?|a[ñn]os?|年",
    ),
}
_MULTIPLES = {"hundred": 2, "thousand": 3, "million": 6, "mio": 6, "mill": 6, "mil": 6, "billion": 9}
PREFIXES = {"k": 3, "m": 6, "g": 9}
NAMED_RATES = {r"fits?( rate)?": 9, r"fpmh|fpm|fmh|pmh|fr?/?mh": 6, r"fpbh": 9}
_WHEN = r"\b(operating|operational|op|running|calendar|flight|service|unit|device|component|part)\b[ .-]+"
_POWER = (
    r"(?:1(?:\.0+)? ?)?e ?([-+]?\d{1,2})|10 ?(?:\^|\*\*|e) ?[({]?([-+]?\d{1,2})[)}]?|10(-\d{1,2}|[369](?!\d))"
)


class Unit(NamedTuple):
    """`size` times `base`; for a rate, `size` per `base`.

    The base of every time is HOUR. Any other base is a label, such as "cycle", and a bare multiple has none.
    """

    size: Decimal
    base: str

    @property
    def is_time(self) -> bool:
        return self.base == HOUR


def tidy_unit(text: str) -> str:
    text = re.sub(_WHEN, "", plain_text(text[:100]).casefold().replace("_", " "))
    return re.sub(r"^in ", "", text.strip(" .,:[]"))


def leading_multiple(text: str) -> tuple[Decimal, str]:
    """The factor that a unit begins with, and the rest."""
    text = re.sub(r"^[x×*·] ?(?=[\de])", "", text.strip(" ()"))
    size = Decimal(1)
    if power := re.match(_POWER, text):
        size, text = size.scaleb(int(power[power.lastindex or 0])), text[power.end() :]
    elif (count := re.match(rf"{DIGITS}(?![\d,.'])", text)) and (readings := digit_readings(count[0])):
        size, text = max(map(Decimal, readings.values())), text[count.end() :]
    text = text.strip(" -)")
    if word := re.match(rf"({'|'.join(_MULTIPLES)})s?\b\.?( of\b)?", text):
        size, text = size.scaleb(_MULTIPLES[word[1]]), text[word.end() :]
    elif prefix := re.match(r"k$|[kmg](?= \w|-?(h|hrs?|hours?|cycles?)$)", text):
        size, text = size.scaleb(PREFIXES[prefix[0]]), text[1:]
    return size, text.strip(" -")


def time_name(text: str) -> str | None:
    """The entry of TIME_UNITS that this spells, such as "years" for "yr"."""
    text = tidy_unit(text)
    return next((name for name, (_, spellings) in TIMES.items() if re.fullmatch(spellings, text)), None)


@lru_cache(maxsize=1024)
def span_unit(text: str) -> Unit | None:
    """The meaning of "years", "10^6 h" or "cycles"; None for a rate or for nonsense."""
    size, rest = leading_multiple(tidy_unit(text))
    if not size or is_rate(rest):
        return None
    if name := time_name(rest):
        return Unit(size * TIMES[name][0], HOUR)
    if not re.fullmatch(r"([^\W\d][\w .-]*)?", rest):
        return None
    return Unit(size, rest.removesuffix("s") if len(rest) > 3 else rest)


def is_rate(text: str) -> bool:
    named = "|".join(NAMED_RATES)
    return bool(re.search(rf"/|\b(per|pro|par|por|every|{named}|p\.?a)\b|(?<=[^\d^])\^?-1$", text))


@lru_cache(maxsize=64)
def years_in(unit: str) -> float | None:
    """The length of a unit such as "h", "kh" or "10^6 hours"; None if it is not a time."""
    span = span_unit(unit)
    return float(span.size / TIMES[YEAR][0]) if span is not None and span.is_time else None
