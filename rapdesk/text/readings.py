"""A chance of failing as people read it: a percentage, odds, downtime a year, or PFDavg.

Everything here takes the chance of failure or the unavailability, which keeps its digits where 1 minus it does not.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.model.kinds import Kind
from rapdesk.core.model.problem import Problem
from rapdesk.core.time_units import HOUR, years_in
from rapdesk.text.labels import amount_text, chance_text, is_trips, odds_text
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.units import time_factor

# A reliability with more than four nines is easier to read as odds.
_RAREST_AS_PERCENT = 1e-4
_MOST_PERCENT_DECIMALS = 6
_LARGE_NUMBERS = (("trillion", 1e12), ("billion", 1e9), ("million", 1e6))
_IN_A_YEAR = ((HOUR, 8760), ("min", 8760 * 60), ("s", 8760 * 3600))
_LEAST_DOWNTIME = 1e-4


def percent_text(failure: float, digits: int = 3) -> str:
    """The chance of success, with `digits` of the chance of failure, so that it never reads as 100% unless it is."""
    if failure <= 0 or failure >= 1:
        return "100%" if failure <= 0 else "0%"
    if failure > 0.99:
        return f"{chance_text(100 * (1 - failure), digits)}%"
    nines = math.ceil(-math.log10(failure)) - 1
    if nines - 1 > _MOST_PERCENT_DECIMALS:
        return f"over 99.{'9' * _MOST_PERCENT_DECIMALS}%"
    decimals = max(1, min(nines - 2 + digits, max(_MOST_PERCENT_DECIMALS, digits + 1)))
    return f"{100 * (1 - failure):.{decimals}f}%"


def floor_text(floor: float) -> str:
    return f"{100 * floor:.13g}%"


def count_text(count: float, digits: int = 3) -> str:
    """25,000 or 2.5 million."""
    count = float(f"{count:.{digits}g}")
    for word, size in _LARGE_NUMBERS:
        if size <= count < 1e18:
            return f"{amount_text(count / size, digits)} {word}"
    return amount_text(count, digits)


class Band(NamedTuple):
    """A named range of the chance of failure."""

    name: str
    least: float
    most: float


@dataclass(frozen=True)
class FailureScale:
    """One way to write chances that are compared. As given here: `factor` times the chance, in `unit`.

    `name` and `unit` head a column or an axis, whose figures then stand alone.
    """

    rises: ClassVar[bool] = True  # whether a worse design has a larger figure

    name: str
    unit: str = ""
    factor: float = 1
    bands: tuple[Band, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def subject(self) -> str:
        """Its name in running text."""
        return self.name.lower()

    def figure(self, failure: float) -> float:
        """The number that an axis keeps round."""
        return failure * self.factor

    def failure(self, figure: float) -> float:
        return figure / self.factor

    def text(self, failure: float, digits: int = 3) -> str:
        figure = self.figure(failure)
        return f"<{_LEAST_DOWNTIME:g}" if 0 < figure < _LEAST_DOWNTIME else amount_text(figure, digits)

    def phrase(self, failure: float, digits: int = 3) -> str:
        """With its unit."""
        unit = self.unit.replace("/yr", " a year")
        return f"{self.text(failure, digits)}{'' if unit == '%' else ' '}{unit}".strip()

    def tick(self, failure: float) -> str:
        return amount_text(self.figure(failure), 6)


class _Percent(FailureScale):
    rises = False

    def text(self, failure: float, digits: int = 3) -> str:
        return percent_text(failure, digits)

    def tick(self, failure: float) -> str:
        return floor_text(1 - float(f"{failure:.6g}"))


class _Odds(FailureScale):
    @property
    def subject(self) -> str:
        return "the chance of failure"

    def figure(self, failure: float) -> float:
        return 1 / failure

    def failure(self, figure: float) -> float:
        return 1 / figure

    def text(self, failure: float, digits: int = 3) -> str:
        return f"1 in {count_text(1 / max(failure, 1e-300), digits)}" if failure > 0 else "none"

    def tick(self, failure: float) -> str:
        return self.text(failure, 6)


class _Exponent(FailureScale):
    @property
    def subject(self) -> str:
        return self.name

    def text(self, failure: float, digits: int = 3) -> str:
        return f"{failure:.{digits - 1}e}".replace("e-0", "e-").replace("e+00", "") if failure else "0"

    def tick(self, failure: float) -> str:
        return re.sub(r"\.?0*e", "e", self.text(failure, 7)) if failure < 0.999 else "1"


class _TimeBetween(FailureScale):
    """Of a rate, not a chance."""

    rises = False

    def figure(self, failure: float) -> float:
        return self.factor / failure

    def failure(self, figure: float) -> float:
        return self.factor / figure

    def text(self, failure: float, digits: int = 3) -> str:
        return count_text(self.figure(max(failure, 1e-200)), digits) if failure > 0 else "∞"

    def phrase(self, failure: float, digits: int = 3) -> str:
        return f"1 in {self.text(failure, digits)} {self.unit}" if failure > 0 else "none"


# IEC 61508-1 and IEC 61511-1, low demand: each band includes its lower end.
SIL_BANDS = tuple(
    Band(f"SIL {level}", float(f"1e-{level + 1}"), float(f"1e-{level}")) for level in (1, 2, 3, 4)
)
PFD = _Exponent("PFDavg", bands=SIL_BANDS)
PERCENT = _Percent("Reliability")
ODDS = _Odds("Chance of failure")


class Reading(ABC):
    """How the figures of one measure are told."""

    tells_outages: ClassVar[bool] = False

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.words = words_of(problem)

    @abstractmethod
    def scale(self, failures: Sequence[float] | Floats) -> FailureScale:
        """The one that suits all these figures."""

    @abstractmethod
    def lines(self, failure: float, among: Sequence[float], digits: int) -> list[tuple[str, str]]:
        """The labels and texts of a design's figure, in each usual form. The headline and its aside say the same."""

    def failing_scale(self, failures: Sequence[float] | Floats) -> FailureScale:
        """As `scale`, but never the chance of success."""
        scale = self.scale(failures)
        return ODDS if scale is PERCENT else scale

    def share_scale(self, whole: float) -> FailureScale:
        """For parts of a design's chance of failing, `whole`: what a subsystem causes, or a spare would save."""
        return FailureScale(f"Share of {self.words.blame}", "%", 100 / whole if whole else 0)

    @abstractmethod
    def caption(self, failure: float) -> str:
        """A few words that stand alone, as under a block."""

    @abstractmethod
    def aside(self, failure: float) -> str:
        """The same figure in another form, to stand under it."""

    @abstractmethod
    def margin(self, failure: float) -> str:
        """How the figure stands to the floor."""

    @property
    def floor_name(self) -> str:
        return f"the {floor_text(self.problem.floor)} floor"

    def loosening(self, floor: float) -> str:
        """The advice to take this floor in place of the problem's."""
        return f"lower the {self.words.success} floor from {floor_text(self.problem.floor)} to {floor_text(floor)}"

    def remark(self, failure: float) -> str:
        """What must be said wherever the figure is."""
        return self.words.omissions

    def exact(self, failure: float, success: float | None = None) -> str:
        """Every digit, for a tooltip."""
        success = 1 - failure if success is None else success
        names = capitalised(self.words.success), capitalised(self.words.failure)
        return f"{names[0]} {success:.15g}\n{names[1]} {chance_text(failure, 12)}"


class _Mission(Reading):
    def scale(self, failures: Sequence[float] | Floats) -> FailureScale:
        possible = _possible(failures)
        return ODDS if len(possible) and possible.min() < _RAREST_AS_PERCENT else PERCENT

    def lines(self, failure: float, among: Sequence[float], digits: int) -> list[tuple[str, str]]:
        return [(scale.name, scale.text(failure, digits)) for scale in (PERCENT, ODDS)]

    def caption(self, failure: float) -> str:
        return f"fails {ODDS.text(failure, 2)}" if self.scale([failure]) is ODDS else percent_text(failure)

    def aside(self, failure: float) -> str:
        if self.scale([failure]) is ODDS:
            return f"Reliability {percent_text(failure, 2)}"
        return odds_text(failure).capitalize()

    def margin(self, failure: float) -> str:
        floor = self.problem.floor
        spare = 1 - floor - failure
        side = "above" if spare >= 0 else "below"
        if self.scale([1 - floor]) is ODDS:
            odds = f"{ODDS.text(failure)} fails, {ODDS.text(1 - floor)} may"
            return f"{side.capitalize()} {self.floor_name}: {odds}"
        return f"{amount_text(100 * abs(spare), 2)} points {side} {self.floor_name}"


class _Downtime(Reading):
    tells_outages = True

    def scale(self, failures: Sequence[float] | Floats) -> FailureScale:
        if not time_factor(self.problem.time_unit, HOUR):
            return FailureScale("Downtime", "%", 100)
        possible = _possible(failures)
        usual = float(np.exp(np.log(possible).mean())) if len(possible) else 1
        unit, factor = next((each for each in _IN_A_YEAR if usual * each[1] >= 1), _IN_A_YEAR[-1])
        return FailureScale("Downtime", f"{unit}/yr", factor)

    def lines(self, failure: float, among: Sequence[float], digits: int) -> list[tuple[str, str]]:
        scale = self.scale(among)
        return [
            (self.words.title, percent_text(failure, digits)),
            (scale.name, scale.phrase(failure, digits)),
        ]

    def share_scale(self, whole: float) -> FailureScale:
        return self.scale([whole])

    def caption(self, failure: float) -> str:
        scale = self.scale([failure])
        return f"down {scale.phrase(failure, 2).replace(' a year', '/yr')}" if failure else "never down"

    def aside(self, failure: float) -> str:
        return f"Availability {percent_text(failure)}"

    def margin(self, failure: float) -> str:
        spare = 1 - self.problem.floor - failure
        scale = self.scale([failure])
        side = "to spare on" if spare >= 0 else "too much for"
        return f"{scale.phrase(abs(spare), 2)} {side} {self.floor_name}"


class _Safety(Reading):
    def scale(self, failures: Sequence[float] | Floats) -> FailureScale:
        return PFD

    def lines(self, failure: float, among: Sequence[float], digits: int) -> list[tuple[str, str]]:
        return [
            (PFD.name, PFD.text(failure, digits)),
            ("Risk reduction factor", _risk_reduction(failure)),
            (
                "PFDavg band",
                _band_text(failure).removeprefix("in the ").replace("the ", "").removesuffix(" band"),
            ),
        ]

    def caption(self, failure: float) -> str:
        return f"PFD {PFD.text(failure, 2)}"

    def aside(self, failure: float) -> str:
        return f"Risk reduction factor {_risk_reduction(failure)}"

    def margin(self, failure: float) -> str:
        most = 1 - self.problem.floor
        if failure < most / 10:
            return f"PFDavg is under a tenth of the target of {PFD.tick(most)}"
        side = "under" if failure <= most else "over"
        size = f"{amount_text(100 * abs(failure / most - 1), 2)}% " if most else ""
        return f"PFDavg is {size}{side} the target of {PFD.tick(most)}"

    @property
    def floor_name(self) -> str:
        return f"the PFDavg limit of {PFD.tick(1 - self.problem.floor)}"

    def loosening(self, floor: float) -> str:
        return f"raise the PFDavg target from {PFD.tick(1 - self.problem.floor)} to {PFD.tick(1 - floor)}"

    def remark(self, failure: float) -> str:
        return f"PFDavg is {_band_text(failure)}. {self.words.omissions}"


def _risk_reduction(failure: float) -> str:
    return count_text(1 / max(failure, 1e-300)) if failure else "∞"


def _band_text(failure: float) -> str:
    for band in SIL_BANDS:
        if band.least <= failure < band.most:
            return f"in the {band.name} band"
    return "worse than the SIL 1 band" if failure >= SIL_BANDS[0].most else "better than the SIL 4 band"


_READINGS: dict[Kind, type[Reading]] = {Kind.MISSION: _Mission, Kind.PLANT: _Downtime, Kind.SAFETY: _Safety}


def _possible(failures: Sequence[float] | Floats) -> Floats:
    values = np.asarray(failures, dtype=float)
    return values[values > 0]


def reading_of(problem: Problem) -> Reading:
    return _READINGS[Kind.of(problem)](problem)


def failure_scale(problem: Problem, failures: Sequence[float] | Floats) -> FailureScale:
    return reading_of(problem).scale(failures)


def trips_scale(problem: Problem) -> FailureScale:
    """For a rate of spurious trips."""
    years = years_in(problem.time_unit)
    return _TimeBetween(
        "Time between trips", "years" if years else problem.time_unit or "time units", years or 1
    )


def measure_scale(problem: Problem, measure: str, losses: Sequence[float] | Floats) -> FailureScale | None:
    """None for a measure that is told as it is."""
    if measure == problem.main_measure:
        return failure_scale(problem, losses)
    return trips_scale(problem) if is_trips(problem, measure) else None
