"""A repaired system's figures as plant engineers ask for them: by the year, where time has a real unit."""

from collections.abc import Sequence
from dataclasses import dataclass

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import Problem
from rapdesk.core.time_units import YEAR
from rapdesk.text.labels import amount_text, counted, has_life_cycle_cost
from rapdesk.text.quantities import parse_time, time_text
from rapdesk.text.readings import count_text
from rapdesk.text.units import HOUR, time_factor

_RAREST_BY_THE_YEAR = 0.5
# Each unit, with the least figure that is given in it.
_READABLE_UNITS = ((YEAR, 2), ("days", 10), (HOUR, 1), ("min", 1), ("s", 0))


@dataclass(frozen=True)
class ShortTimes:
    """Repairs and outages are told in hours, even in a system that counts in years.

    `scale` of `unit` make one of the problem's.
    """

    unit: str
    scale: float

    @classmethod
    def of(cls, problem: Problem) -> "ShortTimes":
        hours = time_factor(problem.time_unit, HOUR)
        return cls(HOUR, hours) if hours else cls(problem.time_unit, 1)

    def parse(self, text: str) -> float:
        return parse_time(text, self.unit) / self.scale


def duration_text(time: float, unit: str, digits: int = 3, like: float | None = None) -> str:
    """In the unit that suits it, or the time `like` that it is compared with; as it is if `unit` is not a time."""
    for name, least in _READABLE_UNITS:
        if (factor := time_factor(unit, name)) and (like or time) * factor >= least:
            return f"{amount_text(time * factor, digits)} {name}"
    return f"{amount_text(time, digits)} {unit or 'time units'}"


def payback_text(time: float, unit: str) -> str:
    """As a budget counts it: in months, and from two years on in years."""
    months = time * (time_factor(unit, "months") or 0)
    return f"{months:.0f} months" if 1.5 < months < 23.5 else duration_text(time, unit, 2, like=1.1 * time)


def period_text(problem: Problem) -> str:
    """The mission time or service life in running text: in years, if it is a whole number of them."""
    years = problem.mission_time * (time_factor(problem.time_unit, YEAR) or 0)
    if years >= 1 and abs(years - round(years)) < 1e-9:
        return counted(round(years), "year")
    return f"{amount_text(problem.mission_time)} {problem.time_unit or 'time units'}"


def mission_unit(problem: Problem) -> str:
    """Years for a mission or service life that is a round number of them, otherwise the system's own unit."""
    years = problem.mission_time * (time_factor(problem.time_unit, YEAR) or 0)
    is_round = years >= 1 and abs(years - round(years, 1)) < 1e-9
    return YEAR if is_round else problem.time_unit


def mission_text(problem: Problem, digits: int = 12) -> str:
    unit = mission_unit(problem)
    return time_text(problem.mission_time * (time_factor(problem.time_unit, unit) or 1), unit, digits)


def outages_text(problem: Problem, frequency: float, like: float | None = None) -> str:
    """`frequency` is per unit of time. `like` is one that it is compared with."""
    if not frequency:
        return "none"
    year = time_factor(YEAR, problem.time_unit)
    if year is None:
        return f"1 in {duration_text(1 / frequency, problem.time_unit)}"
    if (like or frequency) * year >= _RAREST_BY_THE_YEAR:
        return f"{amount_text(frequency * year, 3)} a year"
    return f"1 in {count_text(1 / (frequency * year))} years"


def outage_figures(designs: Sequence[Evaluation]) -> list[list[tuple[str, str]]]:
    """For each design, labels and texts in units that all share; none without repair."""
    problem, repairs = designs[0].problem, [each.repair for each in designs if each.repair]
    if not repairs:
        return [[] for _ in designs]
    commonest = max(each.failure_frequency for each in repairs)
    shortest = min((each.mean_down_time for each in repairs if each.failure_frequency), default=None)
    figures = []
    for each in repairs:
        length = duration_text(each.mean_down_time, problem.time_unit, like=shortest)
        frequency = outages_text(problem, each.failure_frequency, commonest)
        figures.append([("Outages", frequency), ("Mean outage", length if each.failure_frequency else "–")])
    return figures


def cost_parts(design: Evaluation, among: Sequence[Evaluation] = ()) -> list[tuple[str, float]]:
    """What the life-cycle cost is made of, if one is shown. A part that is 0 here and `among` others is left out."""
    if not has_life_cycle_cost(design.problem):
        return []
    own, *others = map(_costs, (design, *among))
    return [
        (name, own[name]) for name in own if name == "Purchase" or any(each[name] for each in (own, *others))
    ]


def _costs(design: Evaluation) -> dict[str, float]:
    costs = design.repair
    assert costs is not None
    return {
        "Purchase": costs.purchase,
        "Running": costs.running + costs.holding,
        "Tests": costs.tests,
        "Repair": costs.repairs,
        "Trips": costs.trips,
        "Downtime": costs.downtime,
    }


def discounting_text(problem: Problem) -> str:
    rate = problem.discount_rate
    return f"Present value at {amount_text(100 * rate)}% a year" if rate else "Not discounted"
