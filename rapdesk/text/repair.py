"""A repaired system's figures as plant engineers ask for them: by the year, where time has a real unit."""

from dataclasses import dataclass

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import Problem
from rapdesk.text.labels import amount_text, chance_text, has_life_cycle_cost
from rapdesk.text.quantities import parse_time, time_text
from rapdesk.text.units import HOUR, time_factor

REPAIR_FIGURES = "Downtime", "Outages", "Mean outage"
COST_PARTS = "Purchase", "Repair", "Downtime"
_YEARS = "years"
# Each unit, with the least figure that is given in it.
_READABLE_UNITS = ((_YEARS, 2), ("days", 10), (HOUR, 1), ("min", 1), ("s", 0))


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


def duration_text(time: float, unit: str) -> str:
    """In the unit that reads best, or as it is where the unit is not one of time."""
    for name, least in _READABLE_UNITS:
        if (factor := time_factor(unit, name)) and time * factor >= least:
            return f"{amount_text(time * factor, 3)} {name}"
    return f"{amount_text(time, 3)} {unit or 'time units'}"


def mission_unit(problem: Problem) -> str:
    """Years for a service life that is a round number of them, otherwise the system's own unit."""
    years = problem.mission_time * (time_factor(problem.time_unit, _YEARS) or 0)
    is_round = years >= 1 and abs(years - round(years, 1)) < 1e-9
    return _YEARS if problem.repairable and is_round else problem.time_unit


def mission_text(problem: Problem, digits: int = 12) -> str:
    unit = mission_unit(problem)
    return time_text(problem.mission_time * (time_factor(problem.time_unit, unit) or 1), unit, digits)


def downtime_scale(problem: Problem) -> tuple[float, str]:
    """What an unavailability is multiplied by for a table or an axis, and the unit that it then has."""
    hours = time_factor(problem.time_unit, HOUR) and time_factor(_YEARS, HOUR)
    return (hours, "h/yr") if hours else (100, "%")


def downtime_text(problem: Problem, unavailability: float) -> str:
    if year := time_factor(_YEARS, problem.time_unit):
        return (
            f"{duration_text(unavailability * year, problem.time_unit)} a year" if unavailability else "none"
        )
    return f"{chance_text(100 * unavailability, 3)}% of {problem.time_unit or 'the time'}"


def outages_text(problem: Problem, frequency: float) -> str:
    """`frequency` is per unit of time."""
    if not frequency:
        return "none"
    if year := time_factor(_YEARS, problem.time_unit):
        return f"{amount_text(frequency * year, 3)} a year"
    return f"1 in {duration_text(1 / frequency, problem.time_unit)}"


def repair_figures(design: Evaluation) -> list[tuple[str, str]]:
    """Labels and texts; none without repair."""
    problem, repair = design.problem, design.repair
    if repair is None:
        return []
    length = duration_text(repair.mean_down_time, problem.time_unit) if repair.failure_frequency else "–"
    texts = (
        downtime_text(problem, design.unreliability),
        outages_text(problem, repair.failure_frequency),
        length,
    )
    return list(zip(REPAIR_FIGURES, texts, strict=True))


def cost_parts(design: Evaluation) -> list[tuple[str, float]]:
    """What the life-cycle cost is made of; nothing where there is none to show."""
    repair = design.repair
    if repair is None or not has_life_cycle_cost(design.problem):
        return []
    return list(zip(COST_PARTS, (repair.purchase, repair.upkeep, repair.downtime), strict=True))
