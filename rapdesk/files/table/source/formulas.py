"""Works out the plain arithmetic formulas that a workbook was saved with but never calculated."""

import math
import re
from collections.abc import Callable
from decimal import Decimal

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.formula import growth_table
from rapdesk.files.table.cells import Cell, Formatted

_REFERENCE = re.compile(r"(?<![\w.])\$?([A-Z]{1,3})\$?(\d{1,7})(?![\w(])")
# A spreadsheet takes -2^2 and 2^3^2 in another order than mathematics does.
_OWN_ORDER = re.compile(r"(^|[(*/^+-]) *-.*\^|\^.*\^")


def calculated(formula: str, cell_at: Callable[[str, int], Cell]) -> Decimal | None:
    """None unless the formula is arithmetic on numbers and on this sheet's cells."""

    def number(reference: re.Match[str]) -> str:
        cell = cell_at(reference[1], int(reference[2]))
        if not isinstance(cell, Decimal):
            return "?"
        return f"({float(cell.stored if isinstance(cell, Formatted) else cell)!r})"

    text = _REFERENCE.sub(number, formula.upper()).lower()
    if not text or _OWN_ORDER.search(formula) or re.search(r"\bn\b", text):
        return None
    try:
        value = float(growth_table(text)[1])
    except RapDeskError:
        return None
    return Decimal(f"{value:.15g}") if math.isfinite(value) else None
