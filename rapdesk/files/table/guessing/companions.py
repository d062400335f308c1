"""Figures that mean something only beside another, and those that the model has no place for."""

import re
from statistics import median

from rapdesk.core.time_units import span_unit
from rapdesk.files.table import roles
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.questions import Answer, Question
from rapdesk.files.table.roles import EXPOSURE, FACTOR, FAILURES, MTTR, NOTES, POPULATION, RATE, UNKNOWN
from rapdesk.files.table.rows.entries import OUT_OF
from rapdesk.files.table.words import vocabulary
from rapdesk.files.table.words.header_units import stated_span
from rapdesk.files.table.words.headers import label_of, name_kind

UNMODELLED = "may bear on the lives, but the model has no place for it, so it changes nothing"
# A shorter time beside a reliability, in hours, is more likely labour than what the reliability is for.
_SHORTEST_DURATION = 100
_HIDDEN_RATES = (roles.TEST_INTERVALS, roles.UNDETECTED)
# A role, and the roles of which it needs one beside it. A certificate's rates give the life where nothing is repaired.
_NEEDS = (
    (EXPOSURE, (FAILURES, *roles.LASTING)),
    (POPULATION, (FAILURES,)),
    (roles.TRIALS, (FAILURES,)),
    (roles.CAPACITY, (roles.DEMAND,)),
    (roles.DEMAND, (roles.CAPACITY,)),
    (roles.REPAIRABLE, roles.REPAIRS),
    *(
        (role, roles.REPAIRS)
        for role, each in roles.FIGURES.items()
        if each.repairs and role not in roles.SAFETY_RATES
    ),
    *((role, _HIDDEN_RATES) for role in (roles.TEST_COVERAGE, "test cost")),
    *((role, (roles.LEAD_TIME,)) for role in ("spare share", "spare cost", "holding cost", "max stock")),
)


def find_trials(table: ColumnGuess) -> None:
    """Failures out of so many demands, in two columns or as "3 of 1200", where nothing else gives the life."""
    places = range(len(table.columns))
    counts = [at for at in places if vocabulary.FAILED_TRIALS.fullmatch(table.words(at))]
    others = [at for at in table.having(EXPOSURE, *roles.LIFE_SOURCES) if at not in counts]
    if len(counts) != 1 or others:
        return
    (count,) = counts
    trials = [at for at in places if vocabulary.TRIALS.fullmatch(table.words(at)) and table.numbers(at)]
    if table.texts(count) and all(map(OUT_OF.fullmatch, table.texts(count))):
        table.make(count, FAILURES)
    elif len(trials) == 1 and all(number.is_integer() for number in table.numbers(count)):
        table.make(count, FAILURES)
        table.make(trials[0], roles.TRIALS)


def check_factors(table: ColumnGuess) -> None:
    """A factor is applied unless the table also has the rate that results."""
    lives = [
        table.words(place) for place in table.having(RATE, roles.MTBF) if not table.columns[place].is_total
    ]
    is_worked_out = any(vocabulary.FINAL.search(words) for words in lives) or (
        len(lives) > 1 and any(map(vocabulary.BASE.search, lives))
    )
    for place in table.having(FACTOR):
        if is_worked_out:
            table.guess(place, NOTES, "was not applied, since the rates seem to include it already", FACTOR)
        else:
            table.guess(place, FACTOR, "was taken to multiply the failure rate", NOTES)
    for place in table.having(RATE):
        unit = table.columns[place].unit
        if re.search(r"\b(km|miles?)\b", table.words(place)) and not re.search("km|mile", unit):
            lengths = [at for at in table.having(UNKNOWN) if table.words(at).startswith("length")]
            for length in lengths[:1]:
                table.guess(
                    length, FACTOR, "was taken to multiply the failure rate, which is per length", NOTES
                )
            if not lengths and not table.having(FACTOR):
                table.make(place, RATE, "is per length, and was taken for one unit of length")


def check_companions(table: ColumnGuess) -> None:
    for place in table.having(roles.QUANTITY) if table.having(FAILURES) else ():
        is_fleet = any(re.search(r"\b(each|per)\b", table.words(at)) for at in table.having(EXPOSURE))
        if re.fullmatch(r"n|count|units|(number|no|#) of units", table.words(place)) or (
            is_fleet and not table.having(POPULATION)
        ):
            table.make(place, POPULATION)
    for place in table.having(FAILURES, roles.AVAILABILITY, roles.UNAVAILABILITY):
        if table.has_other_life(place) and not (place in table.having(FAILURES) and table.having(EXPOSURE)):
            table.make(place, NOTES)
            if table.having(MTTR):
                table.redundant.add(place)
    for place in table.having(*roles.MONEY_RATES):
        if table.in_percent(place):
            table.make(place, NOTES, "is a share of some price, and was not read. It is needed as an amount")
    observed = [place for place in table.having(EXPOSURE) if _explains_rate_of_0(table, place)]
    for role, companions in _NEEDS:
        for place in table.having(role) if not table.having(*companions) else ():
            if place not in observed:
                table.make(place, UNKNOWN)
    for place in table.having(EXPOSURE):
        if place in observed:
            continue
        if table.having(FAILURES):
            _settle_population(table, place)
            continue
        unit = span_unit(table.columns[place].unit)
        if median(table.numbers(place) or [0]) * float(unit.size if unit else 1) >= _SHORTEST_DURATION:
            table.guess(place, EXPOSURE, "was taken for the time that the reliability is stated for", NOTES)
        else:
            table.make(place, UNKNOWN, "was not taken for the time that the reliability is stated for")


def _explains_rate_of_0(table: ColumnGuess, exposure: int) -> bool:
    """Field records may give a rate and the time in service, and leave out the count of failures."""
    return not table.having(FAILURES, *roles.LASTING) and any(
        0 in table.numbers(rate)
        and vocabulary.OBSERVED.search(f"{table.words(rate)} {table.words(exposure)}")
        for rate in table.having(RATE)
    )


def _settle_population(table: ColumnGuess, exposure: int) -> None:
    """The time in service may be each unit's, or all the units' together."""
    words = table.words(exposure)
    is_each = (
        re.search(r"\b(each|per|period|calendar|observ\w+|test)\b|^years$", words) and "total" not in words
    )
    for place in table.having(POPULATION):
        if is_each:
            table.guess(place, POPULATION, "was taken to multiply the time in service", NOTES)
        else:
            table.guess(
                place,
                NOTES,
                "changes nothing, since the time in service was taken to be that of all units",
                POPULATION,
            )


def flag_unmodelled(table: ColumnGuess) -> None:
    has_scale = bool(table.having(*roles.TIME_SCALES))
    wears_out = any(max(table.numbers(place), default=0) > 1 for place in table.having(roles.SHAPE))
    for place in table.having(UNKNOWN, NOTES):
        header, words = table.header[place], table.words(place)
        is_offset = has_scale and any(map(vocabulary.OFFSET.fullmatch, (table.core(place), label_of(header))))
        if is_offset and (words != "location" or stated_span(header)):
            _leave_out_offset(table, place)
        elif (
            vocabulary.AGE.search(words) or (wears_out and vocabulary.BIRTH.search(words))
        ) and table.numbers(place):
            table.make(
                place, NOTES, "was not read: every unit starts new, which flatters a part that wears out"
            )
        elif vocabulary.DUTY.fullmatch(words) and not (table.is_declared and table.numbers(place)):
            table.make(
                place, NOTES, "may bear on how the units are used, but was not read, so it changes nothing"
            )
        elif (
            (is_offset or (table.columns[place].role == UNKNOWN and vocabulary.UNMODELLED.search(words)))
            and not (name_kind(header) or re.search(r"\bcosts?\b", words))
            and table.numbers(place)
        ):
            table.make(place, NOTES, UNMODELLED)


def _leave_out_offset(table: ColumnGuess, place: int) -> None:
    table.make(place, NOTES)
    table.redundant.add(place)
    if any(table.numbers(place)):
        effect = "Parts may fail from the start, which errs on the safe side."
        without = Answer("lives without it", effect, (table.sheet.assignment(place, NOTES),))
        doubt = (
            f"No life model has a failure-free time, which {table.sheet.column_name(place)} seems to give."
        )
        table.ask(Question("Go on without the failure-free time?", doubt, (without,), is_toss_up=True))
