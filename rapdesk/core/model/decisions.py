"""What a design decides for a subsystem beyond its strategy and its units.

A new decision is a class here, a line in `DECISIONS` and a field of `Choice`. The option table, the searches, the
editing bar, labels and exports work from that. The formula that it bears on reads it with `Builds.decided`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, NamedTuple

from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import NONE, Strategy


class Scope(NamedTuple):
    """All that the decisions' values depend on in a subsystem and the types chosen for it."""

    votes: tuple[int, ...] = ()
    tolerance: int = 0
    intervals: tuple[float, ...] = ()  # empty unless some type could be tested
    tested_in_service: bool = False
    most_stock: int | None = None  # None unless parts have to be ordered

    @classmethod
    def of(cls, problem: Problem, subsystem: Subsystem, parts: Sequence[Component]) -> "Scope":
        if not problem.measure.repairs:
            return cls()
        in_service = any(part.undetected_rate for part in parts)
        is_tested = in_service or any(part.standby_rate for part in parts)
        return cls(
            votes=tuple(sorted(subsystem.votes)),
            tolerance=subsystem.tolerance,
            intervals=tuple(sorted(subsystem.test_intervals)) if is_tested else (),
            tested_in_service=in_service,
            most_stock=subsystem.max_stock if any(part.lead_time for part in parts) else None,
        )


class Decision(ABC):
    field: ClassVar[str]  # of `Choice`, and of a design's JSON
    label: ClassVar[str]
    help: ClassVar[str]
    phrase: ClassVar[str]  # follows the units in running text; has {value} and may have {count}
    dimension: ClassVar[Literal["count", "time"]] = "count"
    version: ClassVar[int] = 3  # of the file format that brought it
    unstated: ClassVar[int | None] = None  # what a design that omits it means; None if it must be stated

    @abstractmethod
    def values(self, scope: Scope, strategy: Strategy, count: int) -> Sequence[float] | None:
        """What may be chosen for `count` units, rising; None where the decision does not arise."""

    @property
    def column(self) -> int:
        """Its place in an option table's `decisions`."""
        return DECISIONS.index(self)

    def typed(self, value: float) -> float:
        """A table's entry as a design holds it."""
        return int(value) if self.dimension == "count" else float(value)


class Running(Decision):
    field = "running"
    label = "Running"
    help = "The number of units that run from the start; the rest wait cold"
    phrase = "with {value} running"
    version = 1

    def values(self, scope: Scope, strategy: Strategy, count: int) -> Sequence[float] | None:
        return range(2, count) if strategy.chooses_running else None


class Vote(Decision):
    field = "required"
    label = "Vote"
    help = "The number of units that must call for a trip: the M of MooN"
    phrase = "voting {value}oo{count}"

    def values(self, scope: Scope, strategy: Strategy, count: int) -> Sequence[float] | None:
        if not scope.votes:
            return None
        has_spare = strategy.number != NONE
        return [k for k in scope.votes if (k < count) == has_spare and k + scope.tolerance <= count]


class Interval(Decision):
    field = "test_interval"
    label = "Test interval"
    help = "The time between the tests that find hidden failures"
    phrase = "tested every {value}"
    dimension = "time"

    def values(self, scope: Scope, strategy: Strategy, count: int) -> Sequence[float] | None:
        return scope.intervals if scope.intervals and (scope.tested_in_service or strategy.spares) else None


class Stock(Decision):
    field = "stock"
    label = "Shelf stock"
    help = "The number of spare parts on the shelf, so that a repair need not wait for an order"
    phrase = "with {value} on the shelf"
    unstated = 0

    def values(self, scope: Scope, strategy: Strategy, count: int) -> Sequence[float] | None:
        return None if scope.most_stock is None else range(scope.most_stock + 1)


RUNNING, VOTE, TEST_INTERVAL, STOCK = Running(), Vote(), Interval(), Stock()
DECISIONS: tuple[Decision, ...] = (RUNNING, VOTE, TEST_INTERVAL, STOCK)


def values_of_each(scope: Scope, strategy: Strategy, count: int) -> list[Sequence[float]]:
    """In the order of an option table's columns, with just NaN where a decision does not arise."""
    values = (each.values(scope, strategy, count) for each in DECISIONS)
    return [(math.nan,) if each is None else each for each in values]
