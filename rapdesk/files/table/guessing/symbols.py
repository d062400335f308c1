"""Symbols that mean different things in different tables."""

import re
from statistics import median

from rapdesk.core.lives import LIVES
from rapdesk.files.table import roles
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.guessing.companions import UNMODELLED
from rapdesk.files.table.roles import NOTES, RATE, RELIABILITY, SHAPE, UNKNOWN, Column
from rapdesk.files.table.rows.lives import scaled_model
from rapdesk.files.table.words.header_units import stated_span

# Common-cause shares are a few per cent, and the shapes of lives seldom below a half.
_LARGEST_COMMON_CAUSE = 0.3
# A bare "min" or "max" above this is a statistic, not a number of units.
_MOST_UNITS = 20


def check_chances(table: ColumnGuess) -> None:
    """R may be a resistance or a repair time, and Q a reactive power."""
    for place in table.having(*roles.LASTING):
        header, numbers, column = table.header[place], table.numbers(place), table.columns[place]
        if not numbers:
            continue
        if len(table.core(place)) > 2:
            if (
                column.role == RELIABILITY
                and not table.in_percent(place)
                and 50 < min(numbers) <= max(numbers) <= 100
            ):
                unit = f"% {column.unit}".strip()
                table.columns[place] = Column(RELIABILITY, unit=unit, doubt="was read as percentages")
            continue
        is_lone = not table.has_other_life(place)
        is_likely = (median(numbers) >= 0.5) == (column.role == RELIABILITY) or table.is_declared
        is_electrical = re.search(r"\b([km]?ohms?|[km]?ω|pu|p u|mvar)\b", table.words(place))
        if (
            table.having(RATE)
            and column.role == RELIABILITY
            and stated_span(header)
            and not re.search(r"\d", header)
        ):
            table.make(place, roles.MTTR)
        elif (
            is_electrical or not is_lone or not (table.in_percent(place) or (max(numbers) <= 1 and is_likely))
        ):
            table.make(
                place, NOTES, f"does not hold what a {column.role} would, so it was not read as one" * is_lone
            )


def check_shapes(table: ColumnGuess) -> None:
    """α and β may be a tunable unit's or a scale and a shape; β a common-cause share; and μ a repair rate."""
    for place in table.having(roles.LOG_MEDIAN) if not table.having(roles.SIGMA) else ():
        table.make(place, roles.REPAIR_RATE if table.having(RATE) else UNKNOWN)
    if not (
        table.having(roles.SIGMA, SHAPE) and table.having(*roles.TIME_SCALES, roles.LOG_MEDIAN, roles.MODEL)
    ):
        # Alone, a median or a sigma may be any statistic.
        for place in table.having(roles.MEDIAN, roles.SIGMA):
            if table.core(place) in (roles.MEDIAN, roles.SIGMA):
                table.make(place, NOTES, UNMODELLED)
    if table.having(*roles.RANGES):
        return
    for place in table.having(roles.ALPHA):
        if table.having(roles.BETA) and not table.having(*roles.LIFE_SOURCES):
            table.make(place, roles.SCALE, "was taken for the scale")
        else:
            table.make(place, NOTES, UNMODELLED)
    for place in table.having(roles.BETA):
        _settle_beta(table, place)


def _settle_beta(table: ColumnGuess, place: int) -> None:
    has_scale, model = bool(table.having(*roles.TIME_SCALES)), scaled_model()
    is_small = max(table.numbers(place), default=0) <= _LARGEST_COMMON_CAUSE
    if SHAPE in table.words(place) or table.columns[place].name:
        table.make(place, SHAPE, name=model)
    elif re.search("common|ccf", table.words(place)):
        table.make(place, roles.COMMON_CAUSE)
    elif table.in_percent(place) or table.having(SHAPE) or (is_small and not has_scale):
        table.make(place, roles.COMMON_CAUSE, "was taken for the common-cause share, not for a shape")
    else:
        doubt = f"was taken for a {LIVES[model].title} shape, not for a common-cause share"
        table.make(place, SHAPE, doubt * (not has_scale), model)


def check_counts(table: ColumnGuess) -> None:
    """k may be a shape, and min and max may be statistics."""
    for place in table.having(roles.REQUIRED, "min", "max"):
        core, numbers = table.core(place), table.numbers(place)
        is_whole = all(number.is_integer() for number in numbers)
        if re.fullmatch(r"k ?i?", core):
            if not table.having(SHAPE) and (not is_whole or _is_shape(table, place)):
                table.make(
                    place, SHAPE, "was taken for the life's shape, not for the number of units required"
                )
            elif table.having(RATE):
                table.make(
                    place, roles.REQUIRED, "was taken for the number of units required, not for a shape"
                )
        elif re.fullmatch("(min|max)(imum)?", core) and not table.is_declared:
            table.make(place, core[:3] if is_whole and max(numbers, default=0) <= _MOST_UNITS else UNKNOWN)


def _is_shape(table: ColumnGuess, place: int) -> bool:
    """A subsystem has one k of k-out-of-n, so a k that differs among its choices is a shape."""
    models = {text.lower() for at in table.having(roles.MODEL) for text in table.texts(at)}
    if table.having(*roles.TIME_SCALES) or any(
        name in models and life.shape_field for name, life in LIVES.items()
    ):
        return True
    seen: dict[str, set[object]] = {}
    name = ""
    for at in table.having(roles.SUBSYSTEM)[:1] if table.having(RATE) else ():
        for row in table.sheet.rows:
            name = str(row.cells[at]) or name
            seen.setdefault(name, set()).update({row.cells[place]} - {""})
    return any(len(values) > 1 for values in seen.values())
