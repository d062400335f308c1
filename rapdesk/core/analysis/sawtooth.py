"""The chance of being down at each time: it climbs between proof tests, and drops at each."""

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.designs import Evaluation

_MOST_TEETH = 120
_POINTS_A_TOOTH = 20
_FIRST_SHARE = 0.02


def proof_test_intervals(design: Evaluation) -> set[float]:
    """Those at which units with undetected failures are tested."""
    return {
        choice.test_interval
        for choice, parts in zip(design.design.subsystems, design.used_components, strict=True)
        if choice.test_interval and any(part.undetected_rate for part in parts)
    }


def sawtooth(design: Evaluation) -> tuple[Floats, Floats]:
    """Times and unavailabilities, over the service life or as much of it as has teeth that can be told apart."""
    life = design.problem.mission_time
    intervals = proof_test_intervals(design) or {life}
    end = min(life, _MOST_TEETH * min(intervals))
    # A tooth runs from just after one test's repairs to just before the next test, so that the drop is upright.
    shares = np.geomspace(_FIRST_SHARE, 1 - 1e-9, _POINTS_A_TOOTH)
    teeth = [(np.arange(np.ceil(end / each))[:, None] + shares).ravel() * each for each in intervals]
    times = np.unique(np.minimum(np.concatenate(teeth), end * (1 - 1e-12)))
    return times, design.unavailability_over_time(times)
