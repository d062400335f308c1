"""A design's reliability over time, and its mean time to failure."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats, Steps, batches, complete
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.mission import mixed_hazard, single_type_hazard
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
    """The system's hazard [time, corner] at these multiples of the mission time."""
    options, evaluator, spread = design.options, design.single.evaluator, design.problem.fuzzy_spread
    catalogue = evaluator.catalogue
    hazards = np.empty((len(options), len(factors), len(catalogue.corners)))
    single = np.flatnonzero(options.kind != MIXED)
    for batch in batches(len(single), 20):
        rows = options[np.repeat(single[batch], len(factors))]
        for corner, units in enumerate(catalogue.units[rows.kind].tuned(rows.level).corners(spread)):
            later = units.later(np.resize(factors, len(rows)))
            hazard = single_type_hazard(later, np.arange(len(rows)), rows.strategy, rows.count, rows.running)
            hazards[single[batch], :, corner] = hazard.reshape(-1, len(factors))
        yield None
    for number in np.flatnonzero(options.kind == MIXED):
        used = np.flatnonzero(options.mix[number])
        kinds, required = catalogue.starts[number] + used, design.problem.subsystems[number].required
        for corner, units in enumerate(catalogue.corners):
            later = units[np.tile(kinds, len(factors))].later(np.repeat(factors, len(kinds)))
            for moment, unit_hazard in enumerate(later.hazard.reshape(len(factors), -1)):
                hazards[number, moment, corner] = mixed_hazard(
                    unit_hazard, options.mix[number, used][None], required
                )[0]
        yield None
    return evaluator.system.hazard(hazards)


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
    """A design's figures with its `mttf`, which is too slow to work out for every design of a front."""
    data, mean = design.to_data(), complete(mean_life(design))
    choices = data.pop("subsystems")
    return data | {"mttf": mean if np.isfinite(mean) else None, "subsystems": choices}
