"""What a workbook's number format says of the number in the cell."""

import re
from decimal import Decimal
from functools import lru_cache

from rapdesk.files.table.cells import Cell, Formatted
from rapdesk.files.table.words.header_units import is_rate, is_time_or_count
from rapdesk.text.units import amount_unit, is_money

# In order: quoted text, an escaped letter, a currency, padding or a colour, and any other letter.
_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([_*].|\[(?![hms]+\])[^\]]*\])|(.)', re.DOTALL)
_PERCENTAGE, _DURATION, _DATE = "<percentage>", "<duration>", "<date>"


def formatted(number: Decimal, code: str, from_1904: bool) -> Cell:
    """The number as its format presents it: a percentage, a duration, a date, or with a unit."""
    meaning = _meaning(code)
    if meaning == _PERCENTAGE:
        return Formatted(number.scaleb(2), "%")
    if meaning == _DURATION:
        return Formatted(Decimal(f"{number * 24:.12g}").normalize(), "h")
    if meaning == _DATE and 0 <= number < 2_900_000:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        return str(from_excel(float(number), MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    return Formatted(number, meaning) if meaning and meaning != _DATE else number


@lru_cache(maxsize=1024)
def _meaning(code: str) -> str:
    shown, pattern = "", ""
    for text, escaped, currency, _, sign in _PARTS.findall(re.sub("(?i)general", "0", code)):
        if sign == ";":
            break
        is_literal = sign in ("$", " ") or not sign.isascii()
        shown += text + escaped + currency + sign * is_literal
        pattern += sign * (not is_literal)
    if "%" in pattern:
        return _PERCENTAGE
    if re.search(r"(?i)[dymhs]", pattern) and not re.search(r"[#?]|(?<![.0])0", pattern):
        return _DURATION if ":" in pattern and not re.search("(?i)[dy]", pattern) else _DATE
    unit = shown.strip(" ()")
    # After a trailing comma, as in 0,"k", the unit belongs to the figure shown and not to the one stored.
    if pattern.endswith(","):
        unit = re.sub(r"^(?:[kKM]|thousand|million) ?|[kKM]$", "", unit)
    is_amount = is_money(unit) or amount_unit(unit).base in ("kg", "w", "l", "%")
    return unit if is_rate(unit) or is_amount or is_time_or_count(unit) else ""
