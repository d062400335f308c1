"""What to tell someone whose entry was accepted, but may not do what they meant."""

from rapdesk.core.errors import quoted
from rapdesk.core.model.component import Component
from rapdesk.core.model.problem import Problem
from rapdesk.text.labels import listed
from rapdesk.text.quantities import time_text
from rapdesk.text.units import time_factor

# Fewer than one unit in 20,000 lasts a mission of this hazard.
_HOPELESS = 10


def doubt_about(problem: Problem, part: Component) -> str:
    """Such a life usually comes from an MTBF typed as a rate, or from a unit left out."""
    life, mission = part.life, problem.mission_time
    if problem.repairable:
        fault = "takes longer to repair than to fail" * ((part.repair_time or 0) > life.mean(mission))
    else:
        fault = "is almost sure to fail" * (life.timed and life.cumulative_hazard_at(mission) >= _HOPELESS)
    if not fault:
        return ""
    mean = time_text(life.mean(mission), problem.time_unit, 3)
    return f"{quoted(part.name, 30)} {fault}: its mean life is {mean}. Check the figure's unit."


def side_effects(before: Problem, after: Problem) -> str:
    """What else a new time unit or service life has changed, or has not."""
    old, new = before.time_unit, after.time_unit
    if old == new:
        kept = "Lives given as reliabilities are now rates, so that units fail as often as before."
        return kept * (before.subsystems != after.subsystems)
    if time_factor(old, new) is not None:
        return f"Every time and rate was converted from {old} to {new}."
    return f"Nothing was converted: the same figures now count in {quoted(new)}." if new else ""


def adaptations(before: Problem, after: Problem) -> str:
    """What a system gives up so that it can be modelled with repair."""
    pairs = list(zip(before.subsystems, after.subsystems, strict=True))
    dropped = {name for old, new in pairs for name in set(old.strategies) - set(new.strategies)}
    constant = [old.name for old, new in pairs if old.ageing and not new.ageing]
    changes = [f"drop {name} redundancy" for name in sorted(dropped)]
    if constant:
        where = listed([quoted(name, 30) for name in constant], 3)
        changes.append(f"give the components of {where} constant failure rates, with the same mean lives")
    changes += ["set the uncertainty to 0"] * bool(before.fuzzy_spread)
    return f"RapDesk can {'; and '.join(changes)}." if changes else ""
