"""Numbers as people write them."""

import locale
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.numerals import DIGITS, digit_readings, plain_text

CURRENCY = (
    r"[A-Z]{0,2}[$€£¥₹₽₩]|USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|SEK|NOK|DKK|PLN|CZK|CAD|AUD|NZD|BRL|ZAR|KRW"
    r"|kr\.?|zł|Kč|Fr\.|Rs\.?"
)
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY})? ?(?P<inner>[-+]?)"
    rf"(?P<digits>{DIGITS}|[.,]\d+)"
    r"(?:(?:[eE]| [eE](?=[-+])| ?[x×*·] ?10\^?)(?P<exponent>[-+]?\d{1,4}))?(?:[.,]-)?"
    r" ?(?P<after>[^\d\s.,+\-:].{0,40}|1/[^\d\s].{0,20})?"
)
_PLAIN = re.compile(r"(?:0\.[0-9]+|[0-9]{1,30}(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?)(?:[eE][-+]?[0-9]{1,4})?")
# What may follow a number that is not a time or a rate: kg, €, m3, /kg.
_SHORT_UNIT = re.compile(r"[^\d/][^\d]{0,11}[23]?|/ ?[a-z]{1,5}|")


class Written(NamedTuple):
    """A number's value under each decimal mark that makes sense of it, and the sign or unit beside it."""

    readings: dict[str, Decimal]
    unit: str

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


@lru_cache(maxsize=65_536)
def written(text: str) -> Written | None:
    """None if the text does not begin with a number. Anything may follow the number."""
    if _PLAIN.fullmatch(text):
        return Written(dict.fromkeys("." if "." in text else ".,", Decimal(text)), "")
    text = re.sub(r"^10\^(?=[-+]?\d)", "1e", plain_text(text[:200]))
    # The 1 of "5 1/h" belongs to the unit.
    match = _NUMBER.fullmatch(re.sub(r"(?<=\d) 1(?=/[^\d\s])", " ", text))
    if not match or (match["sign"] and match["inner"]):
        return None
    before, after = match["before"] or "", re.sub(r"\^(?=[23]$)", "", match["after"] or "")
    if before and after not in ("", "k", "K", "M"):
        return None
    readings = digit_readings(match["digits"])
    if match["exponent"] or after == "%":
        # Neither a mantissa nor a percentage has thousands.
        readings = {mark: each for mark, each in readings.items() if mark in match["digits"]} or readings
    sign, exponent = match["sign"] or match["inner"], match["exponent"] or 0
    values = {mark: Decimal(f"{sign}{digits}e{exponent}") for mark, digits in readings.items()}
    return Written(values, after + before) if values else None


def looks_numeric(cell: str | Decimal) -> bool:
    """Whether this is a number, with at most a short unit."""
    return isinstance(cell, Decimal) or bool((found := written(cell)) and _SHORT_UNIT.fullmatch(found.unit))


def marks_shown(cells: Iterable[str | Decimal]) -> set[str]:
    """The decimal marks that these cells leave no doubt about."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and (found := written(cell)) and len(found.readings) == 1:
            marks.update(found.readings)
    return marks


def parse_number(cell: str | Decimal, mark: str | None, remedy: str = "Rewrite it.") -> tuple[Decimal, str]:
    """The number and the sign or unit written with it. `mark` settles a case such as 1,234, else `remedy`."""
    if isinstance(cell, Decimal):
        return cell, ""
    found = written(cell)
    if found is None:
        raise RapDeskError(f"{quoted(cell)} is not a number. Correct it.")
    if not found.is_ambiguous:
        return next(iter(found.readings.values())), found.unit
    if mark is None:
        options = " or ".join(f"{value:f}" for value in found.readings.values())
        raise RapDeskError(f"{quoted(cell)} could mean {options}. {remedy}")
    return found.readings[mark], found.unit


@cache
def local_mark() -> str:
    """The decimal mark of the user's regional settings."""
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "")
        return "," if locale.localeconv()["decimal_point"] == "," else "."
    except locale.Error:
        return "."
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


def typed_number(text: str) -> tuple[Decimal, str]:
    """A typed number and its unit. Either decimal mark will do; 1,234 goes by the regional settings."""
    mark: str | None = local_mark()
    if mark == "," and "," not in text:
        # RapDesk itself shows 1.234 with a decimal point, but never 1.200 or €1.234.
        mark = "." if re.fullmatch(r"-?[\d.]+[1-9]( \D+)?", text.strip()) else None
    return parse_number(text.strip(), mark, "Type it without a thousands separator.")


def parse_typed(text: str) -> float:
    """A plain number typed into a field; 95% is 0.95."""
    number, unit = typed_number(text)
    if unit not in ("", "%"):
        raise RapDeskError(f"{quoted(text)} is not a number. Type it without a unit.")
    return float(number / 100 if unit else number)


def parse_chance(text: str) -> float:
    """A chance or a share, as 0.95 or 95%. A bare 95 is refused, since a bare 0.5 could then be either."""
    if (chance := parse_typed(text)) > 1 and "%" not in text:
        raise RapDeskError(f"This must be 1 or less, not {text}. For a percentage, add %.")
    return chance
