"""The fields of real plant: repair, common cause, capacity and load. Each is shown only where it applies."""

import re
from collections.abc import Iterator
from itertools import repeat

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_LOADS
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import COST, Load, Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields.common import FORM, RARE, own
from rapdesk.text.numbers import parse_typed
from rapdesk.text.quantities import figure_text, parse_amount
from rapdesk.text.repair import ShortTimes
from rapdesk.text.units import per


def repair_time_column(problem: Problem) -> Column[Component]:
    times = ShortTimes.of(problem)
    return Column(
        "repair_time",
        "Repair",
        "MTTR: the mean time from a unit's failure until it is back, waiting for parts included. "
        "Any unit will do, such as 3 days.",
        lambda part: (
            ("" if part.repair_time is None else part.repair_time * times.scale)
            if problem.repairable
            else None
        ),
        lambda part, text: part.changed(repair_time=times.parse(text)),
        times.unit,
        invented=True,
    )


def repair_cost_column(problem: Problem) -> Column[Component]:
    money, applies = _money(problem), _is_priced(problem)
    return own(
        "repair_cost",
        "Repair cost",
        "What one repair costs. It counts towards the life-cycle cost.",
        lambda text: parse_amount(text, money),
        lambda _: applies,
        unit=money,
        empty="0",
    )


def type_limit_columns() -> list[Column[Component]]:
    return [
        own(
            "min",
            "At least",
            "The fewest units of this type, such as those already installed",
            empty="none",
            **RARE,
        ),
        own(
            "max",
            "At most",
            "The most units of this type, such as one grid feed",
            empty="any number",
            **RARE,
        ),
    ]


def subsystem_columns(problem: Problem) -> list[Column[Subsystem]]:
    return [
        Column(
            "demand",
            "Demand",
            "What the running units must deliver together at full load, such as 400 for 400 kW. Each component then "
            "has a capacity, in place of Must work, and the solver chooses between 2 × 100% and 3 × 50%.",
            lambda each: "" if each.demand is None else each.demand,
            _with_demand,
            empty="none",
            **RARE,
        ),
        own(
            "common_cause",
            "Common cause",
            "β: the share of a unit's failures that take out every unit of its type here at once, such as 5%",
            empty="none",
            **RARE,
        ),
        own(
            "crews",
            "Repair crews",
            "How many units of this subsystem can be in repair at once",
            applies=lambda _: problem.repairable,
            empty="no limit",
            **RARE,
        ),
    ]


def _with_demand(subsystem: Subsystem, text: str) -> Subsystem:
    """Giving or taking away a demand leaves as many units needed as before, where that has a meaning."""
    if not text:
        needed = {subsystem.needed(part) for part in subsystem.components}
        return subsystem.changed(demand=None, required=needed.pop() if len(needed) == 1 else 1)
    demand = parse_typed(text.removesuffix("%"))
    share = demand / subsystem.required if demand > 0 else 1
    parts = [part if part.capacity else part.changed(capacity=share) for part in subsystem.components]
    return subsystem.changed(demand=demand, required=1, components=parts)


def parse_capacity(text: str, demand: float | None) -> float:
    if demand is None:
        raise RapDeskError("This needs a demand. Give the subsystem one under More rules, or press Esc.")
    return parse_typed(text) * (demand if text.endswith("%") else 1)


def downtime_column(problem: Problem) -> Column[Problem]:
    times, money = ShortTimes.of(problem), _money(problem)

    def put(problem: Problem, text: str) -> Problem:
        amount, *span = re.split(r"\s*(?:/|\bper\b|\ban?\b)\s*", text or "0", maxsplit=1)
        time = times.parse(span[0] if span[0][:1].isdigit() else f"1 {span[0]}") if span else 1 / times.scale
        if time <= 0:
            raise RapDeskError("The time must be above 0.")
        return problem.changed(downtime_cost=parse_amount(amount, money) / time)

    return Column(
        "downtime_cost",
        "Downtime cost",
        "What it costs to have the system down, such as 5,000 /h or 80,000 per day. "
        "It counts towards the life-cycle cost.",
        lambda each: (each.downtime_cost / times.scale or "") if _is_priced(each) else None,
        put,
        money + per(times.unit),
        sections=(FORM,),
        empty=f"0 {money}{per(times.unit)}",
    )


def _is_priced(problem: Problem) -> bool:
    """Whether repairs and downtime can have a price, which takes its unit from the resource named cost."""
    return problem.repairable and COST in problem.resource_names


def _money(problem: Problem) -> str:
    return next((each.unit for each in problem.resources if each.name == COST), "")


def _load_columns(problem: Problem) -> list[Column[Load]]:
    total = sum(each.share for each in problem.load_profile)
    return [
        Column(
            "load",
            "Load",
            "The part of every subsystem's demand that is called for, such as 60%",
            lambda each: f"{figure_text(100 * each.load)}%",
            lambda each, text: each.changed(load=parse_typed(text)),
        ),
        own(
            "share", "How long", "Hours a year, days a week or any other measure: only the proportions count"
        ),
        Column("of_time", "Of the time", "", lambda each: f"{each.share / (total or 1):.1%}", None),
    ]


def _new_loads(problem: Problem, above: Load | None) -> Iterator[Load]:
    return repeat(Load(load=0.5, share=above.share) if above else Load(load=1, share=1), MAX_LOADS)


def add_load(problem: Problem, after: int) -> Problem:
    loads = list(problem.load_profile)
    loads.insert(after + 1, next(_new_loads(problem, loads[after] if loads else None)))
    return problem.changed(load_profile=loads)


LOAD_ROWS: Rows[Load] = Rows(
    "load",
    lambda problem: problem.load_profile,
    lambda problem, loads: problem.changed(load_profile=loads),
    _load_columns,
    blanks=_new_loads,
)
