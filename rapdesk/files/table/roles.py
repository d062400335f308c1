"""The roles that a column can have."""

from dataclasses import dataclass

from rapdesk.core.lives import LIVES, Figure
from rapdesk.files.table.questions import Question

SUBSYSTEM, COMPONENT, GROUP, QUANTITY = "subsystem", "component", "group", "quantity"
RESOURCE, GROWTH, NOTES, IGNORE, UNIT = "resource", "growth", "notes", "leave out", "unit"
# Of a header that says nothing known. Its cells decide what the column becomes.
UNKNOWN = ""

RELIABILITY, UNRELIABILITY = "reliability", "failure probability"
RATE, MODE_RATE, MTBF, B10 = "failure rate", "rate of one mode", "MTBF", "B10 life"
FAILURES, EXPOSURE, POPULATION = "failures", "time in service", "units observed"
MODE = "failure mode"
AVAILABILITY, UNAVAILABILITY = "availability", "unavailability"
SCALE, SHAPE, LOG_MEDIAN, MODEL, FACTOR = "scale", "shape", "log mean", "life model", "rate factor"
MEDIAN, SIGMA, ALPHA, BETA = "median", "sigma", "alpha", "beta"
DORMANT_RATE, DORMANT_MTBF = "dormant rate", "dormant MTBF"
MTTR, REPAIR_RATE, REPAIR_COST, CAPACITY = "MTTR", "repair rate", "repair cost", "capacity"
TYPE_MIN, TYPE_MAX = "type min", "type max"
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
    UNAVAILABILITY, AVAILABILITY,
)  # fmt: skip

# A subsystem's rules, each with the field that it sets.
RULES = {
    "max": "max",
    "min": "min",
    REQUIRED: "required",
    "strategies": "strategies",
    "mixing": "mixing",
    "switch reliability": "switch.reliability",
    "switch model": "switch.model",
    "load dependence": "load_dependence",
    DORMANCY: "dormancy",
    COMMON_CAUSE: "common_cause",
    CREWS: "crews",
    DEMAND: "demand",
}
# A component's figures beside its life and its resources, each with the field that it sets.
EXTRAS = {
    MTTR: "repair_time",
    REPAIR_COST: "repair_cost",
    CAPACITY: "capacity",
    TYPE_MIN: "min",
    TYPE_MAX: "max",
}

NAMES = (GROUP, SUBSYSTEM, COMPONENT)
RATES = (RATE, MODE_RATE, DORMANT_RATE, REPAIR_RATE)
SPANS = (MTBF, *TIME_SCALES, LOG_MEDIAN, B10, EXPOSURE, DORMANT_MTBF, MTTR, MISSION)
TIMED = (*RATES, *SPANS)
# Chances that may be stated for a duration, as in "Reliability (1 year)".
LASTING = (RELIABILITY, UNRELIABILITY)
CHANCES = (
    *_LIFE_CHANCES, UNRELIABILITY, AVAILABILITY, UNAVAILABILITY, "switch reliability", "load dependence", DORMANCY,
    COMMON_CAUSE,
)  # fmt: skip
AMOUNTS = (RESOURCE, REPAIR_COST, CAPACITY, DEMAND)
TEXTS = (*NAMES, MODE, MODEL, "strategies", "mixing", "switch model", REPAIRABLE, UNIT, GROWTH, NOTES, IGNORE)
# Several columns may have each of these.
REPEATABLE = (GROUP, RATE, MTBF, MODE_RATE, FACTOR, UNIT, NOTES, IGNORE)

ROLES = tuple(
    dict.fromkeys(
        (
            SUBSYSTEM, COMPONENT, GROUP, QUANTITY, RESOURCE, NOTES, IGNORE, MTBF, RATE, RELIABILITY, UNIT, MISSION,
            *LIFE_FIGURES, *LIFE_SOURCES, EXPOSURE, POPULATION, MODE, MODEL, FACTOR, DORMANT_RATE, DORMANT_MTBF,
            *EXTRAS, REPAIR_RATE,
            REPAIRABLE, *RULES, GROWTH,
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
