"""Amounts with their units, and a currency where its readers expect it."""

import re

from rapdesk.core.model.problem import Problem
from rapdesk.text.labels import amount_text, is_trips, measure_unit
from rapdesk.text.numbers import CURRENCY
from rapdesk.text.readings import trips_scale

_MONEY = re.compile(rf"(?P<before>[kKM]?) ?(?P<sign>{CURRENCY}) ?(?P<after>[kKM]?)")
_WRITTEN_AFTER = ("₽", "kr", "kr.", "zł", "Kč")


def unit_amount_text(amount: float, unit: str, digits: int = 5) -> str:
    """$344,869, €2,215k, CHF 80, 120 zł or 95 kg."""
    money = _MONEY.fullmatch(unit.strip())
    if money is None or (money["before"] and money["after"]) or money["sign"] in _WRITTEN_AFTER:
        return f"{amount_text(amount, digits)} {unit}".strip()
    sign, multiple = money["sign"], money["before"] or money["after"]
    size = abs(amount)
    figure = amount_text(size, 4 if size >= 1000 else digits)
    if not multiple and re.search(r"\.\d$", figure):
        figure = f"{size:.2f}"
    space = " " if sign[-1].isalpha() or sign[-1] == "." else ""
    minus = "−" if amount < 0 else ""
    return f"{minus}{sign}{space}{figure}{multiple}"


def measure_amount_text(problem: Problem, measure: str, amount: float, digits: int = 5) -> str:
    """An amount of a resource, of life-cycle cost, or of spurious trips."""
    if is_trips(problem, measure):
        return trips_scale(problem).phrase(amount)
    return unit_amount_text(amount, measure_unit(problem, measure), digits)
