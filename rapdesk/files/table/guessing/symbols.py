"""Symbols that mean different things in different tables."""

import re
from collections.abc import Collection
from statistics import median

from rapdesk.core.errors import quoted
from rapdesk.core.lives import LIVES
from rapdesk.files.table import roles
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.guessing.companions import UNMODELLED
from rapdesk.files.table.questions import Answer, Question
from rapdesk.files.table.roles import NOTES, RATE, RELIABILITY, SHAPE, UNKNOWN, Column
from rapdesk.files.table.rows.lives import scaled_model
from rapdesk.files.table.words import vocabulary
from rapdesk.files.table.words.header_units import spaced, stated_span
from rapdesk.files.table.words.headers import label_of, usual_resource
from rapdesk.text.units import states_rate

# Common-cause shares are a few per cent, and the shapes of lives seldom below a half.
_LARGEST_COMMON_CAUSE = 0.3
_LARGEST_SHAPE = 10
# A bare "min" or "max" above this is a statistic, not a number of units.
_MOST_UNITS = 20
_SCALE_SYMBOLS = dict.fromkeys(("eta", "theta", "scale", "alpha"), roles.SCALE) | {"mu": roles.LOG_MEDIAN}
_SHAPE_SYMBOLS = dict.fromkeys(("beta", "shape", "slope", "k"), SHAPE) | {"sigma": roles.SIGMA}


def find_pairs(table: ColumnGuess) -> None:
    """A scale and a shape are known by standing together, whatever else their headers say: ttf_eta, ttf_beta."""
    scales = dict.fromkeys(table.having(*roles.TIME_SCALES, roles.LOG_MEDIAN), "")
    scales = scales or _with_symbol(table, _SCALE_SYMBOLS, UNKNOWN, NOTES)
    shapes = dict.fromkeys(table.having(SHAPE, roles.BETA, roles.SIGMA), "")
    shapes = shapes or _with_symbol(table, _SHAPE_SYMBOLS, UNKNOWN, NOTES)
    pairs = [
        (scale, shape)
        for scale, scale_symbol in scales.items()
        for shape, shape_symbol in shapes.items()
        if scale != shape and (scale_symbol or shape_symbol)
        # With a life from elsewhere, an alpha and a beta are more likely factors.
        if scale_symbol not in ("alpha", "mu") or not table.having(*roles.LIFE_SOURCES)
    ]
    if not pairs:
        return
    scale, shape = min(
        pairs, key=lambda pair: len(set(table.words(pair[0]).split()) ^ set(table.words(pair[1]).split()))
    )
    if scales[scale]:
        table.make(scale, _SCALE_SYMBOLS[scales[scale]])
    if shapes[shape]:
        table.make(shape, _SHAPE_SYMBOLS[shapes[shape]])


def _with_symbol(table: ColumnGuess, symbols: Collection[str], *among: str) -> dict[int, str]:
    """The columns of numbers that have one of these symbols among a few words, and which."""
    found = {}
    for place in table.having(*among):
        words, core = table.words(place), label_of(table.header[place]).split()
        is_other = vocabulary.OF_REPAIR.search(words) or vocabulary.BOUND.search(words)
        is_about = vocabulary.ABOUT_A_FIGURE.search(words) or len(core) > 4
        symbol = next((word for word in reversed(core) if word in symbols), "")
        if symbol and not (is_other or is_about) and table.numbers(place):
            found[place] = symbol
    return found


def check_lambda(table: ColumnGuess) -> None:
    """Textbooks write a Weibull life as λ and k, and there λ is a time. A rate beside a shape is well below 1."""
    shapes = [
        *table.having(SHAPE),
        *(
            place
            for place in table.having(roles.BETA)
            if max(table.numbers(place), default=0) > _LARGEST_COMMON_CAUSE
        ),
        *_with_symbol(table, ("k", "kappa", "beta", "shape"), roles.REQUIRED, UNKNOWN),
    ]
    for place in _with_symbol(table, ("lambda", "lamda"), RATE) if shapes else ():
        header, shape = table.header[place], shapes[0]
        has_rate_unit = re.search(r"/|\b(per|fits?|fpmh|rate)\b|-\d", spaced(header)) or table.having(
            roles.UNIT
        )
        if (
            has_rate_unit
            or any(map(states_rate, table.cell_units(place)))
            or median(table.numbers(place)) < 1
        ):
            continue
        if table.in_percent(shape) or table.having(*roles.TIME_SCALES):
            continue
        sheet = table.sheet
        is_count = table.columns[shape].role == roles.REQUIRED
        as_scale = (sheet.assignment(place, roles.SCALE), sheet.assignment(shape, SHAPE))
        as_rate = (
            sheet.assignment(place, RATE),
            sheet.assignment(shape, roles.REQUIRED if is_count else SHAPE),
        )
        table.make(place, roles.SCALE)
        table.make(shape, SHAPE, name=scaled_model())
        names = f"{sheet.column_name(place)} and {sheet.column_name(shape)}"
        answers = (
            Answer("a Weibull scale", "The larger the figure, the longer the part lasts.", as_scale),
            Answer("a failure rate", "The larger the figure, the sooner the part fails.", as_rate),
        )
        doubt = f"C{names[1:]} were taken for a Weibull scale and shape."
        table.ask(Question(f"Is {quoted(header)} a rate or a Weibull scale?", doubt, answers))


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
            table.guess(place, roles.SCALE, "was taken for the scale", NOTES)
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
        others = (NOTES,) if table.having(SHAPE) else (SHAPE, NOTES)
        table.guess(
            place, roles.COMMON_CAUSE, "was taken for the common-cause share, not for a shape", *others
        )
    elif has_scale:
        table.make(place, SHAPE, name=model)
    else:
        doubt = f"was taken for a {LIVES[model].title} shape, not for a common-cause share"
        table.guess(place, SHAPE, doubt, roles.COMMON_CAUSE, NOTES, name=model)


def check_counts(table: ColumnGuess) -> None:
    """k may be a shape, and min and max may be statistics."""
    for place in table.having(roles.REQUIRED, "min", "max"):
        core, numbers = table.core(place), table.numbers(place)
        is_whole = all(number.is_integer() for number in numbers)
        if re.fullmatch(r"k ?i?", core):
            if not table.having(SHAPE) and (not is_whole or _is_shape(table, place)):
                table.guess(
                    place,
                    SHAPE,
                    "was taken for the life's shape, not for the number of units required",
                    roles.REQUIRED,
                )
            elif table.having(RATE):
                table.guess(
                    place,
                    roles.REQUIRED,
                    "was taken for the number of units required, not for a shape",
                    SHAPE,
                )
        elif re.fullmatch("(min|max)(imum)?", core) and not table.is_declared:
            table.make(place, core[:3] if is_whole and max(numbers, default=0) <= _MOST_UNITS else UNKNOWN)


def may_be_shapes(numbers: list[float]) -> bool:
    return bool(numbers) and all(_LARGEST_COMMON_CAUSE <= number <= _LARGEST_SHAPE for number in numbers)


def find_unnamed_shape(table: ColumnGuess) -> None:
    """A scale is no life without a shape, which books also call m, b, c or ρ."""
    if not table.having(roles.SCALE) or table.having(SHAPE, roles.SIGMA):
        return
    places = [
        place
        for place in table.having(UNKNOWN)
        if may_be_shapes(table.numbers(place)) and not usual_resource(table.header[place])
    ]
    scale = table.having(roles.SCALE)[0]
    if places:
        place = min(places, key=lambda place: abs(place - scale))
        table.make(place, SHAPE, "was taken for the shape that the scale needs", scaled_model())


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
