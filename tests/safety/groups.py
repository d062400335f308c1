"""One voted group of a safety function, in hours, and RapDesk's PFDavg for it."""

from typing import NamedTuple

from rapdesk.core.evaluation.designs import evaluate
from tests.builders import design, exponential, part, problem, subsystem

YEAR = 8760.0
# RapDesk refuses a repair time of 0.
_AN_INSTANT = 1e-7


class Group(NamedTuple):
    """`k` out of `n`. Every `full_test`, a test finds even what the `coverage` of the others misses."""

    k: int
    n: int
    undetected: float
    interval: float = YEAR
    detected: float = 0.0
    beta: float = 0.0
    repair_time: float = 8.0
    coverage: float = 1.0
    full_test: float = 10 * YEAR

    @property
    def vote(self):
        return f"{self.k}oo{self.n}"


def pfd_avg(groups):
    """They are evaluated as the subsystems of one problem, so they must share their `full_test`."""
    (service_life,) = {group.full_test for group in groups}
    subsystems, choices = [], []
    for number, group in enumerate(groups):
        device = part("A", exponential(group.detected), cost=1) | {
            "undetected_rate": group.undetected,
            "test_coverage": group.coverage,
            "repair_time": group.repair_time or _AN_INSTANT,
        }
        rules = {"required": group.k, "max": group.n, "common_cause": group.beta}
        subsystems.append(subsystem(f"S{number}", device, test_intervals=[group.interval], **rules))
        strategy = "active" if group.n > group.k else "none"
        choices.append((f"S{number}", strategy, {"A": group.n}, {"test_interval": group.interval}))
    system = problem(*subsystems, version=3, repairable=True, mission_time=service_life, time_unit="h")
    return evaluate(system, design(*choices)).subsystem_unreliability
