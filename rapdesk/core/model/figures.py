"""Each figure that a user enters, described once. The editor, the importer, sliders, margins and reports read this.

A figure's range, default and format version are those of its field in the model. Lives describe their own
figures, and a resource's use is named by the user.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal, TypeVar

from pydantic import TypeAdapter

from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem, Switch
from rapdesk.core.value import Value

V = TypeVar("V", bound=Value)
# A "time" is long, as a service life is; a "duration" is short, as a repair is. Both are in the problem's unit.
Dimension = Literal[
    "count", "number", "chance", "time", "duration", "rate", "money", "money rate", "capacity"
]
_TIME_POWERS = {"time": 1, "duration": 1, "rate": -1, "money rate": -1}


@dataclass(frozen=True)
class InputFigure:
    owner: type[Value]
    field: str  # "switch.reliability" is a field of the subsystem's switch
    label: str
    dimension: Dimension
    help: str
    # Patterns for a table's heading, in lower case, beside the label and the field's name.
    words: str = ""  # found anywhere in it
    heading: str = ""  # all of it, less its unit
    repairs: bool | None = None  # True if it counts only with repair, False if only without
    varied: bool = False  # whether margins and sliders vary it
    varied_as: str = ""  # what their factor is on, in running text, where the label does not say
    unit: Literal["", "FIT", "years"] = ""  # a rate's customary one: FIT, or by the year
    is_list: bool = False  # whether it holds several values, of which a design picks one
    is_success: bool = False  # a chance of success: a factor applies to the chance of failure

    def of(self, owner: Value) -> Any:
        return getattr(getattr(owner, "switch") if self._is_of_switch else owner, self._name)  # noqa: B009

    def put(self, owner: V, value: object) -> V:
        """A validated copy of the owner."""
        if self._is_of_switch:
            return owner.changed(switch=getattr(owner, "switch").changed(**{self._name: value}))  # noqa: B009
        return owner.changed(**{self.field: value})

    def scaled(self, owner: V, factor: float) -> V:
        """A copy with the figure multiplied. A chance stops at 1. It is not validated, for speed."""
        if self.is_success:
            value = max(1 - (1 - self.of(owner)) * factor, 0.0)
        else:
            value = self.of(owner) and min(self.of(owner) * factor, self.bounds[1])
        changes = {self._name: value}
        if self._is_of_switch:
            changes = {"switch": getattr(owner, "switch").model_copy(update=changes)}  # noqa: B009
        return owner.model_copy(update=changes)

    def applies(self, problem: Problem) -> bool:
        """Whether the problem's measure has a use for it."""
        return self.repairs in (None, problem.measure.repairs)

    def is_used(self, owner: Value) -> bool:
        return bool(self.of(owner) != self.default)

    @property
    def time_power(self) -> int:
        """1 if it grows when the unit of time shrinks, -1 if it shrinks, and otherwise 0."""
        return _TIME_POWERS.get(self.dimension, 0)

    @cached_property
    def default(self) -> Any:
        return self._holder.model_fields[self._name].default

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """The least and the most that it, or an entry of its list, may be."""
        schema = TypeAdapter(self._holder.model_fields[self._name].rebuild_annotation()).json_schema()
        schema = schema.get("items") or schema.get("anyOf", [schema])[0]
        return schema.get("minimum", 0), schema["maximum"]

    @property
    def _is_of_switch(self) -> bool:
        return self.field.startswith("switch.")

    @property
    def _name(self) -> str:
        return self.field.removeprefix("switch.")

    @property
    def _holder(self) -> type[Value]:
        return Switch if self._is_of_switch else self.owner


_problem = partial(InputFigure, Problem)
_subsystem = partial(InputFigure, Subsystem)
_component = partial(InputFigure, Component)
_COUNT_OF = r"((#|no|nr|num|number|count|n)( of)? )?"
_DORMANT = r"(dormant|dormancy|stand ?by|storage|non ?operating|idle|quiescent|warm|spare|off state)"

# fmt: off
FIGURES = (
    _problem("mission_time", "Mission time", "time",
        "How long the system must last or, with repair, the service life over which costs are counted.",
        heading=r"mission( time| duration| length)?", varied=True),
    _problem("min_reliability", "Min reliability", "chance",
        "Designs below this are ruled out. Type it as 0.999 or 99.9%.", repairs=False, is_success=True),
    _problem("min_availability", "Min availability", "chance",
        "Designs below this are ruled out. Type it as 0.999 or 99.9%.", repairs=True, is_success=True),
    _problem("fuzzy_spread", "Fuzzy spread", "chance",
        "I: a unit's reliability may be this much lower or higher.", repairs=False),
    _problem("downtime_cost", "Downtime cost", "money rate",
        "What it costs to have the system down, such as 5,000 /h or 80,000 per day.", repairs=True, varied=True,
        varied_as="cost of downtime"),
    _problem("discount_rate", "Discount rate", "chance",
        "A year, such as 8%. Future costs then count at their present value.", repairs=True, varied=True),
    _problem("trip_cost", "Cost of a trip", "money",
        "What one spurious trip costs in lost production and restarting.", repairs=True, varied=True),
    _problem("max_spurious_trips", "Max spurious trips", "rate",
        "Designs that trip needlessly more often than this are ruled out, such as 0.1 /year.", repairs=True,
        unit="years"),
    _problem("error_factor", "Error factor", "number",
        "For parts with none of their own: the 95th percentile of a failure rate over its median, often 3 to 10."),

    _subsystem("required", "Must work", "count", "How many units must work: the k of k-out-of-n."),
    _subsystem("max", "Max units", "count", "The most units that may be installed."),
    _subsystem("min", "Min units", "count", "The fewest units that may be installed."),
    _subsystem("tolerance", "Fault tolerance", "count",
        "It must still do its job without this many units, the largest first: N+1 is 1.",
        heading=r"(min(imum)?|required) (hardware )?(fault tolerance|hft)"),
    _subsystem("votes", "Votes", "count",
        "The values of M in MooN to choose from, such as 1 and 2 for 1oo2 or 2oo3.", repairs=True, is_list=True),
    _subsystem("demand", "Demand", "capacity",
        "What the running units must deliver together at full load, such as 400 for 400 kW. Each component then "
        "has a capacity, and the solver chooses between 2 × 100% and 3 × 50%.",
        heading=r"((peak|full|total|system) )?(demand|load)( [km]?w| [km]?va)?"
        r"|(required|needed) (capacity|flow|output)|(capacity|flow|output) (required|needed)"),
    _subsystem("common_cause", "Common cause", "chance",
        "β: the share of a unit's failures that take out every unit of its type here at once, often 2% to 10%.",
        r"common (cause|mode)|ccf|beta factor", varied=True, varied_as="common cause β"),
    _subsystem("load_dependence", "Load sharing", "chance",
        "Load dependence δ: 0 if units fail independently; 1 if they share the load in full, "
        "so that each fails sooner as others fail."),
    _subsystem("dormancy", "Ageing of a spare", "chance",
        "How fast a warm spare ages: 0 not at all, 1 like a running unit.",
        heading=rf"{_DORMANT} (factor|ratio|multiplier)"),
    _subsystem("switch.reliability", "Switch reliability", "chance",
        "ρ: the chance that the switch to a spare works. 0 means that spares are only brought in by hand.",
        heading=r"switch(ing|over)? (reliability|success( probability)?|probability)", varied=True, is_success=True,
        varied_as="switch's chance of failure"),
    _subsystem("switch.manual_time", "Manual changeover", "duration",
        "The mean time to bring in a spare by hand when the switch has failed, often 0.5 to 4 hours.",
        r"manual (change ?over|switch(ing|over)?|transfer)|change ?over time", repairs=True, varied=True,
        varied_as="manual changeover time"),
    _subsystem("crews", "Repair crews", "count",
        "How many units of each type in this subsystem can be in repair at once.",
        heading=rf"{_COUNT_OF}(repair |maintenance )?(crews?|teams)|repairers|repairmen", repairs=True),
    _subsystem("test_intervals", "Test intervals", "time",
        "The times between tests to choose from, such as 1 month and 1 year.",
        r"(proof ?)?test(ing)? intervals?|proof ?test period|time between (proof )?tests|prufintervall",
        heading=r"t ?1|t ?i|t ?p(roof)?|pti|tau|τ|proof (test|interval)", repairs=True, is_list=True),
    _subsystem("max_stock", "Max shelf stock", "count", "The most spare parts that may be kept on the shelf.",
        heading=r"max(imum)? (stock|(shelf )?spares|spare parts)", repairs=True),

    _component("repair_time", "Repair time", "duration",
        "MTTR: the mean time to repair one unit, such as 3 days. Include any wait for parts, unless you give a "
        "lead time.",
        r"mttr(es)?|mdt|mrt|(repair|restoration|restore|replacement) (times?|duration|hours|hrs|days)"
        r"|time to (repair|restore|recover)|(mean|average|avg) down ?time|outage (duration|time)|reparaturzeit",
        repairs=True, varied=True),
    _component("repair_cost", "Repair cost", "money", "What one repair costs, parts included.",
        r"(repair|corrective( maintenance)?) costs?|cost (per|of|to) (a |one )?(repair|failure)",
        repairs=True, varied=True),
    _component("running_cost", "Running cost", "money rate",
        "What one installed unit costs to keep, whether it runs or waits.",
        r"(running|operating|o m) costs?|opex", repairs=True, varied=True, unit="years"),
    _component("capacity", "Capacity", "capacity", "What one unit delivers, in the unit of the demand.",
        heading=r"((unit|rated|nominal) )?(capacity|output)( each| unit)?( [km]?w| [km]?va)?"),
    _component("min", "At least", "count", "The fewest units of this type, such as those already installed.",
        heading=r"min(imum)? (units )?(of|per) (this )?type|(type|component) min(imum)?|already installed"),
    _component("max", "At most", "count", "The most units of this type, such as one grid feed.",
        heading=r"max(imum)? (units )?(of|per) (this )?type|(type|component) max(imum)?|(max|units) available"),
    _component("start_failure", "Fails to start", "chance",
        "The chance that a waiting unit fails to start when it is called, often 0.5% to 3%.",
        r"fail(s|ures?|ing)? to start|start(ing| ?up)? fail(ures?)?|p ?fts|fts", varied=True,
        varied_as="chance of failing to start"),
    _component("standby_rate", "Hidden standby failures", "rate",
        "The rate of failures that nobody sees while a unit waits. Tests find them.",
        r"(hidden|latent|unrevealed) (stand ?by|dormant)", repairs=True, varied=True,
        varied_as="hidden standby failure rate"),
    _component("undetected_rate", "λDU", "rate",
        "The rate of dangerous failures in service that only a proof test finds. The life is then λDD.",
        r"lambda ?du|dangerous undetected|(?<!safe )(undetected|unrevealed) (failures?|rate|dangerous)",
        heading=r"du|undetected", repairs=True, varied=True, unit="FIT"),
    _component("test_coverage", "Test coverage", "chance",
        "The share of undetected failures that an ordinary proof test finds, often 60% to 95%. "
        "The rest stay until the end of the service life.",
        r"(proof ?)?test (coverage|effectiveness)|ptc|c ?pt", repairs=True, varied=True, is_success=True,
        varied_as="share missed by tests"),
    _component("trip_rate", "λS", "rate", "The rate at which a unit calls for a trip when none is needed.",
        r"trip rate|spurious (trips?|failure|operation)", repairs=True, varied=True, unit="FIT"),
    _component("test_cost", "Test cost", "money", "What it costs to test one unit once.",
        r"(proof )?test costs?|cost (per|of) (a )?test", repairs=True, varied=True),
    _component("lead_time", "Lead time", "time",
        "The mean time from ordering a spare part to having it, such as 8 weeks.",
        r"(lead|delivery|procurement) ?time|lieferzeit", heading=r"(spares? )?(lead|delivery)",
        repairs=True, varied=True),
    _component("spare_share", "Failures needing the part", "chance",
        "The share of failures whose repair needs the spare part.",
        heading=r"spares?( part)? (share|fraction|probability)", repairs=True, varied=True,
        varied_as="share of failures needing the part"),
    _component("spare_cost", "Spare part cost", "money",
        "What one part on the shelf costs to buy. If empty, it is the cost of a whole unit.",
        r"spares?( part)? (cost|price)", repairs=True, varied=True),
    _component("holding_cost", "Holding cost", "money rate",
        "What it costs to keep one part on the shelf, often 10% to 25% of its price a year.",
        r"(holding|storage|carrying) costs?", repairs=True, varied=True, unit="years"),
    _component("error_factor", "Error factor", "number",
        "The 95th percentile of this part's failure rates over their median, often 3 to 10.",
        heading=r"((failure )?rate |lambda |lognormal )?(ef|(error|uncertainty|range) factor)( ef)?"),
)
# fmt: on
_BY_FIELD = {(each.owner, each.field): each for each in FIGURES}


def figure(owner: type[Value], field: str) -> InputFigure:
    return _BY_FIELD[owner, field]


def figures_of(owner: type[Value]) -> Iterator[InputFigure]:
    return (each for each in FIGURES if each.owner is owner)
