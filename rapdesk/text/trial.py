"""What a slider or a sweep can vary, in words, and the sentence that says which data a result rests on."""

from dataclasses import dataclass

from rapdesk.core.analysis.trial import Trial
from rapdesk.core.model.edits import Setting, setting_value
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.text.labels import amount_text, has_life_cycle_cost, measure_name, measure_unit
from rapdesk.text.repair import ShortTimes
from rapdesk.text.units import per

MISSION, SPREAD = ("mission_time", ""), ("fuzzy_spread", "")
DOWNTIME, REPAIR, BETA = ("downtime_cost", ""), ("repair_time", ""), ("common_cause", "")


@dataclass(frozen=True)
class Dial:
    """One thing to vary. A value of the problem is multiplied by `scale` to be shown in `unit`."""

    name: str
    help: str
    unit: str = ""
    scale: float = 1

    def text(self, value: float) -> str:
        return f"{amount_text(value * self.scale, 6)} {self.unit}".strip()


def dials_of(problem: Problem) -> dict[Setting, Dial]:
    """What can be varied and would make a difference, in the units that the editor shows."""
    times, dials = ShortTimes.of(problem), {}
    for each in problem.resources:
        if each.limit is not None:
            name = f"{measure_name(each.name)} limit"
            dials["limit", each.name] = Dial(name, "Drag to solve again with another limit", each.unit)
    if has_life_cycle_cost(problem):
        unit = measure_unit(problem, LIFE_CYCLE_COST) + per(times.unit)
        dials[DOWNTIME] = Dial(
            "Downtime cost", "What it costs while the system is down", unit, 1 / times.scale
        )
    if problem.repairable and setting_value(problem, REPAIR):
        dials[REPAIR] = Dial(
            "Longest repair", "Scales every repair time alike. The longest is shown.", times.unit, times.scale
        )
    if setting_value(problem, BETA):
        dials[BETA] = Dial(
            "Common cause β",
            "Scales every β alike: the share of failures that take all units of a type. The largest is shown.",
        )
    if not problem.repairable:
        dials[MISSION] = Dial(
            "Mission time",
            "A unit given only a reliability keeps it, whatever the mission time",
            problem.time_unit,
        )
        dials[SPREAD] = Dial(
            "Uncertainty ±", "Fuzzy spread I: a unit's reliability may be this much lower or higher"
        )
    return dials


def changes_text(trial: Trial) -> str:
    """As "Weight limit 150 kg (entered 191 kg); ..."."""
    dials, changes = dials_of(trial.entered), []
    for setting, value in trial.values.items():
        if (dial := dials.get(setting)) is None:
            continue
        entered = setting_value(trial.entered, setting) or 0
        scaled = f"; all scaled ×{amount_text(value / entered, 3)}" if setting in (REPAIR, BETA) else ""
        changes.append(f"{dial.name} {dial.text(value)} (entered {dial.text(entered)}{scaled})")
    return ", ".join(changes)


def basis_text(trial: Trial) -> str:
    if changes := changes_text(trial):
        return f"Based on what-if values, not on the entered data: {changes}."
    return "Based on the entered data."
