"""What the trade-off picture of an export shows."""

from dataclasses import dataclass

from rapdesk.core.analysis.sweeps import (
    SweepPoint,
    as_swept,
    sweep,
    sweep_values,
    tightest_limit,
    usual_range,
)
from rapdesk.core.arrays import Steps
from rapdesk.core.model.problem import COST, LIFE_CYCLE_COST
from rapdesk.core.solvers.settings import Settings
from rapdesk.files.export.chosen import Chosen
from rapdesk.text.labels import goal_text, measure_name, measure_unit, with_unit
from rapdesk.text.units import per

_SWEEP_STEPS, _QUICK_SECONDS = 15, 0.2


@dataclass(frozen=True)
class TradeoffChart:
    """The designs as dots; or, given `points`, the best design at each value of a `varied` figure."""

    chosen: Chosen
    points: tuple[SweepPoint, ...] = ()
    varied: str = ""
    now: float = 0

    @property
    def is_one_dot(self) -> bool:
        return not self.points and len(self.chosen.designs) == 1 and len(self.chosen.run or ()) <= 1

    @property
    def caption(self) -> str:
        if self.points:
            (goal,) = (swept := self.points[0].result.problem).objectives
            return f"The {goal_text(goal, swept)} found with that one figure changed."
        mark = "ring" if self.chosen.design.feasible else "cross"
        return f"Each dot is a design. The {mark} marks the one in this report."


def tradeoffs_of(chosen: Chosen) -> Steps[TradeoffChart]:
    """A problem of one goal that is known to be quick is swept over its cost of downtime or its tightest limit."""
    run, problem = chosen.run, chosen.problem
    if run is None or run.status != "optimal" or run.seconds > _QUICK_SECONDS or len(problem.objectives) > 1:
        return TradeoffChart(chosen)
    if problem.objectives == (LIFE_CYCLE_COST,) and problem.downtime_price:
        setting, now = ("downtime_cost", ""), problem.downtime_cost
        varied = with_unit("Downtime cost", measure_unit(problem, COST) + per(problem.time_unit))
        span = 0.0, (_SWEEP_STEPS - 1) * now / 2
    elif limited := tightest_limit(chosen.design):
        setting, now = ("limit", limited.name), limited.limit or 0
        varied, span = (
            with_unit(f"{measure_name(limited.name)} limit", limited.unit),
            usual_range(now, _SWEEP_STEPS),
        )
    else:
        return TradeoffChart(chosen)
    values, settings = sweep_values(*span, _SWEEP_STEPS), Settings(time_limit=3 * _QUICK_SECONDS)
    points: tuple[SweepPoint, ...] = ()
    for finished in sweep(as_swept(problem, setting), setting, values, settings, run.locks):
        points = finished
        yield None
    return TradeoffChart(chosen, points, varied, now)
