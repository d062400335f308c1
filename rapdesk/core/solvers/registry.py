"""The methods on offer."""

from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.annealing import ANNEALING
from rapdesk.core.solvers.exact.search import EXACT
from rapdesk.core.solvers.genetic import GENETIC
from rapdesk.core.solvers.interface import Method
from rapdesk.core.solvers.swarm import SWARM
from rapdesk.core.solvers.tunable.search import TUNABLE

AUTO = "auto"
METHODS = {method.key: method for method in (EXACT, GENETIC, ANNEALING, SWARM)}


def method_title(key: str) -> str:
    known = METHODS | {TUNABLE.key: TUNABLE}
    return "Automatic" if key == AUTO else known[key].title if key in known else key


def method_for(problem: Problem, key: str) -> Method:
    """The method of this name, or the strongest for "auto". One that does not apply is refused."""
    if key == AUTO:
        return TUNABLE if problem.is_tunable else EXACT
    if key not in METHODS:
        raise RapDeskError(f"solver: {quoted(key)} is unknown. {suggestion(key, [AUTO, *METHODS])}")
    if objection := METHODS[key].objection(problem):
        raise RapDeskError(f"{METHODS[key].title} does not apply to this problem. {objection}")
    return METHODS[key]
