"""What every redundancy strategy tells about itself."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.strategies.units import Units


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """What a strategy may object to in a subsystem."""

    required: int  # the largest k of any type
    demand: bool = False
    load_dependence: bool = False
    common_cause: bool = False
    # Each names a component of that sort, or is empty if there is none.
    ageing: str = ""
    tunable: str = ""


@dataclass(frozen=True)
class Strategy:
    """How a subsystem uses the units beyond the k that it needs. `number` is its place in the registry."""

    number: int

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    formula: ClassVar[str]  # without repair; s(j) is the chance that j switchovers work
    version: ClassVar[int] = 1  # of the file format that brought it
    spares: ClassVar[Literal["cold", "warm"] | None] = None  # how units wait behind the switch, if any do
    chooses_running: ClassVar[bool] = False  # whether a design says how many units run
    mixes: ClassVar[bool] = False  # whether it takes several types in a subsystem that allows mixing
    in_order: ClassVar[bool] = False  # whether it is made of unlike types, which take over as listed
    repairable: ClassVar[bool] = True

    def counts(self, required: int, most: int) -> range:
        """The numbers of units that it can have."""
        return range(required + 1, most + 1)

    def running(self, count: int, required: int, chosen: int | None = None) -> int:
        """How many units run at the start. The rest wait, and one takes over when fewer than k run."""
        return required if self.spares else count

    def refusal(self, conditions: Conditions) -> str | None:
        """Why it is not defined for a subsystem, and the remedy."""
        return None

    def log_loss(self, units: Units, kind: Ints, count: Ints, running: Ints) -> Floats:
        """The log loss over a mission of `count` units of type `units[kind]`, one entry an option."""
        raise NotImplementedError

    def ordered_log_loss(self, units: Units, counts: Ints, moments: Floats) -> Floats:
        """In place of `log_loss` if `in_order`: [mix, moment] for rows of `counts`, at `moments` times the mission."""
        raise NotImplementedError
