"""What a workbook's number format says of the number in the cell."""

import re
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from rapdesk.files.table.cells import Cell, Formatted
from rapdesk.files.table.words.header_units import is_rate, is_time_or_count
from rapdesk.text.units import amount_unit, is_money

# In order: quoted text, an escaped letter, a currency, padding or a colour, and any other letter.
_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([_*].|\[(?![hmsHMS]+\])[^\]]*\])|(.)', re.DOTALL)
# The built-in formats of East Asian and Thai editions, by number. A workbook does not spell them out.
_REGIONAL = {
    "yyyy-mm-dd": (*range(27, 32), 36, *range(50, 55), 57, 58, *range(71, 75), 77, 81),
    "d h:mm": (34, 35, 55, 56),
    "h:mm": (32, 33, 75, 76, 78, 79, 80),
    "0%": (67, 68),
}
# Days count from 1900, so a smaller number than this that shows no year is a duration and no date.
_LONGEST_DURATION = 10_000
_LAST_DATE = 2_900_000


class _Kind(Enum):
    NUMBER = auto()
    PERCENTAGE = auto()
    DURATION = auto()
    DAYS_OR_DATE = auto()
    DATE = auto()


class _Format(NamedTuple):
    kind: _Kind
    unit: str = ""
    shown_in: int = 1


def built_in_formats() -> dict[int, str]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    # The built-in currency formats show the reader's own currency, whatever their codes say.
    usual = {key: code.replace('"$"', "").replace("$", "") for key, code in BUILTIN_FORMATS.items() if key}
    return usual | {key: code for code, keys in _REGIONAL.items() for key in keys}


def stored_number(value: float | str) -> Decimal:
    """A workbook stores 0.95 as 0.94999999999999996."""
    text = str(value)
    return Decimal((text if len(text) < 15 else repr(float(text))).removesuffix(".0"))


def duration(days: Decimal) -> Formatted:
    return Formatted(Decimal(f"{float(days) * 24:.12g}"), "h", days)


def formatted(number: Decimal, code: str, from_1904: bool) -> Cell:
    """The number as its format presents it: a percentage, a duration, a date, or with a unit."""
    kind, unit, shown_in = _format(code)
    if kind is _Kind.PERCENTAGE:
        return Formatted(number.scaleb(2), "%", number)
    if kind is _Kind.DURATION or (kind is _Kind.DAYS_OR_DATE and number < _LONGEST_DURATION):
        return duration(number)
    if kind is not _Kind.NUMBER and 0 <= number < _LAST_DATE:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        return str(from_excel(float(number), MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    return Formatted(number, unit, shown_in=shown_in) if unit or shown_in > 1 else number


def shown_unit(text: str) -> str:
    """The words that a format puts beside a number, if they are a unit or a multiple such as "k"."""
    unit = text.strip(" ()")
    is_amount = is_money(unit) or amount_unit(unit).base in ("kg", "w", "l", "%")
    return unit if is_rate(unit) or is_amount or is_time_or_count(unit) or unit in ("k", "K", "M") else ""


@lru_cache(maxsize=1024)
def _format(code: str) -> _Format:
    shown, pattern = "", ""
    for text, escaped, currency, _, sign in _PARTS.findall(re.sub("(?i)general", "0", code)):
        if sign == ";":
            break
        is_literal = sign in ("$", " ", "k", "K") or not sign.isascii()
        shown += text + escaped + currency + sign * is_literal
        pattern += sign.lower() * (not is_literal)
    if "%" in pattern:
        return _Format(_Kind.PERCENTAGE)
    if re.search("[dymhs]", pattern) and not re.search(r"[#?]|(?<![.0])0", pattern):
        return _Format(_time_kind(pattern))
    # Each comma after the last digit shows the number a thousand times smaller, and a "k" only undoes that.
    if commas := re.search(r"[0#?](,+)(?![,0#?])", pattern):
        unit = re.sub(
            r"(?i)\b(?:thousand|million|mio|mn|bn)\b\.?|(?<![a-z])[km](?=$|h|[^a-z]|eur|usd)", "", shown
        )
        is_restated = amount_unit(unit.strip()).size != 1
        return _Format(_Kind.NUMBER, "" if is_restated else shown_unit(unit), 1000 ** len(commas[1]))
    return _Format(_Kind.NUMBER, shown_unit(shown))


def _time_kind(pattern: str) -> _Kind:
    """An m is a month unless hours, seconds or brackets go with it."""
    has_clock = re.search(r"[hs\[]", pattern)
    if "y" in pattern or ("m" in pattern and not has_clock):
        return _Kind.DATE
    return _Kind.DAYS_OR_DATE if "d" in pattern else _Kind.DURATION
