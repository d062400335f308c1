"""The subsystems, and the redundancy that each allows."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rapdesk.core.model import edits
from rapdesk.core.model.completeness import CAPACITY, with_capacity_for
from rapdesk.core.model.figures import figure
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, NONE, Strategy
from rapdesk.gui.editor.entry.column import FORM, TABLE, Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields import groups
from rapdesk.gui.editor.fields.common import figure_column, text_column
from rapdesk.text.numbers import parse_typed

_SWITCH_MODELS = {"once": "once a mission", "each": "at each switchover"}
# The standby rules have a table of their own, since they are too many to stand beside the rest.
_STANDBY_TABLE = groups.table_of(groups.STANDBY)


def _columns(problem: Problem) -> list[Column[Subsystem]]:
    def of(
        field: str, section: str, applies: Callable[[Subsystem], object] = lambda _: True, **options: Any
    ) -> Column[Subsystem]:
        sections = (_STANDBY_TABLE, section) if section == groups.STANDBY else (section, TABLE)
        return figure_column(problem, figure(Subsystem, field), *sections, applies=applies, **options)

    def has_switch(subsystem: Subsystem) -> bool:
        return bool(subsystem.standby_strategies)

    def has_warm_spares(subsystem: Subsystem) -> bool:
        return any(strategy.spares == "warm" for strategy in subsystem.standby_strategies)

    mixing = "Units that run together may be of different types"
    optional = "The solver may leave this subsystem out, as it might a second train or a cross-tie"
    return [
        text_column(
            "name", "Subsystem", "Its name", sections=(TABLE, _STANDBY_TABLE, FORM), prompt="New subsystem…"
        ),
        of("required", FORM, lambda each: each.demand is None and not each.votes, empty=None),
        of("max", FORM, empty=None),
        *(_strategy_column(problem, each) for each in BY_NUMBER if each.number != NONE),
        text_column("mixing", "Mix types", mixing, bool, sections=(FORM, TABLE), unused=False),
        text_column("optional", "Optional", optional, bool, sections=(FORM, TABLE), unused=False),
        of("min", groups.COUNTS, empty="as must work"),
        of("tolerance", groups.COUNTS, empty="0"),
        replace(of("demand", groups.CAPACITY), set=_with_demand),
        of("common_cause", groups.COMMON_CAUSE),
        of("crews", groups.CREWS, empty="no limit"),
        of("votes", groups.VOTES),
        of("test_intervals", groups.TESTS),
        of("max_stock", groups.STOCK, empty="0"),
        of("switch.reliability", groups.STANDBY, has_switch, empty="100%"),
        of(
            "switch.manual_time",
            groups.STANDBY,
            lambda each: has_switch(each) or each.switch.manual_time,
            empty="never",
        ),
        _switch_model_column(problem),
        of(
            "dormancy",
            groups.STANDBY,
            has_warm_spares,
            empty=None,
            question="Type how fast a warm spare ages, as a share of a running unit's rate, such as 10%.",
        ),
        of("load_dependence", groups.LOAD_SHARING),
    ]


def _with_demand(subsystem: Subsystem, text: str) -> Subsystem:
    """A demand calls for capacities. Taking it away leaves as many units needed, where that has a meaning."""
    demand = parse_typed(text.removesuffix("%")) if text else None
    parts = [
        with_capacity_for(part, demand if demand and demand > 0 else None) for part in subsystem.components
    ]
    if demand is not None:
        return subsystem.changed(demand=demand, required=1, components=parts)
    needed = {subsystem.needed(part) for part in subsystem.components if CAPACITY not in part.blank}
    return subsystem.changed(demand=None, required=needed.pop() if len(needed) == 1 else 1, components=parts)


def _strategy_column(problem: Problem, strategy: Strategy) -> Column[Subsystem]:
    def get(subsystem: Subsystem) -> bool | None:
        if strategy.name in subsystem.strategies:
            return True
        is_modelled = problem.measure.offers(strategy)
        return False if is_modelled and (len(subsystem.components) > 1 or not strategy.in_order) else None

    def put(subsystem: Subsystem, on: bool) -> Subsystem:
        names = set(subsystem.strategies) ^ {strategy.name}
        chosen = [each.name for each in BY_NUMBER if each.name in names and each.number != NONE]
        return subsystem.changed(strategies=chosen or [BY_NUMBER[NONE].name])

    return Column(
        strategy.name,
        strategy.name.title(),
        f"{strategy.title.capitalize()}. {strategy.summary}.",
        get,
        put,
        sections=(_STANDBY_TABLE, groups.STANDBY),
        unused=strategy.number == ACTIVE,
    )


def _switch_model_column(problem: Problem) -> Column[Subsystem]:
    def get(subsystem: Subsystem) -> str | None:
        applies = subsystem.standby_strategies and not problem.measure.repairs
        return _SWITCH_MODELS[subsystem.switch.model] if applies else None

    models = {text: model for model, text in _SWITCH_MODELS.items()}
    return Column(
        "switch.model",
        "Switch is tried",
        "Whether the switch can fail at every switchover, or works or fails for the whole mission",
        get,
        lambda each, text: each.changed(switch=each.switch.changed(model=models[text])),
        sections=(_STANDBY_TABLE, groups.STANDBY),
        choices=dict.fromkeys(models, ""),
        unused=_SWITCH_MODELS["once"],
    )


SUBSYSTEM_ROWS: Rows[Subsystem] = Rows(
    "subsystem",
    lambda problem: problem.subsystems,
    edits.with_subsystems,
    _columns,
    lambda each: (each.name,),
    lambda problem, above: edits.new_subsystems(problem, above or problem.subsystems[-1]),
)
