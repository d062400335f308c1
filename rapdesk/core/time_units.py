"""The units that measure time. Any other unit of a problem, such as cycles, is only a label."""

import re
from decimal import Decimal
from functools import lru_cache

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


@lru_cache(maxsize=64)
def years_in(unit: str) -> float | None:
    """The length of a unit such as "h" or "1000 hours"; None if it is not a time."""
    for hours, spellings in TIMES.values():
        if found := re.fullmatch(rf"([1-9]\d{{0,12}})? *(?:{spellings})\.?", unit.strip().casefold()):
            return float(int(found[1] or 1) * hours / TIMES[YEAR][0])
    return None
