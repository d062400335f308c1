"""Columns for a value's own fields."""

from collections.abc import Callable
from typing import Any, TypeVar

from rapdesk.core.value import Value
from rapdesk.gui.editor.entry.column import TABLE, Column
from rapdesk.text.numbers import parse_typed

V = TypeVar("V", bound=Value)
# Sections that several kinds of row have: the usual form, and the one that is folded away.
FORM, MORE = "form", "more"
# Folded away until some row uses it, and then a column too.
RARE: dict[str, Any] = {"sections": (MORE, TABLE), "rare": True}


def own(
    key: str,
    title: str,
    help_text: str,
    parse: Callable[[Any], object] = parse_typed,
    applies: Callable[[V], object] = lambda _: True,
    **options: Any,
) -> Column[V]:
    """The column of the field named `key`. If it may be `empty`, that stands for the field's default."""

    def default(row: V) -> object:
        return type(row).model_fields[key].default

    def get(row: V) -> Any:
        value = getattr(row, key)
        if value is None or (options.get("empty") is not None and value == default(row)):
            return "" if applies(row) else None
        return value if applies(row) else None

    def put(row: V, text: Any) -> V:
        return row.changed(**{key: default(row) if text == "" else parse(text)})

    return Column(key, title, help_text, get, put, **options)


def formula_text(typed: str) -> str:
    """A formula has no other use for a comma, so one is a decimal mark."""
    return typed.strip().replace(",", ".")
