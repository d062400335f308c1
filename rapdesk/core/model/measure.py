"""The two measures of a system: reliability over a mission, and long-run availability with repair.

This is what each allows in a problem. `core/evaluation` computes them, and `text/measures.py` has their words.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.effort import check_mission_effort, check_repair_effort
from rapdesk.core.model.repair_rules import check_repairable
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import Strategy

RELIABILITY = "reliability"
AVAILABILITY = "availability"


class Measure(ABC):
    name: ClassVar[str]  # as an objective
    floor_field: ClassVar[str]
    repairs: ClassVar[bool]

    @abstractmethod
    def offers(self, strategy: Strategy) -> bool:
        """Whether the strategy is modelled."""

    @abstractmethod
    def check(self, subsystem: Subsystem, loads: list[float]) -> None:
        """Refuse a subsystem that is not modelled, or would take too long."""


class Reliability(Measure):
    name = RELIABILITY
    floor_field = "min_reliability"
    repairs = False

    def offers(self, strategy: Strategy) -> bool:
        return True

    def check(self, subsystem: Subsystem, loads: list[float]) -> None:
        remedy = 'needs repair. Set "repairable" to true, or remove it.'
        if subsystem.votes:
            raise RapDeskError(f"votes: {remedy}")
        for part in subsystem.components:
            if part.undetected_rate or part.standby_rate or part.trip_rate:
                field = next(name for name in _RATES_WITH_REPAIR if getattr(part, name))
                raise RapDeskError(f"component {quoted(part.name)} > {field}: {remedy}")
        check_mission_effort(subsystem)


class Availability(Measure):
    name = AVAILABILITY
    floor_field = "min_availability"
    repairs = True

    def offers(self, strategy: Strategy) -> bool:
        return strategy.repairable

    def check(self, subsystem: Subsystem, loads: list[float]) -> None:
        check_repairable(subsystem)
        check_repair_effort(subsystem, loads)


_RATES_WITH_REPAIR = ("undetected_rate", "standby_rate", "trip_rate")
MISSION, LONG_RUN = Reliability(), Availability()
