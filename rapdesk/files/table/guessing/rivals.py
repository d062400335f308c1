"""Several columns that give the same figure."""

import re
from dataclasses import replace
from statistics import median

from rapdesk.files.table import roles
from rapdesk.files.table.cells import rough_number
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.questions import Answer, Question
from rapdesk.files.table.roles import MTBF, NOTES, RATE, Column
from rapdesk.files.table.sheet import SAMPLE
from rapdesk.files.table.words import vocabulary
from rapdesk.files.table.words.headers import label_of, unit_for, words_of
from rapdesk.text.labels import listed

# A rate in each of these units, times its MTBF in hours.
_PRODUCTS = {8760: "per year", 1e6: "per million hours", 1e9: "FIT"}


def find_bounds(table: ColumnGuess) -> None:
    """Two columns bound the rate or the MTBF if their headers speak of limits and their figures enclose it."""
    for role, (lower_role, upper_role) in roles.BOUNDS.items():
        limits = [place for place in table.having(role) if _is_limit(table.header[place])]
        central = [place for place in table.having(role) if place not in limits]
        if central and not limits:
            limits = [
                place
                for place in table.having(roles.UNKNOWN, NOTES)
                if _is_limit(table.header[place], is_bare=True)
            ]
        limits = sorted(filter(table.numbers, limits), key=lambda place: median(table.numbers(place)))
        if len(limits) < 2:
            continue
        lower, upper = limits[0], limits[-1]
        # Of three percentiles the middle one is the estimate.
        inner = central or limits[1:-1]
        if not (
            _encloses(table, lower, upper)
            if not inner
            else any(_encloses(table, lower, at, upper) for at in inner)
        ):
            continue
        for place in limits[1:-1] if not central else ():
            table.columns[place] = Column(role, unit=unit_for(lower_role, table.header[place]))
        for place, bound in ((lower, lower_role), (upper, upper_role)):
            unit = unit_for(bound, table.header[place]) or (table.columns[inner[0]].unit if inner else "")
            table.columns[place] = Column(bound, unit=unit)


def _is_limit(header: str, is_bare: bool = False) -> bool:
    """A bare limit names no figure, and so is one of the figure beside it."""
    rest = vocabulary.PERCENTILE.sub("", header)
    is_limit = rest != header or vocabulary.LIMIT.search(words_of(header))
    return bool(is_limit and (not is_bare or vocabulary.BARE_LIMIT.fullmatch(label_of(rest))))


def _encloses(table: ColumnGuess, *places: int) -> bool:
    rows = ([rough_number(row.cells[place]) for place in places] for row in table.sheet.rows[:SAMPLE])
    filled = [[number for number in numbers if number is not None] for numbers in rows]
    return 10 * sum(numbers == sorted(numbers) for numbers in filled) >= 9 * len(filled)


def choose_estimates(table: ColumnGuess) -> None:
    """Keeps the best estimate for one unit: not a bound, a base rate or a line's total."""
    if not table.having(roles.QUANTITY):
        table.columns = [replace(column, is_total=False) for column in table.columns]
    skipped = (*roles.TEXTS, *(roles.RULES if table.is_declared else ()), roles.UNKNOWN, roles.RESOURCE)
    # With no demand, none of the capacities will be used.
    unused = () if table.having(roles.DEMAND) else (roles.CAPACITY,)
    for role in {column.role for column in table.columns} - {
        *skipped,
        *unused,
        roles.MODE_RATE,
        roles.TRIP_RATE,
        roles.FACTOR,
    }:
        best, *others = sorted(table.having(role), key=lambda place: _rank(table, place))
        rivals = []
        for place in others:
            column = table.columns[place]
            # The same life in two units is read twice, and checked.
            is_twin = table.core(place) == table.core(best) and column.unit != table.columns[best].unit
            if role not in roles.REPEATABLE or (table.overlap(place, best) and not is_twin):
                table.make(place, NOTES)
                if column.is_total:
                    table.redundant.add(place)
                else:
                    rivals.append(place)
        if rivals:
            _ask_which(table, role, [best, *rivals])


def _ask_which(table: ColumnGuess, role: str, places: list[int]) -> None:
    sheet = table.sheet
    answers = tuple(
        Answer(
            sheet.column_name(chosen),
            "The others are kept as notes.",
            tuple(sheet.assignment(place, role if place == chosen else NOTES) for place in places),
        )
        for chosen in places
    )
    if role == RATE:
        every = tuple(sheet.assignment(place, roles.MODE_RATE) for place in places)
        answers += (Answer("their sum", "Each column is one way to fail, such as minor and major.", every),)
    others = listed([sheet.column_name(place) for place in places[1:]])
    doubt = f"The {role} is also in {others}, but {sheet.column_name(places[0])} was used."
    table.ask(Question(f"Which column is the {role}?", doubt, answers))


def _rank(table: ColumnGuess, place: int) -> tuple[bool, ...]:
    words, column = table.words(place), table.columns[place]
    is_summed = not table.having(roles.QUANTITY) and vocabulary.TOTAL.search(words)
    return (
        column.is_total,
        *(bool(mark.search(words)) for mark in (vocabulary.SAFETY_MARK, vocabulary.BOUND, vocabulary.BASE)),
        not (is_summed or vocabulary.CENTRAL.search(words)),
        not column.unit,
    )


def check_rate_units(table: ColumnGuess) -> None:
    """Where a rate and an MTBF stand side by side, each tells the other's unit. An AFR is often in per cent."""
    for place in table.having(RATE):
        is_afr = re.search(r"\b(afr|annuali[sz]ed)\b", table.words(place)) and not table.in_percent(place)
        if is_afr and median(table.numbers(place) or [0]) > 0.2:
            table.columns[place] = Column(RATE, unit="% per year", doubt="was read as percentages")
    for rate, mean in zip(table.having(RATE)[:1], table.having(MTBF), strict=False):
        bare = [place for place in (rate, mean) if not (table.columns[place].unit or table.cell_units(place))]
        if table.having(roles.UNIT) or not bare or not table.overlap(bare[0], rate + mean - bare[0]):
            continue
        pairs = (
            (rough_number(row.cells[rate]), rough_number(row.cells[mean]))
            for row in table.sheet.rows[:SAMPLE]
        )
        product = median([first * second for first, second in pairs if first and second] or [1])
        implied = next((unit for size, unit in _PRODUCTS.items() if abs(product / size - 1) < 0.05), "")
        if len(bare) == 1:
            table.make(bare[0], NOTES)
            table.redundant.add(bare[0])
        elif implied:
            table.columns[rate] = Column(
                RATE, unit=implied, doubt="has no unit, but the MTBF beside it tells one"
            )
            table.columns[mean] = Column(MTBF, unit="h")
