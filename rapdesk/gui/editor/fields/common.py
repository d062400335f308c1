"""Columns for a value's own fields. Those of figures come from `core/model/figures.py`."""

from collections.abc import Callable
from typing import Any, TypeVar

from rapdesk.core.model.figures import InputFigure
from rapdesk.core.model.kinds import Kind
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.value import Value
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.fields.groups import MOVED
from rapdesk.text.notation import Shown, notation_of

V = TypeVar("V", bound=Value)


def text_column(
    key: str, title: str, help_text: str, parse: Callable[[Any], object] = str, **options: Any
) -> Column[V]:
    """The column of a field that is no figure. If it may be `empty`, that stands for the field's default."""

    def default(row: V) -> object:
        return type(row).model_fields[key].default

    def get(row: V) -> Any:
        value = getattr(row, key)
        return "" if options.get("empty") is not None and value == default(row) else value

    def put(row: V, text: Any) -> V:
        return row.changed(**{key: default(row) if text == "" else parse(text)})

    return Column(key, title, help_text, get, put, **options)


def figure_column(
    problem: Problem,
    figure: InputFigure,
    home: str,
    *sections: str,
    empty: str | None = "none",
    applies: Callable[[V], object] = lambda _: True,
    **options: Any,
) -> Column[V]:
    """`empty` says what the figure's default means; None if it has to be entered."""
    notation, is_money = notation_of(problem, figure), figure.dimension.startswith("money")
    home = MOVED.get(Kind.of(problem), {}).get(figure.field, home)
    counts = figure.applies(problem) and (not is_money or COST in problem.resource_names)

    def get(row: V) -> Shown:
        if not counts or not applies(row):
            return None
        value = figure.of(row)
        return (
            "" if value is None or (empty is not None and value == figure.default) else notation.show(value)
        )

    def put(row: V, text: str) -> V:
        return figure.put(row, notation.read(text, figure.of(row)) if text else figure.default)

    return Column(
        figure.field,
        figure.label,
        figure.help,
        get,
        put,
        notation.unit,
        (home, *sections),
        empty=empty,
        is_money=is_money,
        **options,
    )


def formula_text(typed: str) -> str:
    """A formula has no other use for a comma, so one is a decimal mark."""
    return typed.strip().replace(",", ".")
