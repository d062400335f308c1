"""One subsystem of one type, evaluated over a mission of 100."""

from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, part, problem, subsystem


def one(life, strategy, count, running=None, switch=(1, "once"), spread=0, **fields):
    rules = {"strategies": [strategy], "switch": {"reliability": switch[0], "model": switch[1]}, **fields}
    single = problem(
        subsystem("S", part("A", life), max=count, **rules), mission_time=100, fuzzy_spread=spread
    )
    return evaluate(single, design(("S", strategy, {"A": count}, {"running": running})))
