"""The figures of a subsystem's options as one of its inputs varies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rapdesk.core.analysis.sensitivity.inputs import Input, scaled_subsystem
from rapdesk.core.arrays import Bools, Floats, Ints, Steps, batches
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import MIXED, Options, evaluated
from rapdesk.core.model.subsystem import Subsystem

# What is at stake is judged for errors of up to this factor either way.
DOUBT = 3
# The factors run from 0.1 to 10 in steps of 0.9%, with 1 in the middle. So many steps lead to 10, and to DOUBT.
STEPS, DOUBT_STEPS = 256, 122
FACTORS = float(DOUBT) ** (np.arange(-STEPS, STEPS + 1) / DOUBT_STEPS)
_FIRST_STRIDE = 16
# Halving the stride cuts a cubic's error sixteen times, so this leaves about 1e-5.
_TOLERANCE = 2e-4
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

    The stride is halved wherever the factors on either side failed to predict the one between them.
    """
    scenarios, resources = options.log_loss.shape[1], len(catalogue.problem.resources)
    values = np.empty((len(FACTORS), len(options), scenarios + 1 + options.use.shape[1] - resources))
    known: Bools = np.zeros(len(FACTORS), dtype=bool)
    wanted = np.arange(0, len(FACTORS), stride)
    while len(wanted):
        for part in batches(len(wanted), _COPIES_AT_ONCE):
            found = at_factors(catalogue, options, figure, FACTORS[wanted[part]])
            values[wanted[part]] = np.dstack([found.log_loss, found.upkeep, found.use[..., resources:]])
            yield None
        known[wanted[wanted % (2 * stride) == 0]] = True
        wanted = wanted[~known[wanted]]
        errors = np.abs(_interpolated(values, known, wanted) - values[wanted])
        scale = values[wanted].copy()
        scale[..., :scenarios] = scale[..., :scenarios].max(axis=-1, keepdims=True)
        known[wanted], stride = True, stride // 2
        missed = wanted[(errors > _TOLERANCE * scale).any(axis=(1, 2))]
        wanted = np.union1d(missed - stride, missed + stride) if stride else missed[:0]
    values[~known] = _interpolated(values, known, np.flatnonzero(~known))
    return values


def _interpolated(values: Floats, known: Bools, wanted: Ints) -> Floats:
    """By the cubic through the logarithms at the four nearest known factors."""
    nodes = np.flatnonzero(known)
    near = np.clip(np.searchsorted(nodes, wanted) - 2, 0, len(nodes) - 4)[:, None] + np.arange(4)
    apart = nodes[near][:, :, None] - nodes[near][:, None]
    ratios = np.where(apart, (wanted[:, None] - nodes[near])[:, None] / np.where(apart, apart, 1), 1)
    weights = np.zeros((len(wanted), len(nodes)))
    np.put_along_axis(weights, near, ratios.prod(axis=2), axis=1)
    logs = np.log(np.maximum(values[nodes], 1e-300))
    result = np.exp(np.minimum(np.tensordot(weights, logs, 1), 700))
    # What does not vary keeps its every digit, so that ties stay ties.
    return np.where((logs == logs[0]).all(axis=0), values[nodes[0]], result)
