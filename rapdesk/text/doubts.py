"""What to tell someone whose entry was accepted, but may not do what they meant."""

from rapdesk.core.errors import quoted
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Component
from rapdesk.text.quantities import time_text
from rapdesk.text.units import time_factor

# Fewer than one unit in 20,000 lasts a mission of this hazard.
_HOPELESS = 10


def doubt_about(problem: Problem, part: Component) -> str:
    """Such a life usually comes from an MTBF typed as a rate, or from a unit left out."""
    life, mission = part.life, problem.mission_time
    if not life.timed or life.hazard_at(mission) < _HOPELESS:
        return ""
    mean = time_text(life.mean(mission), problem.time_unit, 3)
    return (
        f"{quoted(part.name, 30)} is almost sure to fail: its mean life is {mean}. Check the figure's unit."
    )


def time_unit_note(before: Problem, after: Problem) -> str:
    old, new = before.time_unit, after.time_unit
    if old == new:
        return ""
    if time_factor(old, new) is not None:
        return f"Every time and rate was converted from {old} to {new}."
    return f"Nothing was converted: the same figures now count in {quoted(new)}." if new else ""
