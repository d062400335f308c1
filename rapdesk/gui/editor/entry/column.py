"""The description of one editable field, and the text of its values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from rapdesk.core.errors import RapDeskError
from rapdesk.text.labels import with_unit
from rapdesk.text.notation import Shown, entry_text, shown_text, thousands_mark

T = TypeVar("T")
# The main table, and the form that is always in sight. Every other section is a named group of fields.
TABLE, FORM = "table", "form"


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
            return f"{value:,.2f}".replace(",", thousands_mark())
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
