"""What to tell someone whose edit changes more than the figure that they typed."""

from rapdesk.core.errors import quoted
from rapdesk.core.model.problem import Problem
from rapdesk.text.labels import listed
from rapdesk.text.measures import words_of
from rapdesk.text.units import time_factor


def side_effects(before: Problem, after: Problem) -> str:
    """What else a new time unit, service life or target SIL has changed, or has not."""
    if after.safety_function and before.floor != after.floor:
        tolerances = sorted({each.tolerance for each in after.subsystems})
        return (
            f"The subsystems' fault tolerance is {' or '.join(map(str, tolerances))}; change it under Selection. "
            f"{words_of(after).omissions}"
        )
    old, new = before.time_unit, after.time_unit
    if old == new:
        kept = "Lives given as reliabilities are now rates, so that units fail as often as before."
        return kept if _has_reliabilities(before) and not _has_reliabilities(after) else ""
    if time_factor(old, new) is not None:
        return f"Every time and rate was converted from {old} to {new}."
    return f"Nothing was converted: the same figures now count in {quoted(new)}." if new else ""


def _has_reliabilities(problem: Problem) -> bool:
    return any(not part.life.timed for part in problem.components)


def adaptations(before: Problem, after: Problem) -> str:
    """What a system gives up so that it can be modelled as another kind."""
    if not after.measure.repairs:
        return "RapDesk can drop the votes, the spurious trips and the failures that only a test finds."
    pairs = list(zip(before.subsystems, after.subsystems, strict=True))
    dropped = {name for old, new in pairs for name in set(old.strategies) - set(new.strategies)}
    constant = [old.name for old, new in pairs if old.ageing and not new.ageing]
    changes = [f"drop {name} redundancy" for name in sorted(dropped)]
    if constant:
        where = listed([quoted(name, 30) for name in constant], 3)
        changes.append(f"give the components of {where} constant failure rates, with the same mean lives")
    if before.fuzzy_spread:
        changes.append("set the fuzzy spread to 0")
    return f"RapDesk can {'; and '.join(changes)}." if changes else ""
