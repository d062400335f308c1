"""Rows as CSV in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from rapdesk.core.arrays import Steps


def inert(text: str) -> str:
    """With a leading apostrophe if a spreadsheet would take the text for a formula."""
    return "'" + text if re.match(r"[\s']*[=+\-@]", text) else text


def csv_bytes(rows: Iterable[list[Any]], delimiter: str = ",") -> Steps[bytes]:
    """UTF-8 with a mark, which Excel needs."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    for number, row in enumerate(rows):
        writer.writerow([inert(cell) if isinstance(cell, str) else cell for cell in row])
        if number % 200 == 0:
            yield None
    return text.getvalue().encode("utf-8-sig")
