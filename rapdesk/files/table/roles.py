"""The roles that a column can have."""

import re
from dataclasses import dataclass

from rapdesk.core.lives import LIVES, Figure
from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import figures_of
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.table.questions import Question

SUBSYSTEM, COMPONENT, GROUP, QUANTITY = "subsystem", "component", "group", "quantity"
RESOURCE, GROWTH, NOTES, IGNORE, UNIT = "resource", "growth", "notes", "leave out", "unit"
# Of a header that says nothing known. Its cells decide what the column becomes.
UNKNOWN = ""

RELIABILITY, UNRELIABILITY = "reliability", "failure probability"
RATE, MODE_RATE, MTBF, B10 = "failure rate", "rate of one mode", "MTBF", "B10 life"
FAILURES, EXPOSURE, POPULATION = "failures", "time in service", "units observed"
TRIALS = "demands observed"
MODE = "failure mode"
AVAILABILITY, UNAVAILABILITY = "availability", "unavailability"
SCALE, SHAPE, LOG_MEDIAN, MODEL, FACTOR = "scale", "shape", "log mean", "life model", "rate factor"
MEDIAN, SIGMA, ALPHA, BETA = "median", "sigma", "alpha", "beta"
DORMANT_RATE, DORMANT_MTBF = "dormant rate", "dormant MTBF"
MTTR, REPAIR_RATE, CAPACITY = "MTTR", "repair rate", "capacity"
REPAIRS = (MTTR, REPAIR_RATE)
# A certificate's rates: λDD, λDU, their sum λD, and λS. Diagnostics find a share of λD.
DETECTED, UNDETECTED, DANGEROUS, TRIP_RATE = "detected rate", "undetected rate", "dangerous rate", "trip rate"
SAFETY_RATES = (DETECTED, UNDETECTED, DANGEROUS, TRIP_RATE)
DIAGNOSED, TEST_INTERVALS, TEST_COVERAGE = "diagnostic coverage", "test intervals", "test coverage"
START_FAILURE, STANDBY_RATE, LEAD_TIME, VOTES = "start failure", "standby rate", "lead time", "votes"
ERROR_FACTOR = "error factor"
BOUNDS = {RATE: ("lower rate", "upper rate"), MTBF: ("lower MTBF", "upper MTBF")}
OPTIONAL, SHOWN_IN = "optional", "life shown in"
REQUIRED, COMMON_CAUSE, DEMAND, CREWS, DORMANCY = "required", "common cause", "demand", "crews", "dormancy"
MISSION, REPAIRABLE = "mission time", "repairable"


def _role_of(field: str, figure: Figure) -> str:
    if figure.dimension == "rate":
        return RATE
    return f"{field} {RELIABILITY}" if figure.dimension == "chance" and field != RELIABILITY else field


# For each life model, the role of the column that gives each of its fields.
LIFE_ROLES = {
    model: {field: _role_of(field, figure) for field, figure in life.figures.items()}
    for model, life in LIVES.items()
}
_DIMENSIONS = {
    role: LIVES[model].figures[field].dimension
    for model, roles in LIFE_ROLES.items()
    for field, role in roles.items()
}
LIFE_FIGURES = tuple(_DIMENSIONS)
TIME_SCALES = tuple(role for role in LIFE_FIGURES if _DIMENSIONS[role] == "time")
_LIFE_CHANCES = tuple(role for role in LIFE_FIGURES if _DIMENSIONS[role] == "chance")
RANGES = tuple(next(iter(LIFE_ROLES[model].values())) for model, life in LIVES.items() if life.tunable)
# What can give a life. Where a row has several, the first counts.
LIFE_SOURCES = (
    *RANGES, *TIME_SCALES, LOG_MEDIAN, RATE, MTBF, MODE_RATE, B10, FAILURES, RELIABILITY, UNRELIABILITY,
    UNAVAILABILITY, AVAILABILITY, *SAFETY_RATES, *BOUNDS[RATE], *BOUNDS[MTBF],
)  # fmt: skip

# The roles that do not go by their field's name: those of released tables, and one that resistors have too.
_OWN_NAMES = {
    (Component, "repair_time"): MTTR,
    (Component, "min"): "type min",
    (Component, "max"): "type max",
    (Subsystem, "tolerance"): "fault tolerance",
}
# The model's figures of a subsystem and of a component, by the role of the column that gives each.
FIGURES = {
    _OWN_NAMES.get((owner, figure.field)) or re.sub("[._]", " ", figure.field): figure
    for owner in (Subsystem, Component)
    for figure in figures_of(owner)
}


def _measuring(*dimensions: str) -> tuple[str, ...]:
    return tuple(role for role, figure in FIGURES.items() if figure.dimension in dimensions)


# A subsystem's rules, each with the field that it sets. An exported table's rules begin at "max".
_WORDED_RULES = {
    "strategies": "strategies",
    "mixing": "mixing",
    "switch model": "switch.model",
    OPTIONAL: "optional",
}
RULES = (
    {"max": "max"}
    | {role: each.field for role, each in FIGURES.items() if each.owner is Subsystem}
    | _WORDED_RULES
)
# A component's figures beside its life and its resources, each with the field that it sets.
EXTRAS = {role: each.field for role, each in FIGURES.items() if each.owner is Component}
LISTS = tuple(role for role, figure in FIGURES.items() if figure.is_list)

NAMES = (GROUP, SUBSYSTEM, COMPONENT)
MONEY_RATES = _measuring("money rate")
MONEY = (*_measuring("money"), *MONEY_RATES)
RATES = (
    RATE, MODE_RATE, DETECTED, DANGEROUS, *BOUNDS[RATE], DORMANT_RATE, REPAIR_RATE, *_measuring("rate"), *MONEY_RATES,
)  # fmt: skip
SPANS = (
    MTBF, *BOUNDS[MTBF], *TIME_SCALES, LOG_MEDIAN, B10, EXPOSURE, DORMANT_MTBF, MISSION,
    *_measuring("time", "duration"),
)  # fmt: skip
DURATIONS = _measuring("duration")
TIMED = (*RATES, *SPANS)
# Chances that may be stated for a duration, as in "Reliability (1 year)".
LASTING = (RELIABILITY, UNRELIABILITY)
CHANCES = (*_LIFE_CHANCES, UNRELIABILITY, AVAILABILITY, UNAVAILABILITY, DIAGNOSED, *_measuring("chance"))
AMOUNTS = (RESOURCE, *_measuring("money", "capacity"))
YES_OR_NO = ("mixing", OPTIONAL, REPAIRABLE)
TEXTS = (*NAMES, MODE, MODEL, *_WORDED_RULES, REPAIRABLE, UNIT, SHOWN_IN, GROWTH, NOTES, IGNORE)
# Several columns may have each of these.
REPEATABLE = (GROUP, RATE, MTBF, MODE_RATE, TRIP_RATE, FACTOR, UNIT, NOTES, IGNORE)

ROLES = tuple(
    dict.fromkeys(
        (
            SUBSYSTEM, COMPONENT, GROUP, QUANTITY, RESOURCE, NOTES, IGNORE, MTBF, RATE, RELIABILITY, UNIT, MISSION,
            *LIFE_FIGURES, *LIFE_SOURCES, EXPOSURE, POPULATION, TRIALS, MODE, MODEL, FACTOR, DORMANT_RATE,
            DORMANT_MTBF, *BOUNDS[RATE], *BOUNDS[MTBF], *EXTRAS, DIAGNOSED, REPAIR_RATE, REPAIRABLE, *RULES,
            GROWTH, SHOWN_IN,
        )
    )
)  # fmt: skip


@dataclass(frozen=True)
class Column:
    """`name` is the resource's for a resource or a growth, and the life model's for a figure that implies one.

    `is_total` means that the figure is for a row's whole quantity. A guess may come with a `doubt`, which
    completes "Column C …", or with a `question`, which all the columns that it is about share.
    """

    role: str
    name: str = ""
    unit: str = ""
    is_total: bool = False
    doubt: str = ""
    question: Question | None = None
