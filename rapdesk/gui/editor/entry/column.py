"""The description of one editable field, and the text of its values."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Generic, TypeAlias, TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.text.labels import with_unit
from rapdesk.text.numbers import local_mark
from rapdesk.text.quantities import figure_text

T = TypeVar("T")
# A bool is a tick box, "" is left empty, and None means that the column does not apply to the row.
Shown: TypeAlias = str | float | bool | None
TABLE = "table"


@dataclass(frozen=True)
class Column(Generic[T]):
    """`set` gives the row with a typed text or a tick in it, or raises RapDeskError."""

    key: str
    title: str
    help: str
    get: Callable[[T], Shown]
    set: Callable[[T, Any], T] | None
    unit: str = ""
    # The tables and forms that show it. The first says why an entry is refused.
    sections: Sequence[str] = (TABLE,)
    # In a table only once some row has an entry.
    rare: bool = False
    # Offered in a list; with `typed`, anything else may be entered too. Each maps to its explanation.
    choices: Mapping[str, str] = field(default_factory=dict)
    typed: bool = False
    # What an empty entry means. None if there must be an entry.
    empty: str | None = None
    # Shown in a form's empty field, where the emptiness needs no word.
    example: str = ""
    # A new row holds only a stand-in here, which a paste must not leave unnoticed.
    invented: bool = False
    # Its entry decides which columns follow it.
    reshapes: bool = False
    # In a pasted range, an empty cell means the same as the one above.
    carries_down: bool = False
    # Its figures are shown with two decimals.
    in_cents: bool = False

    @property
    def heading(self) -> str:
        return with_unit(self.title, self.unit)

    def shown(self, value: Shown) -> str:
        if self.in_cents and isinstance(value, float):
            return f"{value:,.2f}".replace(",", _thousands())
        return shown_text(value) if value != "" else self.empty or ""

    def is_needed_for(self, rows: Iterable[T]) -> bool:
        unused = (None, "") if self.rare else (None,)
        return any(self.get(row) not in unused for row in rows)

    def entered(self, row: T, entry: str | bool) -> T:
        value = self.get(row)
        if entry == (value if isinstance(value, bool) else entry_text(value)) or self.set is None:
            return row
        if entry == "" and self.empty is None:
            raise RapDeskError("This cannot be left empty. Type a value, or press Esc for the last one.")
        if self.choices and not self.typed:
            entry = self._choice(str(entry))
        return self.set(row, entry)

    def _choice(self, text: str) -> str:
        for choice in self.choices:
            if choice.casefold() == text.casefold():
                return choice
        raise RapDeskError(f"Choose one of {', '.join(self.choices)}.")


def entry_text(value: Shown) -> str:
    """A value as it is edited and copied."""
    if value is None or isinstance(value, str | bool):
        return value if isinstance(value, str) else ""
    return "∞" if math.isinf(value) else figure_text(value, min(12 + _nines(value), 16))


def shown_text(value: Shown, digits: int = 6) -> str:
    """A value as it is read: in thousands, and rounded only if it has more digits than anyone types."""
    if value is None or isinstance(value, str | bool) or math.isinf(value):
        return entry_text(value)
    is_typed = float(f"{value:.10g}") == float(f"{value:.14g}")
    digits = 10 if is_typed and digits >= 6 else digits
    whole = len(f"{value:.0f}") if value < 1e12 else 0
    text = figure_text(value, min(max(digits + _nines(value), whole), 16), grouped=True)
    return text.replace(",", _thousands())


def _nines(value: float) -> int:
    """Digits that say nothing of a chance near 1, and without which it would read as certain."""
    return int(-math.log10(1 - value)) if 0.9 < value < 1 else 0


@cache
def _thousands() -> str:
    return "," if local_mark() == "." else "\xa0"
