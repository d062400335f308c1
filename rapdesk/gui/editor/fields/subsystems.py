"""The subsystems, and the redundancy that each allows."""

from rapdesk.core.model import edits
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import BY_NUMBER, NONE, STRATEGIES, Strategy
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields import plant
from rapdesk.gui.editor.fields.common import MORE, own
from rapdesk.text.numbers import parse_typed

TICKS = "ticks"
_USUAL_DORMANCY = 0.1
_SWITCH_MODELS = {"once": "once a mission", "each": "at each switchover"}


def _columns(problem: Problem) -> list[Column[Subsystem]]:
    return [
        own("name", "Subsystem", "Its name", str),
        own(
            "required",
            "Must work",
            "How many units must work: the k of k-out-of-n",
            applies=lambda each: each.demand is None,
        ),
        own("max", "Max units", "The most units that may be installed"),
        *(_strategy_column(problem, each) for each in BY_NUMBER if each.number != NONE),
        own(
            "mixing",
            "Mix types",
            "Units that run together may be of different types",
            bool,
            sections=(TICKS,),
        ),
        own(
            "min",
            "Min units",
            "The fewest units that may be installed",
            sections=(MORE,),
            empty="as many as must work",
        ),
        *plant.subsystem_columns(problem),
        *_switch_columns(problem),
        own(
            "dormancy",
            "Ageing of a spare",
            "How fast a warm spare ages: 0 not at all, 1 like a running unit",
            applies=lambda each: any(strategy.spares == "warm" for strategy in allowed(each)),
            sections=(MORE,),
            empty="0",
        ),
        own(
            "load_dependence",
            "Load sharing",
            "Load dependence δ: 0 if units fail independently; 1 if they share the load in full, "
            "so that each fails sooner as others fail",
            sections=(MORE,),
            empty="none",
        ),
    ]


def allowed(subsystem: Subsystem) -> list[Strategy]:
    return [STRATEGIES[name] for name in subsystem.strategies]


def _strategy_column(problem: Problem, strategy: Strategy) -> Column[Subsystem]:
    def get(subsystem: Subsystem) -> bool | None:
        if strategy.name in subsystem.strategies:
            return True
        is_modelled = strategy.repairable or not problem.repairable
        return False if is_modelled and (len(subsystem.components) > 1 or not strategy.in_order) else None

    def put(subsystem: Subsystem, on: bool) -> Subsystem:
        names = set(subsystem.strategies) ^ {strategy.name}
        chosen = [each.name for each in BY_NUMBER if each.name in names and each.number != NONE]
        # Warm spares that did not age would only be cold ones under another name.
        ages = on and strategy.spares == "warm" and not subsystem.dormancy
        return subsystem.changed(
            strategies=chosen or [BY_NUMBER[NONE].name],
            dormancy=_USUAL_DORMANCY if ages else subsystem.dormancy,
        )

    return Column(
        strategy.name,
        strategy.name.title(),
        f"{strategy.title.capitalize()}. {strategy.summary}.",
        get,
        put,
        sections=(TICKS,),
    )


def _switch_columns(problem: Problem) -> list[Column[Subsystem]]:
    def has_switch(subsystem: Subsystem) -> bool:
        return any(strategy.spares for strategy in allowed(subsystem))

    models = {text: model for model, text in _SWITCH_MODELS.items()}
    return [
        Column(
            "switch.reliability",
            "Switch reliability",
            "ρ: the chance that the switch to a spare works",
            lambda each: each.switch.reliability if has_switch(each) else None,
            lambda each, text: each.changed(switch=each.switch.changed(reliability=parse_typed(text or "1"))),
            sections=(MORE,),
            empty="1",
        ),
        Column(
            "switch.model",
            "Switch is tried",
            "Whether the switch can fail at every switchover, or works or fails for the whole mission",
            lambda each: (
                _SWITCH_MODELS[each.switch.model] if has_switch(each) and not problem.repairable else None
            ),
            lambda each, text: each.changed(switch=each.switch.changed(model=models[text])),
            sections=(MORE,),
            choices=dict.fromkeys(models, ""),
        ),
    ]


SUBSYSTEM_ROWS: Rows[Subsystem] = Rows(
    "subsystem",
    lambda problem: problem.subsystems,
    edits.with_subsystems,
    _columns,
    lambda each: (each.name,),
    lambda problem, above: edits.new_subsystems(problem, above or problem.subsystems[-1]),
)
