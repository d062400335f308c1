"""What the titles and footnotes around a table say of its units and its mission."""

import re
from collections.abc import Iterator

from rapdesk.core.numerals import plain_text
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.header_units import is_time_or_count, stated_rate
from rapdesk.text.numbers import written
from rapdesk.text.units import rate_unit

_MISSION = re.compile(
    r"mission[ _](?:time|duration|length) ?(?:[(\[](\w+)[)\]])?[ :=]*(?:of |is )?(\d[\d., ]*\d|\d) ?([a-z]*)"
)
_RATES = re.compile(r"(?:rates?|λ|lambda|values|figures)\b[^.;,]{0,20}?(?:\bin |\(|(?=\bper ))([^;,)]{1,40})")


def _remarks(sheet: Sheet) -> Iterator[str]:
    footnotes = [row for row in sheet.rows[-20:] if len(row.cells) - row.cells.count("") == 1]
    for row in (*sheet.remarks, *footnotes):
        yield plain_text(" ".join(map(str, row.cells))[:500]).lower()


def remarked_mission(sheet: Sheet) -> str:
    """Such as "5 years", from a line "Mission time: 5 years"; "" if there is none."""
    for found in filter(None, map(_MISSION.search, _remarks(sheet))):
        unit = next(filter(is_time_or_count, (found[3], found[1] or "")), "")
        if written(found[2]):
            return f"{found[2]} {unit}".strip()
    return ""


def remarked_rate_unit(sheet: Sheet) -> str:
    """Such as "FIT", from a line "All rates in FIT"; "" unless the remarks name just one unit."""
    named = {stated_rate(found[1]) for remark in _remarks(sheet) for found in _RATES.finditer(remark)}
    units = {text for text in named if (unit := rate_unit(text)) and unit.is_time}
    return units.pop() if len(units) == 1 else ""
