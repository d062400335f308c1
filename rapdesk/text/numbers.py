"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from rapdesk.core.errors import RapDeskError, quoted

_CURRENCY = r"[A-Z]{0,2}[$€£¥₹₽₩]|USD|EUR|GBP|CHF|JPY|CNY|INR|SEK|NOK|DKK|PLN|CAD|AUD|kr\.?|zł|Fr\."
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>[-+]?)(?P<digits>\d(?:[\d.,' ]*[\d.])?|[.,]\d+)"
    r"(?:(?:[eE]| ?[x×*] ?10\^?)(?P<exponent>[-+]?\d{1,4}))? ?(?P<after>[^\d\s.,+\-/:][^\d]{0,11}[23]?|/ ?[a-z]{1,5})?"
)
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{2,3}})*{0}\d{{3}}"


def _match(text: str) -> re.Match[str] | None:
    plain = unicodedata.normalize("NFKC", text[:200]).replace("−", "-").replace("’", "'")
    return _NUMBER.fullmatch(plain.strip())


def _readings(digits: str) -> dict[str, str]:
    """The plain digits under each decimal mark that makes sense of them."""
    readings = {}
    for mark, other in (".,", ",."):
        whole, _, fraction = digits.partition(mark)
        grouped = any(re.fullmatch(_GROUPED.format(re.escape(gap)), whole) for gap in (other, " ", "'"))
        if (grouped or re.fullmatch(r"\d*", whole)) and re.fullmatch(r"\d*", fraction):
            readings[mark] = re.sub(r"\D", "", whole) + "." + fraction
    return readings


def looks_numeric(cell: str | Decimal) -> bool:
    return isinstance(cell, Decimal) or bool((match := _match(cell)) and _readings(match["digits"]))


def marks_shown(cells: Iterable[str | Decimal]) -> set[str]:
    """The decimal marks that these cells leave no doubt about."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and (match := _match(cell)):
            readings = _readings(match["digits"])
            if match["exponent"] or match["after"] == "%":
                readings = {mark: digits for mark, digits in readings.items() if mark in match["digits"]}
            if len(readings) == 1:
                marks.update(readings)
    return marks


def parse_number(cell: str | Decimal, mark: str | None) -> tuple[Decimal, str]:
    """The number and the sign or unit written with it. `mark` settles a case such as 1,234."""
    if isinstance(cell, Decimal):
        return cell, ""
    match = _match(cell)
    readings = _readings(match["digits"]) if match else {}
    if (
        not match
        or not readings
        or (match["before"] and match["after"])
        or (match["sign"] and match["inner"])
    ):
        raise RapDeskError(f"{quoted(cell)} is not a number. Correct it.")
    if len(set(readings.values())) > 1:
        if match["exponent"] or match["after"] == "%":
            mark = "," if "," in match["digits"] else "."
        if mark is None:
            options = " or ".join(f"{Decimal(digits):f}" for digits in readings.values())
            raise RapDeskError(
                f"{quoted(cell)} could mean {options}. Choose the decimal mark (--decimal), or rewrite it."
            )
        readings = {mark: readings[mark]}
    number = Decimal(
        f"{match['sign'] or match['inner']}{next(iter(readings.values()))}e{match['exponent'] or 0}"
    )
    return number, (match["before"] or match["after"] or "").strip()


def parse_typed(text: str) -> float:
    """A number typed into a field: a lone comma or point is the decimal mark, and 95% is 0.95."""
    number, unit = parse_number(text.strip(), "," if "," in text else ".")
    if unit not in ("", "%"):
        raise RapDeskError(f"{quoted(text)} is not a number. Type it without a unit.")
    return float(number / 100 if unit else number)
