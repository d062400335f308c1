"""Checks that a column holds what its header promises, and finds the roles that only the cells show."""

import re

from rapdesk.core.strategies import STRATEGIES
from rapdesk.files.table import roles
from rapdesk.files.table.cells import ErrorValue
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.roles import MODEL, MTTR, NOTES, RATE, UNIT, UNKNOWN
from rapdesk.files.table.rows.entries import NO, YES, strategies_named
from rapdesk.files.table.words import vocabulary
from rapdesk.files.table.words.header_units import is_rate, is_unit
from rapdesk.files.table.words.headers import label_of, unit_for
from rapdesk.text.numbers import looks_numeric
from rapdesk.text.units import amount_unit


def check_figures(table: ColumnGuess) -> None:
    """A "Reliability" of high, medium and low is a note. Errors stay, to be reported where they stand."""
    for place, column in enumerate(table.columns):
        if column.role in (*roles.TEXTS, UNKNOWN, roles.RESOURCE) or table.numbers(place):
            continue
        cells = table.cells(place)
        if not any(isinstance(cell, ErrorValue) or re.match(r"#|\d", str(cell)) for cell in cells):
            table.make(place, NOTES if cells else roles.IGNORE)


def check_words(table: ColumnGuess) -> None:
    """ "Life" may name a model and "Distribution" may not; "Redundancy" may name strategies."""
    for place in table.having(UNKNOWN, NOTES) if not table.having(roles.REQUIRED, roles.VOTES) else ():
        if table.texts(place) and all(re.fullmatch(r"(?i)\d+oo\d+d?", text) for text in table.texts(place)):
            table.make(place, roles.REQUIRED)
            break
    for place in table.having(roles.OPTIONAL):
        if not {text.lower() for text in table.texts(place)} <= {*YES, *NO}:
            table.make(place, NOTES)
    for place in table.having(MODEL, "strategies", UNKNOWN):
        role, core = table.columns[place].role, table.core(place)
        if role == MODEL or core == "life":
            table.make(place, UNKNOWN if any(map(looks_numeric, table.texts(place))) else MODEL)
        elif role == "strategies" or core in ("redundancy", "standby"):
            named = [strategies_named(text) for text in table.texts(place)]
            if named and all(names and set(names) <= set(STRATEGIES) for names in named):
                table.make(place, "strategies")
            elif not table.is_declared:
                table.make(
                    place, NOTES, "names no strategies that are known, so it changes nothing" * bool(named)
                )


def check_units(table: ColumnGuess) -> None:
    """A column headed "Unit" may hold units, names or quantities, and any column may hold units."""
    for place in table.having(UNIT):
        texts = table.texts(place)
        if 2 * sum(is_unit(text) or amount_unit(text).base in ("kg", "w") for text in texts) < max(
            len(texts), 1
        ):
            is_count = table.core(place) == "units" and table.numbers(place)
            table.make(place, roles.QUANTITY if is_count else UNKNOWN)
    for place in table.having(UNKNOWN, NOTES):
        if table.cells(place) and all(
            is_unit(str(cell)) and is_rate(str(cell)) for cell in table.cells(place)
        ):
            table.make(place, UNIT)


def find_modes(table: ColumnGuess) -> None:
    """A column of words gives failure modes if its header speaks of how parts fail."""
    if table.having(roles.MODE):
        return
    worded = [
        place for place in table.having(UNKNOWN, NOTES) if table.texts(place) and table.is_worded(place)
    ]
    for pattern in vocabulary.MODE_HEADERS:
        for place in worded:
            if pattern.search(label_of(table.header[place])):
                table.make(place, roles.MODE)
                return


def find_unnamed_lives(table: ColumnGuess) -> None:
    for place in table.having(roles.FAILURES):
        is_count = all(number.is_integer() for number in table.numbers(place))
        if unit_for(RATE, table.header[place]) or not (is_count or table.having(roles.EXPOSURE)):
            table.make(place, RATE)
    for place in table.having(UNKNOWN):
        if table.having(*roles.LIFE_SOURCES) or not table.numbers(place):
            continue
        beside = table.texts(place + 1) if place + 1 in table.having(UNIT) else set()
        if any(map(is_rate, table.cell_units(place) | beside)):
            table.make(place, RATE)
        elif vocabulary.PLAIN_LIFE.fullmatch(table.core(place)):
            table.guess(place, roles.MTBF, "was taken for the mean life", NOTES)
    for place in table.having(UNKNOWN):
        # Outage tables give a rate and then a duration.
        if table.core(place) == "duration" and place - 1 in table.having(RATE) and not table.having(MTTR):
            table.guess(place, MTTR, "was taken for the time that a repair takes", NOTES)
