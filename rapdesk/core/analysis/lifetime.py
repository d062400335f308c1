"""A design's reliability over time, and its mean time to failure."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats, Steps, batches, complete
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.mission import single_type_hazard
from rapdesk.core.evaluation.options import MIXED
from rapdesk.core.hazard import crisp, reliability_of

_LOG_SPAN = 120.0


@dataclass(frozen=True)
class Lifetime:
    """`mean` is infinite when the system may never fail."""

    times: Floats
    reliability: Floats
    mean: float


def assumes_constant_rate(design: Evaluation) -> bool:
    """Whether some unit has only a reliability, and is given the exponential life that has it."""
    return any(
        not part.life.timed and part.name in choice.units
        for subsystem, choice in zip(design.problem.subsystems, design.design.subsystems, strict=True)
        for part in subsystem.components
    )


def hazard_over_time(design: Evaluation, factors: Floats) -> Steps[Floats]:
    """The system's hazard [time, scenario] at these multiples of the mission time, with nothing repaired."""
    options, evaluator = design.options, design.single.evaluator
    catalogue = evaluator.catalogue
    hazards = np.empty((len(options), len(factors), len(catalogue.corners), len(catalogue.loads)))
    single = np.flatnonzero(options.kind != MIXED)
    for batch in batches(len(single), 20):
        rows = options[np.repeat(single[batch], len(factors))]
        builds = catalogue.needed[rows.kind], np.arange(len(rows)), rows.strategy, rows.count, rows.running
        for corner, units in enumerate(catalogue.corners_of(catalogue.units[rows.kind].tuned(rows.level))):
            hazard = single_type_hazard(units.later(np.resize(factors, len(rows))), *builds)
            hazards[single[batch], :, corner] = hazard.reshape(-1, len(factors), len(catalogue.loads))
        yield None
    for number in np.flatnonzero(options.kind == MIXED).tolist():
        counts = options.mix[number : number + 1, : catalogue.sizes[number]]
        for corner, types in enumerate(catalogue.mixed_units(number)):
            hazards[number, :, corner] = types.hazard(options.strategy[number], counts, factors)[0]
        yield None
    return evaluator.system.hazard(hazards.reshape(len(options), len(factors), -1))


def lifetime(design: Evaluation, horizon: float = 3.0) -> Steps[Lifetime]:
    """The curve up to `horizon` mission times, and the area under the whole of it."""
    factors = np.linspace(0, horizon, 61)
    curve = reliability_of(
        crisp((yield from hazard_over_time(design, factors)), design.single.evaluator.weights)
    )
    return Lifetime(factors * design.problem.mission_time, curve, (yield from mean_life(design)))


def mean_life(design: Evaluation) -> Steps[float]:
    """The mean time to failure, which is infinite if the system may never fail.

    ∫R dt is taken as ∫R t d(ln t), whose integrand dies away at both ends, which suits the trapezoid rule.
    """

    def integrand(logs: Floats) -> Steps[Floats]:
        hazard = yield from hazard_over_time(design, np.exp(logs))
        return reliability_of(hazard) @ design.single.evaluator.weights * np.exp(logs)

    logs = np.arange(-_LOG_SPAN, _LOG_SPAN + 1, 4)
    values = yield from integrand(logs)
    if not values.any() or values[-1] > 1e-6 * values.max():
        return np.inf if values.any() else 0.0
    bulk = logs[values > 1e-10 * values.max()]
    step, logs = 0.5, np.arange(bulk[0], bulk[-1] + 4, 0.5)
    area = float((yield from integrand(logs)).sum()) * step
    for _ in range(7):
        step /= 2
        before, area = area, area / 2 + float((yield from integrand(logs + step)).sum()) * step
        logs = np.append(logs, logs + step)
        if abs(area - before) < 1e-5 * area:
            break
    return area * design.problem.mission_time


def evaluation_data(design: Evaluation) -> dict[str, Any]:
    """A design's figures and, without repair, its `mttf`, which is too slow to work out for a whole front."""
    if design.problem.repairable:
        return design.to_data()
    data, mean = design.to_data(), complete(mean_life(design))
    choices = data.pop("subsystems")
    return data | {"mttf": mean if np.isfinite(mean) else None, "subsystems": choices}
