"""A design's reliability over time, and its mean time to failure."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats, Steps, batches, complete
from rapdesk.core.evaluation.builds import MIXED
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.mission import single_type_log_loss
from rapdesk.core.log_loss import crisp, reliability_of

# In ln(t / mission time).
_LOG_SPAN, _STRIDE = 250, 4
_NEGLIGIBLE = 1e-10
_MOST_HALVINGS = 8


@dataclass(frozen=True)
class Lifetime:
    """`mean` is infinite when the system may never fail."""

    times: Floats
    reliability: Floats
    mean: float


def assumes_constant_rate(design: Evaluation) -> bool:
    """Whether some unit has only a reliability, and is given the exponential life that has it."""
    return any(not part.life.timed for parts in design.used_components for part in parts)


def log_loss_over_time(design: Evaluation, factors: Floats) -> Steps[Floats]:
    """The system's log loss [time, scenario] at these multiples of the mission time, with nothing repaired."""
    options, evaluator = design.options, design.single.evaluator
    catalogue = evaluator.catalogue
    log_losses = np.empty((len(options), len(factors), len(catalogue.corners), len(catalogue.loads)))
    single = np.flatnonzero(options.kind != MIXED)
    for batch in batches(len(single), 20):
        rows = options[np.repeat(single[batch], len(factors))]
        builds = catalogue.needed[rows.kind], np.arange(len(rows)), rows.strategy, rows.count, rows.running
        for corner, units in enumerate(catalogue.corners_of(catalogue.units[rows.kind].tuned(rows.level))):
            log_loss = single_type_log_loss(units.later(np.resize(factors, len(rows))), *builds)
            log_losses[single[batch], :, corner] = log_loss.reshape(-1, len(factors), len(catalogue.loads))
        yield None
    for number in np.flatnonzero(options.kind == MIXED).tolist():
        counts = options.mix[number : number + 1, : catalogue.sizes[number]]
        for corner, types in enumerate(catalogue.mixed_units(number)):
            log_losses[number, :, corner] = types.log_loss(options.strategy[number], counts, factors)[0]
        yield None
    return evaluator.system.log_loss(log_losses.reshape(len(options), len(factors), -1))


def lifetime(design: Evaluation) -> Steps[Lifetime]:
    """The curve up to three mission times, and the area under the whole of it."""
    factors = np.linspace(0, 3, 61)
    curve = reliability_of(
        crisp((yield from log_loss_over_time(design, factors)), design.single.evaluator.weights)
    )
    return Lifetime(factors * design.problem.mission_time, curve, (yield from mean_life(design)))


def mean_life(design: Evaluation) -> Steps[float]:
    """The mean time to failure, which is infinite if the system may never fail.

    ∫R dt is taken as ∫R t d(ln t), whose integrand dies away at both ends, which suits the trapezoid rule.
    """

    def integrand(logs: Floats) -> Steps[Floats]:
        log_loss = yield from log_loss_over_time(design, np.exp(logs))
        return reliability_of(log_loss) @ design.single.evaluator.weights * np.exp(logs)

    logs = np.arange(-8.0, 9, _STRIDE)
    values = yield from integrand(logs)
    # Widen the search while the peak may lie earlier, or the tail has not died away.
    while not values.argmax() and logs[0] > -_LOG_SPAN:
        earlier = logs[0] - _STRIDE * np.arange(8, 0, -1)
        logs, values = np.append(earlier, logs), np.append((yield from integrand(earlier)), values)
    while values[-1] > _NEGLIGIBLE * values.max():
        if logs[-1] > _LOG_SPAN:
            return np.inf
        later = logs[-1] + _STRIDE * np.arange(1, 5)
        logs, values = np.append(logs, later), np.append(values, (yield from integrand(later)))
    if not values.any():
        return 0.0
    bend = logs[np.argmax(values > 0.01 * values.max())] - 1

    def summed(places: Floats) -> Steps[float]:
        """With ln t = bend + x - exp(-x), which hurries through the early times when nothing has failed yet."""
        return float((yield from integrand(bend + places - np.exp(-places))) @ (1 + np.exp(-places)))

    end = logs[values > _NEGLIGIBLE * values.max()][-1] + _STRIDE
    step, places = 0.5, np.arange(-3, end - bend + 0.5, 0.5)
    area = step * (yield from summed(places))
    for _ in range(_MOST_HALVINGS):
        step /= 2
        before, area = area, area / 2 + step * (yield from summed(places + step))
        places = np.append(places, places + step)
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
