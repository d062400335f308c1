"""The rates that a safety certificate prints, and the columns that go with them."""

from dataclasses import replace

from rapdesk.files.table import roles
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.roles import DANGEROUS, DETECTED, NOTES, RATE, TRIP_RATE, UNDETECTED, UNKNOWN
from rapdesk.files.table.words import vocabulary
from rapdesk.files.table.words.headers import label_of


def find_safety_rates(table: ColumnGuess) -> None:
    """λD and λS mean other things too, as SD and DD do, so they count only in company."""
    found = {}
    for place in table.having(RATE, UNDETECTED, TRIP_RATE, UNKNOWN, NOTES):
        words, own = table.words(place), table.columns[place].role
        role = next((role for role, pattern in vocabulary.SAFETY_RATES if pattern.search(words)), own)
        is_rate = own not in (UNKNOWN, NOTES) or vocabulary.BARE_SAFETY_RATE.fullmatch(
            label_of(table.header[place])
        )
        if role in roles.SAFETY_RATES and is_rate and table.numbers(place):
            found[place] = role
    kinds = set(found.values())
    is_safety_data = (
        UNDETECTED in kinds or len(kinds) > 1 or (DANGEROUS in kinds and table.having(roles.TEST_INTERVALS))
    )
    if not is_safety_data:
        return
    for place, role in found.items():
        is_total = table.columns[place].is_total
        table.make(place, role)
        table.columns[place] = replace(table.columns[place], is_total=is_total)
    # λS is the sum of λSD and λSU.
    safe = table.having(TRIP_RATE)
    finer = [place for place in safe if vocabulary.SAFE_PART.search(table.words(place))]
    restated = set(safe) - set(finer) if len(finer) > 1 else set(finer) if len(safe) > len(finer) else set()
    for place in table.having(UNKNOWN, NOTES, RATE, *roles.LASTING):
        if vocabulary.SAFETY_RESULT.search(table.words(place)):
            restated.add(place)
    if {DETECTED, UNDETECTED} <= kinds:
        restated.update(table.having(DANGEROUS, roles.DIAGNOSED))
        if table.has_repair:
            restated.update(set(table.having(*roles.LIFE_SOURCES)) - set(found))
    for place in restated:
        table.make(place, NOTES)
        table.redundant.add(place)


def check_tests(table: ColumnGuess) -> None:
    """A test finds only failures that are hidden, so some column should give those."""
    tests = table.having(roles.TEST_INTERVALS) if table.has_repair else []
    for place in table.having(roles.STANDBY_RATE) if not tests else ():
        if not vocabulary.HIDDEN.search(table.words(place)):
            table.make(place, roles.DORMANT_RATE)
    for place in table.having(UNKNOWN) if table.has_repair and table.having(UNDETECTED) else ():
        if table.core(place) == "coverage" and table.numbers(place) and not table.having(roles.TEST_COVERAGE):
            table.guess(place, roles.TEST_COVERAGE, "was taken for the coverage of the proof test", NOTES)
    has_dangerous = table.having(DANGEROUS, DETECTED, UNDETECTED)
    for place in table.having(roles.DIAGNOSED) if not (tests or (has_dangerous and table.has_repair)) else ():
        table.make(place, UNKNOWN)
    if not tests or table.having(UNDETECTED, DANGEROUS, roles.DIAGNOSED, roles.STANDBY_RATE):
        return
    if dormant := table.having(roles.DORMANT_RATE):
        doubt = "was taken for failures that only a test finds, not for the ageing of a warm spare"
        table.guess(dormant[0], roles.STANDBY_RATE, doubt, roles.DORMANT_RATE)
    elif (rates := table.having(RATE)) and not table.columns[rates[0]].question:
        doubt = "was taken for failures that are seen at once, so the tests change nothing"
        table.guess(rates[0], RATE, doubt, UNDETECTED)
    else:
        table.make(tests[0], NOTES, "changes nothing, since no column gives a rate of undetected failures")
