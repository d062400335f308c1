"""The question of which column gives the life, where no header says so."""

import re
from collections.abc import Iterator, Sequence
from statistics import median

from rapdesk.core.errors import quoted
from rapdesk.files.table import roles
from rapdesk.files.table.cells import rough_number, unit_beside
from rapdesk.files.table.guessing.asking import holding
from rapdesk.files.table.guessing.resources import holds_amounts
from rapdesk.files.table.guessing.symbols import may_be_shapes
from rapdesk.files.table.questions import Answer, Question
from rapdesk.files.table.roles import IGNORE, MTBF, NOTES, RATE, RELIABILITY, RESOURCE, UNRELIABILITY, Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.header_units import spaced, stated_rate, stated_span
from rapdesk.files.table.words.headers import is_label, usual_resource, words_of
from rapdesk.files.table.words.vocabulary import LIMIT
from rapdesk.text.labels import listed

_MOST_CANDIDATES = 8
# Stems that many languages share.
_CHANCE = re.compile(r"prob|prawdop|wahrsch|chance|kans|sannolik|sandsyn|olas[iı]l|\bp\b|вероятн|概率|確率")
_OF_FAILING = re.compile(
    r"fa[il]l|falh|defail|guast|awari|storing|отказ|故障|li[fv]e|vida|vie\b|leben|durat|dauer"
)


def which_life(sheet: Sheet, columns: Sequence[Column]) -> Question | None:
    """None if no column could. The size of a column's figures suggests what kind of life they give."""
    candidates = {}
    for place, column in enumerate(columns):
        header, cells = sheet.header[place], sheet.sample(place)
        is_free = column.role in (NOTES, IGNORE, RESOURCE) and not (
            is_label(header) or usual_resource(header)
        )
        numbers = [number for number in map(rough_number, cells) if number is not None]
        if is_free and holds_amounts(cells) and any(numbers) and min(numbers) >= 0:
            candidates[place] = numbers
    ranked = sorted(candidates, key=lambda place: _unlikeliness(sheet.header[place], candidates[place]))
    del ranked[_MOST_CANDIDATES:]
    if not ranked:
        return None
    answers = [
        holding(sheet, place, role, _name(sheet, place))
        for place in ranked
        for role in _suiting(sheet, place, candidates[place])
    ]
    likeliest = {place: candidates[place] for place in ranked[:3]}
    pairs = list(_as_pairs(sheet, likeliest))
    # Whole numbers with a 0 among them are counts, and no lives.
    has_count = any(0 in numbers and all(map(float.is_integer, numbers)) for numbers in likeliest.values())
    answers = [*pairs, *answers] if has_count else [*answers, *pairs]
    names = listed([_name(sheet, place) for place in ranked])
    doubt = f"No column gives the life by its header, but it may be in {names}."
    return Question("Which column is the life?", doubt, tuple(answers), is_toss_up=True)


def _name(sheet: Sheet, place: int) -> str:
    return quoted(sheet.header[place]) if sheet.header[place] else sheet.column_name(place)


def _unlikeliness(header: str, numbers: list[float]) -> tuple[bool, ...]:
    words = words_of(header)
    is_small_count = 1 <= max(numbers) < 100
    is_plain = not (_OF_FAILING.search(words) or _CHANCE.search(words))
    return (
        bool(LIMIT.search(words)),
        is_plain,
        not stated_rate(header),
        is_small_count,
        not stated_span(header),
    )


def _suiting(sheet: Sheet, place: int, numbers: list[float]) -> tuple[str, ...]:
    """The roles that the figures could have, the likely one first."""
    header = sheet.header[place]
    if stated_rate(header) and re.search(r"/|\b(per|pro|por|par)\b|-1", spaced(header)):
        return (RATE,)
    whole = 100 if "%" in header or unit_beside(sheet.sample(place)[0]) == "%" else 1
    if max(numbers) > whole:
        return MTBF, RATE
    if median(numbers) >= whole / 2:
        return RELIABILITY, RATE
    return (UNRELIABILITY, RATE) if _CHANCE.search(words_of(header)) else (RATE, UNRELIABILITY)


def _as_pairs(sheet: Sheet, candidates: dict[int, list[float]]) -> Iterator[Answer]:
    """A column of times with one of small figures may be a scale and a shape, or hours and a count of failures."""
    long = max(candidates, key=lambda place: median(candidates[place]))
    for short, numbers in candidates.items():
        if 10 * max(numbers) > median(candidates[long]):
            continue
        names = f"{_name(sheet, long)} and {_name(sheet, short)}"
        if may_be_shapes(numbers):
            pair = sheet.assignment(long, roles.SCALE), sheet.assignment(short, roles.SHAPE)
            yield Answer(
                f"{names} as a Weibull scale and shape", "With a shape above 1, a part wears out.", pair
            )
        if all(number.is_integer() for number in numbers):
            pair = sheet.assignment(long, roles.EXPOSURE), sheet.assignment(short, roles.FAILURES)
            yield Answer(f"{names} as time in service and failures", "The rate is the one observed.", pair)
