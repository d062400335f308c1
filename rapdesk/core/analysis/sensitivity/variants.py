"""The figures of a subsystem's options as one of its inputs varies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rapdesk.core.analysis.sensitivity.inputs import Input, largest_factor, scaled_subsystem
from rapdesk.core.arrays import Bools, Floats, Ints, Steps, batches
from rapdesk.core.evaluation.builds import MIXED
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import Options, evaluated
from rapdesk.core.model.subsystem import Subsystem

# What is at stake is judged for errors of up to this factor either way.
DOUBT = 3
# The factors run from 0.1 to 10 in steps of 0.9%, with 1 in the middle. So many steps lead to 10, and to DOUBT.
STEPS, DOUBT_STEPS = 256, 122
FACTORS = float(DOUBT) ** (np.arange(-STEPS, STEPS + 1) / DOUBT_STEPS)
_FIRST_STRIDE = 16
# Halving the stride cuts the error of a polynomial through six nodes 64 times, so this leaves under 1e-5.
_NODES, _TOLERANCE = 6, 4e-4
_COPIES_AT_ONCE = 33


@dataclass(frozen=True)
class Variants:
    """Figures of options, in any shape; `log_loss` and `use` have one more axis."""

    log_loss: Floats
    use: Floats
    upkeep: Floats
    count: Ints

    @classmethod
    def of(cls, options: Options) -> "Variants":
        return cls(options.log_loss, options.use, options.upkeep, options.count)

    @classmethod
    def joined(cls, several: list["Variants"]) -> "Variants":
        return cls(*map(np.concatenate, zip(*(vars(each).values() for each in several), strict=True)))

    def __getitem__(self, index: Any) -> "Variants":
        return Variants(*(column[index] for column in vars(self).values()))

    def put_in(self, options: Options) -> Options:
        """The options with these figures, of which there is one row each."""
        return replace(options, log_loss=self.log_loss, use=self.use, upkeep=self.upkeep)


def in_versions(catalogue: Catalogue, options: Options, versions: Sequence[Sequence[Subsystem]]) -> Variants:
    """[version, option], where each version has other data for the consecutive subsystems of these options.

    All versions go into one catalogue, so that each formula is run once.
    """
    problem, size = catalogue.problem, len(versions[0])
    subsystems = tuple(each for version in versions for each in version)
    varied = Catalogue(problem.model_copy(update={"subsystems": subsystems}))
    tiled = options[np.tile(np.arange(len(options)), len(versions))]
    subsystem = (
        tiled.subsystem - options.subsystem[0] + size * np.repeat(np.arange(len(versions)), len(options))
    )
    kind = tiled.kind - catalogue.starts[tiled.subsystem] + varied.starts[subsystem]
    moved = replace(tiled, subsystem=subsystem, kind=np.where(tiled.kind == MIXED, MIXED, kind))
    found = evaluated(varied, moved)
    # Without a demand these subsystems do the same at every load, and if none can trip they have no column for it.
    log_loss = found.log_loss.repeat(len(catalogue.loads) // len(varied.loads), axis=1)
    use = np.zeros(tiled.use.shape)
    use[:, : found.use.shape[1]] = found.use
    return Variants(log_loss, use, found.upkeep, found.count)[
        np.arange(len(moved)).reshape(len(versions), -1)
    ]


def are_touched(catalogue: Catalogue, options: Options, figure: Input) -> Bools:
    """Which of a subsystem's options have units of the input's component; all, if it names none."""
    if figure.component is None:
        return np.ones(len(options), dtype=bool)
    number = options.subsystem[0]
    place = [part.name for part in catalogue.problem.subsystems[number].components].index(figure.component)
    in_mix = options.mix[:, place] > 0 if place < options.mix.shape[1] else False
    return (options.kind == catalogue.starts[number] + place) | in_mix


def at_factors(catalogue: Catalogue, options: Options, figure: Input, factors: Floats) -> Variants:
    """Options of one subsystem, as [factor, option]."""
    number, kind = options.subsystem[0], options.kind[0]
    subsystem = catalogue.problem.subsystems[number]
    if kind != MIXED and (options.kind == kind).all():
        # Copies of the other types would only take time.
        subsystem = subsystem.model_copy(update={"components": (catalogue.pairs[kind][1],)})
        options = replace(options, kind=np.full(len(options), catalogue.starts[number]))
    return in_versions(
        catalogue, options, [[scaled_subsystem(subsystem, figure, each)] for each in factors.tolist()]
    )


def over_all_factors(catalogue: Catalogue, options: Options, figure: Input, exactly: bool) -> Steps[Variants]:
    """As `at_factors`, but unless `exactly`, chances are worked out only at some and interpolated between."""
    variants = Variants.of(options)[np.tile(np.arange(len(options)), (len(FACTORS), 1))]
    touched = are_touched(catalogue, options, figure)
    if not touched.any():
        return variants
    if figure.is_amount:
        ends = at_factors(catalogue, options[touched], figure, np.array([0.0, 1.0]))
        variants.use[:, touched] += np.multiply.outer(FACTORS - 1, ends.use[1] - ends.use[0])
        if not figure.is_use:
            variants.upkeep[:, touched] += np.outer(FACTORS - 1, ends.upkeep[1] - ends.upkeep[0])
        return variants
    curves = yield from _curves(catalogue, options[touched], figure, 1 if exactly else _FIRST_STRIDE)
    scenarios = options.log_loss.shape[1]
    variants.log_loss[:, touched] = curves[..., :scenarios]
    variants.upkeep[:, touched] = curves[..., scenarios]
    variants.use[:, touched, len(catalogue.problem.resources) :] = curves[..., scenarios + 1 :]
    return variants


def _curves(catalogue: Catalogue, options: Options, figure: Input, stride: int) -> Steps[Floats]:
    """The log losses, the upkeep and any trips, as [factor, option, column].

    The stride is halved for those options, and at those factors, where the neighbours failed to predict a value.
    """
    scenarios, resources = options.log_loss.shape[1], len(catalogue.problem.resources)
    # A chance stops at 1, and no polynomial follows that corner. So the curves end there, and are flat beyond.
    most = min(largest_factor(catalogue.problem.subsystems[options.subsystem[0]], figure), FACTORS[-1])
    last = int(np.searchsorted(FACTORS, most * (1 - 1e-9)))
    places = np.log(np.minimum(FACTORS[: last + 1], most))
    values = np.empty((last + 1, len(options), scenarios + 1 + options.use.shape[1] - resources))

    def work_out(steps: Ints, which: Ints) -> Steps[None]:
        for part in batches(len(steps), _COPIES_AT_ONCE):
            found = at_factors(catalogue, options[which], figure, FACTORS[steps[part]])
            columns = np.dstack([found.log_loss, found.upkeep, found.use[..., resources:]])
            values[np.ix_(steps[part], which)] = columns
            yield None

    unsure, first = np.arange(len(options)), np.append(np.arange(0, last, stride), last)
    yield from work_out(first, unsure)
    known: Bools = np.zeros(last + 1, dtype=bool)
    known[:: 2 * stride] = known[last] = True
    wanted = first[~known[first]]
    predicted = _interpolated(values, places, known, wanted)
    while True:
        scale = values[wanted].copy()
        scale[..., :scenarios] = scale[..., :scenarios].max(axis=-1, keepdims=True)
        is_missed = (np.abs(predicted - values[wanted]) > _TOLERANCE * scale).any(axis=2)
        known[wanted], stride = True, stride // 2
        if not (stride and is_missed.any()):
            break
        missed, unsure = wanted[is_missed.any(axis=1)], np.flatnonzero(is_missed.any(axis=0))
        wanted = np.union1d(missed - stride, missed + stride)
        wanted = wanted[wanted < last]
        values[wanted] = predicted = _interpolated(values, places, known, wanted)
        yield from work_out(wanted, unsure)
    values[~known] = _interpolated(values, places, known, np.flatnonzero(~known))
    return values[np.minimum(np.arange(len(FACTORS)), last)]


def _interpolated(values: Floats, places: Floats, known: Bools, wanted: Ints) -> Floats:
    """By the polynomial through the logarithms at the nearest known `places`."""
    nodes = np.flatnonzero(known)
    first = np.clip(np.searchsorted(nodes, wanted) - _NODES // 2, 0, len(nodes) - _NODES)
    near = first[:, None] + np.arange(_NODES)
    at = places[nodes[near]]
    apart = at[:, :, None] - at[:, None]
    ratios = np.where(apart, (places[wanted, None] - at)[:, None] / np.where(apart, apart, 1), 1)
    weights = np.zeros((len(wanted), len(nodes)))
    np.put_along_axis(weights, near, ratios.prod(axis=2), axis=1)
    logs = np.log(np.maximum(values[nodes], 1e-300))
    result = np.exp(np.minimum(np.tensordot(weights, logs, 1), 700))
    # What does not vary keeps its every digit, so that ties stay ties.
    return np.where((logs == logs[0]).all(axis=0), values[nodes[0]], result)
