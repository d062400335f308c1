"""Columns for a value's own fields. Those of figures come from `core/model/figures.py`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from rapdesk.core.model.figures import InputFigure
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.value import Value
from rapdesk.gui.editor.entry.column import Column, Quantity, Shown, shown_text
from rapdesk.text.labels import measure_unit
from rapdesk.text.lives import FIT
from rapdesk.text.numbers import parse_chance, parse_typed, typed_number
from rapdesk.text.quantities import parse_amount, parse_per_time, parse_rate, parse_stated_time
from rapdesk.text.repair import ShortTimes
from rapdesk.text.units import HOUR, per, time_factor

V = TypeVar("V", bound=Value)
_LONG_UNITS = ("years", "months", "weeks", "days", HOUR)
_IN_FIT = ("undetected_rate", "trip_rate")
_BY_THE_YEAR = ("max_spurious_trips", "running_cost", "holding_cost")


@dataclass(frozen=True)
class _Notation:
    """How a figure is shown, and how it is read. `read` is also given the value that was on show."""

    show: Callable[[Any], Shown]
    read: Callable[[str, Any], object]
    unit: str = ""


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
    *sections: str,
    empty: str | None = "none",
    applies: Callable[[V], object] = lambda _: True,
    **options: Any,
) -> Column[V]:
    """`empty` says what the figure's default means; None if it has to be entered."""
    notation, is_money = _notation(problem, figure), figure.dimension.startswith("money")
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
        sections,
        empty=empty,
        is_money=is_money,
        **options,
    )


def formula_text(typed: str) -> str:
    """A formula has no other use for a comma, so one is a decimal mark."""
    return typed.strip().replace(",", ".")


def percent(chance: float) -> Quantity:
    return Quantity(100 * chance, "%")


def _notation(problem: Problem, figure: InputFigure) -> _Notation:
    unit, money, short = problem.time_unit, measure_unit(problem, COST), ShortTimes.of(problem)
    is_real_time = time_factor(unit, HOUR) is not None
    span = "years" if is_real_time and figure.field in _BY_THE_YEAR else unit
    match figure.dimension:
        case "time":
            return _long_times(unit, figure.is_list)
        case "duration":
            return _Notation(lambda time: time * short.scale, lambda text, _: short.parse(text), short.unit)
        case "rate":
            return _rates(unit, FIT if is_real_time and figure.field in _IN_FIT else per(span))
        case "money":
            return _Notation(float, lambda text, _: parse_amount(text, money), money)
        case "money rate":
            span = short.unit if span == unit and figure.field not in _BY_THE_YEAR else span
            spans = time_factor(unit, span) or 1
            return _Notation(
                lambda cost: cost / spans,
                lambda text, _: parse_per_time(text, money, span) * spans,
                money + per(span),
            )
        case "chance" if figure.field != "fuzzy_spread":
            return _Notation(percent, lambda text, _: parse_chance(text))
    if figure.is_list:
        return _Notation(
            lambda counts: "; ".join(map(str, counts)),
            lambda text, _: sorted(map(parse_typed, re.split(r"(?:[,;\s]|or|and)+", text))),
        )
    return _Notation(lambda number: number, lambda text, _: parse_typed(text))


def _rates(time_unit: str, shown: str) -> _Notation:
    size = parse_rate(f"1 {shown}", time_unit)

    def read(text: str, _: float) -> float:
        number, stated = typed_number(text)
        return parse_rate(text, time_unit, or_time=True) if stated else float(number) * size

    return _Notation(lambda rate: rate / size, read, shown)


def _long_times(time_unit: str, is_list: bool) -> _Notation:
    """Each in the longest unit that gives a round figure. In a list, "3; 6; 12 months" is three times in months."""

    def rounded(time: float) -> Quantity:
        for unit in _LONG_UNITS:
            number = time * (time_factor(time_unit, unit) or 0)
            if number > 0.99 and abs(number - round(number)) < 1e-9:
                return Quantity(round(number), unit)
        return Quantity(time, time_unit)

    def read_list(text: str, _: object) -> list[float]:
        entries = [each for each in re.split(r"\s*(?:;|,\s|\bor\b|\band\b)\s*", text) if each]
        return sorted(parse_stated_time(each, time_unit, typed_number(entries[-1])[1]) for each in entries)

    if is_list:
        return _Notation(
            lambda times: "; ".join(shown_text(rounded(each)).strip() for each in times), read_list
        )
    return _Notation(
        rounded, lambda text, old: parse_stated_time(text, time_unit, rounded(old).unit if old else "")
    )
