"""The description of one editable field, and the text of its values."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.text.labels import with_unit
from rapdesk.text.numbers import local_mark
from rapdesk.text.quantities import figure_text

T = TypeVar("T")
# The main table, and the form that is always in sight. Every other section is a named group of fields.
TABLE, FORM = "table", "form"


class Quantity(NamedTuple):
    """A figure whose unit differs from row to row."""

    number: float
    unit: str

    def __bool__(self) -> bool:
        return bool(self.number)


class Absence(Enum):
    MISSING = auto()


# A figure that has to be entered before anything can be worked out.
MISSING = Absence.MISSING
# A bool is a tick box, "" is left empty, and None means that the column does not apply to the row.
Shown: TypeAlias = str | float | bool | Quantity | Absence | None


@dataclass(frozen=True)
class Column(Generic[T]):
    """`set` gives the row with a typed text or a tick in it, or raises RapDeskError."""

    key: str
    title: str
    help: str
    get: Callable[[T], Shown]
    set: Callable[[T, Any], T] | None
    unit: str = ""
    # The tables and forms that show it. The first is its home; other tables show it once some row uses it.
    sections: Sequence[str] = (TABLE,)
    # Offered in a list; with `typed`, anything else may be entered too. Each maps to its explanation.
    choices: Mapping[str, str] = field(default_factory=dict)
    typed: bool = False
    # What an empty entry means. None if there must be an entry.
    empty: str | None = None
    # What it holds in a row that does not use it. A bool makes it a tick box.
    unused: str | bool = ""
    # Shown in a form's empty field, where the emptiness needs no word.
    example: str = ""
    # Shown in a table's row for new entries.
    prompt: str = ""
    # Put to the user when the field comes into play, since there is no value that can be assumed.
    question: str = ""
    # In a pasted range, an empty cell means the same as the one above.
    carries_down: bool = False
    # A currency that is typed here becomes the system's, if that has none.
    is_money: bool = False
    # Its figures are shown with two decimals.
    in_cents: bool = False

    @property
    def heading(self) -> str:
        return with_unit(self.title, self.unit)

    def shown(self, value: Shown) -> str:
        if self.in_cents and isinstance(value, float):
            return f"{value:,.2f}".replace(",", _thousands())
        return shown_text(value) if value != "" else self.empty or ""

    @property
    def is_clearable(self) -> bool:
        """Whether it goes back to `unused` when its group is removed. The main table's figures stay."""
        return self.sections[0] != TABLE and (self.empty is not None or self.unused != "")

    def applies_to(self, rows: Iterable[T]) -> bool:
        return any(self.get(row) is not None for row in rows)

    def is_used_by(self, rows: Iterable[T]) -> bool:
        return any(self.get(row) not in (None, "", self.unused) for row in rows)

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
    if isinstance(value, Quantity):
        return _with_own_unit(entry_text(value.number), value.unit)
    if value is None or isinstance(value, str | bool | Absence):
        return value if isinstance(value, str) else ""
    return "∞" if math.isinf(value) else figure_text(value, min(12 + _nines(value), 16))


def shown_text(value: Shown, digits: int = 6) -> str:
    """A value as it is read: in thousands, and rounded only if it has more digits than anyone types."""
    if isinstance(value, Quantity):
        return _with_own_unit(shown_text(value.number, digits), value.unit)
    if value is None or isinstance(value, str | bool | Absence) or math.isinf(value):
        return entry_text(value)
    is_typed = float(f"{value:.10g}") == float(f"{value:.14g}")
    digits = 10 if is_typed and digits >= 6 else digits
    whole = len(f"{value:.0f}") if value < 1e12 else 0
    text = figure_text(value, min(max(digits + _nines(value), whole), 16), grouped=True)
    return text.replace(",", _thousands())


def _with_own_unit(number: str, unit: str) -> str:
    if number == "1" and len(unit) > 3:
        unit = unit.removesuffix("s")
    return number + unit if unit == "%" else f"{number} {unit}"


def _nines(value: float) -> int:
    """Digits that say nothing of a chance near 1, and without which it would read as certain."""
    return int(-math.log10(1 - value)) if 0.9 < value < 1 else 0


@cache
def _thousands() -> str:
    return "," if local_mark() == "." else "\xa0"
